// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_PROBES_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_PROBES_CPU_HPP

// The search for the silhouettes of unexplained pixels. A vector holds the costs of a row of offsets.

#include "../../cpu/landing.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class Prober
{
public:
    struct Match
    {
        Point2f velocity;
        int mismatch, cost; //!< without the cost of the offset, and with it
        int unmoved;        //!< the mismatch at the centre of the search
    };

    Prober(const Planes& reference, const Planes& next) : reference_(reference), next_(next)
    {
        std::memset(offsetCosts_, 255, sizeof(offsetCosts_));
        for (int row = 0; row < PROBE_ROWS; row++)
            for (int column = 0; column < PROBE_COLUMNS; column++)
            {
                const int dx = column - PROBE_COLUMNS / 2, dy = row - PROBE_ROWS / 2;
                offsetCosts_[row][column] = uchar(OFFSET_COST * std::sqrt(float(dx * dx + dy * dy)));
            }
    }

    //! Searches around the velocity. Of equal costs, the first in memory wins.
    BIOFLOW_FLATTEN Match search(Point pixel, Point2f velocity)
    {
        const Point centre(cvRound(float(pixel.x) + velocity.x), cvRound(float(pixel.y) + velocity.y));
        const Vec colour = reference_.row(pixel.y)[pixel.x];
        for (int row = 0; row < SIDE; row++)
            describe(reference_, pixel + Point(-SILHOUETTE_RADIUS, row - SILHOUETTE_RADIUS), colour, SIDE,
                     silhouette_[row]);
        const Point corner = centre - Point(PROBE_COLUMNS / 2, PROBE_ROWS / 2);
        for (int row = 0; row < PROBE_ROWS + SIDE - 1; row++)
            describe(next_, corner + Point(-SILHOUETTE_RADIUS, row - SILHOUETTE_RADIUS), colour,
                     PROBE_COLUMNS + SIDE - 1, window_[row]);

        v_uint8 least = vx_setall_u8(255);
        for (int column = 0; column < PROBE_COLUMNS; column += BYTES)
            for (int top = 0; top < PROBE_ROWS; top += BAND)
                least = v_min(least, sumBand(top, column));
        const int best = v_reduce_min(least), own = costs_[PROBE_ROWS / 2][PROBE_COLUMNS / 2];
        int row = 0;
        const uchar* found = nullptr;
        while (!(found = static_cast<const uchar*>(std::memchr(costs_[row], best, PROBE_COLUMNS))))
            row++;
        const int column = int(found - costs_[row]), cost = mismatchAt(column, row);
        const Point2f tip(fraction(mismatchAt(column - 1, row), cost, mismatchAt(column + 1, row)),
                          fraction(mismatchAt(column, row - 1), cost, mismatchAt(column, row + 1)));
        return {Point2f(corner + Point(column, row) - pixel) + tip, cost, best, own};
    }

private:
    static const int BYTES = 4 * LANES, SIDE = 2 * SILHOUETTE_RADIUS + 1, PITCH = 128;
    //! Rows whose sums stay in registers.
    static const int BAND = 5;
    static_assert(PROBE_ROWS % BAND == 0, "the bands cover the rows");

    int mismatchAt(int column, int row) const
    {
        column = std::min(std::max(column, 0), PROBE_COLUMNS - 1);
        row = std::min(std::max(row, 0), PROBE_ROWS - 1);
        return costs_[row][column] - offsetCosts_[row][column];
    }

    //! Where a V through three costs has its tip.
    static float fraction(int before, int cost, int after)
    {
        return float(before - after) /
               float(2 * (std::max(before, after) - std::min(std::min(before, after), cost)) + 16);
    }

    static void describe(const Planes& colours, Point start, const Vec& colour, int count, uchar* target)
    {
        const float* row = colours.row(start.y);
        const auto distances = [&](int x) {
            return x < count ? colourDistance(load(row + clampColumn(start.x + x, colours.width())), colour).v
                             : vx_setzero_s32();
        };
        for (int x = 0; x < count; x += SHORT_LANES)
            v_pack_u_store(target + x,
                           vmin(halved(v_pack(distances(x), distances(x + LANES))), SILHOUETTE_CEILING).v);
    }

    v_uint8 sumBand(int top, int column)
    {
        v_uint8 sums[BAND], least = vx_setall_u8(255);
        for (int i = 0; i < BAND; i++)
            sums[i] = vx_load(offsetCosts_[top + i] + column);
        for (int y = 0; y < SIDE; y++)
            for (int x = y % 2; x < SIDE; x += 2)
            {
                const v_uint8 wanted = vx_setall_u8(silhouette_[y][x]);
                for (int i = 0; i < BAND; i++)
                    sums[i] = BIOFLOW_BINARY(v_add, +, sums[i],
                                             v_absdiff(vx_load(window_[top + i + y] + column + x), wanted));
            }
        for (int i = 0; i < BAND; i++)
        {
            v_store(costs_[top + i] + column, sums[i]);
            least = v_min(least, sums[i]);
        }
        return least;
    }

    const Planes &reference_, &next_;
    uchar silhouette_[SIDE][SHORT_LANES], window_[PROBE_ROWS + SIDE - 1][PITCH] = {};
    uchar offsetCosts_[PROBE_ROWS][PITCH], costs_[PROBE_ROWS][PITCH];
};

