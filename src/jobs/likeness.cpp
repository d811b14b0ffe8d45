// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "likeness.hpp"
#include "fields.hpp"
#include "pictures.hpp"

#include <opencv2/bioflow/flow.hpp>

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

const int THUMBNAIL_SIDE = 192, SAMPLES_A_SIDE = 48;
//! Values of unlikeness: below the first, frames are plainly alike, and above the second, unrelated.
const double ALIKE = 0.15, UNRELATED = 0.6;
//! Detail below this share of the frame's own counts as noise.
const double FAINTEST = 0.1;

//! Missing pixels become the mean, so that their outline is no detail.
Mat greyFloats(const Mat& image)
{
    Mat grey = warpable(image);
    if (grey.channels() > 1)
        cvtColor(grey, grey, COLOR_BGR2GRAY);
    grey = Mat1f(grey).clone();
    const Mat present = abs(grey) <= FLT_MAX;
    return grey.setTo(mean(grey, present), ~present);
}

//! Without the bars of a letterbox, which all scenes of a film share.
Rect pictureIn(const Mat& first, const Mat& second)
{
    const Mat brighter = max(first, second);
    double black = 0, white = 0;
    minMaxIdx(Mat(min(first, second)), &black);
    minMaxIdx(brighter, nullptr, &white);
    Rect picture = boundingRect(brighter > black + 0.03 * (white - black));
    if (picture.size() != first.size() && std::min(picture.width, picture.height) > 2)
        picture = {picture.tl() + Point(1, 1), picture.br() - Point(1, 1)};
    return 4 * size_t(picture.area()) > first.total() ? picture : Rect({}, first.size());
}

Mat blurredAlone(const Mat& image, double sigma)
{
    Mat result;
    GaussianBlur(image, result, Size(), sigma, sigma, BORDER_REFLECT | BORDER_ISOLATED);
    return result;
}

//! Without the noise and the shading, which channels share.
Mat detailOf(const Mat& thumbnail)
{
    const Mat centred = thumbnail - mean(thumbnail);
    return blurredAlone(centred, 1) - blurredAlone(centred, 4);
}

//! With one contrast everywhere, so that a faint background counts as much as a bold object before it.
Mat evened(const Mat& detail)
{
    const Mat energy = detail.mul(detail);
    Mat contrast;
    sqrt(blurredAlone(energy, 4) + FAINTEST * FAINTEST * mean(energy)[0] + FLT_MIN, contrast);
    return detail / contrast;
}

double uncorrelated(const Mat& a, const Mat& b)
{
    const double scale = std::sqrt(a.dot(a) * b.dot(b));
    return scale > 0 && std::isfinite(scale) ? 1 - std::max(a.dot(b) / scale, 0.) : 1;
}

double unlikeDetail(const Mat& a, const Mat& b)
{
    return std::min(uncorrelated(a, b), uncorrelated(evened(a), evened(b)));
}

//! Compares single pixels along the flow, which costs next to nothing beside a field.
bool flowExplains(const Mat& first, const Mat& second, const FlowField& flow)
{
    const Size grid(std::min(SAMPLES_A_SIDE, flow.cols), std::min(SAMPLES_A_SIDE, flow.rows));
    Mat a(grid, first.type()), b(grid, second.type());
    for (int y = 0; y < grid.height; y++)
        for (int x = 0; x < grid.width; x++)
        {
            const Point from((2 * x + 1) * flow.cols / (2 * grid.width),
                             (2 * y + 1) * flow.rows / (2 * grid.height)),
                to = nearestIn(flow.size(), Point2f(from) + flow(from));
            std::copy_n(first.ptr(from.y, from.x), first.elemSize(), a.ptr(y, x));
            std::copy_n(second.ptr(to.y, to.x), second.elemSize(), b.ptr(y, x));
        }
    a = greyFloats(a);
    b = greyFloats(b);
    const Rect picture = pictureIn(a, b);
    return uncorrelated(a(picture) - blurredAlone(a(picture), 1), b(picture) - blurredAlone(b(picture), 1)) <
           2 * ALIKE;
}

} // namespace

Mat thumbnailOf(const Mat& frame)
{
    const int factor = divUp(std::max(frame.cols, frame.rows), THUMBNAIL_SIDE);
    Mat small;
    resize(greyFloats(frame), small, Size(divUp(frame.cols, factor), divUp(frame.rows, factor)), 0, 0,
           INTER_AREA);
    return small;
}

double unlikeness(const Mat& first, const Mat& second)
{
    Mat a = thumbnailOf(first), b = thumbnailOf(second);
    const Rect picture = pictureIn(a, b);
    const Mat detail = detailOf(a = a(picture)), otherDetail = detailOf(b = b(picture));
    const double unmoved = unlikeDetail(detail, otherDetail);
    if (unmoved < ALIKE)
        return unmoved;
    Mat2f map;
    optflow::createOptFlow_BioInspired()->calc(a, b, map);
    Mat inside(a.size(), CV_32F, Scalar(1)), warped;
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
            map(y, x) += Vec2f(float(x), float(y));
    remap(otherDetail, warped, map, noArray(), INTER_LINEAR);
    remap(inside.clone(), inside, map, noArray(), INTER_LINEAR);
    return std::min(unmoved, unlikeDetail(detail.mul(inside), warped));
}

bool haveNothingInCommon(const Mat& first, const Mat& second, const Mat& flow)
{
    const auto isBlank = [](const Mat& frame) {
        double black = 0, white = 0;
        minMaxIdx(greyFloats(frame), &black, &white);
        return black == white;
    };
    return !flowExplains(first, second, flow) && !(isBlank(first) && isBlank(second)) &&
           unlikeness(first, second) > UNRELATED;
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
