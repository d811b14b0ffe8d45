// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_SEARCH_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_SEARCH_CPU_HPP

// Each seed's search for its best match. Velocities spread along rows and then along columns. For the first,
// the lanes of a vector are the seeds of neighbouring rows, and otherwise those of neighbouring columns.

#include "cpu_patches.hpp"
#include "../../lanes/sampling.hpp"
#include "../../cpu/stripes.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Until the end of the search, two maps hold the curvature of the squared cost at the best match.
const int SEED_CURVATURE_X = SEED_PEAK, SEED_CURVATURE_Y = SEED_LIGHT, SEARCHED_MAPS = SEED_CURVATURE_Y + 1;

//! A vector of seeds, whose maps lie step floats apart.
class SeedVector
{
public:
    SeedVector(const SearchInput& input, const SearchInput& other, const Search& settings, float* maps,
               size_t step, const Vec& column, const Vec& row, const Vec& exists)
        : input_(input), otherEnergy_(other.energy), s_(settings), other_(other.cells), maps_(maps),
          step_(step), right_(float(input.luminance.width() - 1)),
          bottom_(float(input.luminance.height() - 1)), x_(pixelOf(column, right_)),
          y_(pixelOf(row, bottom_)), exists_(exists), patches_(CellView(input.cells), x_, y_)
    {
    }

    //! The lanes must be the columns from the given one on.
    BIOFLOW_FLATTEN void start(int column, int row)
    {
        set(SEED_SCORE, FLT_MAX);
        for (int map : {SEED_U, SEED_V})
            set(map, OUT_OF_REACH);
        for (int map : {SEED_COST, SEED_PRIOR_U, SEED_PRIOR_V, SEED_SUPPORT, SEED_CHANGE})
            set(map, 0.f);
        Vec parents[4][2], costs[4];
        const bool inherits = !input_.coarserInterpolated.empty();
        if (inherits)
            inherit(parents);
        const Vec x = x_ + whole(get(SEED_PRIOR_U)), y = y_ + whole(get(SEED_PRIOR_V));
        patches_.firstCosts(other_, x_, y_, vclamp(x, 0.f, right_), vclamp(y, 0.f, bottom_), costs);
        set(SEED_SHARPNESS, (costs[0] + costs[1]) * 0.5f);
        weighPriors();
        if (inherits)
            consider(x, y, costs[3], exists_ & isInside(x, y), 0.f);
        for (int i = 0; inherits && i < 4; i++)
            offer(whole(parents[i][0]), whole(parents[i][1]), s_.slack);
        consider(x_, y_, costs[2], isNovel(0.f, 0.f), s_.restSlack);
        searchFar(exists_ & (get(SEED_COST) > (get(SEED_SHARPNESS) + COST_FLOOR) * s_.poorCost), column, row);
    }

    //! Whether any velocity of one vector is far enough from that of another to be offered to it.
    static bool differ(const float* a, const float* b, size_t step)
    {
        return anyLane(areApart(whole(load(a + SEED_U * step)), whole(load(a + SEED_V * step)), b, step));
    }

    //! Offers the seeds the velocities of another vector.
    BIOFLOW_FLATTEN void spread(const float* from)
    {
        weighPriors();
        offer(whole(load(from + SEED_U * step_)), whole(load(from + SEED_V * step_)), s_.slack);
    }

    BIOFLOW_FLATTEN void finish() const
    {
        const Vec x = where(exists_, x_ + whole(get(SEED_U)), x_),
                  y = where(exists_, y_ + whole(get(SEED_V)), y_);
        Vec corners[4];
        patches_.costsAtCorners(other_, x, y, corners);
        // The smaller eigenvalue of the squared cost's curvature.
        const Vec xx = get(SEED_CURVATURE_X), yy = get(SEED_CURVATURE_Y),
                  xy = (squares(corners[3], corners[0]) - squares(corners[1], corners[2])) * 0.125f;
        set(SEED_PEAK, sqrt(vmax((xx + yy) * 0.5f - sqrt((xx - yy) * (xx - yy) * 0.25f + xy * xy), 0.f)));

        const int stride = input_.energy.stride();
        const Gather own(toInt(y_) * stride + toInt(x_)), matched(toInt(y) * stride + toInt(x));
        set(SEED_LIGHT, own.values(input_.luminance.row(0)));
        set(SEED_ENERGY, own.values(input_.energy.row(0)));
        set(SEED_MATCHED_ENERGY, matched.values(otherEnergy_.row(0)));
    }

private:
    Vec get(int map) const { return load(maps_ + map * step_); }
    void set(int map, const Vec& value) const { store(maps_ + map * step_, value); }
    static Vec whole(const Vec& a) { return toFloat(nearest(a)); }
    static Vec squares(const Vec& a, const Vec& b) { return a * a + b * b; }
    static Vec areApart(const Vec& u, const Vec& v, const float* maps, size_t step)
    {
        return vmax(fabs(u - whole(load(maps + SEED_U * step))),
                    fabs(v - whole(load(maps + SEED_V * step)))) > 1.f;
    }
    Vec pixelOf(const Vec& index, float last) const
    {
        const int middle = s_.spacing / 2;
        return vmin(index * float(s_.spacing) + float(middle), last);
    }
    Vec isInside(const Vec& x, const Vec& y) const
    {
        return vmin(vmin(x, Vec(right_) - x), vmin(y, Vec(bottom_) - y)) >= 0.f;
    }

