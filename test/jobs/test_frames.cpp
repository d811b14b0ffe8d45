// SPDX-License-Identifier: Apache-2.0

// The jobs that make frames: interpolate(), the stabiliser and warpByFlow().

#include "stage_set.hpp"

namespace opencv_test {

namespace {

using optflow::BioInspiredStabiliser;

double meanDifference(const Mat& a, const Mat& b)
{
    return cv::norm(a, b, NORM_L1) / double(a.total() * a.channels());
}

TEST(Bioflow_Interpolate, finds_the_frames_at_any_time_in_any_depth)
{
    StageSet set;
    set.size = Size(160, 112);
    set.pan = Point(1, 0);
    set.cards = {{Rect(50, 30, 48, 48), Point(2, 1), RED_TINT}};
    for (const int depth : {CV_8U, CV_16U, CV_16S, CV_64F})
    {
        const Mat first = inDepth(set.frame(0), depth), last = inDepth(set.frame(4), depth);
        std::vector<Mat> frames;
        createOptFlow_BioInspired()->interpolate(first, last, {0, 0.25f, 0.5f, 0.75f, 1}, frames);
        ASSERT_EQ(5u, frames.size());
        EXPECT_TRUE(sameBits(first, frames[0]));
        EXPECT_TRUE(sameBits(last, frames[4]));
        for (int time = 1; time < 4; time++)
        {
            const Mat truth = inDepth(set.frame(time), depth);
            ASSERT_EQ(truth.type(), frames[time].type());
            EXPECT_LT(meanDifference(truth, frames[time]), 0.2 * meanDifference(truth, first / 2 + last / 2))
                << depth << " " << time;
        }
    }
}

TEST(Bioflow_Interpolate, copies_a_still_picture_and_the_nearer_side_of_a_cut)
{
    const Mat first = StageSet(1).frame(0), other = StageSet(2).frame(0);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FAST);
    std::vector<Mat> frames = {first.clone(), other.clone()};
    model->interpolate(frames[0], frames[1], {0.7f, 0.3f}, frames);
    EXPECT_TRUE(sameBits(other, frames[0]));
    EXPECT_TRUE(sameBits(first, frames[1]));
    model->interpolate(first, first, {0.4f}, frames);
    EXPECT_TRUE(sameBits(first, frames.at(0)));
}

TEST(Bioflow_Interpolate, a_pixel_is_missing_only_where_both_frames_lack_it)
{
    StageSet set;
    set.pan = Point(1, 0);
    Mat first = inDepth(set.frame(0), CV_32F), second = inDepth(set.frame(2), CV_32F);
    second(Rect(100, 20, 30, 30)) = Scalar::all(NAN);
    first(Rect(20, 20, 30, 30)) = Scalar::all(NAN);
    first.rowRange(130, 160) = Scalar::all(NAN);
    second.rowRange(130, 160) = Scalar::all(NAN);
    std::vector<Mat> frames;
    createOptFlow_BioInspired()->interpolate(first, second, {0.5f}, frames);
    EXPECT_LT(meanDifference(inDepth(set.frame(1), CV_32F).rowRange(0, 126), frames[0].rowRange(0, 126)),
              0.005);
    EXPECT_TRUE(cvIsNaN(frames[0].at<Vec3f>(140, 100)[0]));
}

TEST(Bioflow_Interpolate, names_what_is_wrong_and_takes_any_size)
{
    const Mat frame = StageSet().frame(0);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    std::vector<Mat> frames;
    Mat single;
    EXPECT_TRUE(refuses([&] { model->interpolate(frame, frame, {0.5f, NAN}, frames); }, {"times[1]"}));
    EXPECT_TRUE(refuses([&] { model->interpolate(frame, frame, {0.5f}, single); }, {"vector"}));
    EXPECT_TRUE(refuses([&] { model->interpolate(frame, frame.colRange(0, 9), {0.5f}, frames); }, {"I1"}));
    EXPECT_TRUE(refuses(
        [&] {
            createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD)
                ->interpolate(frame, frame, {0.5f}, frames);
        },
        {"ampd", "interpolate"}));
    for (const Size& size : {Size(1, 1), Size(1, 40), Size(200, 3), Size(17, 13)})
        for (const int conversion : {COLOR_BGR2GRAY, COLOR_BGR2BGRA})
        {
            cvtColor(frame, single, conversion);
            model->interpolate(single(Rect(Point(), size)), single(Rect(Point(1, 0), size)), {0.5f}, frames);
            EXPECT_EQ(size, frames.at(0).size());
            EXPECT_EQ(single.type(), frames[0].type());
        }
}

