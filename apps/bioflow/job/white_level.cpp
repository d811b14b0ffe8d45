// SPDX-License-Identifier: Apache-2.0

#include "white_level.hpp"
#include "../files/images.hpp"

namespace cli {

double whiteLevelOf(FrameSource& source)
{
    const int frames = source.expectedFrames(), samples = std::min(frames, 64);
    double brightest = 0;
    int depth = CV_8U;
    try
    {
        for (int i = 0; i < samples && (i == 0 || depth != CV_8U); i++)
        {
            source.skipTo(int(int64(frames - 1) * i / std::max(samples - 1, 1)));
            const cv::Mat frame = source.read();
            depth = frame.depth();
            brightest = frame.empty() ? brightest : std::max(brightest, levelsOf({frame}).white);
        }
    }
    catch (const FileError&)
    {
        // The run reports the damage when it gets there.
    }
    if (depth != CV_8U && depth != CV_16U && brightest <= 1)
        return 1;
    // The top of the fewest bits that hold it.
    const double top = std::exp2(std::ceil(std::log2(brightest + 1))) - 1;
    return depth == CV_8U ? 255 : depth == CV_16U ? std::max(top, 255.) : brightest;
}

} // namespace cli
