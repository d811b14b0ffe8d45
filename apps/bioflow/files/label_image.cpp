// SPDX-License-Identifier: Apache-2.0

#include "label_image.hpp"
#include "images.hpp"
#include "../extras/extras.hpp"

#include <opencv2/imgproc.hpp>

#include <map>
#include <set>

namespace cli {

namespace {

cv::Mat valuesOf(const fs::path& path)
{
    cv::Mat image = readImage(path), alpha;
    if (cv::Mat whole = extras().readImage(path.string(), true); whole.channels() == 4)
    {
        cv::extractChannel(whole, alpha, 3);
        if (const size_t shown = cv::countNonZero(alpha); shown > 0 && shown < alpha.total())
            image = whole.setTo(0, alpha == 0);
    }
    if (image.depth() == CV_8U || image.depth() == CV_16U)
        return image;
    cv::Mat words, back;
    image.convertTo(words, CV_16U);
    words.convertTo(back, image.depth());
    if (cv::norm(image, back, cv::NORM_L1) != 0)
        throw FileError(path, "its labels must be whole numbers from 0 to 65535");
    return words;
}

//! Soft edges and JPEG add many values that fill no area.
bool isMostlyFringe(const cv::Mat1b& labels, int regions)
{
    cv::Mat1b variation;
    cv::morphologyEx(labels, variation, cv::MORPH_GRADIENT, cv::Mat());
    std::set<uchar> solid;
    for (int i = 0; i < int(labels.total()); i++)
        if (labels(i) != 0 && variation(i) == 0)
            solid.insert(labels(i));
    return !solid.empty() && regions > 2 * int(solid.size());
}

} // namespace

LabelImage::LabelImage(const fs::path& path)
{
    const std::string advice = "; save the mask as a PNG with hard edges, and one value for each region";
    const cv::Mat image = valuesOf(path);
    palette_ = cv::Mat::zeros(1, 1, image.type());
    std::map<std::string, uchar> numbers = {{std::string(image.elemSize(), 0), 0}};
    labels_.create(image.size());
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
        {
            const auto [entry, isNew] =
                numbers.try_emplace({image.ptr<char>(y, x), image.elemSize()}, uchar(numbers.size()));
            if (numbers.size() > 256)
                throw FileError(path, "it has more than 255 labels" + advice);
            if (isNew)
                palette_.push_back(image(cv::Rect(x, y, 1, 1)));
            labels_(y, x) = entry->second;
        }
    if (palette_.rows == 1)
        throw FileError(path, "the mask is black all over; each region must have another value");
    if (size_t(cv::countNonZero(labels_)) == labels_.total())
        throw FileError(path, "the mask has no background, which must be black or transparent");
    if (isMostlyFringe(labels_, palette_.rows - 1))
        throw FileError(path,
                        cv::format("most of its %d values lie only along edges", palette_.rows - 1) + advice);
}

cv::Mat LabelImage::painted(const cv::Mat1b& labels) const
{
    cv::Mat picture(labels.size(), palette_.type());
    const size_t bytes = picture.elemSize();
    for (int y = 0; y < labels.rows; y++)
        for (int x = 0; x < labels.cols; x++)
            std::copy_n(palette_.ptr(labels(y, x)), bytes, picture.ptr(y, x));
    return picture;
}

} // namespace cli