//! Frames whose blue and red tell each pixel's column and row.
struct ShakyShot
{
    ShakyShot(int count, double panSpeed, double shake, int seed)
    {
        const Mat world = movingDots(Size(900, 300), 2, Point2f(), seed).frames[0];
        RNG rng(seed);
        for (int time = 0; time < count; time++)
        {
            const double angle = rng.uniform(-shake, shake) / 300, x = rng.uniform(-shake, shake),
                         y = rng.uniform(-shake, shake);
            views.emplace_back(std::cos(angle), -std::sin(angle), 60 + panSpeed * time + x, std::sin(angle),
                               std::cos(angle), 80 + y);
            Mat1f light, columns(size), rows(size);
            warpAffine(Mat1f(world), light, views.back(), size, INTER_CUBIC | WARP_INVERSE_MAP);
            for (int i = 0; i < size.area(); i++)
            {
                const Point pixel(i % size.width, i / size.width);
                columns(pixel) = SLOPE * float(pixel.x);
                rows(pixel) = SLOPE * float(pixel.y);
            }
            frames.emplace_back();
            merge(std::vector<Mat>{columns, light, rows}, frames.back());
        }
    }

    //! The pixel of the input that a steady pixel shows.
    static Point2d sourceOf(const Mat3f& steady, Point pixel)
    {
        return Point2d(steady(pixel)[0], steady(pixel)[2]) / SLOPE;
    }

    static constexpr float SLOPE = 0.001f;
    const Size size{192, 128};
    std::vector<Mat> frames;
    std::vector<Matx23d> views;
};

std::vector<Mat> stabilised(BioInspiredStabiliser& stabiliser, const std::vector<Mat>& frames)
{
    std::vector<Mat> steady;
    Mat picture;
    for (const Mat& frame : frames)
        if (stabiliser.push(frame, picture))
            steady.push_back(picture.clone());
    while (stabiliser.flush(picture))
        steady.push_back(picture.clone());
    return steady;
}

TEST(Bioflow_Stabiliser, keeps_a_pan_without_its_shake_and_never_shows_a_border)
{
    const Ptr<BioInspiredStabiliser> stabiliser =
        BioInspiredStabiliser::create(BioInspiredFlow::PRESET_FAST, 0.15, 15);
    for (const Vec2d& panAndShake : {Vec2d(0, 2), Vec2d(12, 2), Vec2d(5, 15)})
    {
        const ShakyShot shot(40, panAndShake[0], panAndShake[1], 1);
        const std::vector<Mat> steady = stabilised(*stabiliser, shot.frames);
        ASSERT_EQ(shot.frames.size(), steady.size());
        std::vector<Point2d> path;
        double unevenness = 0;
        for (size_t time = 0; time < steady.size(); time++)
        {
            const auto source = [&](int x, int y) { return ShakyShot::sourceOf(steady[time], Point(x, y)); };
            // Beyond the frame, the places would repeat, and opposite corners would not have one middle.
            const Point2d middle = (source(95, 63) + source(96, 64)) / 2;
            EXPECT_LT(cv::norm((source(0, 0) + source(191, 127)) / 2 - middle), 0.4) << panAndShake << time;
            EXPECT_LT(cv::norm((source(191, 0) + source(0, 127)) / 2 - middle), 0.4) << panAndShake << time;
            path.emplace_back(shot.views[time] * Vec3d(middle.x, middle.y, 1));
            unevenness += time > 1 ? cv::norm(path[time] - 2 * path[time - 1] + path[time - 2]) / 38 : 0;
        }
        EXPECT_LT(unevenness, panAndShake[1] * (panAndShake[1] < 5 ? 0.1 : 1)) << panAndShake;
    }
}

