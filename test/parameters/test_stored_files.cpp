// SPDX-License-Identifier: Apache-2.0

// Files that releases 1, 2 and 3 saved (commits f21a235, 36d3f7c and 78e5455). They must never change.

#include "../helpers.hpp"

#include <map>

namespace opencv_test {
namespace {

//! A file in test/data.
String savedFile(const String& name)
{
    const String source = __FILE__;
    return source.substr(0, source.find_last_of("/\\") + 1) + "../data/" + name;
}

FileStorage writtenBy(const BioInspiredFlow& model)
{
    FileStorage text(".yml", FileStorage::WRITE | FileStorage::MEMORY);
    model.write(text);
    return {text.releaseAndGetString(), FileStorage::READ | FileStorage::MEMORY};
}

//! The error of the mean flow of dots that move at (1.5, -0.5).
double errorOnDots(DenseOpticalFlow& method)
{
    const std::vector<Mat> frames = stimuli::randomDots({160, 120}, 2, {1.5f, -0.5f}, 1).frames;
    Mat flow;
    method.calc(frames[0], frames[1], flow);
    return cv::norm(cv::mean(flow) - Scalar(1.5, -0.5));
}

//! Loads a parameter file. The model must then hold each value that is not retired, and compute a sound flow.
void expectEveryValueIsKept(const String& path)
{
    SCOPED_TRACE(path);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    model->loadParameters(path);
    const FileStorage file(path, FileStorage::READ), loaded = writtenBy(*model);
    // save() nests the parameters under the default name.
    const FileNode saved = file.root().size() == 1 ? file.getFirstTopLevelNode() : file.root();
    ASSERT_GT(saved.size(), 15u);
    for (const FileNode& value : saved)
        if (loaded[value.name()].empty())
            EXPECT_TRUE(refuses([&] { model->getParameter(value.name()); }, {"had no effect"}));
        // This key names the model that wrote the file, and is no parameter.
        else if (value.name() != "modelVersion")
        {
            EXPECT_EQ(value.real(), loaded[value.name()].real()) << value.name();
            EXPECT_EQ(value.string(), loaded[value.name()].string()) << value.name();
        }
    EXPECT_LT(errorOnDots(*model), 0.3);
}

TEST(Bioflow_StoredFiles, parameter_files_keep_every_value)
{
    for (const char* name : {"ffv1mt", "ffv1mt-tf", "ampd", "multigrid"})
        expectEveryValueIsKept(savedFile(format("release-1/%s.yml", name)));
    for (const int release : {1, 2, 3})
        for (const char* name : {"ultrafast", "fast", "medium", "accurate"})
            expectEveryValueIsKept(savedFile(format("release-%d/%s.yml", release, name)));
}

TEST(Bioflow_StoredFiles, saved_objects_load)
{
    for (const String name :
         {"release-2/saved.json", "release-2/saved.xml", "release-3/saved.json", "release-3/saved.xml"})
    {
        expectEveryValueIsKept(savedFile(name));
        const Ptr<BioInspiredFlow> model = Algorithm::load<BioInspiredFlow>(savedFile(name));
        EXPECT_EQ(int(BioInspiredFlow::PRESET_FAST), model->getPreset());
        EXPECT_EQ(0.75f, model->getSmoothness());
    }
}

TEST(Bioflow_StoredFiles, decoder_weights_give_the_flow_that_they_gave)
{
    const auto errorWith = [](const String& file, int decoder,
                              const std::map<String, double>& bank) -> double {
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
        model->setDecoder(decoder);
        for (const auto& parameter : bank)
            model->setParameter(parameter.first, parameter.second);
        model->loadDecoderWeights(savedFile(file));
        return errorOnDots(*model);
    };
    EXPECT_NEAR(0.0114, errorWith("release-1/learned.yml", BioInspiredFlow::DECODER_LEARNED, {}), 0.002);
    EXPECT_NEAR(1.3508,
                errorWith("release-1/neural.yml", BioInspiredFlow::DECODER_NEURAL,
                          {{"numScales", 1}, {"numOrientations", 4}, {"temporalSupport", 2}}),
                0.002);
    EXPECT_NEAR(0.0062,
                errorWith("release-2/learned.yml", BioInspiredFlow::DECODER_LEARNED,
                          {{"temporalSupport", 2}, {"numDirections", 4}}),
                0.002);
}

TEST(Bioflow_StoredFiles, competition_weights_take_the_place_of_the_shipped_ones)
{
    stimuli::SceneOptions options;
    options.size = Size(160, 120);
    const stimuli::Sequence scene = stimuli::layeredScene(1, options);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const Mat shipped = flowOf(*model, scene);
    model->loadCompetitionWeights(savedFile("release-3/competition.yml"));
    EXPECT_FALSE(sameBits(shipped, flowOf(*model, scene)));
    EXPECT_LT(errorOnDots(*model), 0.3);
}

} // namespace
} // namespace opencv_test
