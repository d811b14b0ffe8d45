// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_FIT_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_CPU_FIT_HPP

// The dominant motion's kernels that sum over the whole frame. They are small, and mostly run on one thread.
//
// Each column is summed first, and then the columns in order, so that the vector width changes no bit.

#include "cpu_blocks.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! terms(x, y, sums) adds a vector of pixels to COUNT sums.
template <int COUNT, typename Terms>
BIOFLOW_FLATTEN void sumOver(Size size, const Terms& terms, float* totals)
{
    std::fill_n(totals, COUNT, 0.f);
    for (int x = 0; x < size.width; x += LANES)
    {
        Vec sums[COUNT];
        std::fill_n(sums, COUNT, Vec(0.f));
        for (int y = 0; y < size.height; y++)
            terms(x, y, sums);
        alignas(64) float lanes[COUNT][LANES];
        for (int i = 0; i < COUNT; i++)
            store(lanes[i], sums[i]);
        for (int lane = 0; lane < std::min(LANES, size.width - x); lane++)
            for (int i = 0; i < COUNT; i++)
                totals[i] += lanes[i][lane];
    }
}

inline float firstLane(const Vec& a)
{
    return v_extract_n<0>(a.v);
}

//! The mean logarithm of the own residual, held below a ceiling. Blocks that are exactly flat show no noise.
inline float residualLevel(const Planes& blocks, float ceiling)
{
    float sums[2];
    sumOver<2>(
        blocks.size(),
        [&](int x, int y, Vec* sum) {
            const Pixels block(blocks, x, y);
            const Vec counts = block[BLOCK_XX] + block[BLOCK_YY] > 0.f;
            sum[0] = sum[0] + (counts & min(log(block[BLOCK_OWN_VARIANCE] + LEAST_VARIANCE), ceiling));
            sum[1] = sum[1] + (counts & 1.f);
        },
        sums);
    return sums[0] / atLeast(sums[1], 1.f);
}

inline Vec signalOf(const Pixels& block, float noise)
{
    return ramp((block[BLOCK_XX] + block[BLOCK_YY]) * (1 / noise), SIGNAL_THRESHOLD);
}

//! Finds the change of contrast by regression, and takes it out of the own residual.
inline void discountGain(const Planes& blocks, float* scene)
{
    const float noise = firstLane(exp(residualLevel(blocks, FLT_MAX)));
    float sums[4];
    sumOver<4>(
        blocks.size(),
        [&](int x, int y, Vec* sum) {
            const Pixels block(blocks, x, y);
            const Vec signal = signalOf(block, noise), own = block[BLOCK_OWN_VARIANCE],
                      variance = block[BLOCK_LIGHT_VARIANCE];
            const Vec doubt = fma(variance, GAIN_TOLERANCE, own + noise),
                      weight = signal * variance / (doubt * doubt);
            sum[0] = fma(weight, block[BLOCK_OWN_BY_LIGHT], sum[0]);
            sum[1] = fma(weight, variance, sum[1]);
            sum[2] = fma(signal, min(own, variance), sum[2]);
            sum[3] = fma(signal, variance, sum[3]);
        },
        sums);
    const float gain = std::min(std::max(sums[0] / (sums[1] + 1), -LARGEST_GAIN), LARGEST_GAIN),
                scale = 1 / (1 + gain);
    scene[SCENE_GAIN] = gain;
    scene[SCENE_RELATED] = 1 - rampOf((sums[2] + CHANCE_BLOCKS * noise) / (sums[3] + CHANCE_BLOCKS * noise),
                                      RELATED_SHARE, UNRELATED_SHARE);
    for (int y = 0; y < blocks.height(); y++)
        for (int x = 0; x < blocks.width(); x += LANES)
        {
            const Pixels block(blocks, x, y);
            const Vec slope = fma(block[BLOCK_LIGHT_VARIANCE], gain, block[BLOCK_OWN_BY_LIGHT] * -2.f);
            block.set(BLOCK_OWN_MEAN, fma(block[BLOCK_LIGHT], -gain, block[BLOCK_OWN_MEAN]) * scale);
            block.set(BLOCK_OWN_VARIANCE,
                      max(fma(slope, gain, block[BLOCK_OWN_VARIANCE]), 0.f) * (scale * scale));
        }
}