TEST(Bioflow_Stabiliser, starts_anew_at_a_cut)
{
    const Ptr<BioInspiredStabiliser> stabiliser =
        BioInspiredStabiliser::create(BioInspiredFlow::PRESET_FAST, 0.1, 4);
    std::vector<Mat> film, expected;
    for (const ShakyShot& shot : {ShakyShot(7, 9, 2, 1), ShakyShot(1, 0, 2, 2), ShakyShot(6, -4, 2, 3)})
    {
        film.insert(film.end(), shot.frames.begin(), shot.frames.end());
        for (const Mat& frame : stabilised(*stabiliser, shot.frames))
            expected.push_back(frame);
    }
    const std::vector<Mat> steady = stabilised(*stabiliser, film);
    ASSERT_EQ(expected.size(), steady.size());
    for (size_t i = 0; i < steady.size(); i++)
        EXPECT_TRUE(sameBits(expected[i], steady[i])) << i;
}

TEST(Bioflow_Stabiliser, names_what_is_wrong_and_takes_any_size_and_depth)
{
    EXPECT_TRUE(refuses([] { BioInspiredStabiliser::create(0, 0.7); }, {"crop is 0.7"}));
    EXPECT_TRUE(refuses([] { BioInspiredStabiliser::create(0, 0.1, 0); }, {"lookahead is 0"}));
    const Ptr<BioInspiredStabiliser> stabiliser = BioInspiredStabiliser::create();
    const Mat frame = inDepth(StageSet().frame(0), CV_32S);
    for (const Size& size : {Size(1, 1), Size(1, 40), Size(200, 3)})
    {
        const Mat part = frame(Rect(Point(), size));
        Mat steady;
        stabiliser->push(part, steady);
        EXPECT_TRUE(refuses([&] { stabiliser->push(frame, steady); }, {"256x160", "clear()"}));
        const std::vector<Mat> frames = stabilised(*stabiliser, {part, part});
        ASSERT_EQ(3u, frames.size());
        EXPECT_TRUE(frames[2].size() == size && frames[2].type() == frame.type());
    }
}

TEST(Bioflow_WarpByFlow, undoes_a_shift_and_marks_what_lies_outside)
{
    StageSet set;
    set.pan = Point(3, 0);
    Mat2f flow(set.size, Vec2f(-3, 0));
    flow(5, 50) = Vec2f(NAN, 0);
    Mat warped, expected = inDepth(set.frame(0), CV_16U);
    optflow::warpByFlow(inDepth(set.frame(1), CV_16U), flow, warped);
    expected.colRange(0, 3) = Scalar();
    expected(Rect(50, 5, 1, 1)) = Scalar();
    EXPECT_TRUE(sameBits(expected, warped));
    optflow::warpByFlow(inDepth(set.frame(1), CV_32F), flow, warped);
    EXPECT_TRUE(cvIsNaN(warped.at<Vec3f>(9, 1)[0]));
    EXPECT_TRUE(refuses([&] { optflow::warpByFlow(expected, flow.colRange(0, 9), warped); }, {"9x160"}));
}

TEST(OCL_Bioflow_Jobs, take_and_give_umats)
{
    REQUIRE_OPENCL_IF(true);
    StageSet set;
    set.cards = {{Rect(50, 30, 48, 48), Point(2, 1), RED_TINT}};
    UMat first, second, result;
    set.frame(0).copyTo(first);
    set.frame(2).copyTo(second);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    std::vector<UMat> frames;
    model->interpolate(first, second, {0.5f}, frames);
    EXPECT_TRUE(model->usedOpenCL());
    EXPECT_LT(meanDifference(set.frame(1), frames.at(0).getMat(ACCESS_READ)), 1);
    model->getMovingMask(result);
    EXPECT_GT(overlapOf(result.getMat(ACCESS_READ), set.labels(0) > 0), 0.75);

    const Ptr<optflow::BioInspiredTracker> tracker = optflow::BioInspiredTracker::create();
    tracker->push(first);
    tracker->setRegions(result);
    tracker->push(second);
    tracker->getRegions(result);
    EXPECT_GT(overlapOf(result.getMat(ACCESS_READ), set.labels(2) > 0), 0.75);

    const Ptr<BioInspiredStabiliser> stabiliser = BioInspiredStabiliser::create();
    stabiliser->push(first, result);
    stabiliser->push(second, result);
    EXPECT_TRUE(stabiliser->flush(result) && result.type() == first.type());
}

} // namespace

} // namespace opencv_test
