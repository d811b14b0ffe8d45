// SPDX-License-Identifier: Apache-2.0

#include "../../variants.hpp"

namespace opencv_test {
namespace {

const Size TURN_FRAME(400, 300);

//! From the first frame to the second.
Matx33d turnBy(double degrees, double zoom)
{
    const Matx23d m = getRotationMatrix2D(Point2f(215, 140), degrees, zoom);
    return {m(0, 0), m(0, 1), m(0, 2), m(1, 0), m(1, 1), m(1, 2), 0, 0, 1};
}

Mat viewOf(int seed, const Matx33d& motion)
{
    const Mat picture = stimuli::variedScene(seed, TURN_FRAME * 2).frames[0];
    Mat view;
    warpPerspective(picture, view, motion * Matx33d(1, 0, -200, 0, 1, -150, 0, 0, 1), TURN_FRAME, INTER_CUBIC,
                    BORDER_REFLECT);
    return view;
}

//! NaN where a pixel leaves the frame.
Mat2f flowUnder(const Matx33d& motion)
{
    Mat2f flow(TURN_FRAME);
    flow.forEach([&](Vec2f& vector, const int* at) {
        const Point3d to = motion * Point2d(at[1], at[0]);
        const Point2d place = Point2d(to.x, to.y) / to.z;
        vector = Rect2d(Point(), TURN_FRAME).contains(place) ? Vec2f(Point2f(place - Point2d(at[1], at[0])))
                                                             : Vec2f(NAN, NAN);
    });
    return flow;
}

using Bioflow_Turn = testing::TestWithParam<int>;

TEST_P(Bioflow_Turn, any_turn_and_zoom_gives_the_flow_and_all_other_outputs)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(GetParam());
    const double allowed = GetParam() < BioInspiredFlow::PRESET_MEDIUM ? 1 : 0.3;
    int seed = 0;
    for (const Matx33d& motion :
         {turnBy(8, 1), turnBy(-35, 0.7), turnBy(0, 1.4), turnBy(90, 1), turnBy(175, 1.2)})
    {
        SCOPED_TRACE(motion);
        seed++;
        Mat flow, backward, hidden, uncertainty;
        model->calc(viewOf(seed, Matx33d::eye()), viewOf(seed, motion), flow);
        model->getBackwardFlow(backward);
        model->getOcclusion(hidden);
        model->getUncertainty(uncertainty);
        const Mat truth = flowUnder(motion), errors = distances(flow, truth), stays = errors >= 0;
        EXPECT_LT(endpointError(flow, truth), allowed);
        EXPECT_LT(endpointError(backward, flowUnder(motion.inv())), 2 * allowed);
        EXPECT_LT(mean(distances(flowUnder(model->getCameraMotion()), truth),
                       stays & (distances(flowUnder(model->getCameraMotion()), truth) >= 0))[0],
                  allowed);
        EXPECT_LT(cv::mean(hidden == stays)[0], 0.05 * 255);
        EXPECT_LT(mean(uncertainty, stays)[0], 3 * allowed);
    }
}

TEST_P(Bioflow_Turn, a_stream_equals_calcSequence_and_OpenCL_as_turns_start_and_stop)
{
    REQUIRE_OPENCL_IF(true);
    std::vector<Mat> frames;
    for (const double degrees : {0, 1, 40, 85, 86, 87})
        frames.push_back(viewOf(1, turnBy(degrees, 1)));
    const Ptr<BioInspiredFlow> stream = createOptFlow_BioInspired(GetParam()),
                               model = createOptFlow_BioInspired(GetParam()),
                               onDevice = createOptFlow_BioInspired(GetParam());
    for (int i = 0; i < int(frames.size()); i++)
    {
        Mat streamed, expected;
        UMat fromDevice;
        onDevice->push(frames[i], fromDevice);
        if (!stream->push(frames[i], streamed))
            continue;
        model->calcSequence(frames, i - 1, expected);
        EXPECT_TRUE(sameBits(streamed, expected)) << i;
        EXPECT_TRUE(onDevice->usedOpenCL());
        EXPECT_TRUE(agreesWithCpu(fromDevice.getMat(ACCESS_READ), expected, GetParam(), 0.3)) << i;
    }
}

TEST_P(Bioflow_Turn, unrelated_frames_show_none)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(GetParam());
    for (int seed = 1; seed <= 6; seed++)
    {
        Mat first, second, flow;
        extractChannel(stimuli::variedScene(seed, TURN_FRAME).frames[0], first, 0);
        extractChannel(stimuli::variedScene(seed + 20, TURN_FRAME).frames[0], second, 0);
        model->calc(first, second, flow);
        EXPECT_LT(cv::mean(distances(flow, Mat::zeros(TURN_FRAME, CV_32FC2)) > 1)[0], 128) << seed;
    }
}

INSTANTIATE_TEST_CASE_P(Presets, Bioflow_Turn, testing::Range(0, 4), nameOfPreset);

} // namespace
} // namespace opencv_test
