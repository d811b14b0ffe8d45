// SPDX-License-Identifier: Apache-2.0

// The input contract, row by row, for every preset on both back ends.

#include "../variants.hpp"

namespace opencv_test {
namespace {

const Size SMALL(96, 80);

std::vector<Mat> converted(const std::vector<Mat>& frames, int depth, double gain, double offset = 0)
{
    std::vector<Mat> result(frames.size());
    for (size_t i = 0; i < frames.size(); i++)
        frames[i].convertTo(result[i], depth, gain, offset);
    return result;
}

VARIANT_TEST(Bioflow_Input, AnySizeGivesFiniteFlow)
{
    const stimuli::Sequence usual = movingDots(SMALL);
    const Mat before = calc(usual.frames);
    EXPECT_LT(endpointError(before, usual.truth), 0.35);
    for (Size size :
         {Size(1, 1), Size(2, 2), Size(10, 10), Size(640, 16), Size(1, 37), Size(37, 1), Size(33, 17)})
        for (int frames : {2, 5})
        {
            const stimuli::Sequence dots = movingDots(size, frames);
            const Mat flow = calc(dots.frames, dots.reference);
            EXPECT_TRUE(flow.size() == size && flow.type() == CV_32FC2 && checkRange(flow)) << size;
            EXPECT_TRUE(checkRange(confidence(), true, nullptr, 0, 1)) << size;
        }
    EXPECT_TRUE(sameBits(before, calc(usual.frames)));
}

VARIANT_TEST(Bioflow_Input, ViewsGiveTheBitsOfACopy)
{
    const std::vector<Mat> frames = converted(movingDots(Size(45, 31)).frames, CV_32F, 1);
    std::vector<Mat> views(2);
    for (int i = 0; i < 2; i++)
    {
        cv::copyMakeBorder(frames[i], views[i], 3, 3, 3, 3, BORDER_CONSTANT, Scalar(1e20));
        views[i] = inner(views[i], 3);
    }
    EXPECT_TRUE(sameBits(calc(frames), calc(views)));
}

VARIANT_TEST(Bioflow_Input, DepthAndRangeDoNotMatter)
{
    const std::vector<Mat> frames = movingDots(SMALL).frames;
    const Mat expected = calc(frames);
    const double encodings[][3] = {{CV_16U, 257, 0},      {CV_16U, 4, 0},        {CV_16U, 16, 0},
                                   {CV_32F, 1, 0},        {CV_32F, 1 / 255., 0}, {CV_32F, 1 / 127.5, -1},
                                   {CV_64F, 1 / 255., 0}, {CV_64F, 1e-9, 0},     {CV_32F, 1e20, 0},
                                   {CV_8S, 1, -128},      {CV_16S, 100, -12800}, {CV_32S, 1000, 0}};
    for (const auto& e : encodings)
        EXPECT_LE(endpointError(calc(converted(frames, int(e[0]), e[1], e[2])), expected), 0.01)
            << depthToString(int(e[0])) << " x " << e[1] << " + " << e[2];
}

VARIANT_TEST(Bioflow_Input, SensorNoiseIsNotMotion)
{
    for (int level : {8, 128})
    {
        RNG rng(level);
        std::vector<Mat> frames(5);
        for (Mat& frame : frames)
        {
            frame.create(SMALL * 2, CV_8U);
            rng.fill(frame, RNG::NORMAL, level, 1.5);
        }
        EXPECT_LT(meanSpeed(calc(frames, 2)), 0.3) << level;
        EXPECT_LT(meanSpeed(calc(frames[0], frames[1])), 0.3) << level;
        EXPECT_LT(mean(confidence())[0], 0.45) << level;
    }
}

VARIANT_TEST(Bioflow_Input, ColourIsAccepted)
{
    const std::vector<Mat> grey = movingDots(SMALL).frames;
    for (int code : {COLOR_GRAY2BGR, COLOR_GRAY2BGRA})
    {
        std::vector<Mat> colour(2);
        for (int i = 0; i < 2; i++)
            cvtColor(grey[i], colour[i], code);
        EXPECT_TRUE(sameBits(calc(grey), calc(colour)));
    }
    const Mat twoChannels(SMALL, CV_8UC2, Scalar::all(1));
    EXPECT_TRUE(refuses([&] { calc(twoChannels, twoChannels); }, {"I0", "2 channels", "BGR"}));
}

VARIANT_TEST(Bioflow_Input, MissingPixelsChangeTheFlowOnlyNearby)
{
    std::vector<Mat> frames = converted(movingDots(SMALL * 2).frames, CV_32F, 1);
    const Mat clean = calc(frames);
    frames[0].at<float>(20, 20) = NAN;
    frames[1].at<float>(22, 25) = INFINITY;
    frames[1](Rect(10, 10, 4, 4)) = -HUGE_VAL;
    const Mat damaged = calc(frames);
    ASSERT_TRUE(checkRange(damaged));
    Mat change = distances(clean, damaged);
    change(Rect(0, 0, 64, 64)) = 0;
    EXPECT_LT(mean(change)[0], 0.01);

    frames[0] = NAN;
    EXPECT_TRUE(checkRange(calc(frames)));
}

VARIANT_TEST(Bioflow_Input, StillAndBlankFramesGiveZero)
{
    const Mat picture = movingDots(SMALL).frames[0], blank(SMALL, CV_8U, Scalar(90));
    EXPECT_LT(cv::norm(calc(picture, picture), NORM_INF), 1e-3);
    EXPECT_LT(cv::norm(calc(std::vector<Mat>(5, picture), 2), NORM_INF), 1e-3);
    EXPECT_GT(mean(confidence())[0], 0.8);
    EXPECT_LT(cv::norm(calc(blank, blank), NORM_INF), 1e-3);
    EXPECT_EQ(0, countNonZero(confidence()));

    Mat halfBlank = picture.clone();
    halfBlank.colRange(0, 56) = 90;
    EXPECT_LT(cv::norm(calc(halfBlank, halfBlank), NORM_INF), 1e-3);
    EXPECT_EQ(0, countNonZero(confidence().colRange(0, 16)));
}

VARIANT_TEST(Bioflow_Input, ExposureChangesLittle)
{
    const std::vector<Mat> frames = movingDots(SMALL).frames;
    EXPECT_LT(endpointError(calc(frames[0], converted(frames, CV_8U, 0.7, 20)[1]), calc(frames)), 0.05);
}

VARIANT_TEST(Bioflow_Input, TheOutputIsOverwritten)
{
    const std::vector<Mat> frames = movingDots(SMALL).frames;
    const Mat expected = calc(frames);
    for (const Mat& dirty : {Mat(SMALL, CV_32FC2, Scalar::all(NAN)), Mat(SMALL, CV_32FC2, Scalar::all(9)),
                             Mat(3, 3, CV_8U, Scalar(1))})
        EXPECT_TRUE(sameBits(expected, calc(frames[0], frames[1], dirty)));
    Mat1b fixedType;
    EXPECT_TRUE(refuses([&] { model->calc(frames[0], frames[1], fixedType); }, {"flow", "CV_32FC2"}));
}

VARIANT_TEST(Bioflow_Input, MismatchedFramesAreNamed)
{
    const std::vector<Mat> frames = movingDots(SMALL).frames;
    const Mat expected = calc(frames), tooSmall(5, 7, CV_8U, Scalar(0)), deep(SMALL, CV_16U, Scalar(0));
    EXPECT_TRUE(refuses([&] { calc(Mat(), frames[1]); }, {"I0", "empty"}));
    EXPECT_TRUE(refuses([&] { calc(frames[0], tooSmall); }, {"96x80", "7x5"}));
    EXPECT_TRUE(refuses([&] { calc(frames[0], deep); }, {"CV_8UC1", "CV_16UC1"}));
    EXPECT_TRUE(refuses(
        [&] {
            calc(std::vector<Mat>{frames[0], frames[1], tooSmall});
        },
        {"frames[2]", "7x5", "96x80"}));
    EXPECT_TRUE(refuses([&] { calc(std::vector<Mat>{frames[0]}); }, {"2 or more"}));
    EXPECT_TRUE(refuses([&] { calc(frames, 1); }, {"reference is 1", "0 to 0"}));
    EXPECT_TRUE(sameBits(expected, calc(frames)));
}

VARIANT_TEST(Bioflow_Input, HugeFramesAreRefusedUnread)
{
    uchar pixel = 0;
    for (Size size : {Size(16385, 1), Size(1, 16385), Size(8001, 8000)})
    {
        const Mat header(size, CV_8U, &pixel);
        EXPECT_TRUE(refuses([&] { calc(header, header); }, {"16384", "64 megapixels"}));
        EXPECT_TRUE(refuses([&] { push(header); }, {"16384"}));
    }
}

} // namespace
} // namespace opencv_test
