// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "../reading/input_options.hpp"
#include "../job/pipeline.hpp"
#include "../job/white_level.hpp"
#include "../system/system.hpp"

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
        os::waitUntilInputCloses();
        std::_Exit(1);
    }).detach();
}

cv::Mat readMask(const fs::path& path)
{
    const cv::Mat image = readImage(path);
    cv::Mat isBlack;
    cv::inRange(image, cv::Scalar::all(0), cv::Scalar::all(0), isBlack);
    if (size_t(cv::countNonZero(isBlack)) == image.total())
        throw FileError(path, "the mask is black all over; it must be white at the pixels to use");
    return ~isBlack;
}

JobSettings jobFrom(const Options& options, int end)
{
    if (int(options.has("step")) + int(options.has("pairs")) + int(options.has("reference")) > 1)
        throw UsageError("--step, --pairs and --reference exclude each other");
    return {end,
            options.integer("step", 1, 1, 10000),
            options.has("pairs"),
            options.givenInteger("reference", 0, 1000000000),
            setUpRuntime(options),
            options.has("mask") ? readMask(options.text("mask")) : cv::Mat()};
}

void checkFormats(const std::vector<std::string>& formats, const BioInspiredFlow& model,
                  const JobSettings& job)
{
    for (const std::string& format : formats)
    {
        if (!isVideoFormat(format) && format != "summary" &&
            std::none_of(fileKinds().begin(), fileKinds().end(),
                         [&](const FileKind& kind) { return format == kind.format && kind.write; }))
            throw UsageError("unknown format '" + format + "'; the formats are " + FORMAT_NAMES);
        const bool needsBothFrames = format == "backward" || format == "occlusion" || format == "camera" ||
                                     format == "moving" || format == "summary";
        if ((needsBothFrames || format == "uncertainty") && !model.isRecurrent())
            throw UsageError("the format '" + format +
                             "' needs the preset ultrafast, fast, medium or accurate");
        if ((needsBothFrames || format == "frames") && job.reference)
            throw UsageError("--reference does not give the format '" + format + "'");
        if (format == "registered" && !job.reference)
            throw UsageError("the format 'registered' needs --reference N");
    }
}

double whiteFor(const Options& options, const FrameSource& source, const std::vector<std::string>& formats)
{
    const bool showsFrames = std::any_of(formats.begin(), formats.end(), [](const std::string& format) {
        return format == "frames" || format == "arrows";
    });
    if (source.statedWhite() > 0 || !showsFrames)
        return source.statedWhite();
    return whiteLevelOf(*FrameSource::open(options.inputs(1, SIZE_MAX), chosenPlanes(options)));
}

//! The weights count by their content, and not by where they lie.
std::string describeJob(const Options& options, const FrameSource& source, const BioInspiredFlow& model,
                        const JobSettings& run)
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
    if (run.pairs)
        job += "pairs: 1\n";
    if (run.reference)
        job += "reference: " + std::to_string(*run.reference) + ", warped by splines\n";
    if (options.has("mask"))
        job += "mask: hash " + std::to_string(hashFile(options.text("mask"))) + "\n";
    job += run.opencl ? "opencl: 1\n" : "opencl: 0\n";
    // Releases 1 to 3 shipped another network.
    if (storage["decoder"].string() == "neural" && storage["decoderWeights"].empty())
        job += "decoderWeights: those of release 4\n";
    for (const std::string& line : split(parameters, '\n'))
        if (const std::string key = line.substr(0, line.find(':'));
            key == "decoderWeights" || key == "competitionWeights")
            job += key + ": hash " + std::to_string(hashFile(storage[key].string())) + "\n";
        else if (!line.empty() && line[0] != '%' && line != "---")
            job += line + "\n";
    return job;
}

} // namespace

