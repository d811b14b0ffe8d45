// SPDX-License-Identifier: Apache-2.0

#include "clip.hpp"
#include "../reading/input_options.hpp"
#include "../support/model_options.hpp"
#include "../system/system.hpp"

namespace cli {

std::vector<Option> Clip::options()
{
    std::vector<Option> options = inputOptions();
    options.insert(options.end(),
                   {{"input-fps", "RATE", "the frames per second of images that state none (default: 25)"},
                    {"preset", "NAME", "ultrafast, fast, medium or accurate (default: medium)"},
                    {"threads", "N", "CPU threads (default: all that the process may use)"},
                    {"overwrite", nullptr, "replace the output of an earlier run"}});
    return options;
}

Clip::Clip(const Options& options) : options_(options), preset_(createModel(options)->getPreset())
{
    if (!BioInspiredFlow::create(preset_)->isRecurrent())
        throw UsageError("this command needs the preset ultrafast, fast, medium or accurate");
    setUpRuntime(options);
    os::keepFreedMemory();
    source_ = openInput(options, true);
    if ((first_ = source_->read()).empty())
        throw FileError(source_->name(), "it has no frames");
    if (options.has("input-fps") && !std::isnan(source_->time()))
        throw UsageError("--input-fps is for images; '" + source_->name().string() + "' states its own rate");
    framesPerSecond_ = options.number("input-fps", source_->framesPerSecond(), 0.001, 65535);
    clockOffset_ = -source_->time();
}

std::exception_ptr Clip::forEach(const std::function<void(const TimedFrame&)>& visit)
{
    for (TimedFrame frame{first_, 0}; !frame.image.empty();)
    {
        std::future<TimedFrame> ahead = inBackground([this] { return read(); });
        visit(frame);
        try
        {
            frame = ahead.get();
        }
        catch (const FileError&)
        {
            return std::current_exception();
        }
    }
    return nullptr;
}

TimedFrame Clip::read()
{
    const cv::Mat image = source_->read();
    // Where recordings are joined, the clock can jump back.
    if (const double time = source_->time() + clockOffset_; time > lastTime_)
        return {image, lastTime_ = time};
    lastTime_ += 1 / framesPerSecond_;
    clockOffset_ = lastTime_ - source_->time();
    return {image, lastTime_};
}

OutputGuard Clip::guard(const std::vector<fs::path>& more) const
{
    return {joined(source_->files(), more), options_.has("overwrite")};
}

} // namespace cli
