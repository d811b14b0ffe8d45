// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_SEARCH_HPP
#define OPENCV_BIOFLOW_CPU_SEARCH_HPP

// Each seed's search for its best match. Velocities spread along rows and then along columns. So the lanes of
// a vector are first the seeds of neighbouring rows, and then those of neighbouring columns.

#include "patches.hpp"
#include "sampling.hpp"
#include "stripes.hpp"

#include <cfloat>

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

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

    //! The lanes must be the rows from the given one on.
    BIOFLOW_FLATTEN void start(int column, int row)
    {
        const CellView own(input_.cells);
        set(SEED_SHARPNESS,
            (patches_.costs(own, x_ + 1.f, y_, exists_) + patches_.costs(own, x_, y_ + 1.f, exists_)) * 0.5f);
        set(SEED_SCORE, FLT_MAX);
        for (int map : {SEED_U, SEED_V})
            set(map, OUT_OF_REACH);
        for (int map : {SEED_COST, SEED_PRIOR_U, SEED_PRIOR_V, SEED_SUPPORT, SEED_CHANGE})
            set(map, 0.f);
        Vec parents[4][2];
        const bool inherits = !input_.coarserInterpolated.empty();
        if (inherits)
            inherit(parents);
        weighPriors();
        if (inherits)
            offer(whole(get(SEED_PRIOR_U)), whole(get(SEED_PRIOR_V)), 0.f);
        for (int i = 0; inherits && i < 4; i++)
            offer(whole(parents[i][0]), whole(parents[i][1]), s_.slack);
        offer(0.f, 0.f, s_.restSlack);
        searchFar(exists_ & (get(SEED_COST) > (get(SEED_SHARPNESS) + COST_FLOOR) * s_.poorCost), column, row);
    }

    //! Offers the seeds the velocities of another vector.
    void spread(const float* from)
    {
        weighPriors();
        offer(whole(load(from + SEED_U * step_)), whole(load(from + SEED_V * step_)), s_.slack);
    }

    BIOFLOW_FLATTEN void finish() const
    {
        const Vec x = x_ + whole(get(SEED_U)), y = y_ + whole(get(SEED_V)),
                  cost = patches_.costs(other_, x, y, exists_);
        int quads[4 * LANES] = {};
        Vec sides[4], corners[4];
        patches_.costsBeside(other_, x, y, exists_, quads);
        Patches::unpack(quads, sides);
        patches_.costsAtCorners(other_, x, y, exists_, quads);
        Patches::unpack(quads, corners);
        const auto squares = [](const Vec& a, const Vec& b) { return a * a + b * b; };
        // The smaller eigenvalue of the squared cost's curvature.
        const Vec xx = squares(sides[0], sides[1]) * 0.5f - cost * cost,
                  yy = squares(sides[2], sides[3]) * 0.5f - cost * cost,
                  xy = (squares(corners[3], corners[0]) - squares(corners[1], corners[2])) * 0.125f;
        set(SEED_PEAK, sqrt(max((xx + yy) * 0.5f - sqrt((xx - yy) * (xx - yy) * 0.25f + xy * xy), 0.f)));

        int own[LANES], matched[LANES];
        v_store(own, (truncate(y_) * input_.energy.stride() + truncate(x_)).v);
        v_store(matched, (truncate(y) * input_.energy.stride() + truncate(x)).v);
        const float *light = input_.luminance.row(0), *energy = input_.energy.row(0),
                    *other = otherEnergy_.row(0);
        forLanes(exists_, [&](int lane) {
            maps_[SEED_LIGHT * step_ + lane] = light[own[lane]];
            maps_[SEED_ENERGY * step_ + lane] = energy[own[lane]];
            maps_[SEED_MATCHED_ENERGY * step_ + lane] = other[matched[lane]];
        });
    }