//! For each column of a row of squares, how much its worst pixel deserves a probe, and that pixel's row.
inline void findUnexplained(const PairEvidence& pair, int top, float* worst, float* worstRow)
{
    const int rowStep = pair.arena.rowStep, bottom = std::min(top + PROBE_SPACING, pair.flow.height());
    for (int x = 0; x < pair.flow.width(); x += LANES)
    {
        Vec most = 0.f, at = 0.f;
        for (int y = top, line = top / rowStep; y < bottom; y += rowStep, line++)
        {
            const Vec own = load(pair.symptoms.row(line) + x),
                      both = unless(own == OUTSIDE_MISMATCH, own * load(pair.pooled.row(line) + x));
            if (!anyLane(both > UNEXPLAINED_MISMATCH))
                continue;
            const float* colour = pair.reference.row(y) + x;
            const IntVec edge =
                colourDistance(load(colour - 1), load(colour + 1)) +
                colourDistance(load(pair.reference.row(y - 1) + x), load(pair.reference.row(y + 1) + x));
            const Vec need = (both > UNEXPLAINED_MISMATCH) & (both / (toFloat(edge) + MIXED_COLOUR));
            at = where(need > most, float(y), at);
            most = vmax(most, need);
        }
        store(worst + x, most);
        store(worstRow + x, at);
    }
}

inline void probes(Stripes& stripes, const PairEvidence& pair, const Planes& initial)
{
    const Planes& target = pair.probes;
    const int width = pair.flow.width();
    const auto stripe = [&](int begin, int end, Scratch& scratch) {
        Prober prober(pair.reference, pair.next);
        const Planes& lines = scratch.rows(width, 2);
        float *worst = lines.row(0), *worstRow = lines.row(1);
        for (int y = begin; y < end; y++)
        {
            findUnexplained(pair, y * PROBE_SPACING, worst, worstRow);
            float* rows[PROBE_MAPS];
            for (int map = 0; map < PROBE_MAPS; map++)
                std::fill_n(rows[map] = target.row(y, map), target.width(), 0.f);
            for (int x = 0, left = 0; x < target.width(); x++, left += PROBE_SPACING)
            {
                const int column = int(
                    std::max_element(worst + left, worst + std::min(left + PROBE_SPACING, width)) - worst);
                if (worst[column] == 0)
                    continue;
                const Point pixel(column, int(worstRow[column]));
                const auto around = [&](const Planes& flow) {
                    return prober.search(pixel,
                                         {flow.row(pixel.y, 0)[pixel.x], flow.row(pixel.y, 1)[pixel.x]});
                };
                const Prober::Match own = around(pair.flow), given = initial.empty() ? own : around(initial),
                                    &best = given.cost < own.cost ? given : own;
                rows[PROBE_U][x] = best.velocity.x;
                rows[PROBE_V][x] = best.velocity.y;
                rows[PROBE_SUPPORT][x] =
                    float(own.unmoved - best.mismatch) / float(own.unmoved + best.cost + best.mismatch + 32);
                std::memcpy(rows[PROBE_COLOUR] + x, pair.reference.row(pixel.y) + pixel.x, sizeof(float));
            }
            extendRows(target, y);
        }
    };
    stripes.run(target.size(), 2000, stripe, Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
