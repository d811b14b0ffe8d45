// SPDX-License-Identifier: Apache-2.0

// The dominant motion's kernels that sum over the whole frame.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

class WeightedMean
{
public:
    void add(double weight, double value)
    {
        sum_ += weight * value;
        weight_ += weight;
    }
    double with(double extraWeight) const { return sum_ / (weight_ + extraWeight); }
    double weight() const { return weight_; }

private:
    double sum_ = 0, weight_ = 0;
};

//! Weighted least squares for a change of the homography.
class Fit
{
public:
    //! pull is the weight times the wanted change of the flow.
    void add(const BlockGrid& grid, const Vec2d& pixel, const Matx22d& weight, const Vec2d& pull)
    {
        const Matx<double, 2, 8> jacobian = jacobianAt(grid, pixel);
        normal_ += jacobian.t() * weight * jacobian;
        right_ += jacobian.t() * pull;
    }

    //! What the first six parameters of a change take from the residual.
    double affineGain(const Vec8d& change) const
    {
        return right_.get_minor<6, 1>(0, 0).dot(change.get_minor<6, 1>(0, 0));
    }

    Vec8d improve(const Vec8d& old, double significance, double shiftSignificance) const
    {
        const Matx88d normal = normal_ + Matx88d::eye() * (5e-5 * (normal_(0, 0) + normal_(3, 3)) + 1e-9);
        const Vec8d full = old + normal.solve(right_, DECOMP_CHOLESKY), pull = normal * full;
        const Vec2d w =
            Matx22d(normal(0, 0), normal(0, 3), normal(3, 0), normal(3, 3)).inv() * Vec2d(pull[0], pull[3]);
        const Vec8d shift(w[0], 0, 0, w[1], 0, 0, 0, 0);
        const auto shrunk = [&](const Vec8d& part, double least) {
            return part * std::max(1 - least / (part.dot(normal * part) + 1e-20), 0.);
        };
        return shrunk(shift, shiftSignificance) + shrunk(full - shift, significance);
    }

private:
    using Matx88d = Matx<double, 8, 8>;
    Matx88d normal_;
    Vec8d right_;
};

struct FlowSample
{
    Point place; //!< on the lattice
    Vec2d pixel, flow;
    double weight;

    double distanceTo(const Vec2d& velocity) const
    {
        return norm(flow - velocity) / (1 + LOOSENESS * (1 - std::sqrt(weight)));
    }
};

double roughSpeed(const Vec8d& p)
{
    return std::sqrt(0.3 * p.dot(p) + 0.7 * (squared(p[0]) + squared(p[3])));
}

double tukey(double distance)
{
    return squared(std::max(1 - squared(distance), 0.));
}

double toleranceOf(const Vec2d& velocity)
{
    return SUPPORT_TOLERANCE + SUPPORT_PER_SPEED * norm(velocity);
}

bool touchesBar(const Planes& bars, const BlockGrid& grid, Point block)
{
    const int side = BLOCK_SIDE * grid.reduction, width = grid.width * grid.reduction,
              height = grid.height * grid.reduction;
    const int x = std::min(block.x * side + side / 2, width - 1),
              y = std::min(block.y * side + side / 2, height - 1);
    const int depths[BAR_SIDES] = {x, width - x, y, height - y};
    for (int which = 0; which < BAR_SIDES; which++)
    {
        const double length = at(bars, which < BAR_TOP ? y : x, which);
        if (length > 0 && depths[which] < length + 1.5 * side)
            return true;
    }
    return false;
}

