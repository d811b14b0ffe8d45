// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/file_kinds.hpp"
#include "../reading/input_options.hpp"
#include "../job/pipeline.hpp"

#include <unistd.h>

#include <csignal>
#include <iostream>
#include <thread>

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

void stopCameraOnSignals()
{
    cameraStopped = false;
    for (const int stop : {SIGINT, SIGTERM})
        std::signal(stop, [](int number) {
            cameraStopped = true;
            std::signal(number, SIG_DFL);
        });
}

//! A pipe closes however its writer dies. Files are whole or hidden at any moment, so this need not tidy up.
void exitWhenInputCloses()
{
    std::thread([] {
        char byte = 0;
        for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);)
            count = read(STDIN_FILENO, &byte, 1);
        _exit(1);
    }).detach();
}

//! The weights count by their content, and not by where they lie.
std::string describeJob(const Options& options, const FrameSource& source, const BioInspiredFlow& model,
                        const PipelineSettings& run)
{
    const std::string parameters = parameterText(model);
    const cv::FileStorage storage(parameters, cv::FileStorage::READ | cv::FileStorage::MEMORY);
    std::string job = describeInputOptions(options);
    if (!source.reading().empty())
        job += "frames: " + source.reading() + "\n";
    if (const int first = options.integer("jpg-start", 1, 0, INT_MAX); first != 1)
        job += "jpg-start: " + std::to_string(first) + "\n";
    if (run.step > 1)
        job += "step: " + std::to_string(run.step) + "\n";
    job += run.opencl ? "opencl: 1\n" : "opencl: 0\n";
    for (const std::string& line : split(parameters, '\n'))
        if (const std::string key = line.substr(0, line.find(':'));
            key == "decoderWeights" || key == "competitionWeights")
            job += key + ": hash " + std::to_string(hashFile(storage[key].string())) + "\n";
        else if (!line.empty() && line[0] != '%' && line != "---")
            job += line + "\n";
    return job;
}

} // namespace

void flowCommand(const std::vector<std::string>& words)
{
    const Options options(
        words,
        "bioflow flow VIDEO | - | FOLDER | NAME%04d.png | STACK.tif... | IMAGE IMAGE... | --camera N  "
        "[OPTIONS]",
        {{{"output", "FOLDER", "where the files go (default: bioflow-output)"},
          {"format", "LIST",
           "flo, npy, kitti, xy, xy-jpg, confidence, color, video, arrows (default: flo,video; flo,color for "
           "two images)"},
          {"bound", "PIXELS", "the flow that is 0 and 255 in xy images (default: 20)"},
          {"jpg-start", "N", "the number of the first xy-jpg files (default: 1)"},
          {"max-speed", "PIXELS", "the speed of full colour (default: 1/50 of the diagonal)"},
          {"range", "FIRST:END", "only the fields from FIRST to END - 1, counted from 0"},
          {"step", "N", "the flow from each frame to the Nth after it (default: 1)"},
          {"camera", "N", "read camera N, until Ctrl-C or the end of --range"},
          {"resume", nullptr, "continue an interrupted run"},
          {"overwrite", nullptr, "replace the files of an earlier run"},
          {"stop-with-stdin", nullptr, "stop when standard input closes, as when a driving program dies"},
          {"save-params", "FILE", "also write the parameters in use"}},
         inputOptions(),
         modelOptions(),
         runtimeOptions()});
    const std::vector<std::string>& inputs = options.inputs(0, SIZE_MAX);
    if (options.has("stop-with-stdin") && !inputs.empty() && inputs[0] == "-")
        throw UsageError("--stop-with-stdin would read the video that comes through standard input");
    if (options.has("resume") && !inputs.empty() && isPipe(inputs[0]))
        throw UsageError("a run on a pipe cannot be resumed, since it may carry another video; use --range");
    if (options.has("stop-with-stdin"))
        exitWhenInputCloses();
    if (options.has("resume") && options.has("overwrite"))
        throw UsageError("--resume and --overwrite exclude each other");
    const Existing existing = options.has("resume")      ? Existing::Resume
                              : options.has("overwrite") ? Existing::Overwrite
                                                         : Existing::Refuse;
    const cv::Range range = parseRange(options.text("range", ":"));
    const cv::Ptr<BioInspiredFlow> model = createModel(options);
    const PipelineSettings run{range.end, options.integer("step", 1, 1, 10000), setUpRuntime(options)};
    if (options.has("camera") && options.has("resume"))
        throw UsageError("a camera's run cannot be resumed");
    const std::unique_ptr<FrameSource> source = openInput(options, usesColour(*model));
    if (options.has("camera"))
        stopCameraOnSignals();
    const std::vector<std::string> formats =
        options.list("format", source->expectedFrames() == 2 ? "flo,color" : "flo,video");
    const OutputSettings settings{options.text("output", "bioflow-output"),
                                  {formats.begin(), formats.end()},
                                  options.number("bound", 20, 0.01, 1e4),
                                  options.number("max-speed", 0, 0.01, 1e4),
                                  range,
                                  source->framesPerSecond(),
                                  source->scaledPixelAspect(),
                                  options.integer("jpg-start", 1, 0, 1000000)};

    const fs::path saved = options.text("save-params");
    const bool saves = !saved.empty() && !(fs::exists(saved) && readFile(saved) == parameterText(*model));
    if (saves)
        checkFree(saved, options.has("overwrite"));
    RunFolder folder(settings, source->files(), describeJob(options, *source, *model, run), existing);
    if (saves)
        writeFile(saved, {parameterText(*model)});

    const auto [computed, framesSeen] = runPipeline(
        *source, [&] { return createModel(options); }, folder, run, cameraStopped);
    if (folder.firstToWrite() < range.end && framesSeen < range.start + run.step + 1)
        throw FileError(source->name(), cv::format("it has %d frames, and field %d needs %d", framesSeen,
                                                   range.start, range.start + run.step + 1));
    std::cout << "Computed " << computed << (computed == 1 ? " field" : " fields") << " in '"
              << settings.folder.string() << "'\n";
}

} // namespace cli
