// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_POOLING_CPU_MOMENTS_HPP
#define OPENCV_BIOFLOW_STAGES_POOLING_CPU_MOMENTS_HPP

// The motions and the moments of a vector of cells.

#include "../../cpu/blocks.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Vec scaledLog(const Vec& value, float least)
{
    return log(value + least) * LOG_SCALE;
}

inline Vec oddsOf(const Vec& score)
{
    return exp(clamp(score, -LARGEST_SCORE, LARGEST_SCORE));
}

struct Motion
{
    Vec u, v;

    static Motion of(const Pixels& maps, int first) { return {maps[first], maps[first + 1]}; }
    Motion limited() const
    {
        const Vec share = Vec(LONGEST_CORRECTION) / max(sqrt(norm2(u, v)), LONGEST_CORRECTION);
        return {u * share, v * share};
    }
    Motion faded() const
    {
        const Vec share = Vec(1.f) - ramp(sqrt(norm2(u, v)), SLOW_PRIOR);
        return {u * share, v * share};
    }
    Motion operator-(const Motion& b) const { return {u - b.u, v - b.v}; }
    Vec logSpeed() const { return scaledLog(norm2(u, v), LEAST_MOTION); }
};

struct CellMoments
{
    Vec xx, xy, yy, xt, yt, tt;

    static CellMoments of(const Pixels& pool, int first)
    {
        return {pool[first],     pool[first + 1], pool[first + 2],
                pool[first + 3], pool[first + 4], pool[first + 5]};
    }
    static CellMoments ofMeans(const Vec& dx, const Vec& dy, const Vec& t)
    {
        return {dx * dx, dx * dy, dy * dy, dx * t, dy * t, t * t};
    }
    void put(const Pixels& pool, int first) const
    {
        for (const Vec& moment : {xx, xy, yy, xt, yt, tt})
            pool.set(first++, moment);
    }
    //! As they would be if the next frame had been warped by so much more.
    CellMoments after(const Motion& m) const
    {
        const Vec newXt = fma(xx, m.u, fma(xy, m.v, xt)), newYt = fma(yy, m.v, fma(xy, m.u, yt));
        return {xx, xy, yy, newXt, newYt, max(tt + fma(m.u, xt + newXt, m.v * (yt + newYt)), 0.f)};
    }
    CellMoments operator*(const Vec& weight) const
    {
        return {xx * weight, xy * weight, yy * weight, xt * weight, yt * weight, tt * weight};
    }
    CellMoments operator+(const CellMoments& b) const
    {
        return {xx + b.xx, xy + b.xy, yy + b.yy, xt + b.xt, yt + b.yt, tt + b.tt};
    }

    //! By least squares. roundness is 1 for texture that varies alike in all directions.
    Motion solved(const Motion& parent, Vec& roundness) const
    {
        // Rounding may leave the moments of a steep, plain ramp without a positive determinant.
        const Vec ridge = fma(xx + yy, POOLING_RIDGE, LEAST_MOMENT), a = xx + ridge, d = yy + ridge,
                  determinant = max(a * d - xy * xy, ridge * ridge);
        roundness = determinant * 4.f / ((a + d) * (a + d));
        const Vec pullU = ridge * parent.u - xt, pullV = ridge * parent.v - yt;
        return Motion{(d * pullU - xy * pullV) / determinant, (a * pullV - xy * pullU) / determinant}
            .limited();
    }

    //! The share of the residual that a motion explains, compressed.
    Vec explainedBy(const Motion& m) const
    {
        const Vec added =
                      m.u * fma(xx, m.u, fma(xy, m.v, xt * 2.f)) + m.v * fma(yy, m.v, fma(xy, m.u, yt * 2.f)),
                  share = clamp((Vec(0.f) - added) / (tt + LEAST_MOMENT), -1.f, 1.f);
        return share * 2.f / sqrt(abs(share) + EXPLAINED_KNEE);
    }
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
