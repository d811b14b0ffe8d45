// SPDX-License-Identifier: Apache-2.0

// Three threads: one decodes, one computes and one writes.

#include "commands.hpp"
#include "../channel.hpp"
#include "../io/frame_source.hpp"
#include "../methods.hpp"
#include "../progress.hpp"
#include "../run_folder.hpp"

#include <atomic>
#include <csignal>
#include <future>
#include <iostream>

namespace cli {

namespace {

std::atomic<bool> cameraStopped{false};

cv::Range parseRange(const std::string& text)
{
    const size_t colon = text.find(':');
    if (colon == std::string::npos)
        throw UsageError("--range is '" + text + "'; it must be like 100:200, 100: or :200");
    const std::string first = text.substr(0, colon), end = text.substr(colon + 1);
    const int most = 2000000000,
              start = first.empty() ? 0 : parseInteger("the start of --range", first, 0, most);
    return {start, end.empty() ? INT_MAX : parseInteger("the end of --range", end, start + 1, most)};
}

class Pipeline
{
public:
    Pipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder, int end, bool opencl)
        : source_(source), model_(model), folder_(folder), opencl_(opencl),
          wanted_(folder.firstToCompute(), end),
          // A field depends on the frames around it, which is what makes a range equal a part of the whole.
          firstPushed_(std::max(0, wanted_.start - model.getFramesBefore())), nextField_(firstPushed_)
    {
    }

    //! Returns the number of fields computed.
    int run()
    {
        if (folder_.firstToWrite() == wanted_.end)
            return 0;
        std::future<void> reader = std::async(std::launch::async, [&] { read(); });
        std::future<void> writer = std::async(std::launch::async, [&] { write(); });
        {
            const Channel<Field>::Closer closeFrames{frames_}, closeFields{fields_};
            compute();
        }
        writer.get();
        folder_.finish(ended_);
        reader.get();
        return computed_;
    }

    int framesSeen() const { return framesSeen_; }

private:
    void read()
    {
        const Channel<Field>::Closer closer{frames_};
        const int first = std::min(firstPushed_, folder_.firstToWrite());
        const int64 end = int64(wanted_.end) + model_.getFramesAfter();
        while (framesSeen_ < first && source_.skip())
            framesSeen_++;
        while (framesSeen_ >= first && framesSeen_ < end && !cameraStopped)
        {
            Field item;
            item.index = framesSeen_;
            item.frame = source_.read();
            if (item.frame.empty())
                break;
            framesSeen_++;
            if (!frames_.send(item))
                return;
        }
        ended_ = true;
    }

    void compute()
    {
        while (std::optional<Field> item = frames_.receive())
        {
            if (item->index >= folder_.firstToWrite() && item->index < wanted_.start)
            {
                item->flow = folder_.storedFlow(item->index);
                item->stored = true;
                if (!fields_.send(*item))
                    return;
            }
            if (item->index < firstPushed_)
                continue;
            waiting_.push_back(item->frame);
            cv::Mat flow;
            if (model_.push(item->frame, target(flow)) && !deliver(flow))
                return;
        }
        // After damage, the fields still owed would lack frames that a whole run has.
        for (cv::Mat flow; ended_ && nextField_ < wanted_.end && model_.flush(target(flow)) && deliver(flow);)
            flow.release();
    }

    cv::_OutputArray target(cv::Mat& flow)
    {
        return opencl_ ? cv::_OutputArray(deviceFlow_) : cv::_OutputArray(flow);
    }

    bool deliver(const cv::Mat& flow)
    {
        Field field{nextField_++, waiting_.front(), flow, {}, false};
        waiting_.pop_front();
        if (field.index < wanted_.start)
            return true;
        if (opencl_)
        {
            deviceFlow_.copyTo(field.flow);
            fallback_.check(model_, "bioflow");
        }
        if (folder_.wants("confidence"))
            model_.getConfidence(field.confidence);
        computed_++;
        return fields_.send(field);
    }

    void write()
    {
        const Channel<Field>::Closer closer{fields_};
        const int end =
            source_.expectedFrames() > 0 ? std::min(wanted_.end, source_.expectedFrames() - 1) : wanted_.end;
        Progress progress(end == INT_MAX ? 0 : end - folder_.firstToWrite(), "fields");
        while (const std::optional<Field> field = fields_.receive())
        {
            folder_.write(*field);
            progress.step();
        }
    }

