// SPDX-License-Identifier: Apache-2.0

// The view's offset from each waiting frame is chosen so that the steady picture accelerates least. A steady
// pan then costs nothing, and is followed without lag. A barrier keeps the view inside the frame.

#include "../precomp.hpp"
#include "camera_path.hpp"
#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

//! The shares of the crop that a change of scale and a turn may use. The shift has what they leave.
const double ZOOM_SHARE = 0.25, TURN_SHARE = 0.45;
const int NEWTON_STEPS = 30;
//! Any speed of the steady picture pulls as hard as the barrier does on so many views at their limit. So a
//! camera that only wanders gives a picture at rest. Below the next share of the limit, speed counts less.
const double PULL_TO_REST = 4, SLOW_SHARE = 0.002;

//! A linear function of the offsets x: given - rows x.
struct Residual
{
    Mat1d rows, given;
};

//! Minimises |acceleration|^2 + pull * (c |speed|_1 - sum(limit^2 log(1 - x^2 / limit^2))) by Newton's
//! method.
Mat1d withinLimits(const Residual& acceleration, const Residual& speed, const Mat1d& limits, double pull)
{
    const Mat1d normal = acceleration.rows.t() * acceleration.rows,
                right = acceleration.rows.t() * acceleration.given;
    const double limit = mean(limits)[0];
    Mat1d x = Mat1d::zeros(limits.size()), step;
    for (int round = 0; round < NEWTON_STEPS; round++)
    {
        const Mat1d speeds = speed.given - speed.rows * x;
        Mat1d curvature = normal.clone(), descent = right - normal * x;
        for (int i = 0; i < x.rows; i++)
        {
            const double weight = PULL_TO_REST * pull * limit / std::hypot(speeds(i), SLOW_SHARE * limit);
            // A speed depends on its own offset and the one before.
            for (int j = std::max(i - 1, 0); j <= i; j++)
            {
                descent(j) += weight * speed.rows(i, j) * speeds(i);
                for (int k = std::max(i - 1, 0); k <= i; k++)
                    curvature(j, k) += weight * speed.rows(i, j) * speed.rows(i, k);
            }
            const double used = std::pow(x(i) / limits(i), 2);
            descent(i) -= pull * x(i) / (1 - used);
            curvature(i, i) += pull * (1 + used) / std::pow(1 - used, 2);
        }
        solve(curvature, descent, step, DECOMP_CHOLESKY);
        // At most half of the way to any limit.
        double share = 1;
        for (int i = 0; i < x.rows; i++)
            share = std::min(share, std::abs((std::copysign(limits(i), step(i)) - x(i)) / 2) /
                                        (std::abs(step(i)) + 1e-30));
        x += step * share;
        if (norm(step / limits, NORM_INF) < 1e-4)
            break;
    }
    return x;
}

} // namespace

CameraPath::CameraPath(Size frame, double crop, double smoothing)
    : half_(frame.width / 2., frame.height / 2.), crop_(crop), smoothing_(smoothing), steps_(1)
{
}

//! A shear or a tilt is left out, since undoing it would bend a scene that has depth.
void CameraPath::add(const Matx33d& camera)
{
    const Complex centre = half_ - Complex(0.5, 0.5);
    Complex factor, shift;
    for (const Complex& from : {half_ / 2., -half_ / 2., std::conj(half_) / 2., -std::conj(half_) / 2.})
    {
        const Point2d moved = shiftUnder(camera, Point2d((centre + from).real(), (centre + from).imag()));
        factor += Complex(moved.x, moved.y) / from / 4.;
        shift += Complex(moved.x, moved.y) / 4.;
    }
    steps_.push_back({std::abs(1. + factor) > 1e-3 ? std::log(1. + factor) : 0., shift});
}

//! The offsets, where the steady picture's step into a frame is that given, plus the last offset, minus its
//! own.
CameraPath::Series CameraPath::smoothest(const Series& steps, const Series& limits,
                                         const Complex& lastStep) const
{
    const int count = int(steps.size());
    // A step takes two frames, and a change of step three.
    const int firstStep = taken_ > 0 ? 0 : 1, firstChange = taken_ > 1 ? 0 : firstStep + 1;
    Mat1d parts[2];
    for (int part = 0; part < 2; part++)
    {
        const auto of = [&](const Complex& value) { return part == 0 ? value.real() : value.imag(); };
        Residual speed{Mat1d::zeros(count, count), Mat1d::zeros(count, 1)},
            acceleration{speed.rows.clone(), speed.given.clone()};
        Mat1d bounds(count, 1);
        for (int i = 0; i < count; i++)
            bounds(i) = of(limits[i]);
        for (int i = firstStep; i < count; i++)
        {
            for (int back = 0; back <= std::min(i, 1); back++)
                speed.rows(i, i - back) = back == 1 ? -1 : 1;
            speed.given(i) = of(steps[i]);
        }
        for (int i = firstChange; i < count; i++)
        {
            for (int back = 0; back <= std::min(i, 2); back++)
                acceleration.rows(i, i - back) = back == 1 ? -2 : 1;
            acceleration.given(i) = of(steps[i] - (i == 0 ? lastStep : steps[i - 1]));
        }
        parts[part] = withinLimits(acceleration, speed, bounds, std::pow(smoothing_, -4));
    }
    Series offsets(count);
    for (int i = 0; i < count; i++)
        offsets[i] = {parts[0](i), parts[1](i)};
    return offsets;
}

//! Half the width and the height of what the view covers.
CameraPath::Complex CameraPath::reachOf(const Complex& spin) const
{
    const Complex factor = std::exp(spin) * (1 - crop_);
    const double along = std::abs(factor.real()), across = std::abs(factor.imag());
    return {along * half_.real() + across * half_.imag(), along * half_.imag() + across * half_.real()};
}

Matx23d CameraPath::takeView()
{
    const size_t count = steps_.size();
    const double aspect = std::max(half_.real() / half_.imag(), half_.imag() / half_.real());
    Series turns(count), shifts(count), limits(count, Complex(ZOOM_SHARE, TURN_SHARE / aspect) * crop_);
    for (size_t i = 0; i < count; i++)
        turns[i] = steps_[i].spin + (i == 0 ? view_.spin : 0.);
    const Series spins = smoothest(turns, limits, steadyStep_.spin);
    for (size_t i = 0; i < count; i++)
    {
        // The camera's turn carries the view's centre along, and the view's turn that of the camera.
        shifts[i] = (steps_[i].shift + (std::exp(steps_[i].spin) - 1.) * view_.shift) / std::exp(spins[i]) +
                    (i == 0 ? view_.shift : 0.);
        limits[i] = half_ - reachOf(spins[i]);
    }
    view_ = {spins[0], smoothest(shifts, limits, steadyStep_.shift)[0]};
    steadyStep_ = {turns[0] - view_.spin, shifts[0] - view_.shift};
    steps_.pop_front();
    taken_++;

    const Complex factor = std::exp(view_.spin) * (1 - crop_), centre = half_ - Complex(0.5, 0.5),
                  origin = centre + view_.shift - factor * centre;
    return {factor.real(), -factor.imag(), origin.real(), factor.imag(), factor.real(), origin.imag()};
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