    //! Takes the nearest coarser affine motion, and gives the velocities of the four coarser seeds around.
    void inherit(Vec (&parents)[4][2]) const
    {
        const Planes &interpolated = input_.coarserInterpolated, &seeds = input_.coarserSeeds;
        const float growth[2] = {float(input_.luminance.width()) / float(input_.coarserLevel.width),
                                 float(input_.luminance.height()) / float(input_.coarserLevel.height)};
        const int middle = s_.spacing / 2;
        const Vec x = ((x_ + 0.5f) / growth[0] - 0.5f - float(middle)) / float(s_.spacing),
                  y = ((y_ + 0.5f) / growth[1] - 0.5f - float(middle)) / float(s_.spacing);
        const auto column = [&](const Vec& i) { return vclamp(i, 0.f, float(interpolated.width() - 1)); };
        const auto row = [&](const Vec& j) { return vclamp(j, 0.f, float(interpolated.height() - 1)); };
        // The lanes lie in one row, and within a vector of each other on the coarser level.
        const auto read = [&](const Planes& maps, int map, const Vec& i, const Vec& j) {
            Vec taps[4];
            readNearby(maps.row(v_extract_n<0>(toInt(j).v), map), toInt(i), taps);
            return taps[0];
        };
        const Vec i = column(whole(x)), j = row(whole(y)), left = toFloat(v_floor(x.v)),
                  top = toFloat(v_floor(y.v));
        const auto inherited = [&](int map) { return read(interpolated, map, i, j); };
        for (int k = 0; k < 2; k++)
            set(SEED_PRIOR_U + k,
                vclamp((inherited(INTERPOLATION_U + k) + inherited(INTERPOLATION_UX + k) * (x - i) +
                        inherited(INTERPOLATION_UY + k) * (y - j)) *
                           growth[k],
                       -LARGEST_PRIOR, LARGEST_PRIOR));
        set(SEED_SUPPORT, inherited(INTERPOLATION_SUPPORT));
        set(SEED_CHANGE, inherited(INTERPOLATION_CHANGE));
        for (int corner = 0; corner < 4; corner++)
            for (int k = 0; k < 2; k++)
                parents[corner][k] =
                    read(seeds, SEED_U + k, column(left + float(corner & 1)), row(top + float(corner >> 1))) *
                    growth[k];
    }

    void weighPriors()
    {
        const Vec trust = get(SEED_SUPPORT) / (get(SEED_SUPPORT) + s_.halfTrust),
                  unit = get(SEED_SHARPNESS) + COST_FLOOR;
        perDistance_ = unit * s_.contextPrior * trust;
        perSpeed_ = unit * (trust * (s_.trustedSlowPrior - s_.slowPrior) + s_.slowPrior);
    }

    Vec penalty(const Vec& u, const Vec& v) const
    {
        const Vec distance = fabs(u - get(SEED_PRIOR_U)) + fabs(v - get(SEED_PRIOR_V)),
                  speed = fabs(u) + fabs(v);
        return perDistance_ * distance / (distance + s_.contextKnee) +
               perSpeed_ * speed / (speed + s_.slowKnee);
    }

    Vec isNovel(const Vec& u, const Vec& v) const { return exists_ & areApart(u, v, maps_, step_); }

    void offer(const Vec& u, const Vec& v, float slack) const
    {
        const Vec x = x_ + u, y = y_ + v, novel = isNovel(u, v) & isInside(x, y);
        if (anyLane(novel))
            consider(x, y, patches_.costs(other_, x, y, novel), novel, slack);
    }

