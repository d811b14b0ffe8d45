// SPDX-License-Identifier: Apache-2.0

// A program written against release 2 (commit 36d3f7c), and files that this release saved. Neither may
// change. Its accessors are those of release 1.

#include "releases.hpp"

namespace opencv_test {
namespace {

TEST(Bioflow_Release2, parameter_files_keep_every_value)
{
    for (const String name :
         {"ultrafast.yml", "fast.yml", "medium.yml", "accurate.yml", "saved.json", "saved.xml"})
        expectEveryValueIsKept(savedFile("release-2/" + name));
    const Ptr<BioInspiredFlow> model = Algorithm::load<BioInspiredFlow>(savedFile("release-2/saved.xml"));
    EXPECT_EQ(int(BioInspiredFlow::PRESET_FAST), model->getPreset());
    EXPECT_EQ(0.75f, model->getSmoothness());
}

TEST(Bioflow_Release2, a_weight_file_gives_the_flow_that_it_gave)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setTemporalSupport(2);
    model->setNumDirections(4);
    model->loadDecoderWeights(savedFile("release-2/learned.yml"));
    EXPECT_NEAR(0.0062, errorOnDots(*model), 0.002);
}

TEST(Bioflow_Release2, every_parameter_is_still_reached_by_its_name)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const std::vector<String> names = model->getParameterNames();
    const FileStorage saved(savedFile("release-2/medium.yml"), FileStorage::READ);
    int reached = 0;
    for (const FileNode& value : saved.root())
        if (value.name() != "formatVersion" && value.name() != "modelVersion" && value.name() != "preset")
        {
            EXPECT_EQ(1, std::count(names.begin(), names.end(), value.name())) << value.name();
            model->setParameter(value.name(), value.real());
            EXPECT_FLOAT_EQ(float(value.real()), float(model->getParameter(value.name()))) << value.name();
            reached++;
        }
    EXPECT_EQ(64, reached);
}

TEST(Bioflow_Release2, a_stream_of_its_stimuli_gives_their_flow)
{
    stimuli::SceneOptions options;
    options.size = Size(160, 120);
    options.frames = 3;
    options.speed = 3;
    const Ptr<BioInspiredFlow> model = BioInspiredFlow::create(BioInspiredFlow::PRESET_FAST);
    for (const stimuli::Sequence& scene :
         {stimuli::groundPlane(1, options), stimuli::everydayScene("repeated-frame", 1, options.size)})
    {
        Mat flow, confidence;
        int fields = 0;
        for (const Mat& frame : scene.frames)
            fields += int(model->push(frame, flow));
        while (model->flush(flow))
            fields++;
        model->getConfidence(confidence);
        EXPECT_EQ(2, fields);
        EXPECT_EQ(options.size, confidence.size());
        EXPECT_LT(endpointError(flow, scene.truth), 1);
    }
}

//! A user's own method, with just the functions that release 2 demanded. It would not compile if one more
//! were pure.
class NoMotion : public BioInspiredFlow
{
public:
    void calc(InputArray first, InputArray, InputOutputArray flow) override
    {
        flow.create(first.size(), CV_32FC2);
        flow.setTo(Scalar::all(0));
    }
    void collectGarbage() override {}
    void calcSequence(InputArrayOfArrays, int, OutputArray) override {}
    bool push(InputArray, OutputArray) override { return false; }
    bool flush(OutputArray) override { return false; }
    void reset() override {}
    int getFramesBefore() const override { return 0; }
    int getFramesAfter() const override { return 1; }
    void getConfidence(OutputArray) const override {}
    bool usedOpenCL() const override { return false; }
    int getPreset() const override { return PRESET_MEDIUM; }
    void setInspectionScale(int) override {}
    int getInspectionScale() const override { return -1; }
    std::vector<float> getInspectedSpeeds() const override { return {}; }
    void getV1Energy(OutputArrayOfArrays) const override {}
    void getV2Map(OutputArray) const override {}
    void getMTResponses(OutputArrayOfArrays) const override {}
    std::vector<String> getParameterNames() const override { return {}; }
    void setParameter(const String&, double value) override { value_ = value; }
    double getParameter(const String&) const override { return value_; }
    Vec2d getParameterRange(const String&) const override { return {}; }
    String getParameterMeaning(const String&) const override { return {}; }
    void loadParameters(const String&) override {}
    void setDecoder(int) override {}
    int getDecoder() const override { return DECODER_LINEAR; }
    void loadDecoderWeights(const String&) override {}
    void setSpeeds(const std::vector<float>&) override {}
    std::vector<float> getSpeeds() const override { return {}; }

private:
    double value_ = 0;
};

TEST(Bioflow_Release2, a_subclass_works_and_refuses_the_later_methods)
{
    NoMotion method;
    method.setSweeps(3);
    EXPECT_EQ(3, method.getSweeps());
    EXPECT_NEAR(std::hypot(1.5, 0.5), errorOnDots(method), 1e-6);
    Mat map;
    EXPECT_TRUE(refuses([&] { method.getBackwardFlow(map); }, {"subclass", "backward flow"}));
    EXPECT_TRUE(refuses([&] { method.getCameraMotion(); }, {"subclass", "camera motion"}));
}

} // namespace
} // namespace opencv_test