inline void dominantMotionSurvey(const Planes& blocks, const Planes& scene)
{
    float* values = scene.row(0);
    std::fill_n(values, int(SCENE_VALUES), 0.f);
    discountGain(blocks, values);
    // The worse half of the blocks may be occluded or wrong, and is held at the mean of all.
    const float noise = firstLane(exp(residualLevel(blocks, residualLevel(blocks, FLT_MAX))));
    float sums[2];
    sumOver<2>(
        blocks.size(),
        [&](int x, int y, Vec* sum) {
            const Pixels block(blocks, x, y);
            const Vec xx = block[BLOCK_XX], xy = block[BLOCK_XY], yy = block[BLOCK_YY],
                      own = block[BLOCK_OWN_VARIANCE], signal = signalOf(block, noise);
            // About the smaller eigenvalue, times the texture.
            const Vec corner = max(xx * yy - xy * xy, 0.f),
                      share = corner / fma(own + noise, xx + yy + 1e-6f, corner);
            block.set(BLOCK_SIGNAL, signal);
            block.set(BLOCK_RELIABILITY, share * share * signal);
            sum[0] = fma(signal, log(own / (xx + yy + noise) + LEAST_VARIANCE), sum[0]);
            sum[1] = sum[1] + signal;
        },
        sums);
    values[SCENE_NOISE] = noise;
    values[SCENE_MISMATCH] = firstLane(exp(sums[0] / (sums[1] + 0.1f)));
    for (int y = 0; y < blocks.height(); y++)
        for (int map : {BLOCK_OWN_MEAN, BLOCK_OWN_VARIANCE, BLOCK_SIGNAL, BLOCK_RELIABILITY})
            extendRow(blocks.row(y, map), blocks.width());
}

//! The fit's terms at the coordinates (x, y): a 2x2 weight, and that weight times the wanted change of flow.
CV_ALWAYS_INLINE void addToFit(const Vec& x, const Vec& y, const Vec& xx, const Vec& xy, const Vec& yy,
                               const Vec& u, const Vec& v, Vec* sums)
{
    Vec monomials[MONOMIALS];
    monomials[0] = 1.f;
    for (int degree = 1, first = 1; degree <= 4; first += ++degree)
    {
        for (int i = 0; i < degree; i++)
            monomials[first + i] = monomials[first - degree + i] * x;
        monomials[first + degree] = monomials[first - 1] * y;
    }
    for (int i = 0; i < MONOMIALS; i++)
    {
        sums[SUM_XX + i] = fma(monomials[i], xx, sums[SUM_XX + i]);
        sums[SUM_XY + i] = fma(monomials[i], xy, sums[SUM_XY + i]);
        sums[SUM_YY + i] = fma(monomials[i], yy, sums[SUM_YY + i]);
    }
    for (int i = 0; i < LOW_MONOMIALS; i++)
    {
        sums[SUM_U + i] = fma(monomials[i], u, sums[SUM_U + i]);
        sums[SUM_V + i] = fma(monomials[i], v, sums[SUM_V + i]);
    }
}

//! Tukey's weight, of a squared distance in squared tolerances.
inline Vec nearness(const Vec& square)
{
    const Vec root = max(Vec(1.f) - square, 0.f);
    return root * root;
}

