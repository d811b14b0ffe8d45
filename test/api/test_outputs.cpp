// SPDX-License-Identifier: Apache-2.0

// The backward flow, the occlusion, the uncertainty, the camera's motion, and the flow from a reference.

#include "../variants.hpp"

namespace opencv_test {
namespace {

const Rect SQUARE(60, 40, 48, 48);
const Point SQUARE_SHIFT(8, 0);

//! A square that moves over a background that pans.
stimuli::Sequence squareScene(int frames = 2)
{
    stimuli::Sequence scene = movingDots(Size(192, 128), frames, Point2f(-3, 0));
    const Mat square = movingDots(SQUARE.size(), 2, Point2f(), 7).frames[0] * 0.7 + 70;
    for (int time = 0; time < frames; time++)
        square.copyTo(scene.frames[time](SQUARE + SQUARE_SHIFT * (time - scene.reference)));
    scene.truth(SQUARE) = Scalar(SQUARE_SHIFT.x, SQUARE_SHIFT.y);
    return scene;
}

double cornerError(const Matx33d& found, const Matx33d& truth, Size size)
{
    const Mat2f corners({4, 1}, {Vec2f(0, 0), Vec2f(float(size.width), 0), Vec2f(0, float(size.height)),
                                 Vec2f(float(size.width), float(size.height))});
    Mat a, b;
    perspectiveTransform(corners, a, found);
    perspectiveTransform(corners, b, truth);
    return endpointError(a, b);
}

std::vector<Mat> allOutputs(const BioInspiredFlow& model)
{
    std::vector<Mat> outputs(4);
    model.getUncertainty(outputs[0]);
    model.getBackwardFlow(outputs[1]);
    model.getOcclusion(outputs[2]);
    model.getConfidence(outputs[3]);
    outputs.emplace_back(model.getCameraMotion());
    return outputs;
}

void expectSameBits(const std::vector<Mat>& expected, const std::vector<Mat>& actual)
{
    for (size_t i = 0; i < expected.size(); i++)
        EXPECT_TRUE(sameBits(expected[i], actual[i])) << "output " << i;
}

VARIANT_TEST(Bioflow_Outputs, DescribeASquareOverAPan)
{
    Mat map;
    EXPECT_TRUE(refuses([&] { model->getBackwardFlow(map); }, {"backward flow", "before"}));
    const stimuli::Sequence scene = squareScene();
    const Mat errors = distances(calc(scene.frames), scene.truth);
    if (GetParam().preset > BioInspiredFlow::PRESET_ACCURATE)
    {
        EXPECT_TRUE(refuses([&] { model->getBackwardFlow(map); }, {"gives no backward flow", "medium"}));
        EXPECT_TRUE(refuses([&] { model->getOcclusion(map); }, {"gives no occlusion"}));
        EXPECT_TRUE(refuses([&] { model->getUncertainty(map); }, {"gives no uncertainty"}));
        EXPECT_TRUE(refuses([&] { model->getCameraMotion(); }, {"gives no camera motion"}));
        return;
    }
    const Mat backward = output([&](InputOutputArray flow) { return model->getBackwardFlow(flow), true; }),
              hidden = output([&](InputOutputArray mask) { return model->getOcclusion(mask), true; }),
              uncertainty =
                  output([&](InputOutputArray pixels) { return model->getUncertainty(pixels), true; });
    Mat back(backward.size(), CV_32FC2, Scalar(3, 0));
    back(SQUARE + SQUARE_SHIFT) = Scalar(-SQUARE_SHIFT.x, 0);
    EXPECT_LT(endpointError(backward, back), 1.5 * cv::mean(errors)[0] + 0.1);

    ASSERT_EQ(CV_8UC1, hidden.type());
    EXPECT_EQ(countNonZero(hidden), countNonZero(hidden == 255));
    EXPECT_GT(cv::mean(hidden(Rect(SQUARE.br().x + 2, SQUARE.y + 8, 7, 32)))[0], 160);
    EXPECT_GT(cv::mean(hidden.col(0))[0], 200);
    EXPECT_LT(cv::mean(hidden.colRange(140, 192))[0], 5);

    ASSERT_EQ(CV_32FC1, uncertainty.type());
    const Mat doubted = uncertainty > 0.5;
    EXPECT_GT(cv::mean(errors, doubted)[0], 4 * cv::mean(errors, ~doubted)[0]);
    EXPECT_LT(cornerError(model->getCameraMotion(), Matx33d(1, 0, -3, 0, 1, 0, 0, 0, 1), hidden.size()), 0.3);
}

TEST(Bioflow_Outputs, depend_on_the_window_alone)
{
    const stimuli::Sequence scene = squareScene(4);
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        const Ptr<BioInspiredFlow> streaming = createOptFlow_BioInspired(preset),
                                   fresh = createOptFlow_BioInspired(preset);
        Mat flow, expected, confidence, later;
        int index = 0;
        for (const Mat& frame : scene.frames)
            if (streaming->push(frame, flow))
            {
                const int threads = getNumThreads();
                setNumThreads(1);
                fresh->calcSequence(scene.frames, index++, expected);
                fresh->getConfidence(confidence);
                const std::vector<Mat> outputs = allOutputs(*fresh);
                setNumThreads(threads);
                EXPECT_TRUE(sameBits(expected, flow));
                EXPECT_TRUE(sameBits(confidence, outputs[3]));
                expectSameBits(outputs, allOutputs(*streaming));
                expectSameBits(outputs, allOutputs(*streaming));
            }
        EXPECT_EQ(3, index);
    }
}

TEST(Bioflow_Outputs, are_finite_at_any_size_and_with_any_stage_off)
{
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        for (const char* stage : {"pastReach", "searchSize", "useDominantMotion", "medianRadius"})
        {
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            model->setParameter(stage, 0);
            for (const Size size : {Size(45, 33), Size(1, 1), Size(70, 1), Size(2, 19)})
            {
                stimuli::Sequence dots = movingDots(size);
                for (Mat& frame : dots.frames)
                    frame.convertTo(frame, CV_32F);
                dots.frames[0].at<float>(0, size.width / 2) = NAN;
                flowOf(*model, dots);
                const std::vector<Mat> outputs = allOutputs(*model);
                for (size_t i = 0; i < outputs.size(); i++)
                    EXPECT_TRUE(checkRange(outputs[i]) && outputs[i].size() == (i < 4 ? size : Size(3, 3)))
                        << preset << " " << stage << " " << size << " " << i;
            }
        }
}

TEST(Bioflow_Outputs, at_a_cut_nothing_moves_and_everything_is_hidden)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    flowOf(*model, stimuli::everydayScene("cut", 3, Size(400, 300)));
    const std::vector<Mat> outputs = allOutputs(*model);
    EXPECT_GT(cv::mean(outputs[0])[0], 1);
    EXPECT_LT(meanSpeed(outputs[1]), 0.3);
    EXPECT_GT(cv::mean(outputs[2])[0], 200);
    EXPECT_EQ(Matx33d::eye(), model->getCameraMotion());
}

