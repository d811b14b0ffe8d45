// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_FILM_HPP
#define OPENCV_BIOFLOW_JOB_FILM_HPP

#include "clip.hpp"
#include "../files/video_file.hpp"

namespace cli {

//! A video that is made of a clip, and encoded beside the caller.
class Film
{
public:
    static Option soundOption() { return {"no-sound", nullptr, "leave the sound out"}; }

    //! To the file of --output. It has the clip's sound if it keeps its duration.
    Film(const Options& options, const Clip& clip, double framesPerSecond, bool keepsDuration);

    void write(const cv::Mat& frame, std::optional<double> time = {});
    void finish();

private:
    VideoFile file_;
    double white_;
    Errands encoding_;
};

} // namespace cli

#endif
