// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_WEIGHTED_MEDIAN_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_WEIGHTED_MEDIAN_CPU_HPP

// The median of the flow, weighted by likeness of luminance and by reliability.

#include "../../cpu/moving_row.hpp"
#include "../../cpu/stripes.hpp"
#include "../../lanes/short_vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class MedianStripe
{
public:
    MedianStripe(const WeightedMedianInput& input, const WeightedMedian& settings, Scratch& scratch)
        : in_(input), s_(settings), reach_(settings.radius * settings.spacing),
          pitch_(int(alignSize(input.flow.width(), SHORT_LANES)) + 2 * MARGIN),
          rows_(scratch.rows(MAPS * pitch_ / 2, 2 * reach_ + 1))
    {
    }

    //! Filters those of the rows that are multiples of the row step.
    void run(int begin, int end, const Planes& target) const
    {
        const int packedStep = s_.spacing % s_.rowStep == 0 ? s_.rowStep : 1;
        for (int y = int(alignSize(begin, s_.rowStep)), packed = y - reach_; y < end; y += s_.rowStep)
        {
            for (; packed <= y + reach_; packed += packedStep)
                pack(packed);
            filter(y, target);
        }
    }

private:
    enum Map
    {
        U,
        V,
        LIGHT,
        TRUST,
        MAPS
    };

    //! Of every preset. With a known count, the loops over the samples unroll.
    static const int USUAL_SAMPLES = 13;
    //! ShortVec on each side of a row: for the farthest sample, and in whole vectors.
    static const int MARGIN = SHORT_LANES > Planes::PAD ? SHORT_LANES : int(Planes::PAD);

    short* shorts(int y) const
    {
        return reinterpret_cast<short*>(rows_.row((y + reach_) % (2 * reach_ + 1))) + MARGIN;
    }

    BIOFLOW_FLATTEN void pack(int y) const
    {
        const int row = std::min(std::max(y, 0), in_.flow.height() - 1), width = in_.flow.width(),
                  pitch = pitch_;
        const MovingRow moving(in_.still, row);
        const MovingRow wanted(reach_ <= 1 << in_.still.shift ? in_.still : StillBlocks{}, row, RUNS_NEARBY);
        const Slopes u(in_.flow, 0, row), v(in_.flow, 1, row);
        const Vec perResidual = 1 / (s_.residual * s_.residual), perCompression = 1 / s_.compression,
                  most = s_.largestWeight(), steps = s_.steps,
                  lightSteps = MEDIAN_CONTRAST_STEPS / s_.edgeContrast;
        const float *energy = in_.residual.row(row - row % in_.residualRowStep),
                    *light = in_.luminance.row(row);
        const auto trust = [&](int x) {
            // Flow converges where one surface slides under another.
            const Vec compression = vmin(u.dx(x) + v.dy(x), 0.f) * perCompression;
            return most / vmin(vfma(moving.choose(x, load(energy + x), 0.f), perResidual, 1.f) *
                                   vfma(compression, compression, 1.f),
                               MOST_DISTRUST);
        };
        short* target = shorts(y);
        wanted.forSteps<SHORT_LANES>(width, [&](int x) {
            const int next = x + LANES < width ? x + LANES : x;
            store(target + U * pitch + x, wrapped(load(u.centre + x), load(u.centre + next), steps));
            store(target + V * pitch + x, wrapped(load(v.centre + x), load(v.centre + next), steps));
            store(target + LIGHT * pitch + x, wrapped(load(light + x), load(light + next), lightSteps));
            store(target + TRUST * pitch + x, wrapped(trust(x), trust(next), 1.f));
        });
        for (short* map = target; map < target + MAPS * pitch; map += pitch)
        {
            const ShortVec first = map[0], last = map[width - 1];
            for (int i = 0; i < MARGIN; i += SHORT_LANES)
            {
                store(map - MARGIN + i, first);
                store(map + width + i, last);
            }
        }
    }

    BIOFLOW_FLATTEN void filter(int y, const Planes& target) const
    {
        const int side = 2 * s_.radius + 1, count = s_.samples(), width = in_.flow.width(), pitch = pitch_;
        const MovingRow moving(in_.still, y);
        const auto cell = [&](int i) {
            return shorts(y + i / side * s_.spacing - reach_) + i % side * s_.spacing - reach_;
        };
        const short *cells[MAX_MEDIAN_SAMPLES], *probes[4][2], *centre = shorts(y);
        for (int i = 0; i < count; i++)
            cells[i] = cell(2 * i);
        const int ends[4] = {0, side / 2, side - 1, side / 2 * side};
        for (int i = 0; i < 4; i++)
        {
            probes[i][0] = cell(ends[i]);
            probes[i][1] = cell(side * side - 1 - ends[i]);
        }
        const ShortVec jump = s_.minJumpSteps();
        const Vec perStep = 1 / s_.steps;
        const float* sources[2] = {in_.flow.row(y, 0), in_.flow.row(y, 1)};
        float* targets[2] = {target.row(y, 0), target.row(y, 1)};
        moving.forSteps<SHORT_LANES>(width, [&](int x) {
            for (int map = 0; map < 2; map++)
                for (int at = x; at < x + SHORT_LANES; at += LANES)
                    store(targets[map] + at, load(sources[map] + at));
            const ShortVec own[2] = {load(centre + x), load(centre + pitch + x)};
            // Second differences are blind to affine flow, which a weighted median would only roughen.
            ShortVec bend = 0;
            for (const auto& probe : probes)
            {
                const auto bent = [&](int map) {
                    return magnitude(load(probe[0] + map * pitch + x) + load(probe[1] + map * pitch + x) -
                                     (own[map] + own[map]));
                };
                bend = unsignedMax(bend, saturatedSum(bent(U), bent(V)));
            }
            const ShortVec nearEdge = unsignedMin(bend, 32767) > jump;
            // ShortVec beyond the row or far from moving blocks are undefined, and may only cost time.
            if (!anyLane(nearEdge))
                return;
            ShortVec change[2];
            if (count == USUAL_SAMPLES)
                findChange<USUAL_SAMPLES>(cells, USUAL_SAMPLES, x, own, change);
            else
                findChange<MAX_MEDIAN_SAMPLES>(cells, count, x, own, change);
            for (int map = 0; map < 2; map++)
            {
                Vec halves[2];
                toFloats(change[map] & nearEdge, halves);
                for (int i = 0, at = x; i < 2; i++, at += LANES)
                    store(targets[map] + at,
                          vfma(moving.choose(at, halves[i], 0.f), perStep, load(sources[map] + at)));
            }
        });
        extendRows(target, y);
    }

    template <int MOST>
    void findChange(const short* const* cells, int count, int x, const ShortVec* own, ShortVec* change) const
    {
        const int pitch = pitch_;
        const ShortVec light = load(cells[count / 2] + LIGHT * pitch + x);
        ShortVec weights[MOST], total = 0;
        for (int i = 0; i < count; i++)
        {
            const ShortVec like = saturatedDifference(
                               255, magnitude(load(cells[i] + (LIGHT * pitch + x)) - light)),
                           squared = like * like;
            weights[i] = highProduct(highProduct(squared, squared) + int(LEAST_LIKENESS),
                                     load(cells[i] + (TRUST * pitch + x))) +
                         1;
            total = total + weights[i];
        }
        for (int map = 0; map < 2; map++)
            change[map] =
                medianOf<MOST>(cells, count, map * pitch + x, own[map], weights, total - halved(total));
    }

    //! Narrows the range around the median by bisection, which needs no sorting, and gives the middle of the
    //! samples that remain.
    template <int MOST>
    static BIOFLOW_FLATTEN BIOFLOW_NOINLINE ShortVec medianOf(const short* const* cells, int someCount,
                                                              ptrdiff_t at, const ShortVec& own,
                                                              const ShortVec* weights, const ShortVec& half)
    {
        const int count = MOST == USUAL_SAMPLES ? MOST : someCount;
        ShortVec samples[MOST], low = 0, high = 0;
        for (int i = 0; i < count; i++)
        {
            samples[i] = load(cells[i] + at) - own;
            low = vmin(low, samples[i]);
            high = vmax(high, samples[i]);
        }
        BIOFLOW_ROLLED
        for (int step = 0; step < MEDIAN_BISECTIONS; step++)
        {
            const ShortVec middle = low + halved(high - low), next = middle + 1;
            ShortVec below = 0;
            for (int i = 0; i < count; i++)
                below = below + (weights[i] & (next > samples[i]));
            const ShortVec rises = half > below;
            low = where(rises, next, low);
            high = where(rises, high, middle);
        }
        // Samples outside the range wrap around to large distances.
        ShortVec fromLow = -1, fromHigh = -1;
        for (int i = 0; i < count; i++)
        {
            fromLow = unsignedMin(fromLow, samples[i] - low);
            fromHigh = unsignedMin(fromHigh, high - samples[i]);
        }
        const ShortVec first = low + fromLow, last = high - fromHigh;
        return first + halved(last - first);
    }

    const WeightedMedianInput& in_;
    const WeightedMedian s_;
    const int reach_, pitch_;
    const Planes& rows_;
};

