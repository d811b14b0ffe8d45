// SPDX-License-Identifier: Apache-2.0

// The dominant motion's warp, the moments of blocks, and the evidence against it.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! A value at each pixel of one block.
using Block = Matx<double, BLOCK_SIDE, BLOCK_SIDE>;

Block blockOf(const Planes& frame, int x, int y, int dx = 0, int dy = 0)
{
    Block block;
    for (int j = 0; j < BLOCK_SIDE; j++)
        for (int i = 0; i < BLOCK_SIDE; i++)
            block(j, i) = at(frame, BLOCK_SIDE * x + i + dx, BLOCK_SIDE * y + j + dy);
    return block;
}

Block slopesOf(const Planes& frame, int x, int y, int axis)
{
    return (blockOf(frame, x, y, 1 - axis, axis) - blockOf(frame, x, y, axis - 1, -axis)) * 0.5;
}

double meanOf(const Block& block)
{
    return block.ddot(Block::ones()) / (BLOCK_SIDE * BLOCK_SIDE);
}

double covariance(const Block& a, const Block& b)
{
    return meanOf(a.mul(b)) - meanOf(a) * meanOf(b);
}

double residualVariance(const Block& residual)
{
    return covariance(residual, residual) + ROUNDING_SHARE * squared(meanOf(residual));
}

//! What a regression of each row on the reference frame's leaves of the residual.
Planes withoutBands(const Planes& reference, const Planes& warped)
{
    Planes residuals = hostMaps(reference.size(), 1);
    for (int y = 0; y < reference.height(); y++)
    {
        const Mat light = reference.mat().row(y) - mean(reference.mat().row(y))[0],
                  change = warped.mat().row(y) - reference.mat().row(y);
        const double slope = light.dot(change) / (light.dot(light) + BAND_RIDGE * double(light.cols));
        residuals.mat().row(y) = change - mean(change)[0] - slope * light;
    }
    return residuals;
}

bool staysInside(double centre, double motion, int size)
{
    const auto beyond = [&](double position) { return Vec2d(1.5 - position, position - (size - 2.5)); };
    return beyond(centre + motion)[0] <= std::max(beyond(centre)[0], 0.) + 0.5 &&
           beyond(centre + motion)[1] <= std::max(beyond(centre)[1], 0.) + 0.5;
}

} // namespace

void dominantMotionBlocks(const Planes& reference, const Planes& warped, const Planes& blocks)
{
    forBlocks(blocks, [&](int x, int y) {
        const Block light = blockOf(reference, x, y), dx = slopesOf(reference, x, y, 0),
                    dy = slopesOf(reference, x, y, 1), own = blockOf(warped, x, y) - light;
        const double values[BLOCK_MOMENTS] = {covariance(dx, dx),
                                              covariance(dx, dy),
                                              covariance(dy, dy),
                                              meanOf(dx),
                                              meanOf(dy),
                                              meanOf(light),
                                              covariance(light, light),
                                              meanOf(own),
                                              residualVariance(own),
                                              covariance(own, light)};
        for (int map = 0; map < BLOCK_MOMENTS; map++)
            blocks.row(y, map)[x] = float(values[map]);
    });
}

void dominantMotionWarp(const Planes& unmoved, const Planes& source, const WarpKernel& kernel,
                        const BlockGrid& grid, const Planes& scene, const Planes& target)
{
    if (at(scene, SCENE_UNSETTLED, 0) == 0)
        return;
    const int r = grid.reduction;
    const Planes flow = hostMaps(source.size(), 2), warped = hostMaps(source.size(), 1);
    define(flow, [&](int x, int y, int k) {
        const int top = y / r / BLOCK_SIDE * BLOCK_SIDE;
        const double motion = r * flowAt(grid, homographyAt(scene),
                                         Vec2d((x + 0.5) / r - 0.5, top + 0.5 * (BLOCK_SIDE - 1)))[k];
        return k == 0 ? motion : std::rint(motion * WARP_ROW_STEPS) / WARP_ROW_STEPS;
    });
    warp(source, kernel, flow, warped);
    define(target, [&](int x, int y, int) {
        return homographyAt(scene) == Vec8d() ? at(unmoved, x, y)
                                              : mean(warped.mat()(Rect(r * x, r * y, r, r)))[0];
    });
}

void dominantMotionReversed(const Planes& scene, const Planes& target)
{
    Mat1f values = target.mat();
    scene.mat().copyTo(values);
    values.colRange(SCENE_HOMOGRAPHY, SCENE_CORRECTION) *= -1;
    values.colRange(SCENE_CORRECTION, SCENE_VALUES) = 0;
    values(SCENE_GAIN) = 0;
    values(SCENE_UNSETTLED) = float(values(SCENE_TRUST) > 0);
}