class DominantMotionFit
{
public:
    void run(Stripes& stripes, const Planes& blocks, const Planes& bars, const BlockGrid& grid,
             const Planes& scene)
    {
        float* values = scene.row(0);
        pickSamples(stripes, blocks, bars, grid, values[SCENE_RELATED]);
        float u[CANDIDATES], v[CANDIDATES];
        proposeCandidates(u, v);
        const int winner = bestCandidate(u, v, grid);
        if (winner < 0)
        {
            values[SCENE_TRUST] = values[SCENE_UNSETTLED] = 1;
            values[SCENE_SUPPORT] = 0;
            std::fill_n(values + SCENE_HOMOGRAPHY, 8, 0.f);
            return;
        }

        Homography motion{{u[winner], 0, 0, v[winner], 0, 0, 0, 0}};
        float tolerance = firstLane(toleranceOf(u[winner], v[winner])), sums[FIT_SUMS];
        const Coordinates at(grid);
        const auto errorsAt = [&](const Pixels& sample, Vec& du, Vec& dv) {
            at.flowAt(motion.p, sample[SAMPLE_X], sample[SAMPLE_Y], du, dv);
            du = sample[SAMPLE_U] - du;
            dv = sample[SAMPLE_V] - dv;
            return norm2(du, dv) * sample[SAMPLE_STRICTNESS];
        };
        for (int round = 0; round < FIT_ROUNDS; round++)
        {
            sumOver<FIT_SUMS>(
                samples_.size(),
                [&](int x, int y, Vec* sum) {
                    const Pixels sample(samples_, x, y);
                    Vec du, dv;
                    const Vec weight = sample[SAMPLE_WEIGHT] *
                                       nearness(errorsAt(sample, du, dv) * (1 / (tolerance * tolerance)));
                    addToFit(sample[SAMPLE_X], sample[SAMPLE_Y], weight, 0.f, weight, weight * du,
                             weight * dv, sum);
                },
                sums);
            motion = improved(motion, sums, SAMPLE_SIGNIFICANCE, 0.f);
            if (round > 0)
                tolerance = atLeast(tolerance * TOLERANCE_DECAY, 0.5f * SUPPORT_TOLERANCE);
        }
        sumOver<3>(
            samples_.size(),
            [&](int x, int y, Vec* sum) {
                const Pixels sample(samples_, x, y);
                Vec du, dv;
                const Vec weight = sample[SAMPLE_WEIGHT], square = errorsAt(sample, du, dv);
                sum[0] = sum[0] + weight;
                sum[1] = sum[1] + ((square < SUPPORT_TOLERANCE * SUPPORT_TOLERANCE) & weight);
                sum[2] = sum[2] + ((norm2(du, dv) < CLOSE_TOLERANCE * CLOSE_TOLERANCE) & weight);
            },
            sums);
        values[SCENE_TRUST] = trustIn(motion, winner == 0, sums, values[SCENE_RELATED]);
        values[SCENE_SUPPORT] = sums[1];
        values[SCENE_UNSETTLED] = values[SCENE_TRUST] > 0 ? 1.f : 0.f;
        for (int i = 0; i < 8; i++)
            values[SCENE_HOMOGRAPHY + i] = movesBeyond(motion, UNWARPED_MOTION) ? motion.p[i] : 0.f;
    }

private:
    static Vec toleranceOf(const Vec& u, const Vec& v)
    {
        return fma(sqrt(norm2(u, v)), SUPPORT_PER_SPEED, SUPPORT_TOLERANCE);
    }

    //! The edge of a bar is at rest whatever the scene does, so the blocks on it and beside it are no
    //! samples.
    static bool touchesBar(const Planes& bars, const BlockGrid& grid, int column, int row)
    {
        const int side = BLOCK_SIDE * grid.reduction, width = grid.width * grid.reduction,
                  height = grid.height * grid.reduction;
        const int x = std::min(column * side + side / 2, width - 1),
                  y = std::min(row * side + side / 2, height - 1);
        const auto reaches = [&](int which, int line, int depth) {
            const float length = bars.row(which)[line];
            const int nearest = depth - 3 * side / 2;
            return length > 0 && float(nearest) < length;
        };
        return reaches(BAR_LEFT, y, x) || reaches(BAR_RIGHT, y, width - x) || reaches(BAR_TOP, x, y) ||
               reaches(BAR_BOTTOM, x, height - y);
    }

