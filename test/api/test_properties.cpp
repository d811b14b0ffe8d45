// SPDX-License-Identifier: Apache-2.0

// Seeded properties over sizes, types, strides, presets and parameters.

#include "../variants.hpp"
#include "../../src/parameters/parameters.hpp"

namespace opencv_test {
namespace {

using namespace cv::bioflow;

//! Mean distance in pixels. The pyramid's grid and the order of the sweeps are not symmetric.
double symmetryTolerance(int preset)
{
    return preset == BioInspiredFlow::PRESET_ULTRAFAST ? 0.3 : 0.15;
}

stimuli::Sequence transformed(const stimuli::Sequence& sequence,
                              const std::function<void(const Mat&, Mat&)>& transform)
{
    stimuli::Sequence result;
    result.reference = sequence.reference;
    result.frames.resize(sequence.frames.size());
    for (size_t i = 0; i < result.frames.size(); i++)
        transform(sequence.frames[i], result.frames[i]);
    return result;
}

using Bioflow_Property = VariantTest;

TEST_P(Bioflow_Property, flow_follows_a_flip_a_transpose_and_a_shift)
{
    for (int seed = 1; seed <= 2; seed++)
    {
        RNG rng(seed * 977 + GetParam().preset);
        const int width = rng.uniform(130, 180), height = rng.uniform(110, 150);
        const Point2f velocity{rng.uniform(-2.f, 2.f), rng.uniform(-2.f, 2.f)};
        const stimuli::Sequence dots = movingDots(Size(width, height), seed == 1 ? 2 : 5, velocity, seed);
        const Mat flow = flowOf(*model, dots);
        Mat back;
        for (int axis = 0; axis < 2; axis++)
        {
            flip(flowOf(*model, transformed(dots, [&](const Mat& in, Mat& out) { flip(in, out, axis); })),
                 back, axis);
            cv::multiply(back, axis ? Scalar(-1, 1) : Scalar(1, -1), back);
            EXPECT_LT(endpointError(back, flow), symmetryTolerance(GetParam().preset)) << "flip " << axis;
        }
        cv::transform(flowOf(*model, transformed(dots, [](const Mat& in, Mat& out) { out = in.t(); })).t(),
                      back, Matx22f(0, 1, 1, 0));
        EXPECT_LT(endpointError(back, flow), symmetryTolerance(GetParam().preset)) << "transpose";
        const Rect shifted(8, 4, width - 8, height - 4);
        back = flowOf(*model, transformed(dots, [&](const Mat& in, Mat& out) { out = in(shifted); }));
        EXPECT_LT(endpointError(back, flow(shifted)), symmetryTolerance(GetParam().preset)) << "shift";
    }
}

std::vector<Mat> arbitraryFrames(RNG& rng)
{
    const int depths[] = {CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F}, channels[] = {1, 3, 4};
    const int width = rng.uniform(1, 40), height = rng.uniform(1, 30), margin = rng.uniform(0, 4),
              depth = depths[rng.uniform(0, 7)];
    const int type = CV_MAKETYPE(depth, channels[rng.uniform(0, 3)]);
    std::vector<Mat> frames(rng.uniform(2, 7));
    for (Mat& frame : frames)
    {
        frame = inner(Mat(height + 2 * margin, width + 2 * margin, type), margin);
        rng.fill(frame, RNG::UNIFORM, 0, 128);
        frame.colRange(0, width / 3).setTo(Scalar::all(5));
    }
    return frames;
}

TEST_P(Bioflow_Property, parameters_at_their_limits_give_finite_flow)
{
    if (GetParam().decoder == BioInspiredFlow::DECODER_LEARNED)
        model->setDecoder(BioInspiredFlow::DECODER_IOC);
    RNG rng(GetParam().preset + 1);
    const int models = presetParameters(GetParam().preset).models,
              decoder = models & FEEDFORWARD ? model->getDecoder() : 0;
    for (int trial = 0; trial < 30; trial++)
    {
        model = Variant{"", GetParam().preset, false, decoder}.create();
        String changes;
        for (const ParameterInfo& limit : allParameters())
            if ((limit.models & models) && rng.uniform(0, 8) == 0)
            {
                // A million iterations are allowed, but are not quick.
                const double value = rng.uniform(0, 2) || limit.high > 1e5 ? limit.low : limit.high;
                model->setParameter(limit.key, value);
                changes += format(" %s=%g", limit.key, value);
            }
        const std::vector<Mat> frames = arbitraryFrames(rng);
        const Mat flow = calc(frames, rng.uniform(0, int(frames.size()) - 1));
        EXPECT_TRUE(flow.size() == frames[0].size() && checkRange(flow)) << changes;
        EXPECT_TRUE(checkRange(confidence(), true, nullptr, 0, 1)) << changes;
    }
}

TEST_P(Bioflow_Property, values_beyond_the_limits_are_refused_by_name)
{
    const int models = presetParameters(GetParam().preset).models;
    for (const ParameterInfo& limit : allParameters())
        if (!(limit.models & models))
        {
            EXPECT_TRUE(
                refuses([&] { model->setParameter(limit.key, limit.low); }, {limit.key, "has no parameter"}));
        }
        else if (String(limit.key).compare(0, 3, "use") != 0)
        {
            for (double value : {limit.low - 1, limit.high + 1})
                EXPECT_TRUE(refuses([&] { model->setParameter(limit.key, value); }, {limit.key, "must be"}));
        }
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Property, testing::ValuesIn(cpuVariants()),
                        testing::PrintToStringParamName());

} // namespace
} // namespace opencv_test
