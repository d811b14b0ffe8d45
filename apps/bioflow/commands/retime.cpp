// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "../job/film.hpp"
#include "../job/picture_folder.hpp"
#include "../support/progress.hpp"

#include <opencv2/bioflow.hpp>

#include <iostream>

extern "C" {
#include <libavutil/parseutils.h>
}

namespace cli {

namespace {

double parseRate(const std::string& text)
{
    const ffmpeg::ErrorListener quiet;
    AVRational rate;
    if (av_parse_video_rate(&rate, text.c_str()) < 0 || av_q2d(rate) < 0.01 || av_q2d(rate) > 10000)
        throw UsageError("--fps is '" + text +
                         "'; it must be a rate from 0.01 to 10000, such as 60 or 60000/1001");
    return av_q2d(rate);
}

//! Makes frames at even steps. A frame's place counts those steps from the first frame.
class Resampler
{
public:
    Resampler(int preset, std::function<void(int, const cv::Mat&)> write)
        : model_(cv::optflow::createOptFlow_BioInspired(preset)), write_(std::move(write))
    {
    }

    void add(const cv::Mat& frame, double place)
    {
        // Each call computes the flow again, and holds its frames in memory.
        const size_t mostAtOnce = 16;
        while (written_ < place - ROUNDING)
        {
            std::vector<float> times;
            for (int next = written_; next < place - ROUNDING && times.size() < mostAtOnce; next++)
                times.push_back(float((next - lastPlace_) / (place - lastPlace_)));
            std::vector<cv::Mat> pair = {last_, frame}, made;
            matchChannels(pair);
            model_->interpolate(pair[0], pair[1], times, made);
            for (const cv::Mat& between : made)
                write_(written_++, between);
        }
        if (written_ < place + ROUNDING)
            write_(written_++, frame);
        last_ = frame;
        lastPlace_ = place;
    }

    //! The last frame is shown for so many steps, as every other was.
    void holdLast(double steps)
    {
        while (written_ < lastPlace_ + steps - 0.5)
            write_(written_++, last_);
    }
    int written() const { return written_; }

private:
    static constexpr double ROUNDING = 1e-3;

    const cv::Ptr<cv::optflow::BioInspiredFlow> model_;
    const std::function<void(int, const cv::Mat&)> write_;
    cv::Mat last_;
    double lastPlace_ = 0;
    int written_ = 0;
};

} // namespace

void retimeCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow retime INPUT --factor K | --fps RATE  -o VIDEO | FOLDER  [OPTIONS]",
        {{{"output", "PATH", "a video, or a folder for frame_N.png (default: bioflow-output)"},
          {"factor", "K", "make K frames of each, which slows a video down K times"},
          {"fps", "RATE", "keep the duration and the sound, at this many frames per second"},
          Film::soundOption()},
         Clip::options()});
    if (options.has("factor") == options.has("fps"))
        throw UsageError("give either --factor or --fps");
    const bool byRate = options.has("fps"), isVideo = hasExtension(options.text("output"), VIDEO_EXTENSIONS);
    const double asked = byRate ? parseRate(options.text("fps")) : options.number("factor", 1, 0.001, 1000);
    Clip clip(options);
    const double factor = byRate ? asked / clip.framesPerSecond() : asked;

    std::optional<Film> film;
    std::optional<PictureFolder> folder;
    if (isVideo)
        film.emplace(options, clip, byRate ? asked : clip.framesPerSecond(), byRate || factor == 1);
    else
        folder.emplace(options, clip, std::set<std::string>{"retimed"}, cv::format("factor: %.9g\n", factor));
    const int expected = clip.source().expectedFrames();
    Progress progress(
        expected == 0 ? 0 : cv::saturate_cast<int>(isVideo ? expected * factor : (expected - 1) * factor + 1),
        "frames");
    Resampler resampler(clip.preset(), [&](int index, const cv::Mat& frame) {
        film ? film->write(frame) : folder->write("retimed", index, frame);
        progress.step();
    });

    int index = 0;
    const std::exception_ptr damage = clip.forEach([&](const TimedFrame& frame) {
        // Numbered frames follow the input's numbers, also where its rate varies.
        resampler.add(frame.image,
                      factor * (isVideo || byRate ? frame.time * clip.framesPerSecond() : index++));
    });
    if (folder)
        folder->finish();
    if (damage)
        std::rethrow_exception(damage);
    if (film)
    {
        resampler.holdLast(factor);
        film->finish();
    }
    progress.clear();
    std::cout << "Wrote " << resampler.written() << " frames to '" << options.text("output", "bioflow-output")
              << "'\n";
}

} // namespace cli