    void consider(const Vec& x, const Vec& y, const Vec& cost, const Vec& lanes, float slack) const
    {
        const Vec promising =
            lanes & (cost + penalty(x - x_, y - y_) <= get(SEED_SCORE) + get(SEED_SHARPNESS) * slack);
        if (anyLane(promising))
            refine(x, y, cost, promising);
    }

    //! Descends to the nearest minimum and interpolates it, so that a match does not win by lying nearer to
    //! a whole velocity than an equal one does.
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void refine(Vec x, Vec y, Vec cost, const Vec& lanes) const
    {
        int quads[4 * LANES] = {};
        Vec around[4], moving = lanes;
        for (int step = 0;; step++)
        {
            patches_.costsBeside(other_, x, y, moving, quads);
            Patches::unpack(quads, around);
            const Vec across = vmin(around[0], around[1]), down = vmin(around[2], around[3]),
                      sideways = across <= down;
            const Vec nextX = x + (sideways & where(around[0] <= around[1], -1.f, 1.f)),
                      nextY = y + unless(sideways, where(around[2] <= around[3], -1.f, 1.f));
            moving = moving & (vmin(across, down) < cost) & isInside(nextX, nextY);
            if (step == DESCENT_STEPS || !anyLane(moving))
                break;
            x = where(moving, nextX, x);
            y = where(moving, nextY, y);
            cost = where(moving, vmin(across, down), cost);
        }
        const Vec centre = cost * cost;
        Vec velocity[2] = {x - x_, y - y_}, curvatures[2], lowest = centre;
        for (int axis = 0; axis < 2; axis++)
        {
            const Vec before = around[2 * axis] * around[2 * axis],
                      after = around[2 * axis + 1] * around[2 * axis + 1];
            curvatures[axis] = (before + after) * 0.5f - centre;
            const Vec curvature = vmax(curvatures[axis], 1.f);
            // A parabola of squared costs cannot dip below zero, so an exact match stays exact.
            const Vec most = vmin(sqrt(centre / curvature), LARGEST_FRACTION),
                      fraction = vclamp((before - after) * 0.25f / curvature, 0.f - most, most);
            velocity[axis] = velocity[axis] + fraction;
            lowest = lowest - curvature * fraction * fraction;
        }
        const Vec refined = sqrt(vmax(lowest, centre * (LEAST_COST_SHARE * LEAST_COST_SHARE))),
                  score = refined + penalty(velocity[0], velocity[1]),
                  wins = lanes & (score < get(SEED_SCORE));
        set(SEED_U, where(wins, velocity[0], get(SEED_U)));
        set(SEED_V, where(wins, velocity[1], get(SEED_V)));
        set(SEED_CURVATURE_X, where(wins, curvatures[0], get(SEED_CURVATURE_X)));
        set(SEED_CURVATURE_Y, where(wins, curvatures[1], get(SEED_CURVATURE_Y)));
        set(SEED_COST, where(wins, refined, get(SEED_COST)));
        set(SEED_SCORE, where(wins, score, get(SEED_SCORE)));
    }

    //! Offers each seed the cheapest point of a lattice around its prior. Neighbouring seeds have interleaved
    //! lattices, which together hold every other velocity.
    void searchFar(const Vec& lanes, int firstColumn, int seedRow) const
    {
        if (!anyLane(lanes))
            return;
        int centreX[LANES], centreY[LANES];
        float x[LANES], y[LANES];
        v_store(centreX, nearest(x_ + whole(get(SEED_PRIOR_U))).v);
        v_store(centreY, nearest(y_ + whole(get(SEED_PRIOR_V))).v);
        store(x, OUT_OF_REACH);
        store(y, OUT_OF_REACH);
        const auto first = [&](int centre, int phase) {
            const int from = centre - s_.range + (phase & 1) * (LATTICE_STEP / 2);
            return from >= 0 ? from : from & (LATTICE_STEP - 1);
        };
        forLanes(lanes, [&](int lane) {
            const Patch patch = patches_[lane];
            const int left = first(centreX[lane], firstColumn + lane),
                      right = std::min(centreX[lane] + s_.range, int(right_)),
                      bottom = std::min(centreY[lane] + s_.range, int(bottom_));
            int64 best = INT64_MAX;
            for (int row = first(centreY[lane], seedRow); row <= bottom; row += LATTICE_STEP)
            {
                const uchar* cells = other_.data + other_.offsetOf(left, row);
                for (int at = left; at <= right;
                     at += LATTICE_STEP, cells += LATTICE_STEP / 2 * ComplexCells::DIRECTIONS)
                    best = std::min(best, int64(patch.cost(cells)) << 32 | (row << 16 | at));
            }
            x[lane] = float(best & 0xFFFF);
            y[lane] = float(best >> 16 & 0xFFFF);
        });
        offer(load(x) - x_, load(y) - y_, s_.slack);
    }

