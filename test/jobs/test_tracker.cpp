// SPDX-License-Identifier: Apache-2.0

#include "stage_set.hpp"

namespace opencv_test {

namespace {

using optflow::BioInspiredTracker;

struct Found
{
    explicit Found(const BioInspiredTracker& tracker)
    {
        tracker.getPoints(points, visible);
        tracker.getRegions(labels);
    }

    std::vector<Point2f> points;
    std::vector<uchar> visible;
    Mat labels;
};

Ptr<BioInspiredTracker> trackerOn(const Mat& frame, const std::vector<Point2f>& points, const Mat& labels)
{
    Ptr<BioInspiredTracker> tracker = BioInspiredTracker::create();
    tracker->push(frame);
    tracker->addPoints(points);
    tracker->setRegions(labels);
    return tracker;
}

TEST(Bioflow_Tracker, finds_points_and_a_region_again_behind_a_post_in_any_depth)
{
    StageSet set;
    set.pan = Point(2, 0);
    set.cards = {{Rect(20, 50, 64, 56), Point(4, 0), RED_TINT},
                 {Rect(140, 0, 20, 160), Point(-2, 0), BLUE_TINT}};
    const std::vector<Point2f> start = {{50, 70}, {66, 90}, {128, 80}};
    const Point2f velocities[] = {{4, 0}, {4, 0}, {-2, 0}};
    for (const int depth : {CV_8U, CV_16U, CV_32F})
    {
        const Ptr<BioInspiredTracker> tracker =
            trackerOn(inDepth(set.frame(0), depth), start, set.labels(0) == 1);
        const int last = 36;
        for (int time = 1; time <= last; time++)
        {
            tracker->push(inDepth(set.frame(time), depth));
            const Found found(*tracker);
            const Point place = start[0] + velocities[0] * time;
            if (countNonZero(set.labels(time)(Rect(place - Point(4, 4), Size(9, 9))) != 2) == 0)
            {
                EXPECT_FALSE(found.visible[0]) << depth << " " << time;
            }
        }
        const Found found(*tracker);
        for (size_t i = 0; i < start.size(); i++)
        {
            EXPECT_TRUE(found.visible[i]) << depth << " " << i;
            EXPECT_LT(cv::norm(found.points[i] - start[i] - velocities[i] * last), 1.5) << depth << " " << i;
        }
        EXPECT_GT(overlapOf(found.labels, set.labels(last) == 1), 0.9) << depth;
    }
}

TEST(Bioflow_Tracker, keeps_the_labels_of_regions_that_cross)
{
    StageSet set;
    set.cards = {{Rect(30, 40, 56, 56), Point(5, 0), RED_TINT},
                 {Rect(170, 70, 56, 56), Point(-5, 0), BLUE_TINT}};
    const Ptr<BioInspiredTracker> tracker = trackerOn(set.frame(0), {}, set.labels(0) * 100);
    for (int time = 1; time <= 28; time++)
        tracker->push(set.frame(time));
    for (const int card : {1, 2})
        EXPECT_GT(overlapOf(Found(*tracker).labels == 100 * card, set.labels(28) == card), 0.85) << card;
}

TEST(Bioflow_Tracker, a_region_that_nothing_sets_apart_keeps_its_shape_under_a_slow_drift)
{
    const int count = 60;
    const Point2f drift(0.3f, -0.15f);
    const std::vector<Mat> frames = movingDots(Size(128, 96), count + 1, drift).frames;
    const auto marked = [](Point shift) {
        Mat1b labels(96, 128, uchar(0));
        labels(Rect(20, 40, 30, 24) + shift) = 1;
        labels(Rect(70, 30, 3, 40) + shift) = 2;
        return labels;
    };
    const Ptr<BioInspiredTracker> tracker = trackerOn(frames[0], {{40, 50}}, marked({}));
    for (int time = 1; time <= count; time++)
        tracker->push(frames[time]);
    const Found found(*tracker);
    EXPECT_GT(overlapOf(found.labels, marked(drift * count)), 0.9);
    EXPECT_GT(countNonZero(found.labels == 2), 100);
    EXPECT_LT(cv::norm(found.points[0] - Point2f(40, 50) - drift * count), 0.7);
}

TEST(Bioflow_Tracker, a_point_that_leaves_is_not_visible_until_the_camera_comes_back)
{
    StageSet set;
    set.pan = Point(8, 0);
    const Ptr<BioInspiredTracker> tracker = trackerOn(set.frame(0), {{20, 80}}, set.labels(0));
    for (const int time : {1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1, 0})
    {
        tracker->push(set.frame(time));
        const Found found(*tracker);
        EXPECT_NEAR(20 - 8 * time, found.points[0].x, 1) << time;
        if (time != 2)
        {
            EXPECT_EQ(time < 2, found.visible[0] != 0) << time;
        }
    }
}

TEST(Bioflow_Tracker, outlasts_a_flash_and_ends_at_a_cut)
{
    StageSet set;
    set.cards = {{Rect(30, 40, 56, 56), Point(2, 0), RED_TINT}};
    const Ptr<BioInspiredTracker> tracker = trackerOn(set.frame(0), {{50, 60}}, set.labels(0));
    const auto isLost = [&] {
        return !Found(*tracker).visible[0] && countNonZero(Found(*tracker).labels) == 0;
    };
    tracker->push(Mat(set.size, CV_8UC3, Scalar::all(255)));
    EXPECT_TRUE(isLost());
    tracker->push(set.frame(2));
    EXPECT_LT(cv::norm(Found(*tracker).points[0] - Point2f(54, 60)), 0.5);
    EXPECT_GT(overlapOf(Found(*tracker).labels, set.labels(2)), 0.9);

    StageSet other(2);
    other.pan = Point(1, 0);
    for (int time = 0; time < 9; time++)
    {
        tracker->push(other.frame(time));
        EXPECT_TRUE(isLost()) << time;
    }
    tracker->addPoints(Mat(1, 2, CV_32S, Scalar(100)));
    tracker->push(other.frame(10));
    EXPECT_TRUE(isLost());
    EXPECT_TRUE(Found(*tracker).visible.at(1));
    EXPECT_LT(cv::norm(Found(*tracker).points[1] - Point2f(98, 100)), 0.2);
}

TEST(Bioflow_Tracker, names_what_is_wrong_and_takes_any_size)
{
    const Mat frame = StageSet().frame(0);
    const Ptr<BioInspiredTracker> tracker = BioInspiredTracker::create();
    EXPECT_TRUE(refuses([] { BioInspiredTracker::create(BioInspiredFlow::PRESET_AMPD); }, {"ampd", "track"}));
    EXPECT_TRUE(refuses([&] { tracker->addPoints(std::vector<Point2f>(1)); }, {"push()"}));
    tracker->push(frame);
    EXPECT_TRUE(refuses(
        [&] {
            tracker->addPoints(std::vector<Point2f>{{1, 1}, {256, 9}});
        },
        {"point 1", "(256, 9)", "256x160"}));
    EXPECT_TRUE(refuses([&] { tracker->addPoints(std::vector<Point2f>{{NAN, 1}}); }, {"point 0"}));
    EXPECT_TRUE(refuses([&] { tracker->addPoints(Mat1f::zeros(2, 3)); }, {"N x 2"}));
    EXPECT_TRUE(refuses([&] { tracker->setRegions(Mat1b::ones(9, 8)); }, {"8x9", "256x160"}));
    EXPECT_TRUE(refuses([&] { tracker->push(frame.colRange(0, 9)); }, {"9x160", "clear()"}));
    EXPECT_TRUE(Found(*tracker).points.empty());
    for (const Size& size : {Size(1, 1), Size(1, 40), Size(200, 3), Size(17, 13)})
    {
        tracker->clear();
        tracker->push(frame(Rect(Point(), size)));
        tracker->addPoints(std::vector<Point2d>(1));
        tracker->setRegions(Mat1b::eye(size));
        for (int shift = 0; shift < 4; shift++)
            tracker->push(frame(Rect(Point(shift, 0), size)));
        Mat points;
        tracker->getPoints(points);
        EXPECT_TRUE(points.size() == Size(2, 1) && checkRange(points));
        EXPECT_EQ(size, Found(*tracker).labels.size());
    }
}

} // namespace

} // namespace opencv_test
