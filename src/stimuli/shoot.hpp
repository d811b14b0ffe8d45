// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_SHOOT_HPP
#define OPENCV_BIOFLOW_STIMULI_SHOOT_HPP

// What the everyday scenes are made with.

#include "random.hpp"
#include "sequence.hpp"

#include <functional>

namespace cv {
namespace optflow {
namespace stimuli {

//! A textured world, and the three frames that are taken of it.
struct Shoot
{
    Shoot(int seed, Size frameSize)
        : rng(bioflow::seededRandom(seed)), size(frameSize), margin(size.width / 3 + 32),
          world(bioflow::randomTexture(rng, size + Size(2, 2) * margin)),
          result(bioflow::emptySequence(size, 3))
    {
    }

    Point2f velocity(float slowest, float fastest)
    {
        const float speed = rng.uniform(slowest, fastest), angle = rng.uniform(0.f, float(CV_2PI));
        return Point2f(std::cos(angle), std::sin(angle)) * speed;
    }

    Mat view(Point2f shift) const
    {
        Mat frame;
        warpAffine(world, frame, Matx23f(1, 0, shift.x - float(margin), 0, 1, shift.y - float(margin)), size,
                   INTER_LANCZOS4, BORDER_REFLECT);
        return frame;
    }

    //! The whole world moves steadily. edit(frame, time) may then change each frame.
    void pan(Point2f shift, const std::function<void(Mat&, int)>& edit = nullptr)
    {
        result.truth = Scalar(shift.x, shift.y);
        for (int time = -1; time <= 1; time++)
        {
            result.frames[time + 1] = view(shift * time);
            if (edit)
                edit(result.frames[time + 1], time);
        }
    }

    void expose(double noise, int depth = CV_8U)
    {
        Mat grain(size, CV_32F);
        for (Mat& frame : result.frames)
        {
            rng.fill(grain, RNG::NORMAL, 0, noise);
            Mat(frame + grain).convertTo(frame, depth);
        }
    }

    //! The world becomes the same picture in each cell of a grid.
    void tile(Size cell, Rect bright, double blur)
    {
        Mat one(cell, CV_32F, Scalar(50));
        one(bright) = 200;
        world = repeat(one, divUp(world.rows, cell.height), divUp(world.cols, cell.width));
        GaussianBlur(world, world, Size(), blur);
    }

    Rect rowsFrom(double share) const
    {
        const int top = int(size.height * share);
        return {0, top, size.width, size.height - top};
    }
    void forget(const Mat& mask) { result.truth.setTo(Scalar::all(NAN), mask); }
    Mat1b blankMask() const { return Mat1b(size, uchar(0)); }

    RNG rng;
    Size size;
    int margin;
    Mat world;
    Sequence result;
};

struct EverydayKind
{
    const char* name;
    void (*take)(Shoot&);
};

//! Blank regions, and faults of the sensor.
std::vector<EverydayKind> blankAndSensorKinds();

} // namespace stimuli
} // namespace optflow
} // namespace cv

#endif
