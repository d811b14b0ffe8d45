// SPDX-License-Identifier: Apache-2.0

// Ordinary footage that misleads flow methods: three frames of each kind.

#include "../precomp.hpp"
#include "shoot.hpp"

namespace cv {
namespace optflow {
namespace stimuli {

namespace {

void repeatedFrame(Shoot& s)
{
    s.pan(s.velocity(2, 9));
    s.expose(1.5);
    s.result.frames[0] = s.result.frames[1].clone();
}

void shaking(Shoot& s)
{
    s.pan(s.velocity(2, 9));
    s.result.frames[0] = s.view(s.velocity(2, 12));
    s.expose(1.5);
}

void afterCut(Shoot& s)
{
    s.pan(s.velocity(2, 9));
    s.result.frames[0] = bioflow::randomTexture(s.rng, s.size);
    s.expose(1.5);
}

void cut(Shoot& s)
{
    s.pan(s.velocity(2, 9));
    s.result.frames[2] = bioflow::randomTexture(s.rng, s.size);
    s.result.truth = Scalar::all(0);
    s.expose(1.5);
}

void cutToBlack(Shoot& s)
{
    cut(s);
    s.result.frames[2] = 0;
}

void caption(Shoot& s)
{
    s.pan(s.velocity(2, 6), [&](Mat& frame, int time) {
        frame *= 0.25;
        if (time == 1)
            frame(s.rowsFrom(0.8)) = 240;
    });
    s.result.truth(s.rowsFrom(0.7)) = Scalar::all(NAN);
    s.expose(0.5);
}

//! A lamp lights one part of the scene.
void lamp(Shoot& s)
{
    s.pan(s.velocity(2, 6), [&](Mat& frame, int time) {
        frame *= 0.4;
        if (time == 1)
            frame(s.rowsFrom(0.55)) *= 2.5;
    });
    s.expose(0.5);
}

//! Particle images from two laser pulses of unequal strength.
void particles(Shoot& s)
{
    s.world = 0;
    for (size_t i = 0; i < s.world.total() / 12; i++)
        s.world.at<float>(s.rng.uniform(0, int(s.world.total()))) = s.rng.uniform(0.f, 400.f);
    GaussianBlur(s.world, s.world, Size(), 0.7);
    s.pan(s.velocity(3, 8), [](Mat& frame, int time) { frame = frame * (time == 0 ? 1 : 0.5) + 30; });
    s.expose(3);
}

//! A map with the largest number of its type beyond a round field of view.
void fillValue(Shoot& s)
{
    s.pan(s.velocity(3, 8), [](Mat& frame, int) { frame *= 0.3; });
    s.expose(0, CV_16U);
    const auto beyond = [&](int radius) {
        Mat1b mask = s.blankMask();
        circle(mask, Point(s.size / 2), std::max(radius, 0), 255, FILLED);
        return Mat(~mask);
    };
    const int radius = std::min(s.size.width, s.size.height) / 2;
    for (Mat& frame : s.result.frames)
        frame.setTo(65535, beyond(radius));
    s.forget(beyond(radius - 16));
}

//! A thermal camera: faint contrast on a large offset.
void offset(Shoot& s)
{
    s.pan(s.velocity(2, 5), [](Mat& frame, int) { frame = frame * 0.5 + 20000; });
    s.expose(2, CV_16U);
}

void hotPixels(Shoot& s)
{
    Mat chance(s.size, CV_32F);
    s.rng.fill(chance, RNG::UNIFORM, 0, 1);
    s.pan(s.velocity(2, 5), [&](Mat& frame, int) { frame.setTo(16000, chance < 0.002); });
    s.expose(2, CV_16U);
}

String someWords(RNG& rng, int letters)
{
    String words;
    while (int(words.size()) < letters)
        words += rng.uniform(0, 6) ? char(rng.uniform(int('a'), 'z' + 1)) : ' ';
    return words;
}

void text(Shoot& s)
{
    Mat page(s.world.size(), CV_8U, Scalar(250));
    for (int y = 12; y < page.rows; y += 16)
        putText(page, someWords(s.rng, page.cols / 5), Point(0, y), FONT_HERSHEY_SIMPLEX, 0.4, 10, 1,
                LINE_AA);
    page.convertTo(s.world, CV_32F);
    s.pan(Point(0, -s.rng.uniform(3, 22)));
    s.expose(0);
}

//! Rows of equal windows in a textured wall, which move by more than half their spacing.
void windows(Shoot& s)
{
    const Mat wall = s.world;
    s.tile(Size(14, 22), Rect(3, 4, 8, 12), 0.7);
    const Rect facade(Point(s.margin, s.margin) + Point(s.size / 6), s.size * 2 / 3);
    s.world(facade).copyTo(wall(facade));
    s.world = wall;
    s.pan(s.velocity(8, 12));
    s.expose(1.5);
}

//! Many velocities match equally well. The truth is the slowest, which is the one that people see.
void chequers(Shoot& s)
{
    const int side = s.rng.uniform(6, 15);
    s.world.forEach<float>(
        [&](float& light, const int* at) { light = (at[0] / side + at[1] / side) % 2 ? 210 : 40; });
    GaussianBlur(s.world, s.world, Size(), 1);
    s.pan(s.velocity(0.5f, 2));
    s.expose(2);
}

//! It moves further than its own radius.
void ball(Shoot& s)
{
    const int radius = s.rng.uniform(9, 15);
    const Point flight(s.velocity(1.2f, 1.8f) * radius), centre(s.size / 2);
    s.pan(Point2f(), [&](Mat& frame, int time) {
        frame *= 0.7;
        circle(frame, centre + flight * time, radius, 250, FILLED);
    });
    s.result.truth = Scalar::all(NAN);
    circle(s.result.truth, centre, radius - 1, Scalar(flight.x, flight.y), FILLED);
    s.expose(1.5);
}

void subtitles(Shoot& s)
{
    const String words = someWords(s.rng, s.size.width / 22);
    Mat1b letters = s.blankMask(), outline = s.blankMask();
    const Point start(s.size.width / 12, s.size.height * 4 / 5);
    putText(letters, words, start, FONT_HERSHEY_SIMPLEX, 0.9, 255, 2);
    putText(outline, words, start, FONT_HERSHEY_SIMPLEX, 0.9, 255, 6);
    s.pan(s.velocity(4, 10), [&](Mat& frame, int) { frame.setTo(0, outline).setTo(255, letters); });
    s.result.truth = Scalar::all(0);
    s.forget(~letters);
    s.expose(1.5);
}

//! By a quarter of the frame's width.
void fastPan(Shoot& s)
{
    s.pan(s.velocity(0.249f, 0.251f) * s.size.width);
    s.expose(1.5);
}

std::vector<EverydayKind> allKinds()
{
    std::vector<EverydayKind> kinds = {{"repeated-frame", repeatedFrame},
                                       {"shaking", shaking},
                                       {"after-cut", afterCut},
                                       {"cut", cut},
                                       {"cut-to-black", cutToBlack},
                                       {"caption", caption},
                                       {"lamp", lamp},
                                       {"particles", particles},
                                       {"fill-value", fillValue},
                                       {"offset", offset},
                                       {"hot-pixels", hotPixels},
                                       {"text", text},
                                       {"windows", windows},
                                       {"chequers", chequers},
                                       {"ball", ball},
                                       {"subtitles", subtitles},
                                       {"fast-pan", fastPan}};
    for (const EverydayKind& kind : blankAndSensorKinds())
        kinds.push_back(kind);
    return kinds;
}

} // namespace

std::vector<String> everydayKinds()
{
    std::vector<String> names;
    for (const auto& kind : allKinds())
        names.emplace_back(kind.name);
    return names;
}

Sequence everydayScene(const String& kind, int seed, Size size)
{
    CV_CheckGE(std::min(size.width, size.height), 32, "an everyday scene needs a size of 32x32 or more");
    String allowed;
    for (const auto& known : allKinds())
    {
        if (kind == known.name)
        {
            Shoot shoot(seed, size);
            known.take(shoot);
            return shoot.result;
        }
        allowed += (allowed.empty() ? "" : ", ") + String(known.name);
    }
    CV_Error_(Error::StsBadArg, ("kind is '%s'; it must be one of %s", kind.c_str(), allowed.c_str()));
}

} // namespace stimuli
} // namespace optflow
} // namespace cv