std::vector<FlowSample> samplesOf(const Planes& blocks, const Planes& bars, const BlockGrid& grid,
                                  double related)
{
    const int spacing = divUp(std::max(blocks.width(), blocks.height()), SAMPLE_COLUMNS);
    Mat1d weights(blocks.size());
    forBlocks(blocks, [&](int x, int y) {
        weights(y, x) =
            at(blocks, x, y, BLOCK_RELIABILITY) * std::max(at(blocks, x, y, BLOCK_PRESENCE), related);
    });
    std::vector<FlowSample> samples;
    for (int y = 0; y < blocks.height(); y += spacing)
        for (int x = 0; x < blocks.width(); x += spacing)
        {
            Point best;
            double weight = 0;
            minMaxLoc(weights(Rect(x, y, spacing, spacing) & Rect(Point(), blocks.size())), nullptr, &weight,
                      nullptr, &best);
            best += Point(x, y);
            const Vec2d fine = vectorAt(blocks, best.x, best.y, BLOCK_U),
                        coarse = vectorAt(blocks, best.x, best.y, BLOCK_COARSE_U);
            samples.push_back(
                {Point(x, y) / spacing, centreOf(best.x, best.y),
                 weight > FINE_RELIABILITY || norm(fine - coarse) < COARSE_TOLERANCE ? fine : coarse,
                 touchesBar(bars, grid, best) ? 0 : weight});
        }
    return samples;
}

Vec2d bestIn(const std::vector<FlowSample>& samples, int region)
{
    const Point size = samples.back().place + Point(1, 1),
                place(region % REGION_COLUMNS, region / REGION_COLUMNS);
    const auto corner = [&](int step) {
        return Point((place.x + step) * size.x / REGION_COLUMNS, (place.y + step) * size.y / REGION_ROWS);
    };
    FlowSample best{};
    for (const FlowSample& sample : samples)
        if (Rect(corner(0), corner(1)).contains(sample.place) && sample.weight > best.weight)
            best = sample;
    return best.flow;
}

double dominanceOf(const std::vector<FlowSample>& samples, const BlockGrid& grid, const Vec2d& velocity)
{
    Matx33d moments;
    double total = 1e-9;
    for (const FlowSample& sample : samples)
    {
        const Vec3d place(sample.pixel[0], sample.pixel[1], 1);
        moments +=
            place * place.t() * (sample.weight * tukey(sample.distanceTo(velocity) / toleranceOf(velocity)));
        total += sample.weight;
    }
    const Matx33d means = moments * (1 / (moments(2, 2) + 1e-9));
    const Vec2d centre(means(0, 2), means(1, 2));
    const Matx22d extent = (means.get_minor<2, 2>(0, 0) - centre * centre.t()) * 12;
    const double area = std::sqrt(std::max(determinant(extent), 0.)) / (grid.width * grid.height),
                 length = trace(extent) / (squared(grid.width) + squared(grid.height));
    return (clamped(std::max(area, STRIP_SHARE * length), 0, 1) + 0.05) *
           std::pow(moments(2, 2) / total, 0.25);
}

} // namespace