    void pickSamples(Stripes& stripes, const Planes& blocks, const Planes& bars, const BlockGrid& grid,
                     float related)
    {
        const int spacing = sampleSpacing(blocks.width(), blocks.height());
        samples_.create(Size(divUp(blocks.width(), spacing), divUp(blocks.height(), spacing)), SAMPLE_MAPS,
                        Memory::Host);
        const Coordinates at(grid);
        const size_t step = blocks.planeStep();
        stripes.forRows(samples_, 200 + 20 * spacing * spacing, [&](int y) {
            for (int x = 0; x < samples_.width(); x++)
            {
                Point best(x * spacing, y * spacing);
                float most = 0;
                for (int row = y * spacing; row < std::min((y + 1) * spacing, blocks.height()); row++)
                {
                    const float *reliability = blocks.row(row, BLOCK_RELIABILITY),
                                *presence = blocks.row(row, BLOCK_PRESENCE);
                    for (int column = x * spacing; column < std::min((x + 1) * spacing, blocks.width());
                         column++)
                    {
                        const float weight = reliability[column] * std::max(presence[column], related);
                        best = weight > most ? Point(column, row) : best;
                        most = std::max(most, weight);
                    }
                }
                const float* block = blocks.row(best.y) + best.x;
                const float du = block[BLOCK_U * step] - block[BLOCK_COARSE_U * step],
                            dv = block[BLOCK_V * step] - block[BLOCK_COARSE_V * step];
                const int flow =
                    most > FINE_RELIABILITY || du * du + dv * dv < COARSE_TOLERANCE * COARSE_TOLERANCE
                        ? BLOCK_U
                        : BLOCK_COARSE_U;
                samples_.row(y, SAMPLE_WEIGHT)[x] = touchesBar(bars, grid, best.x, best.y) ? 0.f : most;
                samples_.row(y, SAMPLE_X)[x] = float(best.x);
                samples_.row(y, SAMPLE_Y)[x] = float(best.y);
                samples_.row(y, SAMPLE_U)[x] = block[flow * step];
                samples_.row(y, SAMPLE_V)[x] = block[(flow + 1) * step];
            }
            extendRows(samples_, y);
            for (int x = 0; x < samples_.width(); x += LANES)
            {
                const Pixels sample(samples_, x, y);
                const Vec looseness = fma(Vec(1.f) - sqrt(sample[SAMPLE_WEIGHT]), LOOSENESS, 1.f);
                sample.set(SAMPLE_STRICTNESS, Vec(1.f) / (looseness * looseness));
                sample.set(SAMPLE_X, at.x(Coordinates::centreOf(sample[SAMPLE_X])));
                sample.set(SAMPLE_Y, at.y(Coordinates::centreOf(sample[SAMPLE_Y])));
            }
        });
    }

    //! Candidate 0 is rest, and so is that of a region without a sample.
    void proposeCandidates(float* u, float* v) const
    {
        std::fill_n(u, CANDIDATES, 0.f);
        std::fill_n(v, CANDIDATES, 0.f);
        const int width = samples_.width(), height = samples_.height();
        for (int region = 0; region < CANDIDATES - 1; region++)
        {
            const int column = region % REGION_COLUMNS, row = region / REGION_COLUMNS;
            float most = 0;
            for (int y = row * height / REGION_ROWS; y < (row + 1) * height / REGION_ROWS; y++)
                for (int x = column * width / REGION_COLUMNS; x < (column + 1) * width / REGION_COLUMNS; x++)
                    if (samples_.row(y, SAMPLE_WEIGHT)[x] > most)
                    {
                        most = samples_.row(y, SAMPLE_WEIGHT)[x];
                        u[region + 1] = samples_.row(y, SAMPLE_U)[x];
                        v[region + 1] = samples_.row(y, SAMPLE_V)[x];
                    }
        }
    }

    //! A lane is a candidate.
    BIOFLOW_FLATTEN int bestCandidate(const float* u, const float* v, const BlockGrid& grid) const
    {
        float support[LOW_MONOMIALS][CANDIDATES], totalWeight = 0;
        const size_t step = samples_.planeStep();
        for (int first = 0; first < CANDIDATES; first += LANES)
        {
            const Vec ownU = load(u + first), ownV = load(v + first), tolerance = toleranceOf(ownU, ownV),
                      perTolerance = Vec(1.f) / (tolerance * tolerance);
            Vec sums[LOW_MONOMIALS] = {0.f, 0.f, 0.f, 0.f, 0.f, 0.f};
            totalWeight = 0;
            for (int row = 0; row < samples_.height(); row++)
                for (int column = 0; column < samples_.width(); column++)
                {
                    const float* sample = samples_.row(row) + column;
                    const float x = sample[SAMPLE_X * step], y = sample[SAMPLE_Y * step],
                                monomials[LOW_MONOMIALS] = {1, x, y, x * x, x * y, y * y};
                    const Vec weight =
                        nearness(norm2(ownU - sample[SAMPLE_U * step], ownV - sample[SAMPLE_V * step]) *
                                 sample[SAMPLE_STRICTNESS * step] * perTolerance) *
                        sample[SAMPLE_WEIGHT * step];
                    for (int i = 0; i < LOW_MONOMIALS; i++)
                        sums[i] = fma(weight, monomials[i], sums[i]);
                    totalWeight += sample[SAMPLE_WEIGHT * step];
                }
            for (int i = 0; i < LOW_MONOMIALS; i++)
                store(support[i] + first, sums[i]);
        }
        float scores[CANDIDATES];
        for (int candidate = 0; candidate < CANDIDATES; candidate++)
        {
            float sums[LOW_MONOMIALS];
            for (int i = 0; i < LOW_MONOMIALS; i++)
                sums[i] = support[i][candidate];
            scores[candidate] = dominance(sums, totalWeight, grid);
        }
        return winnerOf(scores, totalWeight);
    }

