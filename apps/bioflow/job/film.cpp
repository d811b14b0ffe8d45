// SPDX-License-Identifier: Apache-2.0

#include "film.hpp"
#include "white_level.hpp"
#include "../files/file_kinds.hpp"
#include "../reading/input_options.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

Film::Film(const Options& options, const Clip& clip, double framesPerSecond, bool keepsDuration)
    : file_(options.required("output"), framesPerSecond, VideoContent::Film),
      white_(clip.source().statedWhite())
{
    const fs::path path = options.required("output");
    if (!hasExtension(path, " .avi .m4v .mkv .mov .mp4 "))
        throw UsageError("--output is '" + path.string() + "'; a video must be .mp4, .mkv, .mov or .avi");
    clip.guard().check(path);
    createFolder(path.parent_path());
    const FrameSource& source = clip.source();
    if (white_ == 0)
        white_ = whiteLevelOf(*FrameSource::open(options.inputs(1, SIZE_MAX), chosenPlanes(options)));
    const bool hasSound = source.traits().hasSound && !options.has("no-sound"),
               isPiped = source.files().empty();
    if (hasSound && (!keepsDuration || isPiped))
        notify(std::string("The sound is left out, since ") +
               (keepsDuration ? "a pipe can be read only once" : "the duration changes"));
    file_.setTraits(source.traits(), hasSound && keepsDuration && !isPiped ? source.name() : fs::path());
    file_.setPixelAspect(source.scaledPixelAspect());
}

void Film::write(const cv::Mat& frame, std::optional<double> time)
{
    encoding_.add([this, frame, time] {
        cv::Mat picture = frame;
        if (frame.depth() != CV_8U)
        {
            const bool isDeep = white_ != 255;
            frame.convertTo(picture = cv::Mat(), CV_32F, (isDeep ? 65535 : 255) / white_);
            cv::patchNaNs(picture);
            picture.convertTo(picture, isDeep ? CV_16U : CV_8U);
        }
        if (picture.channels() == 1)
            cv::cvtColor(picture, picture, cv::COLOR_GRAY2BGR);
        file_.write(VideoFrame::from(picture), time);
    });
}

void Film::finish()
{
    encoding_.finish();
    file_.finish();
}

} // namespace cli