//! Of the pixels whose error exceeds so many times their uncertainty.
double shareSureAndWrong(int preset, const Mat& first, const Mat& second, Point shift, double times = 3)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
    Mat flow, uncertainty;
    model->calc(first, second, flow);
    model->getUncertainty(uncertainty);
    const Mat errors = distances(flow, Mat(flow.size(), CV_32FC2, Scalar(shift.x, shift.y)));
    return cv::mean(errors > times * uncertainty + 0.1)[0] / 255;
}

TEST(Bioflow_Uncertainty, covers_a_shift_that_is_too_large_to_be_found)
{
    const Mat world = movingDots(Size(500, 400)).frames[0];
    const Rect view(200, 150, 256, 192);
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        for (const Point& shift : {Point(140, 0), Point(180, 60), Point(-20, 140)})
            EXPECT_LT(shareSureAndWrong(preset, world(view), world(view - shift), shift), 0.3)
                << preset << shift;
}

// The network does not know the period, so it gives only the order of the error.
TEST(Bioflow_Uncertainty, is_large_on_a_grid_that_is_matched_a_period_off)
{
    const Rect view(64, 64, 320, 240);
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        for (const int period : {16, 24})
        {
            Mat tile(period, period, CV_8U, Scalar(60)), world;
            tile(Rect(0, 0, period / 2, period / 2)) = 200;
            GaussianBlur(repeat(tile, 400 / period, 480 / period), world, Size(), 1);
            const Point shift(period - 3, 2);
            EXPECT_LT(shareSureAndWrong(preset, world(view), world(view - shift), shift, 10), 0.3)
                << preset << shift;
        }
}

