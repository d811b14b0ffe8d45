// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_VARIANTS_HPP
#define OPENCV_BIOFLOW_TEST_VARIANTS_HPP

// Tests that run on every preset and both back ends.

#include "helpers.hpp"

namespace opencv_test {

//! A preset on a back end.
struct Variant
{
    const char* name;
    int preset;
    bool opencl;
    int decoder;

    Ptr<BioInspiredFlow> create() const
    {
        Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        if (decoder != BioInspiredFlow::DECODER_LINEAR)
            model->setDecoder(decoder);
        return model;
    }
    bool runsOnDevice() const
    {
        return opencl && preset != BioInspiredFlow::PRESET_MULTIGRID &&
               decoder != BioInspiredFlow::DECODER_NEURAL;
    }
};

inline void PrintTo(const Variant& variant, std::ostream* out)
{
    *out << variant.name;
}

inline std::vector<Variant> presetsOn(bool opencl)
{
    const int linear = BioInspiredFlow::DECODER_LINEAR;
    return {{"ultrafast", BioInspiredFlow::PRESET_ULTRAFAST, opencl, linear},
            {"fast", BioInspiredFlow::PRESET_FAST, opencl, linear},
            {"medium", BioInspiredFlow::PRESET_MEDIUM, opencl, linear},
            {"accurate", BioInspiredFlow::PRESET_ACCURATE, opencl, linear},
            {"ffv1mt", BioInspiredFlow::PRESET_FFV1MT, opencl, linear},
            {"ffv1mt_tf", BioInspiredFlow::PRESET_FFV1MT_TF, opencl, linear},
            {"ampd", BioInspiredFlow::PRESET_AMPD, opencl, linear},
            {"multigrid", BioInspiredFlow::PRESET_MULTIGRID, opencl, linear}};
}

//! Names the tests of a suite whose parameter is a preset, so that filters need no index.
inline std::string nameOfPreset(const testing::TestParamInfo<int>& test)
{
    for (const Variant& variant : presetsOn(false))
        if (variant.preset == test.param)
            return variant.name;
    CV_Error(Error::StsBadArg, "no such preset");
}

//! Runs its tests on Mat or on UMat, and asserts each time that the expected back end did the work.
class VariantTest : public testing::TestWithParam<Variant>
{
protected:
    void SetUp() override { model = GetParam().create(); }

    //! call(output) is given a Mat or a UMat that starts as a copy of content, and says whether it wrote it.
    Mat output(const std::function<bool(InputOutputArray)>& call, const Mat& content = Mat()) const
    {
        Mat onHost = content.clone();
        UMat onDevice;
        content.copyTo(onDevice);
        if (!(GetParam().opencl ? call(onDevice) : call(onHost)))
            return Mat();
        EXPECT_EQ(GetParam().runsOnDevice(), model->usedOpenCL());
        if (GetParam().opencl)
            onDevice.copyTo(onHost);
        return onHost;
    }

    Mat calc(InputArray first, InputArray second, const Mat& content = Mat()) const
    {
        return output([&](InputOutputArray flow) { return model->calc(first, second, flow), true; }, content);
    }
    Mat calc(const std::vector<Mat>& frames, int reference = 0) const
    {
        return output(
            [&](InputOutputArray flow) { return model->calcSequence(frames, reference, flow), true; });
    }
    Mat push(InputArray frame) const
    {
        return output([&](InputOutputArray flow) { return model->push(frame, flow); });
    }
    Mat flush() const
    {
        return output([&](InputOutputArray flow) { return model->flush(flow); });
    }
    Mat confidence() const
    {
        return output([&](InputOutputArray map) { return model->getConfidence(map), true; });
    }

    Ptr<BioInspiredFlow> model;
};

#define VARIANT_TEST(suite, name)                                                                            \
    class suite##name : public VariantTest                                                                   \
    {                                                                                                        \
    public:                                                                                                  \
        void check();                                                                                        \
    };                                                                                                       \
    TEST_P(suite##name, holds)                                                                               \
    {                                                                                                        \
        REQUIRE_OPENCL_IF(GetParam().opencl);                                                                \
        check();                                                                                             \
    }                                                                                                        \
    INSTANTIATE_TEST_CASE_P(CPU, suite##name, testing::ValuesIn(cpuVariants()),                              \
                            testing::PrintToStringParamName());                                              \
    INSTANTIATE_TEST_CASE_P(OCL, suite##name, testing::ValuesIn(presetsOn(true)),                            \
                            testing::PrintToStringParamName());                                              \
    void suite##name::check()

inline std::vector<Variant> cpuVariants()
{
    std::vector<Variant> variants = presetsOn(false);
    variants.push_back({"ml", BioInspiredFlow::PRESET_FFV1MT, false, BioInspiredFlow::DECODER_ML});
    variants.push_back({"learned", BioInspiredFlow::PRESET_AMPD, false, BioInspiredFlow::DECODER_LEARNED});
    return variants;
}

} // namespace opencv_test

#endif
