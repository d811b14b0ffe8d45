// SPDX-License-Identifier: Apache-2.0

#include "likeness.hpp"
#include "../files/images.hpp"

#include <opencv2/bioflow.hpp>
#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

const int THUMBNAIL_SIDE = 192, SAMPLES_A_SIDE = 48, TILES_A_SIDE = 6;
//! Values of unlikeness: below the first, frames are plainly alike, and above the second, unrelated.
const double ALIKE = 0.15, UNRELATED = 0.6;
//! Detail below this share of the frame's own counts as noise.
const double FAINTEST = 0.1;

//! Missing pixels become the mean, so that their outline is no detail.
cv::Mat greyFloats(const cv::Mat& image)
{
    cv::Mat grey;
    withoutColour(image).convertTo(grey, CV_32F);
    const cv::Mat present = cv::abs(grey) <= FLT_MAX;
    return grey.setTo(cv::mean(grey, present), ~present);
}

//! Without the bars of a letterbox, which all scenes of a film share.
cv::Rect pictureIn(const cv::Mat& first, const cv::Mat& second)
{
    const Levels levels = levelsOf({first, second});
    const double tolerance = 0.01 * (levels.white - levels.black);
    const cv::Mat lit = cv::max(first, second) > levels.black + 3 * tolerance;
    // Not cv::boundingRect(), which OpenCV 5 has in another module.
    cv::Rect picture;
    for (int y = 0; y < lit.rows; y++)
        for (int x = 0; x < lit.cols; x++)
            if (lit.at<uchar>(y, x))
                picture |= cv::Rect(x, y, 1, 1);
    if (picture.size() != first.size() && std::min(picture.width, picture.height) > 2)
        picture = {picture.tl() + cv::Point(1, 1), picture.br() - cv::Point(1, 1)};
    return 4 * size_t(picture.area()) > first.total() ? picture : cv::Rect({}, first.size());
}

cv::Mat blurred(const cv::Mat& image, double sigma)
{
    cv::Mat result;
    cv::GaussianBlur(image, result, cv::Size(), sigma, sigma, cv::BORDER_REFLECT | cv::BORDER_ISOLATED);
    return result;
}

//! Without the noise and the shading, which channels share.
cv::Mat detailOf(const cv::Mat& thumbnail)
{
    const cv::Mat centred = thumbnail - cv::mean(thumbnail);
    return blurred(centred, 1) - blurred(centred, 4);
}

//! With one contrast everywhere, so that a faint background counts as much as a bold object before it.
cv::Mat evened(const cv::Mat& detail)
{
    const cv::Mat energy = detail.mul(detail);
    cv::Mat contrast;
    cv::sqrt(blurred(energy, 4) + FAINTEST * FAINTEST * cv::mean(energy)[0] + FLT_MIN, contrast);
    return detail / contrast;
}

double uncorrelated(const cv::Mat& a, const cv::Mat& b)
{
    const double scale = std::sqrt(a.dot(a) * b.dot(b));
    return scale > 0 && std::isfinite(scale) ? 1 - std::max(a.dot(b) / scale, 0.) : 1;
}

double unlikeDetail(const cv::Mat& a, const cv::Mat& b)
{
    return std::min(uncorrelated(a, b), uncorrelated(evened(a), evened(b)));
}

//! Compares single pixels along the flow, which costs next to nothing beside a field.
bool flowExplains(const cv::Mat& first, const cv::Mat& second, const cv::Mat2f& flow)
{
    const cv::Size grid(std::min(SAMPLES_A_SIDE, flow.cols), std::min(SAMPLES_A_SIDE, flow.rows));
    cv::Mat a(grid, first.type()), b(grid, second.type());
    for (int y = 0; y < grid.height; y++)
        for (int x = 0; x < grid.width; x++)
        {
            const cv::Point from((2 * x + 1) * flow.cols / (2 * grid.width),
                                 (2 * y + 1) * flow.rows / (2 * grid.height)),
                to(std::clamp(from.x + cvRound(flow(from)[0]), 0, flow.cols - 1),
                   std::clamp(from.y + cvRound(flow(from)[1]), 0, flow.rows - 1));
            std::copy_n(first.ptr(from.y, from.x), first.elemSize(), a.ptr(y, x));
            std::copy_n(second.ptr(to.y, to.x), second.elemSize(), b.ptr(y, x));
        }
    a = greyFloats(a);
    b = greyFloats(b);
    const cv::Rect picture = pictureIn(a, b);
    return uncorrelated(a(picture) - blurred(a(picture), 1), b(picture) - blurred(b(picture), 1)) < 2 * ALIKE;
}

} // namespace

cv::Mat thumbnailOf(const cv::Mat& frame)
{
    const int factor = cv::divUp(std::max(frame.cols, frame.rows), THUMBNAIL_SIDE);
    cv::Mat small;
    cv::resize(greyFloats(frame), small,
               cv::Size(cv::divUp(frame.cols, factor), cv::divUp(frame.rows, factor)), 0, 0, cv::INTER_AREA);
    return small;
}

double unlikeness(const cv::Mat& first, const cv::Mat& second)
{
    cv::Mat a = thumbnailOf(first), b = thumbnailOf(second);
    const cv::Rect picture = pictureIn(a, b);
    const cv::Mat detail = detailOf(a = a(picture)), otherDetail = detailOf(b = b(picture));
    const double unmoved = unlikeDetail(detail, otherDetail);
    if (unmoved < ALIKE)
        return unmoved;
    cv::Mat2f map;
    cv::optflow::createOptFlow_BioInspired()->calc(a, b, map);
    cv::Mat inside(a.size(), CV_32F, cv::Scalar(1)), warped;
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
            map(y, x) += cv::Vec2f(float(x), float(y));
    cv::remap(otherDetail, warped, map, cv::noArray(), cv::INTER_LINEAR);
    cv::remap(inside.clone(), inside, map, cv::noArray(), cv::INTER_LINEAR);
    return std::min(unmoved, unlikeDetail(detail.mul(inside), warped));
}

double changedShare(const cv::Mat& first, const cv::Mat& second)
{
    const cv::Mat a = thumbnailOf(first), change = cv::abs(a - thumbnailOf(second));
    cv::Mat tiles;
    cv::resize(change, tiles, {TILES_A_SIDE, TILES_A_SIDE}, 0, 0, cv::INTER_AREA);
    return cv::countNonZero(tiles > 0.3 * cv::mean(change)[0]) / double(tiles.total());
}

bool haveNothingInCommon(const cv::Mat& first, const cv::Mat& second, const cv::Mat& flow)
{
    const auto isBlank = [](const cv::Mat& frame) {
        const Levels levels = levelsOf({withoutColour(frame)});
        return levels.black == levels.white;
    };
    return !flowExplains(first, second, flow) && !(isBlank(first) && isBlank(second)) &&
           unlikeness(first, second) > UNRELATED;
}

} // namespace cli
