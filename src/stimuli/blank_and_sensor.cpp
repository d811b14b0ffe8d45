// SPDX-License-Identifier: Apache-2.0

// Everyday scenes with little to see, and with things that belong to the camera and not to the scene.

#include "../precomp.hpp"
#include "shoot.hpp"

namespace cv {
namespace optflow {
namespace stimuli {

namespace {

Mat1f mapOf(Size size, const std::function<double(int, int)>& value)
{
    Mat1f map(size);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            map(y, x) = float(value(x, y));
    return map;
}

Mat1f whiteNoise(Shoot& s, Size size, double deviation)
{
    Mat1f noise(size);
    s.rng.fill(noise, RNG::NORMAL, 0, deviation);
    return noise;
}

//! A blank sky above a wavy skyline.
void paintSky(Shoot& s)
{
    const double horizon = s.margin + 0.55 * s.size.height;
    const Mat sky =
        mapOf(s.world.size(), [&](int x, int y) { return horizon + 12 * std::sin(x / 17.) - y; }) > 0;
    mapOf(s.world.size(), [](int, int y) { return 230 - 0.1 * y; }).copyTo(s.world, sky);
}

void stillSky(Shoot& s)
{
    paintSky(s);
    s.pan(Point2f());
    s.expose(2);
}

void pannedSky(Shoot& s)
{
    paintSky(s);
    s.pan(s.velocity(2, 8));
    s.expose(2);
}

//! One textured object moves before a blank wall. Only the wall counts.
void blankWall(Shoot& s)
{
    const Point step(s.velocity(4, 8)), centre(s.size / 2);
    const int radius = std::min(s.size.width, s.size.height) / 7;
    const auto beyond = [&](Point place, int distance) {
        Mat1b mask = s.blankMask();
        circle(mask, place, distance, 255, FILLED);
        return Mat(~mask);
    };
    s.pan(step, [&](Mat& frame, int time) { frame.setTo(130, beyond(centre + step * time, radius)); });
    s.result.truth = Scalar::all(0);
    s.forget(~beyond(centre, radius + 32));
    s.expose(1.5);
}

//! A blank object moves before a still scene. Only the object counts.
void plainObject(Shoot& s)
{
    const Point step(s.velocity(2, 4));
    const Rect box(Point(s.size * 3 / 8), s.size / 4), whole(Point(), s.size);
    s.pan(Point2f(), [&](Mat& frame, int time) {
        frame *= 0.6;
        frame((box + step * time) & whole) = 235;
    });
    s.result.truth = Scalar::all(NAN);
    s.result.truth(box) = Scalar(step.x, step.y);
    s.expose(1.5);
}

void panBehind(Shoot& s, const Mat& mask, Point2f shift)
{
    s.pan(shift, [](Mat& frame, int) { frame = frame * 0.8 + 40; });
    s.expose(1.5);
    for (Mat& frame : s.result.frames)
        frame.setTo(0, mask);
    s.result.truth.setTo(Scalar::all(0), mask);
}

//! The picture moves along the bars, so that nothing but their outline tells them from a blank part of it.
void letterbox(Shoot& s)
{
    const Mat bars =
        mapOf(s.size, [&](int, int y) { return std::abs(2 * y - s.size.height); }) > 0.7 * s.size.height;
    panBehind(s, bars, Point2f(s.rng.uniform(4.f, 9.f), 0));
}

void roundMask(Shoot& s)
{
    Mat1b field = s.blankMask();
    circle(field, Point(s.size / 2), std::min(s.size.width, s.size.height) * 9 / 20, 255, FILLED);
    panBehind(s, ~field, s.velocity(3, 6));
}

//! A few faint particles under a microscope. Only they count.
void beads(Shoot& s)
{
    s.world = 0;
    for (int i = 0; i < 6; i++)
        s.world.at<float>(s.margin + s.size.height * s.rng.uniform(2, 19) / 20,
                          s.margin + s.size.width * (i + 1) / 7) = 500;
    GaussianBlur(s.world, s.world, Size(), 1.2);
    s.pan(s.velocity(2, 4), [](Mat& frame, int) { frame += 20; });
    s.forget(s.view(Point2f()) < 20);
    s.expose(3);
}

//! missing(time) is the mask of one frame's NaN.
void panWithGaps(Shoot& s, const std::function<Mat(int)>& missing)
{
    s.pan(s.velocity(2, 5));
    s.expose(1.5, CV_32F);
    for (int time = -1; time <= 1; time++)
        s.result.frames[time + 1].setTo(NAN, missing(time));
}

//! Slanted gaps that lie elsewhere in each frame, as in satellite images.
void missingLines(Shoot& s)
{
    panWithGaps(s, [&](int time) {
        return Mat(mapOf(s.size, [=](int x, int y) { return (y + x / 7 + 13 * (time + 1)) % 40; }) < 6);
    });
}

void dropouts(Shoot& s)
{
    panWithGaps(s, [&](int) { return Mat(whiteNoise(s, s.size, 1) > 1.3); });
}

//! Each pixel of the sensor has an offset of its own, and the scene is soft.
void fixedPattern(Shoot& s)
{
    GaussianBlur(whiteNoise(s, s.world.size(), 300), s.world, Size(), 5);
    s.world += 120;
    const Mat offsets = whiteNoise(s, s.size, 3);
    s.pan(s.velocity(1, 4), [&](Mat& frame, int) { frame += offsets; });
    s.expose(1);
}

//! A rolling shutter under a flickering lamp, with a blank sky that shows nothing but the bands.
void flicker(Shoot& s)
{
    paintSky(s);
    const double period = s.rng.uniform(50., 120.);
    s.pan(Point2f(), [&](Mat& frame, int time) {
        frame = frame.mul(mapOf(
            s.size, [=](int, int y) { return 0.9 + 0.04 * std::sin(CV_2PI * y / period + 0.4 * time); }));
    });
    s.expose(1.5);
}

//! A jolt smears the last frame.
void jolt(Shoot& s)
{
    s.pan(Point2f(s.rng.uniform(5.f, 10.f), 0), [](Mat& frame, int time) {
        if (time == 1)
            blur(frame, frame, Size(11, 1));
    });
    s.expose(1.5);
}

//! The light rises ten thousand times from left to right.
void wideRange(Shoot& s)
{
    s.world = Mat(s.world + 20).mul(mapOf(s.world.size(), [&](int x, int) {
        return std::pow(1e4, double(x - s.margin) / s.size.width);
    }));
    s.pan(s.velocity(2, 6));
    s.expose(1, CV_32F);
}

} // namespace

std::vector<EverydayKind> blankAndSensorKinds()
{
    return {{"still-sky", stillSky},   {"panned-sky", pannedSky},
            {"blank-wall", blankWall}, {"plain-object", plainObject},
            {"letterbox", letterbox},  {"round-mask", roundMask},
            {"beads", beads},          {"missing-lines", missingLines},
            {"dropouts", dropouts},    {"fixed-pattern", fixedPattern},
            {"flicker", flicker},      {"jolt", jolt},
            {"wide-range", wideRange}};
}

} // namespace stimuli
} // namespace optflow
} // namespace cv
