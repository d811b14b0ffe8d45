// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../reading/input_options.hpp"
#include "../files/flow_files.hpp"
#include "../files/images.hpp"
#include "../files/video_file.hpp"
#include "../evaluation/methods.hpp"
#include "../evaluation/metrics.hpp"
#include "../drawing/pictures.hpp"
#include "../output/output_guard.hpp"
#include "../support/progress.hpp"
#include "../drawing/viewer.hpp"

#include <opencv2/imgproc.hpp>

#include <iostream>
#include <optional>

namespace cli {

namespace {

struct Contender
{
    Method method;
    std::vector<double> times, errors;
};

const char* errorName(const cv::Mat& truth)
{
    return truth.empty() ? "warping error" : "endpoint error";
}

//! The frame, or the true flow if there is one, and the three flows, two by two.
cv::Mat compare(std::vector<Contender>& contenders, const std::vector<cv::Mat>& pair, const cv::Mat& truth,
                double maxSpeed)
{
    const Levels levels = levelsOf(pair);
    const cv::Mat first = toGrey8(pair[0], levels), second = toGrey8(pair[1], levels);
    std::vector<cv::Mat> panels(1);
    if (truth.empty())
        cv::cvtColor(first, panels[0], cv::COLOR_GRAY2BGR);
    else
    {
        cv::Mat known = truth.clone();
        cv::patchNaNs(known);
        addCaption(panels[0] = colorPicture(known, maxSpeed), "true flow");
    }
    for (Contender& contender : contenders)
    {
        cv::Mat flow;
        // The first call also allocates, and starts the threads.
        if (contender.times.empty())
            contender.method.compute(pair, 0, flow);
        contender.times.push_back(contender.method.compute(pair, 0, flow));
        contender.errors.push_back(truth.empty() ? warpingError(first, second, flow)
                                                 : measureErrors(flow, truth).endpoint);
        panels.push_back(colorPicture(flow, maxSpeed));
        addCaption(panels.back(),
                   cv::format("%s  %.0f ms  %s %.2f", contender.method.name().c_str(), contender.times.back(),
                              errorName(truth), contender.errors.back()));
    }
    cv::Mat top, bottom, picture;
    cv::hconcat(panels[0], panels[1], top);
    cv::hconcat(panels[2], panels[3], bottom);
    cv::vconcat(top, bottom, picture);
    return picture;
}

} // namespace

void compareCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow compare VIDEO | FOLDER | STACK.tif | IMAGE IMAGE...  [OPTIONS]",
        {{{"output", "FILE",
           "a video, or a .png of the last flow field (default: a window, or comparison.mp4 without a "
           "display)"},
          {"fields", "N", "stop after N flow fields"},
          {"truth", "FILE",
           "show endpoint errors against this true flow of the first pair (.flo or KITTI's .png)"},
          {"max-speed", "PIXELS", "the speed that gets full colour (default: 1/50 of the diagonal)"},
          {"overwrite", nullptr, "replace the file"}},
         inputOptions(),
         modelOptions(),
         runtimeOptions()});
    const bool windowed = !options.has("output") && Viewer::isAvailable();
    const std::unique_ptr<FrameSource> source = openInput(options, true);
    const bool opencl = setUpRuntime(options);
    const cv::Mat truth = options.has("truth") ? readFlow(options.text("truth")) : cv::Mat();
    const int allowed = truth.empty() ? INT_MAX : 1, most = options.integer("fields", allowed, 1, allowed);
    const fs::path output = options.text("output", "comparison.mp4");
    std::vector<Contender> contenders = {{Method("bioflow", createModel(options), opencl), {}, {}},
                                         {Method("farneback", opencl), {}, {}},
                                         {Method("dis-medium", opencl), {}, {}}};
    std::optional<VideoFile> video;
    if (!windowed)
        OutputGuard(joined(joined(source->files(), filesOf(*contenders[0].method.ours(), options)),
                           {options.text("truth")}),
                    options.has("overwrite"))
            .check(output);
    if (!windowed && lowerExtension(output) != ".png")
        video.emplace(output, source->framesPerSecond()).setPixelAspect(source->scaledPixelAspect());

    cv::Mat previous = source->read(), picture;
    // Smaller frames crash DIS.
    if (!previous.empty() && std::min(previous.cols, previous.rows) < 48)
        throw FileError(source->name(), "DIS needs frames of at least 48x48 pixels");
    if (!truth.empty() && !previous.empty() && truth.size() != previous.size())
        throw FileError(options.text("truth"), cv::format("it is %dx%d, and the frames are %dx%d", truth.cols,
                                                          truth.rows, previous.cols, previous.rows));
    const double maxSpeed = options.number("max-speed", defaultMaxSpeed(previous.size()), 0.01, 1e4);
    Viewer viewer("bioflow compare");
    bool watching = true;
    try
    {
        Progress progress(std::min(most, source->expectedFrames() - 1), "fields");
        for (int done = 0; done < most && watching; done++)
        {
            const cv::Mat next = source->read();
            if (next.empty())
                break;
            picture = compare(contenders, {previous, next}, truth, maxSpeed);
            watching = !windowed || viewer.show(picture);
            if (video)
                video->write(picture);
            previous = next;
            progress.step();
        }
    }
    catch (const FileError&)
    {
        if (video)
            video->finish();
        throw;
    }
    if (picture.empty())
        throw FileError(source->name(), "it has fewer than 2 frames");
    if (video)
        video->finish();
    else if (!windowed)
        writeImage(output, picture);

    std::cout << cv::format("%-12s %10s %19s\n", "method", "median ms",
                            (std::string("mean ") + errorName(truth)).c_str());
    for (const Contender& contender : contenders)
        std::cout << cv::format("%-12s %10.1f %19.3f\n", contender.method.name().c_str(),
                                median(contender.times), cv::mean(contender.errors)[0]);
    if (truth.empty())
        std::cout
            << "Warping error also counts pixels that become hidden, so it favours smeared motion edges.\n";
    std::cout << std::flush;
    if (windowed && watching && contenders[0].times.size() == 1)
        viewer.waitUntilClosed();
    if (!windowed)
        std::cout << "Wrote '" << output.string() << "'\n";
}

} // namespace cli
