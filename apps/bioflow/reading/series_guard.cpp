// SPDX-License-Identifier: Apache-2.0

// Tells frames that follow each other in time from channels or slices that take turns, by their content.

#include "frame_source.hpp"
#include "series_guard.hpp"
#include "../files/images.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

const int MOST_PERIODS = 4, FEWEST_PERIODS = 2;
//! Channels that differ in less have a surround in common. So has a fan, which a microscope seldom sees.
const double MOST_OF_THE_PICTURE = 0.8;

//! The share of two thumbnails that differs clearly, on a coarse grid.
double changedShare(const cv::Mat& first, const cv::Mat& second)
{
    const int tilesASide = 6;
    const cv::Mat change = cv::abs(first - second);
    cv::Mat tiles;
    cv::resize(change, tiles, {tilesASide, tilesASide}, 0, 0, cv::INTER_AREA);
    return cv::countNonZero(tiles > 0.3 * cv::mean(change)[0]) / double(tiles.total());
}

} // namespace

void refuseTurns(FrameSource& source)
{
    const bool isStack = isTiff(source.files()[0]);
    // Videos seldom have many channels, and their frames cost more.
    const int longestPeriod = isImageFile(source.files()[0]) ? 16 : 4;
    std::vector<cv::Mat> frames;
    bool ended = false;
    const auto has = [&](int frame) {
        try
        {
            while (!ended && int(frames.size()) <= frame)
                if (const cv::Mat next = source.read(); !(ended = next.empty()))
                    frames.push_back(cv::bioflow::jobs::thumbnailOf(next));
        }
        catch (const FileError&)
        {
            // The run reports the damage when it gets there, and keeps the fields before it.
            ended = true;
        }
        return frame < int(frames.size());
    };
    const auto between = [&](int a, int b) { return unlikeness(frames[a], frames[b]); };
    const auto takesTurns = [&](int first, int period) {
        int periods = 0;
        for (int i = first; periods < MOST_PERIODS && has(i + period); i += period, periods++)
            if (const double next = between(i, i + 1);
                !isMuchCloser(next, between(i, i + period)) ||
                (has(i + period + 1) && !isMuchCloser(next, between(i + 1, i + period + 1))))
                return false;
        return periods >= FEWEST_PERIODS;
    };
    for (int first = 0; first < longestPeriod && has(first + 1); first++)
    {
        if (between(first, first + 1) <= UNLIKE ||
            (!isStack && changedShare(frames[first], frames[first + 1]) < MOST_OF_THE_PICTURE))
            continue;
        for (int period = std::max(first + 1, 2); period <= longestPeriod; period++)
            if (takesTurns(first, period))
                throw UsageError(cv::format(
                    "in '%s', each frame is much more like the one %d later than like the next, as if "
                    "channels or slices alternate; choose one with "
                    "--interleave %d --channel N, counted from 0, or give --assume-series",
                    source.name().string().c_str(), period, period));
    }
}

} // namespace cli