void dominantMotionResiduals(const Planes& reference, const Planes& warped, const Planes& blocks,
                             const BlockGrid& grid, const Planes& scene, const Planes& residuals)
{
    const bool exists = at(scene, SCENE_TRUST, 0) > 0;
    if (exists && at(scene, SCENE_UNSETTLED, 0) == 0)
        return;
    const Planes unbanded = withoutBands(reference, warped);
    forBlocks(blocks, [&](int x, int y) {
        const auto block = [&](int map) { return at(blocks, x, y, map); };
        const Vec2d centre = centreOf(x, y), w = flowAt(grid, homographyAt(scene), centre);
        const bool inside =
            exists && staysInside(centre[0], w[0], grid.width) && staysInside(centre[1], w[1], grid.height);
        const double gain = 1 + at(scene, SCENE_GAIN, 0);
        const Block r =
            (at(scene, SCENE_BANDED, 0) > 0 ? blockOf(unbanded, x, y)
                                            : blockOf(warped, x, y) - blockOf(reference, x, y) * gain) *
            (1 / gain);
        const double mean = meanOf(r), ownMean = block(BLOCK_OWN_MEAN);
        const auto bySlope = [&](int axis) {
            return meanOf(r.mul(slopesOf(reference, x, y, axis))) - meanOf(r) * block(BLOCK_SLOPE_X + axis);
        };
        const double values[RESIDUAL_MAPS] = {block(BLOCK_XX),
                                              block(BLOCK_XY),
                                              block(BLOCK_YY),
                                              bySlope(0),
                                              bySlope(1),
                                              residualVariance(r),
                                              mean,
                                              meanOf(r.mul(r)),
                                              ownMean,
                                              block(BLOCK_OWN_VARIANCE) + squared(ownMean),
                                              1,
                                              block(BLOCK_RELIABILITY)};
        for (int map = 0; map < RESIDUAL_MAPS; map++)
            residuals.row(y, map)[x] = inside || map == RESIDUAL_RELIABILITY ? float(values[map]) : 0.f;
    });
}

void dominantMotionVerdicts(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                            const Planes& scene, const Planes& verdicts)
{
    const double noise = at(scene, SCENE_NOISE, 0);
    forBlocks(blocks, [&](int x, int y) {
        const auto around = [&](int map) { return at(pooled, x, y, map); };
        const Matx22d slopes = slopeCovariance(pooled, x, y);
        const Vec2d correction = flowAt(grid, homographyAt(scene, SCENE_CORRECTION), centreOf(x, y)),
                    before = vectorAt(pooled, x, y, RESIDUAL_XT), pull = before + slopes * correction;
        const double change = (before + pull).dot(correction),
                     variance = std::max(around(RESIDUAL_VARIANCE) + change, 0.),
                     inside = around(RESIDUAL_INSIDE) + 1e-6;
        const double dominant = around(RESIDUAL_SQUARE) + change - squared(around(RESIDUAL_MEAN)) / inside,
                     own = std::max(around(RESIDUAL_OWN_SQUARE) - squared(around(RESIDUAL_OWN_MEAN)) / inside,
                                    0.);
        const double texture = trace(slopes), ownTexture = trace(slopeCovariance(blocks, x, y)),
                     weber = squared(WEBER_SHARE * clamped(at(blocks, x, y, BLOCK_LIGHT), 0, WEBER_LIMIT));
        const double expected = noise + weber + texture * at(scene, SCENE_MISMATCH, 0);
        const double distance = squared(
            norm(vectorAt(blocks, x, y, BLOCK_U) - flowAt(grid, homographyAt(scene), centreOf(x, y))));
        const double byShift =
            pull.dot((slopes + Matx22d::eye() * (0.05 * texture + 0.1 * noise)).inv() * pull);
        const double doubt = distance * squared(grid.pixel) + weber / (weber + texture + LEAST_VARIANCE);
        const bool unseen = around(RESIDUAL_INSIDE) < 0.9 && ownTexture > weber;
        const double better = (dominant - own) / (own + expected),
                     shifted = byShift / (std::max(variance - byShift, 0.) + weber * doubt + LEAST_VARIANCE);
        const double moves = std::max(ramp(better, BETTER_THRESHOLD), ramp(shifted, SHIFT_THRESHOLD));
        verdicts.row(y, VERDICT_AGAINST)[x] = float(
            std::max({moves, ramp(variance / expected, UNEXPLAINED_THRESHOLD),
                      unseen ? ramp(at(blocks, x, y, BLOCK_RELIABILITY), 0.1) * ramp(distance, 1) : 0}));
        verdicts.row(y, VERDICT_DISSENT)[x] = float(std::max(
            moves, ramp(byShift / (variance + weber * DISSENT_WEBER + LEAST_VARIANCE), DISSENT_THRESHOLD) *
                       ramp(distance, DISSENT_DISTANCE)));
        verdicts.row(y, VERDICT_TEXTURED)[x] =
            ownTexture + squared(norm(vectorAt(blocks, x, y, BLOCK_SLOPE_X))) >
                    BLANK_THRESHOLD * (noise + 0.1 * weber)
                ? 1
                : 0;
        verdicts.row(y, VERDICT_DISTANCE)[x] = float(distance);
    });
}

} // namespace reference
} // namespace opencv_test