void flowCommand(const std::vector<std::string>& arguments)
{
    const std::string formatHelp =
        FORMAT_NAMES + std::string(" (default: flo,video; flo,color for two images)");
    const Options options(
        arguments,
        "bioflow flow VIDEO | - | FOLDER | NAME%04d.png | STACK.tif... | IMAGE IMAGE... | --camera N  "
        "[OPTIONS]",
        {{{"output", "FOLDER", "the folder for the output files (default: bioflow-output)"},
          {"format", "LIST", formatHelp.c_str()},
          {"bound", "PIXELS", "xy images map -PIXELS to 0 and +PIXELS to 255 (default: 20)"},
          {"jpg-start", "N", "the number of the first xy-jpg and frames files (default: 1)"},
          {"max-speed", "PIXELS", "the speed that gets full colour (default: 1/50 of the diagonal)"},
          {"range", "FIRST:END", "compute only the flow fields from FIRST to END - 1, counted from 0"},
          {"step", "N", "compute the flow from each frame to the Nth after it (default: 1)"},
          {"pairs", nullptr, "compute the flow from frame 0 to 1, from 2 to 3, and so on"},
          {"reference", "N", "compute the flow from frame N to every frame"},
          {"mask", "FILE", "an image of the frames' size; pixels where it is black are missing"},
          {"camera", "N", "read camera N, until Ctrl-C or the end of --range"},
          {"resume", nullptr, "continue an interrupted run"},
          {"overwrite", nullptr, "replace the files of an earlier run"},
          {"stop-with-stdin", nullptr,
           "stop when standard input closes, as it does when the calling program ends"},
          {"allow-short", nullptr, "succeed, and write no field, if the footage ends before --range starts"},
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
    const JobSettings run = jobFrom(options, range.end);
    const std::vector<std::string> asked = options.list("format", "");
    checkFormats(asked, *model, run);
    if (options.has("camera") && options.has("resume"))
        throw UsageError("a camera's run cannot be resumed");
    const std::unique_ptr<FrameSource> source =
        openInput(options, model->isRecurrent() || std::count(asked.begin(), asked.end(), "frames") > 0 ||
                               std::count(asked.begin(), asked.end(), "registered") > 0);
    if (!run.mask.empty())
        source->requireSize(run.mask.size(), options.text("mask"));
    if (options.has("camera"))
        stopCameraOnSignals();
    const std::vector<std::string> formats =
        options.list("format", source->expectedFrames() == 2 ? "flo,color" : "flo,video");
    const OutputSettings settings{options.text("output", "bioflow-output"),
                                  {formats.begin(), formats.end()},
                                  options.number("bound", 20, 0.01, 1e4),
                                  options.number("max-speed", 0, 0.01, 1e4),
                                  range,
                                  run.expectedFields(source->expectedFrames()),
                                  source->framesPerSecond() / (run.pairs ? 2 : 1),
                                  source->scaledPixelAspect(),
                                  options.integer("jpg-start", 1, 0, 1000000),
                                  whiteFor(options, *source, formats)};

    os::keepFreedMemory();
    const OutputGuard guard(joined(joined(source->files(), filesOf(*model, options)), {options.text("mask")}),
                            options.has("overwrite"));
    const fs::path saved = options.text("save-params");
    const std::string parameters = parameterText(*model, lowerExtension(saved));
    const bool saves = !saved.empty() && !(fs::exists(saved) && readFile(saved) == parameters);
    if (saves)
        guard.check(saved);
    RunFolder folder(settings, source->files(), describeJob(options, *source, *model, run), guard, existing);
    if (saves)
        writeFile(saved, {parameters});

    const auto [computed, framesSeen] = runPipeline(
        *source, [&] { return createModel(options); }, folder, run, cameraStopped);
    if (!options.has("allow-short") && folder.firstToWrite() < range.end &&
        framesSeen < run.framesFor(range.start))
        throw FileError(source->name(),
                        cv::format("it has %d frames, and field %d needs ", framesSeen, range.start) +
                            std::to_string(run.framesFor(range.start)));
    if (run.pairs && framesSeen > 0 && framesSeen % 2 == 1)
        std::cerr << "The last frame has no partner, and is left out\n";
    std::cout << "Computed " << computed << (computed == 1 ? " field" : " fields") << " in '"
              << settings.folder.string() << "'\n";
}

} // namespace cli
