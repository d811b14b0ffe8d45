// SPDX-License-Identifier: Apache-2.0

#include "datasets.hpp"
#include "../files/flow_files.hpp"
#include "../files/images.hpp"

#include <functional>

namespace cli {

namespace {

std::vector<fs::path> entriesOf(const fs::path& folder)
{
    return fs::is_directory(folder) ? listFolder(folder) : std::vector<fs::path>();
}

fs::path firstFolder(const fs::path& root, std::initializer_list<const char*> names)
{
    for (const char* name : names)
        if (fs::is_directory(root / name))
            return root / name;
    return root / *names.begin();
}

//! The truth's name ends in the number of the reference frame.
void addSample(std::vector<Sample>& samples, const std::string& dataset, const std::string& name,
               const fs::path& truth, const fs::path& occlusion, const std::function<fs::path(int)>& frame)
{
    const std::string stem = truth.stem().string(),
                      digits = stem.substr(stem.find_last_not_of("0123456789") + 1);
    if (digits.empty() || digits.size() > 8)
        return;
    const int reference = std::stoi(digits);
    int first = reference;
    while (first > reference - 2 && fs::exists(frame(first - 1)))
        first--;
    Sample sample{dataset,           name,  {},
                  reference - first, truth, fs::exists(occlusion) ? occlusion : fs::path()};
    for (int index = first; index <= reference + 1 || (index == reference + 2 && fs::exists(frame(index)));
         index++)
        sample.frames.push_back(frame(index));
    samples.push_back(sample);
}

void addMiddlebury(const fs::path& root, const std::string& dataset, std::vector<Sample>& samples)
{
    const fs::path images = firstFolder(root, {"other-data", "other-data-gray"});
    for (const fs::path& scene : entriesOf(root / "other-gt-flow"))
        if (fs::exists(scene / "flow10.flo"))
            addSample(samples, dataset, scene.filename().string(), scene / "flow10.flo",
                      scene / "occlusion10.png", [&](int index) {
                          // `generate` writes frames with missing pixels as floats.
                          const fs::path stem = images / scene.filename() / cv::format("frame%02d", index),
                                         floats = fs::path(stem).concat(".pfm");
                          return fs::exists(floats) ? floats : fs::path(stem).concat(".png");
                      });
}

void addSintel(const fs::path& training, const std::string& dataset, std::vector<Sample>& samples)
{
    for (const std::string pass : {"final", "clean"})
        for (const fs::path& scene : entriesOf(training / pass))
            for (const fs::path& truth : entriesOf(training / "flow" / scene.filename()))
                if (truth.extension() == ".flo")
                    addSample(samples, pass == "final" ? dataset : dataset + "-clean",
                              (scene.filename() / truth.stem()).generic_string(), truth,
                              (training / "occlusions" / scene.filename() / truth.filename())
                                  .replace_extension(".png"),
                              [&](int index) { return scene / cv::format("frame_%04d.png", index); });
}

void addKitti(const fs::path& training, const std::string& dataset, std::vector<Sample>& samples)
{
    const fs::path images = firstFolder(training, {"image_0", "image_2", "colored_0"});
    for (const fs::path& truth : entriesOf(firstFolder(training, {"flow_occ", "flow_noc"})))
    {
        const std::string stem = truth.stem().string(), scene = stem.substr(0, stem.find('_'));
        if (truth.extension() == ".png")
            addSample(samples, dataset, scene, truth, {},
                      [&](int index) { return images / (scene + cv::format("_%02d.png", index)); });
    }
}

void addDataset(const fs::path& root, std::vector<Sample>& samples)
{
    const std::string dataset = fs::canonical(root).filename().string();
    const fs::path training = firstFolder(root, {"training", "."});
    addMiddlebury(root, dataset, samples);
    addSintel(training, dataset, samples);
    addKitti(training, dataset, samples);
}

} // namespace

Sequence Sample::load(int count, bool keepsColour) const
{
    const int first = std::max(0, reference - (count - 1) / 2),
              last = std::min(int(frames.size()) - 1, reference + count / 2);
    Sequence sequence;
    sequence.reference = reference - first;
    sequence.truth = readFlow(truth);
    const auto read = [&](const fs::path& file, bool inColour) {
        const cv::Mat image = readImage(file);
        if (image.size() != sequence.truth.size())
            throw FileError(file, cv::format("it is %dx%d, but its true flow is %dx%d", image.cols,
                                             image.rows, sequence.truth.cols, sequence.truth.rows));
        return inColour ? image : withoutColour(image);
    };
    for (int index = first; index <= last; index++)
        sequence.frames.push_back(read(frames[index], keepsColour));
    if (!occlusion.empty())
        sequence.occlusion = read(occlusion, false);
    return sequence;
}

std::vector<fs::path> filesOf(const std::vector<Sample>& samples)
{
    std::vector<fs::path> files;
    for (const Sample& sample : samples)
        files = joined(std::move(files), joined(sample.frames, {sample.truth, sample.occlusion}));
    return files;
}

std::vector<Sample> findSamples(const std::vector<std::string>& roots)
{
    std::vector<Sample> samples;
    for (const fs::path root : roots)
    {
        const std::vector<fs::path> children = listFolder(root);
        const size_t before = samples.size();
        addDataset(root, samples);
        if (samples.size() == before)
            for (const fs::path& child : children)
                if (fs::is_directory(child))
                    addDataset(child, samples);
        if (samples.size() == before)
            throw FileError(root, "no data set here: expected other-gt-flow (Middlebury), training/flow "
                                  "(Sintel), or training/flow_occ or flow_noc (KITTI)");
    }
    return samples;
}

} // namespace cli
