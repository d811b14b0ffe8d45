// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_SOUNDTRACK_HPP
#define OPENCV_BIOFLOW_FILES_SOUNDTRACK_HPP

#include "ffmpeg.hpp"

#include <map>

namespace cli {

//! The sound of one video on its way into another. It is copied, and not decoded.
class Soundtrack
{
public:
    //! start is the time in the input that becomes 0.
    Soundtrack(const fs::path& input, double start);

    //! Throws if the output's format cannot hold the sound. It must be called before the header is written.
    void addTo(AVFormatContext& output, const fs::path& name);
    //! Gives FFmpeg's status.
    int copyUpTo(double seconds, AVFormatContext& output);

private:
    struct Track
    {
        const AVStream* copy;
        int64_t lastTime;
    };

    const fs::path name_;
    const double start_;
    ffmpeg::Owned<AVFormatContext> input_;
    std::map<int, Track> tracks_; //!< by their streams in the input
    double reached_ = -HUGE_VAL;
};

} // namespace cli

#endif
