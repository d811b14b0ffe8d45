// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_WEIGHTED_MEDIAN_HPP
#define OPENCV_BIOFLOW_CPU_WEIGHTED_MEDIAN_HPP

// The median of the flow, weighted by likeness of luminance and by reliability.

#include "sampling.hpp"
#include "stripes.hpp"
#include "words.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class MedianStripe
{
public:
    MedianStripe(const Planes& flow, const Planes& luminance, const Planes& residual,
                 const WeightedMedian& settings, Scratch& scratch)
        : flow_(flow), luminance_(luminance), residual_(residual), s_(settings),
          reach_(settings.radius * settings.spacing),
          pitch_(int(alignSize(flow.width(), WORD_LANES)) + 2 * MARGIN),
          rows_(scratch.rows(MAPS * pitch_ / 2, 2 * reach_ + 2))
    {
    }

    void run(int begin, int end, const Planes& target) const
    {
        for (int y = begin - reach_; y < end + reach_; y++)
        {
            pack(y);
            if (y - reach_ >= begin)
                filter(y - reach_, target);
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
    //! Words on each side of a row: for the farthest sample, and in whole vectors.
    static const int MARGIN = WORD_LANES > Planes::PAD ? WORD_LANES : int(Planes::PAD);

    short* words(int y) const
    {
        return reinterpret_cast<short*>(rows_.row(1 + (y + reach_) % (2 * reach_ + 1))) + MARGIN;
    }

    BIOFLOW_FLATTEN void pack(int y) const
    {
        const int row = std::min(std::max(y, 0), flow_.height() - 1), width = flow_.width();
        const Slopes u(flow_, 0, row), v(flow_, 1, row);
        const Vec perResidual = 1 / (s_.residual * s_.residual), perCompression = 1 / s_.compression,
                  most = s_.largestWeight();
        const float* energy = residual_.row(row);
        float* trust = rows_.row(0);
        for (int x = 0; x < width; x += LANES)
        {
            // Flow converges where one surface slides under another.
            const Vec compression = min(u.dx(x) + v.dy(x), 0.f) * perCompression;
            store(trust + x,
                  most / min(fma(load(energy + x), perResidual, 1.f) * fma(compression, compression, 1.f),
                             MOST_DISTRUST));
        }
        extendEnds(trust, width, true, true);
        const float* sources[MAPS] = {u.centre, v.centre, luminance_.row(row), trust};
        const float gains[MAPS] = {s_.steps, s_.steps, MEDIAN_CONTRAST_STEPS / s_.edgeContrast, 1.f};
        for (int map = 0; map < MAPS; map++)
        {
            short* target = words(y) + map * pitch_;
            const Vec gain = gains[map];
            for (int x = -Planes::PAD; x < width + reach_; x += WORD_LANES)
                store(target + x, wrapped(load(sources[map] + std::min(x, width - 1)) * gain,
                                          load(sources[map] + std::min(x + LANES, width - 1)) * gain));
        }
    }

    BIOFLOW_FLATTEN void filter(int y, const Planes& target) const
    {
        const int side = 2 * s_.radius + 1, count = s_.samples(), width = flow_.width(), pitch = pitch_;
        const auto cell = [&](int i) {
            return words(y + i / side * s_.spacing - reach_) + i % side * s_.spacing - reach_;
        };
        const short *cells[MAX_MEDIAN_SAMPLES], *probes[4][2], *centre = words(y);
        for (int i = 0; i < count; i++)
            cells[i] = cell(2 * i);
        const int ends[4] = {0, side / 2, side - 1, side / 2 * side};
        for (int i = 0; i < 4; i++)
        {
            probes[i][0] = cell(ends[i]);
            probes[i][1] = cell(side * side - 1 - ends[i]);
        }
        const Words jump = s_.minJumpSteps();
        const Vec perStep = 1 / s_.steps;
        const float* sources[2] = {flow_.row(y, 0), flow_.row(y, 1)};
        float* targets[2] = {target.row(y, 0), target.row(y, 1)};
        for (int x = 0; x < width; x += WORD_LANES)
        {
            const Words own[2] = {load(centre + x), load(centre + pitch + x)};
            // Second differences are blind to affine flow, which a weighted median would only roughen.
            Words bend = 0;
            for (const auto& probe : probes)
            {
                const auto bent = [&](int map) {
                    return magnitude(load(probe[0] + map * pitch + x) + load(probe[1] + map * pitch + x) -
                                     (own[map] + own[map]));
                };
                bend = unsignedMax(bend, saturatedSum(bent(U), bent(V)));
            }
            const Words nearEdge = unsignedMin(bend, 32767) > jump;
            Words change[2] = {0, 0};
            // Words beyond the row are undefined, and may only cost time.
            if (any(nearEdge) && count == USUAL_SAMPLES)
                findChange<USUAL_SAMPLES>(cells, USUAL_SAMPLES, x, own, change);
            else if (any(nearEdge))
                findChange<MAX_MEDIAN_SAMPLES>(cells, count, x, own, change);
            for (int map = 0; map < 2; map++)
            {
                Vec halves[2];
                toFloats(change[map] & nearEdge, halves);
                for (int i = 0; i < 2; i++)
                    store(targets[map] + x + i * LANES,
                          fma(halves[i], perStep, load(sources[map] + x + i * LANES)));
            }
        }
        extendRows(target, y);
    }

    //! Narrows the range around the median by bisection, which needs no sorting, and gives the middle of the
    //! samples that remain.
    template <int MOST>
    void findChange(const short* const* cells, int count, int x, const Words* own, Words* change) const
    {
        const int pitch = pitch_;
        const Words light = load(cells[count / 2] + LIGHT * pitch + x);
        Words weights[MOST], samples[MOST][2], total = 0, low[2] = {0, 0}, high[2] = {0, 0};
        for (int i = 0; i < count; i++)
        {
            const short* cell = cells[i] + x;
            const Words like = saturatedDifference(255, magnitude(load(cell + LIGHT * pitch) - light)),
                        squared = like * like;
            weights[i] =
                highProduct(highProduct(squared, squared) + int(LEAST_LIKENESS), load(cell + TRUST * pitch)) +
                1;
            total = total + weights[i];
            for (int map = 0; map < 2; map++)
            {
                samples[i][map] = load(cell + map * pitch) - own[map];
                low[map] = min(low[map], samples[i][map]);
                high[map] = max(high[map], samples[i][map]);
            }
        }
        for (int step = 0; step < MEDIAN_BISECTIONS; step++)
        {
            Words middle[2], above[2] = {0, 0};
            for (int map = 0; map < 2; map++)
                middle[map] = low[map] + halved(high[map] - low[map]);
            for (int i = 0; i < count; i++)
                for (int map = 0; map < 2; map++)
                    above[map] = above[map] + (weights[i] & (samples[i][map] > middle[map]));
            for (int map = 0; map < 2; map++)
            {
                const Words rises = above[map] > halved(total);
                low[map] = select(rises, middle[map] + 1, low[map]);
                high[map] = select(rises, high[map], middle[map]);
            }
        }
        for (int map = 0; map < 2; map++)
        {
            // Samples outside the range wrap around to large distances.
            Words fromLow = -1, fromHigh = -1;
            for (int i = 0; i < count; i++)
            {
                fromLow = unsignedMin(fromLow, samples[i][map] - low[map]);
                fromHigh = unsignedMin(fromHigh, high[map] - samples[i][map]);
            }
            const Words first = low[map] + fromLow, last = high[map] - fromHigh;
            change[map] = first + halved(last - first);
        }
    }

    const Planes &flow_, &luminance_, &residual_;
    const WeightedMedian s_;
    const int reach_, pitch_;
    const Planes& rows_;
};

inline void weightedMedian(Stripes& stripes, const Planes& flow, const Planes& luminance,
                           const Planes& residual, const WeightedMedian& settings, const Planes& target)
{
    stripes.run(
        target.size(), 10 * settings.samples(),
        [&](int begin, int end, Scratch& scratch) {
            MedianStripe(flow, luminance, residual, settings, scratch).run(begin, end, target);
        },
        Stripes::UNEVEN_WITH_HALO);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