void dominantMotionSurvey(const Planes& blocks, const Planes& scene)
{
    const auto texture = [&](int x, int y) { return trace(slopeCovariance(blocks, x, y)); };
    const auto typicalResidual = [&](double ceiling) {
        WeightedMean levels;
        forBlocks(blocks, [&](int x, int y) {
            levels.add(texture(x, y) > 0,
                       std::log(std::min(at(blocks, x, y, BLOCK_OWN_VARIANCE) + LEAST_VARIANCE, ceiling)));
        });
        return std::exp(levels.with(levels.weight() == 0));
    };
    const double roughNoise = typicalResidual(DBL_MAX);
    double byLight = 0, ofLight = 1, unexplained = CHANCE_BLOCKS * roughNoise, allSignal = unexplained;
    forBlocks(blocks, [&](int x, int y) {
        const double signal = ramp(texture(x, y) / roughNoise, SIGNAL_THRESHOLD),
                     own = at(blocks, x, y, BLOCK_OWN_VARIANCE),
                     variance = at(blocks, x, y, BLOCK_LIGHT_VARIANCE);
        const double weight = signal * variance / squared(own + roughNoise + GAIN_TOLERANCE * variance);
        byLight += weight * at(blocks, x, y, BLOCK_OWN_BY_LIGHT);
        ofLight += weight * variance;
        unexplained += signal * std::min(own, variance);
        allSignal += signal * variance;
    });
    const double gain = clamped(byLight / ofLight, -LARGEST_GAIN, LARGEST_GAIN);
    forBlocks(blocks, [&](int x, int y) {
        const auto block = [&](int map) -> float& { return blocks.row(y, map)[x]; };
        block(BLOCK_OWN_MEAN) = float((block(BLOCK_OWN_MEAN) - gain * block(BLOCK_LIGHT)) / (1 + gain));
        block(BLOCK_OWN_VARIANCE) =
            float(std::max(block(BLOCK_OWN_VARIANCE) - 2 * gain * block(BLOCK_OWN_BY_LIGHT) +
                               gain * gain * block(BLOCK_LIGHT_VARIANCE),
                           0.) /
                  squared(1 + gain));
    });
    const double noise = typicalResidual(typicalResidual(DBL_MAX));
    WeightedMean mismatches;
    forBlocks(blocks, [&](int x, int y) {
        const double signal = ramp(texture(x, y) / noise, SIGNAL_THRESHOLD),
                     own = at(blocks, x, y, BLOCK_OWN_VARIANCE);
        const double corner =
            std::max(determinant(slopeCovariance(blocks, x, y)), 0.) / (texture(x, y) + 1e-6);
        blocks.row(y, BLOCK_SIGNAL)[x] = float(signal);
        blocks.row(y, BLOCK_RELIABILITY)[x] = float(signal * squared(corner / (corner + own + noise)));
        mismatches.add(signal, std::log(own / (texture(x, y) + noise) + LEAST_VARIANCE));
    });
    const double values[SCENE_VALUES] = {noise, gain, std::exp(mismatches.with(0.1)),
                                         1 - ramp(unexplained / allSignal, RELATED_SHARE, UNRELATED_SHARE)};
    define(scene, [&](int i, int, int) { return values[i]; });
}

void dominantMotionFit(const Planes& blocks, const Planes& bars, const BlockGrid& grid, const Planes& scene)
{
    const std::vector<FlowSample> samples = samplesOf(blocks, bars, grid, at(scene, SCENE_RELATED, 0));
    double totalWeight = 0;
    for (const FlowSample& sample : samples)
        totalWeight += sample.weight;
    const bool isSparse = totalWeight < SPARSE_WEIGHT;
    Vec2d winner;
    double best = std::max<double>(REST_PRIOR * dominanceOf(samples, grid, winner),
                                   isSparse ? SPARSE_REST_SCORE : REST_SCORE);
    bool isRest = true;
    for (int region = 0; region < REGION_COLUMNS * REGION_ROWS; region++)
        if (dominanceOf(samples, grid, bestIn(samples, region)) > best)
        {
            winner = bestIn(samples, region);
            best = dominanceOf(samples, grid, winner);
            isRest = false;
        }
    float* values = scene.row(0);
    if (best <= (isSparse ? SPARSE_REST_SCORE : REST_SCORE))
    {
        values[SCENE_TRUST] = values[SCENE_UNSETTLED] = 1;
        values[SCENE_SUPPORT] = 0;
        std::fill_n(values + SCENE_HOMOGRAPHY, 8, 0.f);
        return;
    }
    Vec8d motion(winner[0], 0, 0, winner[1], 0, 0, 0, 0);
    for (int round = 0; round < FIT_ROUNDS; round++)
    {
        const double tolerance = std::max(
            toleranceOf(winner) * std::pow(TOLERANCE_DECAY, std::max(round - 1, 0)), SUPPORT_TOLERANCE / 2.);
        Fit fit;
        for (const FlowSample& sample : samples)
        {
            const Vec2d flow = flowAt(grid, motion, sample.pixel);
            const double weight = sample.weight * tukey(sample.distanceTo(flow) / tolerance);
            fit.add(grid, sample.pixel, Matx22d::eye() * weight, (sample.flow - flow) * weight);
        }
        motion = fit.improve(motion, SAMPLE_SIGNIFICANCE, 0);
    }
    WeightedMean loose, close;
    for (const FlowSample& sample : samples)
    {
        const Vec2d flow = flowAt(grid, motion, sample.pixel);
        loose.add(sample.weight, sample.distanceTo(flow) < SUPPORT_TOLERANCE);
        close.add(sample.weight, norm(sample.flow - flow) < CLOSE_TOLERANCE);
    }
    values[SCENE_TRUST] =
        isRest && (isSparse || std::hypot(motion[0], motion[3]) < REST_SPEED)
            ? 1.f
            : float(ramp((isSparse ? loose : close).with(1e-9), LEAST_SHARE, FULL_SHARE) *
                    ramp(loose.weight(),
                         values[SCENE_RELATED] > 0.5 ? LEAST_RELATED_WEIGHT : LEAST_UNRELATED_WEIGHT));
    values[SCENE_SUPPORT] = float(loose.with(1e-9) * loose.weight());
    values[SCENE_UNSETTLED] = values[SCENE_TRUST] > 0 ? 1 : 0;
    for (int i = 0; i < 8; i++)
        values[SCENE_HOMOGRAPHY + i] = roughSpeed(motion) > UNWARPED_MOTION ? float(motion[i]) : 0.f;
}

