// SPDX-License-Identifier: Apache-2.0

#include "../../helpers.hpp"

namespace opencv_test {
namespace {

const Size STIMULUS_SIZE(320, 240);

double relativeError(int preset, const stimuli::Sequence& stimulus)
{
    return endpointError(inner(flowOf(*createOptFlow_BioInspired(preset), stimulus), 20),
                         inner(stimulus.truth, 20)) /
           meanSpeed(stimulus.truth);
}

TEST(Bioflow_Aperture, a_grating_moves_across_its_bars_and_a_plaid_as_a_whole)
{
    for (int preset = BioInspiredFlow::PRESET_FAST; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        for (int step = 0; step < 12; step++)
        {
            const double direction = step * step * CV_PI / 12, speed = 1 + 0.2 * step,
                         frequency = 1. / (18 + 3 * step);
            SCOPED_TRACE(format("preset %d, step %d", preset, step));
            EXPECT_LT(relativeError(
                          preset, stimuli::grating(STIMULUS_SIZE, 2 + step % 2, direction, speed, frequency)),
                      0.1);
            EXPECT_LT(relativeError(preset, stimuli::plaid(STIMULUS_SIZE, 2, direction, speed, frequency,
                                                           0.45 + 0.07 * step)),
                      0.1);
        }
}

TEST(Bioflow_Aperture, faint_marks_on_stripes_still_show_the_motion_along_them)
{
    stimuli::Sequence scene = movingDots(STIMULUS_SIZE, 2, Point2f(1, 3));
    for (int time = 0; time < 2; time++)
    {
        Mat1f light = Mat1f(scene.frames[time]) * 0.1;
        for (int x = 0; x < light.cols; x++)
            light.col(x) += 60 * std::sin(0.25 * (x - time));
        scene.frames[time] = light;
    }
    EXPECT_LT(relativeError(BioInspiredFlow::PRESET_MEDIUM, scene), 0.1);
}

// Its shift fits the whole frame, as that of a grating does.
TEST(Bioflow_Aperture, a_lone_object_on_a_blank_wall_is_not_the_camera)
{
    for (int seed = 1; seed <= 36; seed++)
    {
        const stimuli::Sequence scene = stimuli::everydayScene("blank-wall", seed, Size(400, 300));
        for (int preset : {BioInspiredFlow::PRESET_ULTRAFAST, BioInspiredFlow::PRESET_FAST})
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            flowOf(*model, scene);
            EXPECT_LT(cv::norm(model->getCameraMotion() - Matx33d::eye()), 0.5) << seed << " " << preset;
        }
    }
}

} // namespace
} // namespace opencv_test