TEST(Bioflow_CameraMotion, depends_on_the_pair_alone)
{
    stimuli::SceneOptions options;
    options.size = Size(200, 150);
    options.frames = 3;
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        for (int seed = 1; seed <= 3; seed++)
        {
            const std::vector<Mat> frames = stimuli::layeredScene(seed, options).frames;
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
            Mat ofPair, ofThree;
            model->calc(frames[1], frames[2], ofPair);
            const Matx33d expected = model->getCameraMotion();
            model->calcSequence(frames, 1, ofThree);
            EXPECT_FALSE(sameBits(ofPair, ofThree));
            EXPECT_EQ(expected, model->getCameraMotion()) << preset << " " << seed;
        }
}

TEST(Bioflow_CameraMotion, follows_roll_zoom_and_tilt_past_a_large_object)
{
    const Mat world = movingDots(Size(320, 240)).frames[0],
              object = movingDots(Size(180, 136), 2, Point2f(), 5).frames[0];
    const Matx33d motions[] = {{1, 0, 5, 0, 1, -2, 0, 0, 1},
                               {0.998, -0.06, 9, 0.06, 0.998, -8, 0, 0, 1},
                               {1.06, 0, -9, 0, 1.06, -7, 0, 0, 1},
                               {1, 0, 2, 0, 1, 0, 1e-4, -5e-5, 1}};
    for (const Matx33d& motion : motions)
        for (const bool hasStage : {true, false})
        {
            Mat first = world.clone(), second, flow;
            warpPerspective(world, second, motion, world.size(), INTER_CUBIC, BORDER_REFLECT);
            object.copyTo(first(Rect(Point(70, 50), object.size())));
            object.copyTo(second(Rect(Point(62, 56), object.size())));
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
            model->setParameter("useDominantMotion", hasStage);
            model->calc(first, second, flow);
            EXPECT_LT(cornerError(model->getCameraMotion(), motion, world.size()), 0.3) << motion << hasStage;
        }
}

TEST(Bioflow_CameraMotion, every_preset_follows_a_pan_past_a_large_object)
{
    const Mat object = movingDots(Size(220, 168), 2, Point2f(), 5).frames[0];
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        const stimuli::Sequence scene = movingDots(Size(400, 300), 2, Point2f(5, -3));
        object.copyTo(scene.frames[0](Rect(Point(70, 40), object.size())));
        object.copyTo(scene.frames[1](Rect(Point(62, 46), object.size())));
        const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(preset);
        flowOf(*model, scene);
        EXPECT_LT(cornerError(model->getCameraMotion(), Matx33d(1, 0, 5, 0, 1, -3, 0, 0, 1), Size(400, 300)),
                  0.5)
            << preset;
    }
}

TEST(Bioflow_CameraMotion, needs_only_a_twentieth_of_the_frame)
{
    const Mat world = movingDots(Size(400, 300)).frames[0];
    const Matx33d motions[] = {{1, 0, 3, 0, 1, -2, 0, 0, 1}, {1.01, -0.02, 2, 0.02, 1.01, -5, 0, 0, 1}};
    for (const Matx33d& motion : motions)
        for (const Rect& seen : {Rect(155, 116, 90, 67), Rect(0, 0, 90, 67), Rect(300, 0, 20, 300)})
        {
            Mat moved, flow, first(world.size(), CV_32F, Scalar(NAN)), second = first.clone();
            warpPerspective(world, moved, motion, world.size(), INTER_LANCZOS4, BORDER_REFLECT);
            world(seen).convertTo(first(seen), CV_32F);
            moved(seen).convertTo(second(seen), CV_32F);
            const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
            model->calc(first, second, flow);
            EXPECT_LT(cornerError(model->getCameraMotion(), motion, world.size()), 0.6) << motion << seen;
        }
}

//! 16-bit speckle, shifted exactly, since it is a sum of waves.
Mat speckleAt(Point2d shift)
{
    Mat1d light(128, 128, 32768.);
    RNG rng(1);
    for (int wave = 0; wave < 150; wave++)
    {
        const Point2d frequency{rng.gaussian(0.5), rng.gaussian(0.5)};
        const double phase = rng.uniform(0., CV_2PI);
        for (int y = 0; y < light.rows; y++)
            for (int x = 0; x < light.cols; x++)
                light(y, x) += 800 * std::cos(frequency.dot(Point2d(x, y) - shift) + phase);
    }
    return Mat1w(light);
}