private:
    Vec get(int map) const { return load(maps_ + map * step_); }
    void set(int map, const Vec& value) const { store(maps_ + map * step_, value); }
    static Vec whole(const Vec& a) { return toFloat(nearest(a)); }
    Vec pixelOf(const Vec& index, float last) const
    {
        const int middle = s_.spacing / 2;
        return min(index * float(s_.spacing) + float(middle), last);
    }
    Vec isInside(const Vec& x, const Vec& y) const
    {
        return min(min(x, Vec(right_) - x), min(y, Vec(bottom_) - y)) >= 0.f;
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
        const auto column = [&](const Vec& i) { return clamp(i, 0.f, float(interpolated.width() - 1)); };
        const auto row = [&](const Vec& j) { return clamp(j, 0.f, float(interpolated.height() - 1)); };
        const auto at = [&](const Vec& i, const Vec& j) {
            return Gather(truncate(j) * interpolated.stride() + truncate(i));
        };
        const Vec i = column(whole(x)), j = row(whole(y)), left = toFloat(v_floor(x.v)),
                  top = toFloat(v_floor(y.v));
        const Gather nearest = at(i, j);
        const auto inherited = [&](int map) { return nearest.values(interpolated.row(0, map)); };
        for (int k = 0; k < 2; k++)
            set(SEED_PRIOR_U + k,
                clamp((inherited(INTERPOLATION_U + k) + inherited(INTERPOLATION_UX + k) * (x - i) +
                       inherited(INTERPOLATION_UY + k) * (y - j)) *
                          growth[k],
                      -LARGEST_PRIOR, LARGEST_PRIOR));
        set(SEED_SUPPORT, inherited(INTERPOLATION_SUPPORT));
        set(SEED_CHANGE, inherited(INTERPOLATION_CHANGE));
        for (int corner = 0; corner < 4; corner++)
        {
            const Gather parent = at(column(left + float(corner & 1)), row(top + float(corner >> 1)));
            for (int k = 0; k < 2; k++)
                parents[corner][k] = parent.values(seeds.row(0, SEED_U + k)) * growth[k];
        }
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
        const Vec distance = abs(u - get(SEED_PRIOR_U)) + abs(v - get(SEED_PRIOR_V)), speed = abs(u) + abs(v);
        return perDistance_ * distance / (distance + s_.contextKnee) +
               perSpeed_ * speed / (speed + s_.slowKnee);
    }

    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void offer(const Vec& u, const Vec& v, float slack) const
    {
        const Vec x = x_ + u, y = y_ + v;
        const Vec novel =
            exists_ & isInside(x, y) & (max(abs(u - whole(get(SEED_U))), abs(v - whole(get(SEED_V)))) > 1.f);
        if (!any(novel))
            return;
        const Vec cost = patches_.costs(other_, x, y, novel);
        const Vec promising = novel & (cost + penalty(u, v) <= get(SEED_SCORE) + get(SEED_SHARPNESS) * slack);
        if (any(promising))
            refine(x, y, cost, promising);
    }

    //! Descends to the nearest minimum and interpolates it, so that a match does not win by lying nearer to
    //! a whole velocity than an equal one does.
    void refine(Vec x, Vec y, Vec cost, const Vec& lanes) const
    {
        int quads[4 * LANES] = {};
        Vec around[4], moving = lanes;
        for (int step = 0;; step++)
        {
            patches_.costsBeside(other_, x, y, moving, quads);
            Patches::unpack(quads, around);
            const Vec across = min(around[0], around[1]), down = min(around[2], around[3]),
                      sideways = across <= down;
            const Vec nextX = x + (sideways & select(around[0] <= around[1], -1.f, 1.f)),
                      nextY = y + unless(sideways, select(around[2] <= around[3], -1.f, 1.f));
            moving = moving & (min(across, down) < cost) & isInside(nextX, nextY);
            if (step == DESCENT_STEPS || !any(moving))
                break;
            x = select(moving, nextX, x);
            y = select(moving, nextY, y);
            cost = select(moving, min(across, down), cost);
        }
        const Vec centre = cost * cost;
        Vec velocity[2] = {x - x_, y - y_}, lowest = centre;
        for (int axis = 0; axis < 2; axis++)
        {
            const Vec before = around[2 * axis] * around[2 * axis],
                      after = around[2 * axis + 1] * around[2 * axis + 1],
                      curvature = max((before + after) * 0.5f - centre, 1.f);
            // A parabola of squared costs cannot dip below zero, so an exact match stays exact.
            const Vec most = min(sqrt(centre / curvature), LARGEST_FRACTION),
                      fraction = clamp((before - after) * 0.25f / curvature, Vec(0.f) - most, most);
            velocity[axis] = velocity[axis] + fraction;
            lowest = lowest - curvature * fraction * fraction;
        }
        const Vec refined = sqrt(max(lowest, centre * (LEAST_COST_SHARE * LEAST_COST_SHARE))),
                  score = refined + penalty(velocity[0], velocity[1]),
                  wins = lanes & (score < get(SEED_SCORE));
        set(SEED_U, select(wins, velocity[0], get(SEED_U)));
        set(SEED_V, select(wins, velocity[1], get(SEED_V)));
        set(SEED_COST, select(wins, refined, get(SEED_COST)));
        set(SEED_SCORE, select(wins, score, get(SEED_SCORE)));
    }

    //! Offers each seed the cheapest point of a lattice around its prior. Neighbouring seeds have interleaved
    //! lattices, which together hold every other velocity.
    void searchFar(const Vec& lanes, int column, int firstRow) const
    {
        if (!any(lanes))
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
            const int left = first(centreX[lane], column),
                      right = std::min(centreX[lane] + s_.range, int(right_)),
                      bottom = std::min(centreY[lane] + s_.range, int(bottom_));
            int64 best = INT64_MAX;
            for (int row = first(centreY[lane], firstRow + lane); row <= bottom; row += LATTICE_STEP)
            {
                const uchar* cells = other_.data + other_.offsetOf(left, row);
                for (int at = left; at <= right;
                     at += LATTICE_STEP, cells += LATTICE_STEP / 2 * CellBank::DIRECTIONS)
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

//! Starts up to a vector of rows, and spreads their velocities to the right and back.
inline void searchRows(const SearchInput& input, const SearchInput& other, const Search& settings, Range rows,
                       Scratch& scratch, const Planes& seeds)
{
    const int columnFloats = SEED_PEAK * LANES, width = seeds.width();
    float* strip = scratch.rows(columnFloats * int(alignSize(width, 4)), 1).row(0);
    const auto vectorAt = [&](int column) {
        return SeedVector(input, other, settings, strip + column * columnFloats, LANES, float(column),
                          columns(rows.start), columns(rows.start) < float(rows.end));
    };
    for (int column = 0; column < width; column++)
    {
        SeedVector vector = vectorAt(column);
        vector.start(column, rows.start);
        if (column > 0)
            vector.spread(strip + (column - 1) * columnFloats);
    }
    for (int column = width - 2; column >= 0; column--)
        vectorAt(column).spread(strip + (column + 1) * columnFloats);
    for (int map = 0; map < SEED_PEAK; map++)
        storeTransposed(strip + map * LANES, columnFloats, seeds.row(rows.start, map), seeds.stride(),
                        Size(width, rows.size()));
    for (int row = rows.start; row < rows.end; row++)
        extendRows(seeds.slice(0, SEED_PEAK), row);
}

//! Spreads the velocities of a vector of columns down and back, and finishes their seeds.
inline void searchColumns(const SearchInput& input, const SearchInput& other, const Search& settings,
                          int first, const Planes& seeds)
{
    const auto vectorAt = [&](int row) {
        return SeedVector(input, other, settings, seeds.row(row) + first, seeds.planeStep(), columns(first),
                          float(row), columns(first) < float(seeds.width()));
    };
    for (int row = 1; row < seeds.height(); row++)
        vectorAt(row).spread(seeds.row(row - 1) + first);
    for (int row = seeds.height() - 1; row >= 0; row--)
    {
        SeedVector vector = vectorAt(row);
        if (row + 1 < seeds.height())
            vector.spread(seeds.row(row + 1) + first);
        vector.finish();
        if (first == 0 || first + LANES >= seeds.width())
            for (int map = 0; map < SEED_MAPS; map++)
                extendEnds(seeds.row(row, map), seeds.width(), first == 0, first + LANES >= seeds.width());
    }
}

inline void search(Stripes& stripes, const SearchInput& forward, const SearchInput& backward,
                   const Search& settings, const Planes& seeds)
{
    const SearchInput* inputs[2] = {&forward, &backward};
    const Planes parts[2] = {seeds.part(0, SEED_MAPS), seeds.part(1, SEED_MAPS)};
    // The directions alternate, so that a thread keeps its part of the frames.
    stripes.run(
        Size(seeds.width() * LANES, 2 * divUp(seeds.height(), LANES)), 1500,
        [&](int begin, int end, Scratch& scratch) {
            for (int i = begin; i < end; i++)
                searchRows(*inputs[i % 2], *inputs[1 - i % 2], settings,
                           Range(i / 2 * LANES, std::min((i / 2 + 1) * LANES, seeds.height())), scratch,
                           parts[i % 2]);
        },
        Stripes::UNEVEN);
    const int vectors = divUp(seeds.width(), LANES);
    stripes.run(
        Size(seeds.height() * LANES, 2 * vectors), 700,
        [&](int begin, int end, Scratch&) {
            for (int i = begin; i < end; i++)
                searchColumns(*inputs[i / vectors], *inputs[1 - i / vectors], settings, i % vectors * LANES,
                              parts[i / vectors]);
        },
        Stripes::UNEVEN);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