    Planes samples_;
};

inline void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                                 const Planes& scene)
{
    float* values = scene.row(0);
    if (values[SCENE_UNSETTLED] == 0)
        return;
    const Homography old = homographyIn(scene);
    const Coordinates at(grid);
    const Vec noise = values[SCENE_NOISE], related = values[SCENE_RELATED];
    const int rowStep = refiningRowStep(blocks.height());
    float sums[SUM_BANDED];
    sumOver<SUM_BANDED>(
        Size(blocks.width(), divUp(blocks.height(), rowStep)),
        [&](int column, int line, Vec* sum) {
            const int row = line * rowStep;
            const Pixels block(blocks, column, row), residual(residuals, column, row);
            const Vec x = at.x(Coordinates::centreOf(columns(column))),
                      y = at.y(Coordinates::centreOf(float(row))), variance = residual[RESIDUAL_VARIANCE];
            Vec u, v;
            at.flowAt(old.p, x, y, u, v);
            const Vec weight = block[BLOCK_SIGNAL] * max(block[BLOCK_PRESENCE], related) *
                               nearness(norm2(block[BLOCK_U] - u, block[BLOCK_V] - v) *
                                        (1 / (REFINING_TOLERANCE * REFINING_TOLERANCE))) *
                               falling(variance * 0.5f / (block[BLOCK_OWN_VARIANCE] + noise)) /
                               (variance + noise);
            const Vec opposite = Vec(0.f) - weight;
            addToFit(x, y, weight * residual[RESIDUAL_XX], weight * residual[RESIDUAL_XY],
                     weight * residual[RESIDUAL_YY], opposite * residual[RESIDUAL_XT],
                     opposite * residual[RESIDUAL_YT], sum);
            sum[SUM_RESIDUAL] = fma(weight, variance, sum[SUM_RESIDUAL]);
        },
        sums);
    float bandedBlocks = 0;
    sumOver<1>(
        blocks.size(),
        [&](int x, int y, Vec* sum) {
            const float *mean = residuals.row(y, RESIDUAL_MEAN) + x,
                        *below = residuals.row(y + 1, RESIDUAL_MEAN) + x;
            const Vec both =
                (load(below) - load(mean)) * (load(below + BAND_REACH) - load(mean + BAND_REACH));
            sum[0] = sum[0] + (((both > noise) & 1.f) - ((Vec(0.f) - both > noise) & 1.f));
        },
        &bandedBlocks);
    const bool banded = hasBands(bandedBlocks, blocks.size().area(), values[SCENE_SUPPORT]);
    const Homography motion =
        values[SCENE_SUPPORT] > 0 ? improved(old, sums, RESIDUAL_SIGNIFICANCE, SHIFT_SIGNIFICANCE) : old;
    Homography change{};
    for (int i = 0; i < 8; i++)
    {
        values[SCENE_HOMOGRAPHY + i] = motion.p[i];
        values[SCENE_CORRECTION + i] = change.p[i] = motion.p[i] - old.p[i];
    }
    values[SCENE_UNSETTLED] = banded || isUnsettling(change, sums, sums[SUM_RESIDUAL]) ? 1.f : 0.f;
    values[SCENE_BANDED] = banded ? 1.f : 0.f;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