TEST(Bioflow_FromReference, reads_a_steady_shift_the_same_in_every_field)
{
    const Mat reference = speckleAt(Point2d());
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    for (const double shift : {0., 0.02, 0.1, 3.3})
    {
        const Mat frame = speckleAt(Point2d(shift, 0));
        Mat flow, first;
        for (int time = 0; time < 5; time++)
        {
            model->calcFromReference(reference, frame, flow);
            EXPECT_NEAR(shift, cv::mean(inner(flow, 16))[0], 0.008) << time;
            first = time == 0 ? flow.clone() : first;
            EXPECT_TRUE(shift > 1 || sameBits(first, flow)) << shift;
        }
    }
}

TEST(Bioflow_FromReference, dead_pixels_do_not_stop_it)
{
    stimuli::Sequence dots = movingDots(Size(160, 120), 10, Point2f(2, 1));
    Mat1f chance(dots.frames[0].size());
    RNG(3).fill(chance, RNG::UNIFORM, 0, 1);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    Mat flow;
    for (Mat& frame : dots.frames)
    {
        frame.convertTo(frame, CV_32F);
        frame.setTo(NAN, chance < 0.06);
        model->calcFromReference(dots.frames[0], frame, flow);
    }
    EXPECT_LT(endpointError(inner(flow, 24), inner(dots.truth, 24) * 9), 0.2);
}

TEST(Bioflow_FromReference, an_object_does_not_bend_the_ground_around_it)
{
    for (int seed = 1; seed <= 20; seed++)
    {
        const Size size(128, 96);
        std::vector<Mat> frames = movingDots(size, 9, Point2f(2, 1), seed).frames;
        const Mat object = 255 - frames[0](Rect(0, 0, 20, 20));
        Mat flow;
        for (int time = 0; time < 9; time++)
        {
            object.copyTo(frames[time](Rect(90 - 3 * time, 8, 20, 20)));
            createOptFlow_BioInspired()->calcFromReference(frames[0], frames[time], flow);
            const Mat ground = flow(Rect(4, 40, 100, 40));
            EXPECT_LT(endpointError(ground, Mat(ground.size(), CV_32FC2, Scalar(2 * time, time))), 0.05)
                << seed << " " << time;
        }
    }
}

TEST(Bioflow_FromReference, follows_a_growing_stretch_without_drift)
{
    const Size size(160, 96);
    const int frames = 200;
    RNG rng(1);
    Mat1f speckle(size), noise(size);
    rng.fill(speckle, RNG::NORMAL, 128, 200);
    GaussianBlur(speckle, speckle, Size(), 1.5);
    const auto stretched = [&](double pixels) {
        Mat frame;
        warpAffine(speckle, frame, Matx23d(1 + pixels / size.width, 0, 0, 0, 1, 0), size, INTER_LANCZOS4,
                   BORDER_REFLECT);
        rng.fill(noise, RNG::NORMAL, 0, 3);
        return Mat(frame + noise);
    };
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const Mat reference = stretched(0);
    Mat flow;
    for (int time = 1; time <= frames; time++)
        model->calcFromReference(reference, stretched(30. * time / frames), flow);
    Mat2f truth(size);
    truth.forEach(
        [&](Vec2f& value, const int* at) { value = Vec2f(30.f * float(at[1]) / float(size.width), 0); });
    const Range inView(0, size.width * size.width / (size.width + 30));
    EXPECT_LT(endpointError(flow.colRange(inView), truth.colRange(inView)), 0.05);

    Mat map;
    model->getUncertainty(map);
    EXPECT_LT(cv::mean(map.colRange(8, 100))[0], 0.2);
    EXPECT_TRUE(refuses([&] { model->getBackwardFlow(map); }, {"calcFromReference"}));
    Mat tooSmall = flow.rowRange(0, 9);
    EXPECT_TRUE(refuses([&] { model->calcFromReference(reference, reference, tooSmall); },
                        {"previous flow", "160x9", "160x96"}));
}

VARIANT_TEST(Bioflow_FromReference, GoesBeyondTheReachOfOneCall)
{
    const stimuli::Sequence dots = movingDots(Size(160, 96), 2, Point2f(70, 0));
    Mat previous = dots.truth + Scalar(0.8, -0.5);
    previous.at<Vec2f>(0, 0) = Vec2f(NAN, 1e10f);
    const Mat result = output(
        [&](InputOutputArray flow) {
            return model->calcFromReference(dots.frames[0], dots.frames[1], flow), true;
        },
        previous);
    const Rect inView(20, 20, 56, 56);
    EXPECT_LT(endpointError(result(inView), dots.truth(inView)), 0.4);
}

} // namespace
} // namespace opencv_test