//! Where the row above or below has changed, a skipped row lies between them, nearer to the more alike.
BIOFLOW_FLATTEN inline void followFilteredRows(const WeightedMedianInput& in, int y, const Planes& target)
{
    const int rows[2] = {y - 1, y + 1 < target.height() ? y + 1 : y - 1};
    const MovingRow moving(in.still, y);
    const size_t map = target.planeStep();
    const float *own = in.flow.row(y), *light = in.luminance.row(y),
                *before[2] = {in.flow.row(rows[0]), in.flow.row(rows[1])},
                *after[2] = {target.row(rows[0]), target.row(rows[1])},
                *lights[2] = {in.luminance.row(rows[0]), in.luminance.row(rows[1])};
    float* row = target.row(y);
    moving.forSteps<LANES>(target.width(), [&](int x) {
        const auto stays = [&](int side) {
            return (load(before[side] + x) == load(after[side] + x)) &
                   (load(before[side] + map + x) == load(after[side] + map + x));
        };
        const auto unlikeness = [&](int side) {
            const Vec step = load(lights[side] + x) - load(light + x);
            return vfma(step, step, FOLLOWING_CONTRAST);
        };
        const Vec keeps = (stays(0) & stays(1)) | (vmin(unlikeness(0), unlikeness(1)) > MOST_UNLIKENESS),
                  share = unlikeness(0) / (unlikeness(0) + unlikeness(1));
        for (int k = 0; k < 2; k++)
        {
            const Vec between = lerp(load(after[0] + k * map + x), load(after[1] + k * map + x), share);
            const Vec flow = load(own + k * map + x);
            store(row + k * map + x, moving.choose(x, where(keeps, flow, between), flow));
        }
    });
    extendRows(target, y);
}

inline void weightedMedian(Stripes& stripes, const WeightedMedianInput& input, const WeightedMedian& settings,
                           const Planes& target)
{
    stripes.run(
        target.size(), 10 * settings.samples(),
        [&](int begin, int end, Scratch& scratch) {
            MedianStripe(input, settings, scratch).run(begin, end, target);
        },
        Stripes::UNEVEN_WITH_HALO);
    if (settings.rowStep > 1)
        stripes.run(target.size(), 20, [&](int begin, int end, Scratch&) {
            for (int y = begin | 1; y < end; y += 2)
                followFilteredRows(input, y, target);
        });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
