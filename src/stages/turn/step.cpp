// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "step.hpp"
#include "../dominant_motion/camera_motion.hpp"

#include <array>
#include <complex>

namespace cv {
namespace bioflow {

namespace {

//! Along the longer side.
const int SAMPLES = 24;
//! The spiral cells are asked if the matches have a smaller mean weight.
const double AMPLE_SUPPORT = 0.3;
//! The other stages follow a smaller turn in radians, or change of scale, by themselves.
const double LEAST_STRAIN = 0.06;
//! The copy is made again while the matches put a corner off by more than this share of the diagonal.
const double SETTLED_SHARE = 0.015;
const int TURN_ROUNDS = 3;
//! Undoing a turn must multiply the clarity by this factor, and add the next.
const double CLARITY_FACTOR = 1.05;
const double LEAST_CLARITY = 0.01;
//! A homography is not believed if it changes the scale anywhere in the frame by more than this.
const double LARGEST_SCALE = 4;
//! The odds of being hidden, for a pixel that leaves the frame.
const float SURELY_HIDDEN = 4.f;

//! How much the similarity that fits the flow best turns and zooms.
double strainOf(const Mat1f& u, const Mat1f& v, const Mat1f& weights)
{
    double total = 1e-9, spread = 0;
    std::complex<double> places, motions, products;
    for (int y = 0; y < u.rows; y++)
        for (int x = 0; x < u.cols; x++)
        {
            const double weight = weights(y, x);
            const std::complex<double> place(x, y), motion(u(y, x), v(y, x));
            total += weight;
            places += weight * place;
            motions += weight * motion;
            products += weight * std::conj(place) * motion;
            spread += weight * std::norm(place);
        }
    return std::abs(products - std::conj(places) * motions / total) /
           (spread - std::norm(places) / total + 1);
}

//! The same for a homography, at a point.
double strainOf(const Matx33d& h, Point2d point)
{
    const Vec3d to = h * Vec3d(point.x, point.y, 1);
    const auto slope = [&](int i, int j) { return (h(i, j) - h(2, j) * to[i] / to[2]) / to[2]; };
    return std::hypot((slope(0, 0) + slope(1, 1)) / 2 - 1, (slope(1, 0) - slope(0, 1)) / 2);
}

//! The factor on lengths at a point. It is NaN where the homography mirrors.
double scaleOf(const Matx33d& h, Point2d point)
{
    return std::sqrt(determinant(h) / std::pow((h * Vec3d(point.x, point.y, 1))[2], 3));
}

Point2d middleOf(Size size)
{
    return Point2d(size.width - 1, size.height - 1) / 2;
}

std::array<Point2d, 4> cornersOf(Size size)
{
    return {{Point(), Point(size.width, 0), Point(0, size.height), Point(size)}};
}

bool isPlausible(const Matx33d& motion, Size size)
{
    const auto corners = cornersOf(size);
    return std::all_of(corners.begin(), corners.end(), [&](Point2d corner) {
        return std::abs(std::log(scaleOf(motion, corner))) < std::log(LARGEST_SCALE);
    });
}

bool isSettled(const Matx33d& rest, Size size)
{
    const auto corners = cornersOf(size);
    return std::all_of(corners.begin(), corners.end(), [&](Point2d corner) {
        const Point3d to = rest * corner;
        return norm(Point2d(to.x, to.y) / to.z - corner) < SETTLED_SHARE * norm(corners.back());
    });
}

} // namespace

Window TurnStage::search(const Window& window, const Planes& initial)
{
    Pyramid &reference = *window.frames[window.reference], &next = *window.frames[window.reference + 1];
    matches_.startSearch(reference, next, initial);
    sample(reference[0].luminance.size());
    motion_ = guess(reference, next);
    if (hasTurned() && !tryTurn(reference, next))
    {
        motion_ = Matx33d::eye();
        matches_.startSearch(reference, next, initial);
    }
    matches_.finishSearch(reference, hasTurned() ? turned_ : next);
    return hasTurned() ? Window{{&reference, &turned_}, 2, 0, false} : window;
}

bool TurnStage::tryTurn(const Pyramid& reference, const Pyramid& next)
{
    const Size size = reference[0].luminance.size();
    const double needed = CLARITY_FACTOR * sample_.clarity + LEAST_CLARITY;
    for (int round = 1;; round++)
    {
        searchTurned(reference, next);
        sample(size);
        const Matx33d rest = round < TURN_ROUNDS ? fitted(size) : Matx33d::eye();
        if (isSettled(rest, size) || !isPlausible(motion_ * rest, size))
            return sample_.clarity > needed && strainOf(motion_, middleOf(size)) >= LEAST_STRAIN;
        motion_ = motion_ * rest;
    }
}

void TurnStage::sample(Size finest)
{
    Backend& kernels = workspace_.kernels();
    const int longer = std::max(finest.width, finest.height);
    const Size size(divUp(finest.width * SAMPLES, longer), divUp(finest.height * SAMPLES, longer));
    workspace_.created(sampled_, size, SAMPLED_MAPS);
    matches_.flow(sampled_.slice(SAMPLED_U, 2));
    matches_.votes(VOTE_WEIGHT, sampled_.slice(SAMPLED_WEIGHT));
    matches_.votes(VOTE_CLARITY, sampled_.slice(SAMPLED_CLARITY));
    // One map, so that a device is waited for once.
    sample_.maps.create(size.height * sampled_.count(), size.width);
    kernels.emit(sampled_.asOneMap(), Resampling(), sample_.maps);

    sample_.clarity = mean(sample_[SAMPLED_CLARITY])[0];
    sample_.strain = strainOf(sample_[SAMPLED_U], sample_[SAMPLED_V], sample_[SAMPLED_WEIGHT]);
}

Matx33d TurnStage::fitted(Size finest) const
{
    // Each sample stands for one block.
    const Size size = sampled_.size() * BLOCK_SIDE;
    const Mat1f u = sample_[SAMPLED_U] * BLOCK_SIDE, v = sample_[SAMPLED_V] * BLOCK_SIDE;
    const float rest[8] = {};
    return scaling(size, finest) *
           cameraMotionOf({{size.width, size.height, 1, 1.f}, u, v, sample_[SAMPLED_WEIGHT], Mat1f()}, rest) *
           scaling(finest, size);
}

Matx33d TurnStage::guess(const Pyramid& reference, const Pyramid& next)
{
    const Size size = reference[0].luminance.size();
    const bool isLost = mean(sample_[SAMPLED_WEIGHT])[0] < AMPLE_SUPPORT;
    for (int level = 0; isLost && level <= matches_.coarsestLevel(reference); level++)
    {
        const Planes& small = reference[level].luminance;
        if (!SpiralCells::suits(small.size()))
            continue;
        const Matx33d spiral = spiralCells_.preferred(small, next[level].luminance);
        if (spiral != Matx33d::eye())
            return scaling(small.size(), size) * spiral * scaling(size, small.size());
        break;
    }
    const Matx33d motion = sample_.strain >= LEAST_STRAIN ? fitted(size) : Matx33d::eye();
    return isPlausible(motion, size) && strainOf(motion, middleOf(size)) >= LEAST_STRAIN ? motion
                                                                                         : Matx33d::eye();
}

void TurnStage::searchTurned(const Pyramid& reference, const Pyramid& next)
{
    Backend& kernels = workspace_.kernels();
    const auto flowOn = [&](const Level& level) -> const Planes& {
        return along(Planes(), level.luminance.size(), Matx33d::eye(), motion_);
    };
    turned_.resize(next.size());
    for (size_t index = 0; index < next.size(); index++)
    {
        workspace_.created(turned_[index].luminance, next[index].luminance.size(), 1);
        turned_[index].kernel = WarpKernel::spline(0);
    }
    const Planes& luminance = turned_[0].luminance;
    kernels.warp(next[0].warpSource(), next[0].kernel, flowOn(next[0]), luminance);
    kernels.turnMarkLost(flow_, next[0].present, NAN, luminance);
    missingPixels_.fill(luminance, false, luminance);
    complete_(turned_);
    for (size_t index = 0; index < next.size(); index++)
    {
        const Planes& chroma = next[index].chroma;
        Level& level = turned_[index];
        level.exposure = next[index].exposure;
        level.chroma.forget();
        if (level.exposure.empty() || chroma.empty())
            continue;
        workspace_.created(level.chroma, chroma.size(), 2);
        flowOn(level);
        for (int map = 0; map < 2; map++)
            kernels.warp(chroma.slice(map), level.kernel, flow_, level.chroma.slice(map));
    }
    matches_.startSearch(reference, turned_, Planes());
}

const Planes& TurnStage::along(const Planes& flow, Size size, const Matx33d& before, const Matx33d& after)
{
    const Matx33d shrinking = scaling(turned_[0].luminance.size(), size);
    TurnPath path{};
    std::copy_n(Matx33f(shrinking * before * shrinking.inv()).val, 9, path.before);
    std::copy_n(Matx33f(shrinking * after * shrinking.inv()).val, 9, path.after);
    workspace_.kernels().turnFlow(flow, path, workspace_.created(flow_, size, 2));
    return flow_;
}

const Planes& TurnStage::forward(const Planes& flow)
{
    return hasTurned() ? along(flow, flow.size(), Matx33d::eye(), motion_) : flow;
}

const Planes& TurnStage::backward(const Planes& flow)
{
    return hasTurned() ? along(flow, flow.size(), motion_.inv(), Matx33d::eye()) : flow;
}

Matx33d TurnStage::motionAt(int reduction) const
{
    const Matx33d growth = scaling(Size(1, 1), Size(reduction, reduction));
    return hasTurned() ? growth * motion_ * growth.inv() : motion_;
}

void TurnStage::correct(const Planes& uncertainty, const Planes& flow)
{
    if (!hasTurned())
        return;
    Backend& kernels = workspace_.kernels();
    const Mat1f zoom(1, 1, float(scaleOf(motion_, middleOf(flow.size()))));
    kernels.load(zoom, workspace_.created(reduced_, zoom.size(), 1));
    kernels.scale(reduced_, Resampling(), uncertainty.slice(UNCERTAINTY_ERROR));
    workspace_.resize(forward(flow), workspace_.created(reduced_, uncertainty.size(), 2), true);
    kernels.turnMarkLost(reduced_, Planes(), SURELY_HIDDEN, uncertainty.slice(UNCERTAINTY_HIDDEN));
}

} // namespace bioflow
} // namespace cv