void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                          const Planes& scene)
{
    float* values = scene.row(0);
    if (values[SCENE_UNSETTLED] == 0)
        return;
    const Vec8d old = homographyAt(scene);
    const double noise = values[SCENE_NOISE];
    double residual = 0;
    Fit fit;
    forBlocks(blocks, [&](int x, int y) {
        const auto block = [&](int map) { return at(blocks, x, y, map); };
        const double variance = at(residuals, x, y, RESIDUAL_VARIANCE),
                     distance = norm(vectorAt(blocks, x, y, BLOCK_U) - flowAt(grid, old, centreOf(x, y)));
        const double weight =
            block(BLOCK_SIGNAL) * std::max<double>(block(BLOCK_PRESENCE), values[SCENE_RELATED]) *
            tukey(distance / REFINING_TOLERANCE) /
            (1 + squared(variance / 2 / (block(BLOCK_OWN_VARIANCE) + noise))) / (variance + noise);
        if (y % (1 + blocks.height() / REFINING_ROWS) != 0)
            return;
        fit.add(grid, centreOf(x, y), slopeCovariance(residuals, x, y) * weight,
                vectorAt(residuals, x, y, RESIDUAL_XT) * -weight);
        residual += weight * variance;
    });
    double bandedShare = 0;
    forBlocks(blocks, [&](int x, int y) {
        const auto step = [&](int column) {
            return at(residuals, column, y + 1, RESIDUAL_MEAN) - at(residuals, column, y, RESIDUAL_MEAN);
        };
        const double both = step(x) * step(x + BAND_REACH);
        bandedShare += std::abs(both) > noise ? std::copysign(1., both) / blocks.size().area() : 0;
    });
    values[SCENE_BANDED] = values[SCENE_SUPPORT] >= BAND_SUPPORT && bandedShare > BANDED_SHARE ? 1 : 0;
    const Vec8d change = values[SCENE_SUPPORT] > 0
                             ? fit.improve(old, RESIDUAL_SIGNIFICANCE, SHIFT_SIGNIFICANCE) - old
                             : Vec8d();
    for (int i = 0; i < 8; i++)
    {
        values[SCENE_HOMOGRAPHY + i] += float(change[i]);
        values[SCENE_CORRECTION + i] = float(change[i]);
    }
    const double settled =
        fit.affineGain(change) > SETTLED_SHARE_EXPLAINED * residual ? EXACT_CORRECTION : SETTLED_CORRECTION;
    values[SCENE_UNSETTLED] = values[SCENE_BANDED] > 0 || roughSpeed(change) > settled ? 1 : 0;
}

} // namespace reference
} // namespace opencv_test