    const SearchInput& input_;
    const Planes& otherEnergy_;
    const Search& s_;
    const CellView other_;
    float* const maps_;
    const size_t step_;
    const float right_, bottom_;
    const Vec x_, y_, exists_;
    const Patches patches_;
    Vec perDistance_ = 0.f, perSpeed_ = 0.f;
};

//! One direction of time.
struct SeedSearch
{
    const SearchInput &input, &other;
    const Search& settings;
    Planes seeds;

    SeedVector inRow(int column, int row) const
    {
        return SeedVector(input, other, settings, seeds.row(row) + column, seeds.planeStep(), columns(column),
                          float(row), columns(column) < float(seeds.width()));
    }

    //! Starts up to a vector of rows, and spreads their velocities to the right and back.
    void searchRows(Range rows, Scratch& scratch) const
    {
        const int columnFloats = SEARCHED_MAPS * LANES, width = seeds.width();
        for (int row = rows.start; row < rows.end; row++)
            for (int column = 0; column < width; column += LANES)
                inRow(column, row).start(column, row);

        float* strip = scratch.rows(columnFloats * int(alignSize(width, LANES)), 1).row(0);
        for (int map = 0; map < SEARCHED_MAPS; map++)
            for (int column = 0; map != SEED_CHANGE && column < width; column += LANES)
                transposeSquare(
                    [&](int i) { return seeds.row(std::min(rows.start + i, rows.end - 1), map) + column; },
                    [&](int i) { return strip + (column + i) * columnFloats + map * LANES; }, LANES);
        const auto spread = [&](int from, int to) {
            if (SeedVector::differ(strip + from * columnFloats, strip + to * columnFloats, LANES))
                SeedVector(input, other, settings, strip + to * columnFloats, LANES, float(to),
                           columns(rows.start), columns(rows.start) < float(rows.end))
                    .spread(strip + from * columnFloats);
        };
        for (int column = 1; column < width; column++)
            spread(column - 1, column);
        for (int column = width - 2; column >= 0; column--)
            spread(column + 1, column);
        for (int map : {+SEED_U, +SEED_V, +SEED_COST, +SEED_SCORE, SEED_CURVATURE_X, SEED_CURVATURE_Y})
            storeTransposed(strip + map * LANES, columnFloats, seeds.row(rows.start, map), seeds.stride(),
                            Size(width, rows.size()));
    }

    //! Spreads the velocities down and back, row by row, since that is how the cells lie in memory.
    void searchColumns(Range range) const
    {
        const int end = std::min(range.end, seeds.width());
        const auto spread = [&](int from, int to) {
            for (int column = range.start; column < end; column += LANES)
                if (SeedVector::differ(seeds.row(from) + column, seeds.row(to) + column, seeds.planeStep()))
                    inRow(column, to).spread(seeds.row(from) + column);
        };
        for (int row = 1; row < seeds.height(); row++)
            spread(row - 1, row);
        for (int row = seeds.height() - 1; row >= 0; row--)
        {
            if (row + 1 < seeds.height())
                spread(row + 1, row);
            for (int column = range.start; column < end; column += LANES)
                inRow(column, row).finish();
            for (int map = 0; map < SEED_MAPS; map++)
                extendEnds(seeds.row(row, map), seeds.width(), range.start == 0, end == seeds.width());
        }
    }
};

inline void search(Stripes& stripes, const SearchInput& forward, const SearchInput& backward,
                   const Search& settings, const Planes& seeds)
{
    const SeedSearch directions[2] = {{forward, backward, settings, seeds.part(0, SEED_MAPS)},
                                      {backward, forward, settings, seeds.part(1, SEED_MAPS)}};
    // Each direction goes to half of the threads, so that two threads share no seeds.
    const int strips = divUp(seeds.height(), LANES), vectors = divUp(seeds.width(), LANES);
    stripes.run(
        Size(seeds.width() * LANES, 2 * strips), 1500,
        [&](int begin, int end, Scratch& scratch) {
            for (int i = begin; i < end; i++)
                directions[i / strips].searchRows(
                    Range(i % strips * LANES, std::min((i % strips + 1) * LANES, seeds.height())), scratch);
        },
        Stripes::UNEVEN);
    stripes.forStacks(Size(seeds.height() * LANES, vectors), 2, 700, [&](int direction, Range range) {
        directions[direction].searchColumns(Range(range.start * LANES, range.end * LANES));
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
