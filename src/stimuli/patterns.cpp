// SPDX-License-Identifier: Apache-2.0

// The stimuli of the vision laboratory. They are evaluated at each pixel, so sub-pixel motion is exact.

#include "../precomp.hpp"
#include "sequence.hpp"

#include <limits>

namespace cv {
namespace optflow {
namespace stimuli {

namespace {

const float GREY = 128.f;

void checkContrast(double contrast)
{
    if (!(contrast >= 0 && contrast <= 1))
        CV_Error_(Error::StsOutOfRange, ("contrast is %g; it must be from 0 to 1", contrast));
}

//! The dots' places must fit an int.
void checkVelocity(Point2d velocity)
{
    if (!(norm(velocity) <= 1e4))
        CV_Error_(Error::StsOutOfRange,
                  ("the velocity is (%g, %g); it must be of 10000 pixels or less", velocity.x, velocity.y));
}

//! light(position, time), with time 0 at the reference frame.
template <typename Light>
Sequence draw(Size size, int frames, Point2f velocity, const Light& light)
{
    checkVelocity(velocity);
    Sequence sequence = bioflow::emptySequence(size, frames);
    sequence.truth = Scalar(velocity.x, velocity.y);
    for (int t = 0; t < frames; t++)
    {
        Mat1f frame(size);
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                frame(y, x) = float(light(Point2d(x, y), t - sequence.reference));
        sequence.frames[t] = frame;
    }
    return sequence;
}

Point2d heading(double angle)
{
    return {std::cos(angle), std::sin(angle)};
}

double wave(Point2d position, double normal, double frequency)
{
    return std::sin(2 * CV_PI * frequency * position.dot(heading(normal)));
}

//! Light and dark Gaussian dots on a torus.
Mat dotField(Size size, Point2f shift, int seed, float height)
{
    const int radius = 4;
    Mat1f frame(size, GREY);
    RNG rng(uint64(seed) * 7919 + 1);
    for (int i = 0; i < size.area() / 12; i++)
    {
        const float x = rng.uniform(0.f, float(size.width)) + shift.x;
        const float y = rng.uniform(0.f, float(size.height)) + shift.y;
        const float amplitude = i % 2 ? height : -height;
        for (int row = cvRound(y) - radius; row <= cvRound(y) + radius; row++)
            for (int column = cvRound(x) - radius; column <= cvRound(x) + radius; column++)
            {
                const Point2f offset(float(column) - x, float(row) - y);
                frame(borderInterpolate(row, size.height, BORDER_WRAP),
                      borderInterpolate(column, size.width, BORDER_WRAP)) +=
                    amplitude * std::exp(-offset.dot(offset) / 2);
            }
    }
    return frame;
}

} // namespace

Sequence grating(Size size, int frames, double direction, double speed, double frequency, double contrast)
{
    return plaid(size, frames, direction, speed, frequency, 0, contrast);
}

Sequence plaid(Size size, int frames, double direction, double speed, double frequency, double halfAngle,
               double contrast)
{
    checkContrast(contrast);
    if (!std::isfinite(frequency + halfAngle))
        CV_Error(Error::StsOutOfRange, "the frequency and the angle of a grating must be finite");
    const Point2d velocity = heading(direction) * speed;
    return draw(size, frames, velocity, [&](Point2d position, int time) {
        position -= velocity * time;
        return GREY + GREY * contrast / 2 *
                          (wave(position, direction - halfAngle, frequency) +
                           wave(position, direction + halfAngle, frequency));
    });
}

Sequence randomDots(Size size, int frames, Point2f velocity, int seed, double contrast)
{
    checkContrast(contrast);
    checkVelocity(velocity);
    Sequence sequence = bioflow::emptySequence(size, frames);
    sequence.truth = Scalar(velocity.x, velocity.y);
    for (int t = 0; t < frames; t++)
        sequence.frames[t] =
            dotField(size, velocity * (t - sequence.reference), seed, float(GREY * contrast));
    return sequence;
}

Sequence centreSurround(Size size, int frames, float radius, Point2f centre, Point2f surround, int seed,
                        double contrast)
{
    if (!(radius >= 0 && radius <= 1e4))
        CV_Error_(Error::StsOutOfRange, ("radius is %g; it must be from 0 to 10000", radius));
    Sequence sequence = randomDots(size, frames, surround, seed, contrast);
    const Sequence inner = randomDots(size, frames, centre, seed + 1, contrast);
    for (int t = 0; t < frames; t++)
    {
        Mat1b disc(size, uchar(0));
        circle(disc, Point(size / 2) + Point(centre * (t - sequence.reference)), cvRound(radius), 255,
               FILLED);
        inner.frames[t].copyTo(sequence.frames[t], disc);
        if (t == sequence.reference)
            inner.truth.copyTo(sequence.truth, disc);
    }
    return sequence;
}

Sequence dashedBar(Size size, int frames, Point2f velocity, double contrast)
{
    checkContrast(contrast);
    const double length = std::min(size.width, size.height), halfWidth = 3;
    const double dashes[][2] = {{-0.5, -0.44}, {-0.38, -0.26}, {-0.2, 0.02}, {0.08, 0.5}};
    const auto coverage = [&](Point2d position, int time) {
        position -= Point2d(size.width, size.height) / 2 + Point2d(velocity) * time;
        const double along = position.dot(heading(CV_PI / 4)), across = position.cross(heading(CV_PI / 4));
        double depth = -length;
        for (const auto& dash : dashes)
            depth = std::max(depth, std::min(along - dash[0] * length, dash[1] * length - along));
        return 0.5 + 0.5 * std::tanh(std::min(depth, halfWidth - std::abs(across)));
    };
    Sequence sequence = draw(size, frames, velocity,
                             [&](Point2d position, int time) { return 255 * coverage(position, time); });
    sequence.truth.setTo(Scalar::all(std::numeric_limits<double>::quiet_NaN()),
                         sequence.frames[sequence.reference] < GREY);
    for (Mat& frame : sequence.frames)
        frame.convertTo(frame, -1, contrast, 127.5 * (1 - contrast));
    return sequence;
}

Sequence motionCapture(Size size, double frequency, double phaseShift, int seed)
{
    CV_CheckGT(frequency, 0., "the grating needs a positive frequency");
    Sequence sequence = grating(size, 2, 0, phaseShift / (2 * CV_PI * frequency), frequency);
    for (int t = 0; t < 2; t++)
        addWeighted(sequence.frames[t], 0.3, dotField(size, Point2f(), 2 * seed + t, 60.f), 0.7, 0,
                    sequence.frames[t]);
    return sequence;
}

} // namespace stimuli
} // namespace optflow
} // namespace cv
