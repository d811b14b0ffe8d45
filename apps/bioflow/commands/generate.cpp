// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../evaluation/datasets.hpp"
#include "../files/flow_files.hpp"
#include "../files/images.hpp"
#include "../files/video_file.hpp"
#include "../output/output_guard.hpp"
#include "../support/options.hpp"

#include <opencv2/imgproc.hpp>

#include <iostream>

namespace cli {

namespace {

using cv::optflow::stimuli::layeredScene;
using cv::optflow::stimuli::SceneOptions;

void writeClip(const fs::path& path, int seed, SceneOptions scene)
{
    // Gentle enough that the objects stay in view and in shape.
    scene.objects = 14;
    scene.deformation = 0.6f / float(std::max(scene.frames, 20));
    scene.acceleration = 1.f / float(std::max(scene.frames, 10));
    scene.exposureChange = 0;
    createFolder(path.parent_path());
    VideoFile video(path, 25);
    for (const cv::Mat& frame : layeredScene(seed, scene).frames)
    {
        cv::Mat colour;
        cv::cvtColor(frame, colour, cv::COLOR_GRAY2BGR);
        video.write(colour);
    }
    video.finish();
}

//! In Middlebury's layout, whose reference frame is number 10.
void writeScene(const fs::path& root, const std::string& name, const Sequence& sequence, bool overwrite)
{
    const fs::path images = root / "other-data" / name, truth = root / "other-gt-flow" / name / "flow10.flo";
    // PNG cannot mark a pixel as missing.
    const bool hasGaps = !std::all_of(sequence.frames.begin(), sequence.frames.end(),
                                      [](const cv::Mat& frame) { return cv::checkRange(frame); });
    const auto framePath = [&](size_t i) {
        return images / cv::format("frame%02d.%s", 10 + int(i) - sequence.reference, hasGaps ? "pfm" : "png");
    };
    const fs::path occlusion = truth.parent_path() / "occlusion10.png";
    const OutputGuard guard({}, overwrite);
    guard.check(truth);
    guard.check(occlusion);
    for (size_t i = 0; i < sequence.frames.size(); i++)
        guard.check(framePath(i));
    createFolder(images);
    createFolder(truth.parent_path());
    for (size_t i = 0; i < sequence.frames.size(); i++)
        writeImage(framePath(i), sequence.frames[i]);
    if (!sequence.occlusion.empty())
        writeImage(occlusion, sequence.occlusion);
    cv::Mat flow = sequence.truth.clone();
    cv::patchNaNs(flow, 1e10);
    writeFlo(truth, flow);
}

void writeScenes(const fs::path& root, const std::string& kind, int seed, const SceneOptions& scene,
                 bool overwrite)
{
    namespace stimuli = cv::optflow::stimuli;
    const std::vector<std::string> kinds = stimuli::everydayKinds();
    const std::string number = cv::format("%04d", seed);
    if (kind == "layers")
        writeScene(root, "scene" + number, layeredScene(seed, scene), overwrite);
    else if (kind == "ground-plane")
        writeScene(root, kind + number, stimuli::groundPlane(seed, scene), overwrite);
    else if (kind == "varied")
        writeScene(root, kind + number, stimuli::variedScene(seed, scene.size), overwrite);
    else if (kind == "everyday")
        for (const std::string& each : kinds)
            writeScenes(root, each, seed, scene, overwrite);
    else if (std::count(kinds.begin(), kinds.end(), kind))
        writeScene(root, kind + number, stimuli::everydayScene(kind, seed, scene.size), overwrite);
    else
    {
        std::string allowed = "layers, ground-plane, varied, everyday";
        for (const std::string& each : kinds)
            allowed += ", " + each;
        throw UsageError("--kind is '" + kind + "'; it must be one of " + allowed);
    }
}

} // namespace

void generateCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow generate -o CLIP.mp4 | CLIP.avi | FOLDER  [OPTIONS]",
        {{{"output", "PATH", "a video, or a folder for scenes with true flow, in Middlebury's layout"},
          {"seed", "N", "the random seed of the clip or the first scene (default: 1)"},
          {"scenes", "N", "the number of scenes (default: 12)"},
          {"kind", "NAME",
           "the kind of scene: layers (default), ground-plane, varied, a difficult kind such as caption, or "
           "everyday for all difficult kinds"},
          {"frames", "N", "the number of frames in the clip (default: 50)"},
          {"size", "WxH", "the size of the frames (default: 512x384)"},
          {"speed", "PIXELS", "the largest speed (default: 8 in a clip; 6, 20 and 60 in turn for scenes)"},
          {"overwrite", nullptr, "replace existing files"}}});
    options.inputs(0, 0);
    const fs::path output = options.required("output");
    const int seed = options.integer("seed", 1, 0, 1000000000);
    SceneOptions scene;
    scene.size = options.size("size", scene.size);
    if (lowerExtension(output) == ".mp4" || lowerExtension(output) == ".avi")
    {
        if (options.has("kind"))
            throw UsageError("--kind is for a folder of scenes, and not for a clip");
        OutputGuard({}, options.has("overwrite")).check(output);
        scene.frames = options.integer("frames", 50, 2, 100000);
        requireMemory(double(scene.frames) * scene.size.area(), "the clip");
        scene.speed = float(options.number("speed", 8, 0, 1000));
        writeClip(output, seed, scene);
    }
    else
        for (int i = seed, end = seed + options.integer("scenes", 12, 1, 100000); i < end; i++)
        {
            const double speeds[] = {6, 20, 60};
            scene.speed = float(options.number("speed", speeds[i % 3], 0, 1000));
            writeScenes(output, options.text("kind", "layers"), i, scene, options.has("overwrite"));
        }
    std::cout << "Wrote '" << output.string() << "'\n";
}

} // namespace cli
