// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_HELPERS_HPP
#define OPENCV_BIOFLOW_TEST_HELPERS_HPP

#include "test_precomp.hpp"

#include <fstream>

namespace opencv_test {

inline Mat flowOf(BioInspiredFlow& model, const stimuli::Sequence& sequence)
{
    Mat flow;
    model.calcSequence(sequence.frames, sequence.reference, flow);
    return flow;
}

inline Mat distances(const Mat& a, const Mat& b)
{
    Mat components[2], lengths;
    split(a - b, components);
    magnitude(components[0], components[1], lengths);
    return lengths;
}

//! Over the pixels where the truth is not NaN. NaN if the flow is not finite.
inline double endpointError(const Mat& flow, const Mat& truth)
{
    const Mat lengths = distances(flow, truth);
    return checkRange(flow) ? mean(lengths, lengths >= 0)[0] : NAN;
}

inline double meanSpeed(const Mat& flow)
{
    return endpointError(flow, Mat::zeros(flow.size(), CV_32FC2));
}

inline bool sameBits(const Mat& a, const Mat& b)
{
    return !a.empty() && a.size() == b.size() && a.type() == b.type() &&
           std::memcmp(a.clone().data, b.clone().data, a.total() * a.elemSize()) == 0;
}

//! The central part, without a margin on each side.
inline Mat inner(const Mat& image, int margin)
{
    return image(Rect(margin, margin, image.cols - 2 * margin, image.rows - 2 * margin));
}

//! Dots that every preset can follow, as 8-bit frames.
inline stimuli::Sequence movingDots(Size size, int frames = 2, Point2f velocity = Point2f(1.2f, -0.7f),
                                    int seed = 1)
{
    stimuli::Sequence sequence = stimuli::randomDots(size, frames, velocity, seed);
    const stimuli::Sequence coarse =
        stimuli::randomDots(Size(divUp(size.width, 4), divUp(size.height, 4)), frames, velocity / 4, seed);
    for (int t = 0; t < frames; t++)
    {
        Mat blobs;
        resize(coarse.frames[t], blobs, Size(), 4, 4, INTER_CUBIC);
        Mat(sequence.frames[t] * 0.4 + blobs(Rect(Point(), size)) * 0.6).convertTo(sequence.frames[t], CV_8U);
    }
    return sequence;
}

//! Passes if the call throws a cv::Exception whose message holds each of the words.
inline testing::AssertionResult refuses(const std::function<void()>& call, const std::vector<String>& words)
{
    try
    {
        call();
    }
    catch (const cv::Exception& error)
    {
        for (const String& word : words)
            if (error.err.find(word) == String::npos)
                return testing::AssertionFailure() << "'" << word << "' is not in: " << error.err;
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

struct TemporaryFile
{
    explicit TemporaryFile(const String& content) { std::ofstream(path, std::ios::binary) << content; }
    TemporaryFile(const TemporaryFile&) = delete;
    ~TemporaryFile() { std::remove(path.c_str()); }

    const String path = tempfile(".yml");
};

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
    INSTANTIATE_TEST_CASE_P(CPU, suite##name, testing::ValuesIn(cpuVariants()));                             \
    INSTANTIATE_TEST_CASE_P(OCL, suite##name, testing::ValuesIn(presetsOn(true)));                           \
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
