// SPDX-License-Identifier: Apache-2.0

// A camera that drives over a textured plane towards a wall.

#include "../precomp.hpp"
#include "random.hpp"
#include "sequence.hpp"

namespace cv {
namespace optflow {
namespace stimuli {

namespace {

//! Lengths are in camera heights.
struct Drive
{
    Point2f centre;
    float focalLength, wall;
    Point3f velocity;

    //! The point that a pixel shows, relative to the camera.
    Point3f seen(Point2f pixel, float time) const
    {
        const Point2f ray = (pixel - centre) / focalLength;
        const float toWall = wall - velocity.z * time;
        return Point3f(ray.x, ray.y, 1) * (ray.y * toWall > 1 ? 1 / ray.y : toWall);
    }

    Point2f pixelOf(Point3f point) const
    {
        return centre + Point2f(point.x, point.y) * (focalLength / point.z);
    }
};

} // namespace

Sequence groundPlane(int seed, const SceneOptions& options)
{
    Sequence sequence = bioflow::emptySequence(options.size, options.frames);
    RNG rng = bioflow::seededRandom(seed);
    const Mat texture = bioflow::randomTexture(rng, Size(768, 768));
    const float width = float(options.size.width), height = float(options.size.height);
    Drive drive{};
    drive.centre = Point2f(width * rng.uniform(0.4f, 0.6f), height * rng.uniform(0.3f, 0.45f));
    drive.focalLength = width * rng.uniform(0.6f, 0.9f);
    const float below = height - drive.centre.y, nearest = drive.focalLength / below;
    drive.velocity.z = nearest * options.speed / (below + options.speed);
    drive.velocity.x = drive.velocity.z * rng.uniform(-0.2f, 0.2f);
    drive.wall = 6 * nearest + drive.velocity.z * float(options.frames);

    // Each pixel averages several rays, since the distant ground is much finer than the pixels.
    const int rays = 3;
    const float texelsPerUnit = 0.4f * below;
    Mat2f places(options.size * rays);
    Mat fine, frame, grain(options.size, CV_32F);
    for (int t = 0; t < options.frames; t++)
    {
        const float time = float(t - sequence.reference);
        places.forEach([&](Vec2f& place, const int* at) {
            const Point2f pixel((float(at[1]) + 0.5f) / rays - 0.5f, (float(at[0]) + 0.5f) / rays - 0.5f);
            const Point3f point = drive.seen(pixel, time) + drive.velocity * time;
            place = Vec2f(point.x, point.z - point.y) * texelsPerUnit;
        });
        remap(texture, fine, places, noArray(), INTER_LINEAR, BORDER_REFLECT);
        resize(fine, frame, options.size, 0, 0, INTER_AREA);
        rng.fill(grain, RNG::NORMAL, 0, options.noise / 2);
        add(frame, grain, sequence.frames[t], noArray(), CV_8U);
    }
    sequence.truth.forEach<Vec2f>([&](Vec2f& flow, const int* at) {
        const Point2f pixel = Point(at[1], at[0]);
        flow = drive.pixelOf(drive.seen(pixel, 0) - drive.velocity) - pixel;
    });
    return sequence;
}

} // namespace stimuli
} // namespace optflow
} // namespace cv
