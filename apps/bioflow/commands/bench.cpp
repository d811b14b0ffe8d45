// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../reading/frame_source.hpp"
#include "../files/images.hpp"
#include "../evaluation/methods.hpp"
#include "../evaluation/metrics.hpp"
#include "../system/system.hpp"

#include <opencv2/core/ocl.hpp>
#include <opencv2/imgproc.hpp>

#include <iostream>

namespace cli {

namespace {

//! At least count frames, and of footage up to most.
std::vector<cv::Mat> loadFrames(const Options& options, int count, int most)
{
    const cv::Size size = options.size("size", {640, 480});
    const std::vector<std::string>& inputs = options.inputs(0, SIZE_MAX);
    requireMemory(double(most) * size.area(), "the frames");
    if (inputs.empty())
    {
        cv::optflow::stimuli::SceneOptions scene;
        scene.size = size;
        scene.frames = count;
        return cv::optflow::stimuli::layeredScene(1, scene).frames;
    }
    const std::unique_ptr<FrameSource> source = FrameSource::open(inputs);
    std::vector<cv::Mat> frames;
    for (cv::Mat image; int(frames.size()) < most && !(image = source->read()).empty();)
        cv::resize(toGrey8(image, levelsOf({image})), frames.emplace_back(), size, 0, 0, cv::INTER_CUBIC);
    if (int(frames.size()) < count)
        throw FileError(source->name(), cv::format("it has fewer than %d frames", count));
    return frames;
}

struct Entry
{
    Method method;
    int threads;
    bool streams;
    std::string mode;
    cv::Mat flow = {};
    std::vector<double> times = {};
    double peakBytes = 0;
    size_t pushed = 0;

    double run(const std::vector<cv::Mat>& frames, int window)
    {
        if (cv::getNumThreads() != threads)
            cv::setNumThreads(threads);
        if (!streams)
            return method.compute({frames.begin(), frames.begin() + window}, (window - 1) / 2, flow);
        // To and fro, so that there is no cut.
        const size_t last = frames.size() - 1, phase = pushed++ % (2 * last);
        const int64 start = cv::getTickCount();
        method.ours()->push(frames[phase <= last ? phase : 2 * last - phase], flow);
        return double(cv::getTickCount() - start) * 1000 / cv::getTickFrequency();
    }
};

} // namespace

void benchCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow bench [VIDEO | FOLDER | IMAGE IMAGE...] [OPTIONS]",
        {{{"methods", "LIST", "presets and OpenCV's flow methods, as for eval (default: medium,dis-medium)"},
          {"size", "WxH",
           "the size of the generated scene, or to which the input is resized (default: 640x480)"},
          {"frames", "N", "the number of frames that bioflow may use, 2 to 5 (default: 2)"},
          {"repeats", "N", "report the median time of N runs (default: 9)"},
          {"stream", nullptr, "also time bioflow through push(), on the CPU"},
          {"one-thread", nullptr, "also time each method on one thread"},
          {"cpu", nullptr, "with --opencl, also time each method on the CPU"}},
         runtimeOptions()});
    const bool opencl = setUpRuntime(options);
    const int threads = cv::getNumThreads(), repeats = options.integer("repeats", 9, 1, 10000);
    const int window = options.integer("frames", 2, 2, 5), streamWarmUps = 6;
    const std::vector<cv::Mat> frames =
        loadFrames(options, window, options.has("stream") ? std::min(streamWarmUps + repeats, 100) : window);
    std::vector<Entry> entries;
    for (const std::string& name : options.list("methods", "medium,dis-medium"))
    {
        entries.push_back({Method(name, opencl), threads, false, opencl ? "opencl" : "cpu"});
        if (options.has("stream") && entries.back().method.ours())
            entries.push_back({Method(name, false), threads, true, "stream"});
        if (options.has("one-thread"))
            entries.push_back({Method(name, false), 1, false, "one-thread"});
        if (options.has("cpu") && opencl)
            entries.push_back({Method(name, false), threads, false, "cpu"});
    }

    for (Entry& entry : entries)
        entry.peakBytes = os::peakMemoryOf([&] {
            for (int warmUp = entry.streams ? streamWarmUps : 1; warmUp > 0; warmUp--)
                entry.run(frames, window);
        });
    for (int repeat = 0; repeat < repeats; repeat++)
        for (Entry& entry : entries)
            entry.times.push_back(entry.run(frames, window));

    const double pixels = double(frames[0].total());
    std::cout << cv::format("%-28s %-10s %10s %9s %12s\n", "method", "mode", "median ms", "ns/pixel",
                            "bytes/pixel");
    for (const Entry& entry : entries)
    {
        const double time = median(entry.times);
        std::cout << cv::format("%-28s %-10s %10.2f %9.1f %12.0f\n", entry.method.name().c_str(),
                                entry.mode.c_str(), time, time * 1e6 / pixels, entry.peakBytes / pixels);
    }
}

} // namespace cli
