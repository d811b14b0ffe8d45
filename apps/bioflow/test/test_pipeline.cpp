// SPDX-License-Identifier: Apache-2.0

// The parts that make `bioflow flow` fast, against their plain forms.

#include "../drawing/pictures.hpp"
#include "../files/grey_jpeg.hpp"
#include "../job/lanes.hpp"

#include <gtest/gtest.h>
#include <opencv2/imgcodecs.hpp>

namespace cli {

namespace {

TEST(ColorFrame, has_the_colours_of_the_picture)
{
    cv::RNG rng(1);
    for (const int width : {6, 64, 70, 128, 250})
    {
        // Alike in each 2x2 pixels, since the two forms take a block's chroma differently.
        cv::Mat2f flow(12, width);
        for (int y = 0; y < flow.rows; y += 2)
            for (int x = 0; x < width; x += 2)
            {
                const double speed = x ? std::exp(rng.uniform(-6., 6.)) : 0, angle = rng.uniform(0., CV_2PI);
                flow(cv::Rect(x, y, 2, 2)) = cv::Vec2f(cv::Vec2d(std::cos(angle), std::sin(angle)) * speed);
            }
        EXPECT_LE(cv::norm(VideoFrame::from(colorPicture(flow, 9)).planes, colorFrame(flow, 9).planes,
                           cv::NORM_INF),
                  5)
            << width;
    }
}

TEST(GreyJpeg, has_the_bytes_of_imencode)
{
    cv::Mat1b noise(400, 700);
    cv::RNG(2).fill(noise, cv::RNG::UNIFORM, 0, 256);
    for (const cv::Size size : {cv::Size(1, 1), {8, 8}, {13, 16}, {16, 13}, {41, 27}, {700, 400}})
    {
        const cv::Mat image = noise(cv::Rect({}, size));
        std::vector<uchar> plain;
        ASSERT_TRUE(cv::imencode(".jpg", image, plain));
        EXPECT_TRUE(encodeGreyJpeg(image) == std::string(plain.begin(), plain.end())) << size;
    }
}

TEST(Lanes, give_each_batch_once_and_break_a_stream_only_at_a_split)
{
    for (int seed = 1; seed <= 50; seed++)
    {
        cv::RNG rng(seed);
        const int models = rng.uniform(1, 6), fields = 200;
        Lanes lanes(models);
        std::vector<int> next(models, 0), taken;
        for (int added = 0; int(taken.size()) < fields;)
        {
            for (int i = rng.uniform(0, 4); i > 0 && added < fields; i--, added++)
                lanes.add({1, added, {}, added, added + 1});
            const int model = rng.uniform(0, models);
            std::optional<Batch> batch = lanes.take(model);
            if (batch)
            {
                ASSERT_EQ(batch->firstField, next[model]) << seed;
            }
            else if (lanes.split(model, 4))
                batch = lanes.take(model);
            if (!batch)
                continue;
            next[model] = batch->endField;
            taken.push_back(batch->firstField);
        }
        EXPECT_EQ(std::set<int>(taken.begin(), taken.end()).size(), size_t(fields));
        EXPECT_EQ(lanes.occupied(), 0);
    }
}

} // namespace

} // namespace cli