    FrameSource& source_;
    BioInspiredFlow& model_;
    RunFolder& folder_;
    const bool opencl_;
    const cv::Range wanted_;
    const int firstPushed_;
    Channel<Field> frames_, fields_;
    std::deque<cv::Mat> waiting_; //!< the frames whose fields are still owed
    cv::UMat deviceFlow_;
    FallbackNotice fallback_;
    std::atomic<bool> ended_{false};
    int nextField_, framesSeen_ = 0, computed_ = 0;
};

std::unique_ptr<FrameSource> openSource(const Options& options)
{
    if (!options.has("camera"))
        return FrameSource::open(options.inputs(1, SIZE_MAX));
    options.inputs(0, 0);
    if (options.has("resume"))
        throw UsageError("a camera's run cannot be resumed");
    std::signal(SIGINT, [](int number) {
        cameraStopped = true;
        std::signal(number, SIG_DFL);
    });
    return FrameSource::openCamera(options.integer("camera", 0, 0, 99));
}

//! The weights count by their content, and not by where they lie.
std::string describeJob(const FrameSource& source, const BioInspiredFlow& model, bool opencl)
{
    const std::string parameters = parameterText(model);
    const cv::FileStorage storage(parameters, cv::FileStorage::READ | cv::FileStorage::MEMORY);
    std::string job = "input: " + source.fingerprint() + "\nopencl: " + (opencl ? "1" : "0") + "\n";
    for (const std::string& line : split(parameters, '\n'))
        if (line.rfind("decoderWeights:", 0) == 0)
            job +=
                "decoderWeights: hash " + std::to_string(hashFile(storage["decoderWeights"].string())) + "\n";
        else if (!line.empty() && line[0] != '%' && line != "---")
            job += line + "\n";
    return job;
}

} // namespace

void flowCommand(const std::vector<std::string>& words)
{
    const Options options(
        words, "bioflow flow VIDEO | FOLDER | STACK.tif | IMAGE IMAGE... | --camera N  [OPTIONS]",
        {{{"output", "FOLDER", "where the files go (default: bioflow-output)"},
          {"format", "LIST",
           "flo, npy, kitti, xy, confidence, color, video, arrows (default: flo,video; flo,color for two "
           "images)"},
          {"bound", "PIXELS", "the flow that is 0 and 255 in xy images (default: 20)"},
          {"max-speed", "PIXELS", "the speed of full colour (default: 1/50 of the diagonal)"},
          {"range", "FIRST:END", "only the fields from FIRST to END - 1, counted from 0"},
          {"camera", "N", "read camera N, until Ctrl-C or the end of --range"},
          {"resume", nullptr, "continue an interrupted run"},
          {"overwrite", nullptr, "replace the files of an earlier run"},
          {"save-params", "FILE", "also write the parameters in use"}},
         modelOptions(),
         runtimeOptions()});
    if (options.has("resume") && options.has("overwrite"))
        throw UsageError("--resume and --overwrite exclude each other");
    const Existing existing = options.has("resume")      ? Existing::Resume
                              : options.has("overwrite") ? Existing::Overwrite
                                                         : Existing::Refuse;
    const cv::Range range = parseRange(options.text("range", ":"));
    const cv::Ptr<BioInspiredFlow> model = createModel(options);
    const bool opencl = setUpRuntime(options);
    const std::unique_ptr<FrameSource> source = openSource(options);
    const std::vector<std::string> formats =
        options.list("format", source->expectedFrames() == 2 ? "flo,color" : "flo,video");
    const OutputSettings settings{options.text("output", "bioflow-output"),
                                  {formats.begin(), formats.end()},
                                  options.number("bound", 20, 0.01, 1e4),
                                  options.number("max-speed", 0, 0.01, 1e4),
                                  range,
                                  source->framesPerSecond()};

    const fs::path saved = options.text("save-params");
    const bool saves = !saved.empty() && !(fs::exists(saved) && readFile(saved) == parameterText(*model));
    if (saves)
        checkFree(saved, options.has("overwrite"));
    RunFolder folder(settings, describeJob(*source, *model, opencl), existing);
    if (saves)
        writeFile(saved, {parameterText(*model)});

    Pipeline pipeline(*source, *model, folder, range.end, opencl);
    const int computed = pipeline.run();
    if (folder.firstToWrite() < range.end && pipeline.framesSeen() < range.start + 2)
        throw FileError(source->name(), cv::format("it has %d frames, and field %d needs %d",
                                                   pipeline.framesSeen(), range.start, range.start + 2));
    std::cout << "Computed " << computed << (computed == 1 ? " field" : " fields") << " in '"
              << settings.folder.string() << "'\n";
}

} // namespace cli
