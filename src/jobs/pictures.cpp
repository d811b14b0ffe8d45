// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "pictures.hpp"
#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

Levels Levels::of(const Mat& frame)
{
    if (frame.depth() == CV_8U)
        return {0, 255};
    const int sampledRows = 64;
    const double extremeShare = 0.002;
    std::vector<float> values;
    Mat row;
    for (int y = 0; y < frame.rows; y += divUp(frame.rows, sampledRows))
    {
        frame.row(y).convertTo(row, CV_32F);
        for (int x = 0; x < row.cols; x++)
            std::copy_if(row.ptr<float>(0, x), row.ptr<float>(0, x) + std::min(row.channels(), 3),
                         std::back_inserter(values), [](float value) { return std::isfinite(value); });
    }
    if (values.empty())
        return {0, 255};
    // A few particles on black are all among the extremes.
    for (const double share : {extremeShare, 0.})
    {
        const Levels levels{quantileOf(values, share), quantileOf(values, 1 - share)};
        if (levels.black < levels.white)
            return levels;
    }
    return {0, 255};
}

Mat3b appearanceOf(const Mat& frame, const Levels& levels)
{
    Mat bytes = frame, colours;
    if (frame.depth() != CV_8U)
    {
        const double gain = 255 / (levels.white - levels.black);
        frame.convertTo(colours, CV_32F, gain, -gain * levels.black);
        patchNaNs(colours);
        colours.convertTo(bytes, CV_8U);
    }
    if (bytes.channels() == 1)
        cvtColor(bytes, bytes, COLOR_GRAY2BGR);
    cvtColor(bytes, colours, COLOR_BGR2YCrCb);
    return colours;
}

Mat1b missingIn(const Mat& frame)
{
    if (frame.depth() != CV_32F && frame.depth() != CV_64F)
        return {};
    Mat1b present;
    inRange(frame, Scalar::all(-FLT_MAX), Scalar::all(FLT_MAX), present);
    return size_t(countNonZero(present)) == present.total() ? Mat1b() : Mat1b(~present);
}

Mat warpable(const Mat& frame)
{
    if (frame.depth() == CV_8U || frame.depth() == CV_16U || frame.depth() == CV_32F)
        return frame;
    Mat floats;
    frame.convertTo(floats, CV_32F);
    return floats;
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
