// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_JOBS_STAGE_SET_HPP
#define OPENCV_BIOFLOW_TEST_JOBS_STAGE_SET_HPP

#include "../helpers.hpp"

namespace opencv_test {

//! A textured world that is filmed through a moving window, with textured cards in front of it.
struct StageSet
{
    struct Card
    {
        Rect at(int time) const { return start + velocity * time; }

        Rect start;
        Point velocity; //!< in the frame
        Scalar tint;
    };

    static Mat texture(Size size, int seed, const Scalar& tint)
    {
        Mat colour;
        cvtColor(movingDots(size, 2, Point2f(), seed).frames[0], colour, COLOR_GRAY2BGR);
        return colour.mul(tint);
    }

    explicit StageSet(int seed = 1) : world(texture(Size(720, 400), seed, Scalar(0.8, 1, 0.8))) {}

    Mat frame(int time) const
    {
        Mat picture = world(Rect(Point(200, 100) + pan * time, size)).clone();
        for (size_t i = 0; i < cards.size(); i++)
        {
            const Rect whole = cards[i].at(time), shown = whole & Rect(Point(), size);
            if (!shown.empty())
                texture(whole.size(), 7 + int(i), cards[i].tint)(shown - whole.tl()).copyTo(picture(shown));
        }
        return picture;
    }

    //! Each card's number, from 1, where it is seen.
    Mat1b labels(int time) const
    {
        Mat1b numbers(size, 0);
        for (size_t i = 0; i < cards.size(); i++)
            rectangle(numbers, cards[i].at(time), int(i) + 1, FILLED);
        return numbers;
    }

    Mat world;
    Size size{256, 160};
    Point pan; //!< of the window
    std::vector<Card> cards;
};

const Scalar RED_TINT(0.4, 0.5, 1.3), BLUE_TINT(1.3, 0.6, 0.4);

inline double overlapOf(const Mat& a, const Mat& b)
{
    return countNonZero(a & b) / double(countNonZero(a | b));
}

//! The frame in another depth, with a range that suits it.
inline Mat inDepth(const Mat& frame, int depth)
{
    Mat converted;
    frame.convertTo(converted, depth, depth == CV_8U ? 1 : depth >= CV_32F ? 1. / 255 : 16);
    return converted;
}

} // namespace opencv_test

#endif
