// SPDX-License-Identifier: Apache-2.0

#include "series_guard.hpp"

#include <opencv2/bioflow.hpp>
#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

const int THUMBNAIL_SIDE = 192;
//! Frames that are less unlike are taken for a series.
const double UNLIKE = 0.45;
const int MOST_PERIODS = 4, FEWEST_PERIODS = 2;

cv::Mat thumbnailOf(const cv::Mat& frame)
{
    cv::Mat small;
    frame.convertTo(small, CV_32F);
    cv::patchNaNs(small);
    if (small.channels() > 1)
        cv::cvtColor(small, small, cv::COLOR_BGR2GRAY);
    const int factor = cv::divUp(std::max(small.cols, small.rows), THUMBNAIL_SIDE);
    cv::resize(small, small, cv::Size(cv::divUp(small.cols, factor), cv::divUp(small.rows, factor)), 0, 0,
               cv::INTER_AREA);
    return small;
}

//! Without the noise and the shading, which channels share.
cv::Mat detailOf(const cv::Mat& thumbnail)
{
    cv::Mat centre, surround;
    cv::GaussianBlur(thumbnail, centre, cv::Size(), 1);
    cv::GaussianBlur(thumbnail, surround, cv::Size(), 4);
    return centre - surround;
}

double uncorrelated(const cv::Mat& a, const cv::Mat& b)
{
    const double scale = std::sqrt(a.dot(a) * b.dot(b));
    return scale > 0 && std::isfinite(scale) ? 1 - std::max(a.dot(b) / scale, 0.) : 1;
}

//! Reads no further than it is asked to.
class Thumbnails
{
public:
    explicit Thumbnails(FrameSource& source) : source_(source) {}

    bool has(int frame)
    {
        try
        {
            while (!ended_ && int(frames_.size()) <= frame)
                if (const cv::Mat next = source_.read(); !(ended_ = next.empty()))
                    frames_.push_back(thumbnailOf(next));
        }
        catch (const FileError&)
        {
            // The run reports the damage when it gets there, and keeps the fields before it.
            ended_ = true;
        }
        return frame < int(frames_.size());
    }

    double between(int first, int second) const { return unlikeness(frames_[first], frames_[second]); }

private:
    FrameSource& source_;
    std::vector<cv::Mat> frames_;
    bool ended_ = false;
};

bool takesTurns(Thumbnails& frames, int first, int period)
{
    int periods = 0;
    for (int i = first; periods < MOST_PERIODS && frames.has(i + period); i += period, periods++)
        if (!isMuchCloser(frames.between(i, i + 1), frames.between(i, i + period)))
            return false;
    return periods >= FEWEST_PERIODS;
}

} // namespace

double unlikeness(const cv::Mat& first, const cv::Mat& second)
{
    const cv::Mat a = thumbnailOf(first), b = thumbnailOf(second), detail = detailOf(a);
    const double unmoved = uncorrelated(detail, detailOf(b));
    if (unmoved < UNLIKE / 4)
        return unmoved;
    // A shaking camera also makes every second frame alike, but there motion explains those between.
    cv::Mat2f map;
    cv::optflow::createOptFlow_BioInspired()->calc(a, b, map);
    cv::Mat inside(a.size(), CV_32F, cv::Scalar(1)), warped;
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
            map(y, x) += cv::Vec2f(float(x), float(y));
    cv::remap(detailOf(b), warped, map, cv::noArray(), cv::INTER_LINEAR);
    cv::remap(inside.clone(), inside, map, cv::noArray(), cv::INTER_LINEAR);
    return std::min(unmoved, uncorrelated(detail.mul(inside), warped));
}

bool isMuchCloser(double usual, double other)
{
    return usual > UNLIKE && other < usual / 3;
}

void refuseTurns(FrameSource& source, int longestPeriod)
{
    Thumbnails frames(source);
    for (int first = 0; first < longestPeriod && frames.has(first + 1); first++)
    {
        if (frames.between(first, first + 1) <= UNLIKE)
            continue;
        for (int period = std::max(first + 1, 2); period <= longestPeriod; period++)
            if (takesTurns(frames, first, period))
                throw UsageError(cv::format(
                    "in '%s', each frame is much more like the one %d later than like the next, as if "
                    "channels or slices alternate; choose one with "
                    "--interleave %d --channel N, counted from 0, or give --assume-series",
                    source.name().string().c_str(), period, period));
    }
}

} // namespace cli
