// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_CLIP_HPP
#define OPENCV_BIOFLOW_JOB_CLIP_HPP

#include "background.hpp"
#include "../output/output_guard.hpp"
#include "../reading/frame_source.hpp"
#include "../support/options.hpp"

#include <functional>

namespace cli {

struct TimedFrame
{
    cv::Mat image; //!< empty at the end
    double time;   //!< in seconds from the first frame; later for each frame
};

//! The input of track, retime and stabilise. It is read one frame ahead.
class Clip
{
public:
    //! Those that the three commands share.
    static std::vector<Option> options();

    //! Also applies --threads, and checks --preset.
    explicit Clip(const Options& options);

    //! Gives the error if the footage is damaged, after all frames before the damage; and else null.
    std::exception_ptr forEach(const std::function<void(const TimedFrame&)>& visit);
    const FrameSource& source() const { return *source_; }
    const cv::Mat& first() const { return first_; }
    int preset() const { return preset_; }
    double framesPerSecond() const { return framesPerSecond_; }
    //! For the files of the clip, and these further inputs.
    OutputGuard guard(const std::vector<fs::path>& more = {}) const;

private:
    TimedFrame read();

    const Options& options_;
    int preset_;
    std::unique_ptr<FrameSource> source_;
    cv::Mat first_;
    double framesPerSecond_, lastTime_ = 0, clockOffset_ = 0;
};

} // namespace cli

#endif
