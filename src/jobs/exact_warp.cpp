// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "exact_warp.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

const double FILLING_SIGMA = 0.8;
//! The prefilter's taps have fallen to a millionth at this distance.
const int PREFILTER_RADIUS = 10;
const int SPLINE_BORDER = 2;

//! A missing value becomes the mean of those near it, or of all if none is near.
void fillMissing(Mat& values, const Mat& missing)
{
    values.setTo(0, missing);
    Mat weights, sums;
    Mat(~missing).convertTo(weights, CV_32F, 1. / 255);
    const double slight = 1e-4, level = sum(values)[0] / std::max(sum(weights)[0], 1.);
    GaussianBlur(values, sums, Size(), FILLING_SIGMA);
    GaussianBlur(weights, weights, Size(), FILLING_SIGMA);
    Mat((sums + slight * level) / (weights + slight)).copyTo(values, missing);
}

//! The coefficients of the cubic B-spline through the values (Unser, Aldroubi and Eden, 1991), with a border.
Mat1f splineThrough(const Mat& values)
{
    Mat1f taps(1, 2 * PREFILTER_RADIUS + 1), coefficients;
    for (int i = 0; i < taps.cols; i++)
        taps(i) = float(std::pow(std::sqrt(3.) - 2, std::abs(i - PREFILTER_RADIUS)));
    taps /= sum(taps)[0];
    sepFilter2D(values, coefficients, CV_32F, taps, taps);
    copyMakeBorder(coefficients, coefficients, SPLINE_BORDER, SPLINE_BORDER, SPLINE_BORDER, SPLINE_BORDER,
                   BORDER_REFLECT_101);
    return coefficients;
}

//! Of the pixels from -1 to 2, for a place t from 0 to 1.
Vec4f splineWeights(float t)
{
    const float s = 1 - t;
    return Vec4f(s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t) * (1.f / 6);
}

float splineAt(const Mat1f& coefficients, const Vec2f& place)
{
    const int x = cvFloor(place[0]), y = cvFloor(place[1]);
    const Vec4f across = splineWeights(place[0] - float(x)), down = splineWeights(place[1] - float(y));
    float value = 0;
    for (int i = 0; i < 4; i++)
        value += down[i] * across.dot(Vec4f(&coefficients(y + SPLINE_BORDER - 1 + i, x + SPLINE_BORDER - 1)));
    return value;
}

Mat1f warpChannel(Mat values, const Mat2f& places)
{
    const Mat1b missing = ~(abs(values) <= FLT_MAX);
    if (countNonZero(missing) > 0)
        fillMissing(values, missing);
    const Mat1f coefficients = splineThrough(values);
    const Rect frame(Point(), values.size());
    Mat1f warped(places.size());
    parallel_for_(Range(0, places.rows), [&](const Range& rows) {
        for (int y = rows.start; y < rows.end; y++)
            for (int x = 0; x < places.cols; x++)
            {
                const Point nearest(cvRound(places(y, x)[0]), cvRound(places(y, x)[1]));
                warped(y, x) =
                    frame.contains(nearest) && !missing(nearest) ? splineAt(coefficients, places(y, x)) : NAN;
            }
    });
    return warped;
}

} // namespace

Mat warpExactly(const Mat& frame, const Mat2f& places)
{
    Mat floats, warped;
    frame.convertTo(floats, CV_32F);
    std::vector<Mat> channels;
    split(floats, channels);
    for (Mat& channel : channels)
        channel = warpChannel(channel, places);
    merge(channels, warped);
    return warped;
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
