// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_RELAX_HPP
#define OPENCV_BIOFLOW_CPU_RELAX_HPP

// Lateral interaction: red-black over-relaxation of the robust data and smoothness terms.
//
// All sweeps run in one pass down the frame, each half-sweep one row behind the last, so the equations of a
// row are made, solved and dropped while they are in cache. Even and odd columns lie in separate rows of the
// ring, so every lane does useful work. The unknown is the change of the flow, which keeps small corrections
// to large motion exact.

#include "../stages.hpp"
#include "stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class RelaxationStripe
{
public:
    RelaxationStripe(const RelaxationInput& input, const Relaxation& settings, Scratch& scratch)
        : input_(input), settings_(settings), width_(input.flow.width()), height_(input.flow.height()),
          halfSweeps_(2 * settings.sweeps), halfWidth_(Planes::strideFor(divUp(width_, 2)) - Planes::PAD),
          ringRows_(halfSweeps_ + 2), rows_(scratch.rows(2 * halfWidth_, LINE_ROWS + ringRows_ * TERMS))
    {
    }

    void run(int begin, int end, const Planes& target)
    {
        const int first = begin - halfSweeps_;
        for (int y = first; y < end + halfSweeps_; y++)
        {
            if (y >= first && y >= 0 && y < height_)
                link(y);
            if (y > first && y >= 0 && y < height_ && y < end + halfSweeps_ - 1)
                prepare(y);
            else
                rest(y);
            for (int sweep = 0; sweep < halfSweeps_; sweep++)
            {
                const int row = y - 1 - sweep, halo = halfSweeps_ - 1 - sweep;
                if (row >= std::max(0, begin - halo) && row < std::min(height_, end + halo))
                    update(row, (row + sweep) & 1);
            }
            if (y - halfSweeps_ >= begin)
                finish(y - halfSweeps_, target);
        }
    }

private:
    //! M is omega times the inverse of the cell's 2x2 system, and B its right-hand side.
    enum Term
    {
        RIGHT,
        DOWN,
        M_XX,
        M_XY,
        M_YY,
        B_U,
        B_V,
        DELTA_U,
        DELTA_V,
        TERMS
    };
    //! Whole rows: the weight of a link and the pull along it, then the terms before they are split.
    enum Line
    {
        ACROSS = 0,
        DOWNWARD = 3,
        NO_LINK = 9,
        UNSPLIT = 10,
        LINE_ROWS = UNSPLIT + 5
    };

    float* term(int y, int parity) const
    {
        return rows_.row(LINE_ROWS + (y + 2 * ringRows_) % ringRows_ * TERMS) + parity * halfWidth_;
    }
    float* downward(int y) const { return rows_.row(DOWNWARD + 3 * (y & 1)); }

    //! The links from row y to the right and downwards.
    void link(int y) const
    {
        linkAlong(y, 1, 0, rows_.row(ACROSS));
        linkAlong(y, 0, 1, downward(y));
    }

    void linkAlong(int y, int dx, int dy, float* target) const
    {
        const size_t step = rows_.stride(), next = y + dy < height_ ? dx + dy * input_.flow.stride() : 0;
        const float *u = input_.flow.row(y, 0), *v = input_.flow.row(y, 1), *light = input_.luminance.row(y);
        const bool hasTrend = !input_.trend.empty();
        const float *trendU = hasTrend ? input_.trend.row(y, 2 * dy) : nullptr,
                    *trendV = hasTrend ? input_.trend.row(y, 2 * dy + 1) : nullptr;
        const Vec epsilon = settings_.smoothnessEpsilon * settings_.smoothnessEpsilon,
                  edge = 1 / settings_.edgeContrast;
        const Vec floor = settings_.smoothness * settings_.edgeFloor,
                  gated = settings_.smoothness * (1 - settings_.edgeFloor);
        const int links = y + dy < height_ ? width_ - dx : 0;
        for (int x = 0; x < links; x += LANES)
        {
            Vec du = load(u + x + next) - load(u + x), dv = load(v + x + next) - load(v + x);
            if (hasTrend)
            {
                du = du - load(trendU + x);
                dv = dv - load(trendV + x);
            }
            const Vec contrast = (load(light + x + next) - load(light + x)) * edge;
            const Vec weight = (gated / fma(contrast, contrast, 1.f) + floor) *
                               roughInverseSqrt(fma(du, du, fma(dv, dv, epsilon)));
            store(target + x, weight);
            store(target + step + x, weight * du);
            store(target + 2 * step + x, weight * dv);
        }
        for (int i = 0; i < 3; i++)
        {
            target[i * step - 1] = 0.f;
            std::fill(target + i * step + links, target + i * step + 2 * halfWidth_, 0.f);
        }
    }

    void prepare(int y) const
    {
        const size_t step = rows_.stride(), planeStep = input_.tensor.planeStep();
        float *above = downward(y - 1), *unsplit = rows_.row(UNSPLIT);
        if (y == 0)
            std::fill_n(above, 3 * step, 0.f);
        const float *across = rows_.row(ACROSS), *below = downward(y), *tensor = input_.tensor.row(y);
        const float *flow = input_.flow.row(y),
                    *origin = input_.origin.empty() ? nullptr : input_.origin.row(y);
        const Vec epsilon = settings_.dataEpsilon * settings_.dataEpsilon, damping = settings_.damping,
                  omega = settings_.overRelaxation;
        const Vec perOutlier = 1 / (settings_.outlierResidual * settings_.outlierResidual);
        const int covered = int(alignSize(width_, 2 * LANES));
        int x = 0;
        for (const int width = width_; x < width; x += LANES)
        {
            const auto j = [&](int map) { return load(tensor + map * planeStep + x); };
            const Vec xx = j(J_XX), xy = j(J_XY), yy = j(J_YY);
            Vec xt = j(J_XT), yt = j(J_YT), energy = j(J_TT);
            if (origin)
            {
                const Vec du = load(flow + x) - load(origin + x),
                          dv = load(flow + planeStep + x) - load(origin + planeStep + x);
                const Vec movedX = fma(xx, du, fma(xy, dv, xt)), movedY = fma(xy, du, fma(yy, dv, yt));
                energy = max(fma(movedX + xt, du, fma(movedY + yt, dv, energy)), 0.f);
                xt = movedX;
                yt = movedY;
            }
            const Vec data = roughInverseSqrt(fma(energy * energy, perOutlier, energy + epsilon));
            const auto pull = [&](size_t i) {
                return (load(across + i + x) - load(across + i + x - 1)) +
                       (load(below + i + x) - load(above + i + x));
            };
            const Vec links =
                (load(across + x) + load(across + x - 1)) + (load(below + x) + load(above + x)) + damping;
            const Vec a = fma(data, xx, links), b = data * xy, c = fma(data, yy, links);
            const Vec scale = omega / max(a * c - b * b, links * links);
            store(unsplit + x, c * scale);
            store(unsplit + step + x, Vec(0.f) - b * scale);
            store(unsplit + 2 * step + x, a * scale);
            store(unsplit + 3 * step + x, pull(step) - data * xt);
            store(unsplit + 4 * step + x, pull(2 * step) - data * yt);
        }
        for (int i = 0; x < covered && i < 5; i++)
            store(unsplit + i * step + x, 0.f);
        split(across, y, RIGHT);
        split(below, y, DOWN);
        for (int i = 0; i < 5; i++)
            split(unsplit + i * step, y, M_XX + i);
        term(y, 1)[RIGHT * step - 1] = 0.f;
        clearChange(y);
    }

    void split(const float* line, int y, int index) const
    {
        float *even = term(y, 0) + size_t(index) * rows_.stride(), *odd = even + halfWidth_;
        for (int x = 0, width = width_; 2 * x < width; x += LANES)
        {
            Vec a, b;
            v_load_deinterleave(line + 2 * x, a.v, b.v);
            store(even + x, a);
            store(odd + x, b);
        }
    }

    void clearChange(int y) const
    {
        std::fill_n(term(y, 0) + size_t(DELTA_U) * rows_.stride() - Planes::PAD, 2 * rows_.stride(), 0.f);
    }

    //! A row that its neighbours read, but that does not change.
    void rest(int y) const
    {
        clearChange(y);
        if (y >= 0 && y < height_)
            split(downward(y), y, DOWN);
        else
            std::fill_n(term(y, 0) + size_t(DOWN) * rows_.stride(), 2 * halfWidth_, 0.f);
    }

    void update(int y, int parity) const
    {
        const size_t step = rows_.stride();
        float* own = term(y, parity);
        const float *left = term(y, 1 - parity) + parity - 1, *above = term(y - 1, parity),
                    *below = term(y + 1, parity);
        const Vec keep = 1 - settings_.overRelaxation;
        for (int x = 0, width = width_; 2 * x < width; x += LANES)
        {
            const auto at = [&](const float* cells, int index) { return load(cells + index * step + x); };
            const Vec toLeft = at(left, RIGHT), toRight = at(own, RIGHT), toAbove = at(above, DOWN),
                      toBelow = at(own, DOWN);
            const auto gather = [&](int change, int base) {
                return fma(
                    toLeft, at(left, change),
                    fma(toRight, at(left + 1, change),
                        fma(toAbove, at(above, change), fma(toBelow, at(below, change), at(own, base)))));
            };
            const Vec u = gather(DELTA_U, B_U), v = gather(DELTA_V, B_V), xy = at(own, M_XY);
            store(own + DELTA_U * step + x, fma(at(own, M_XX), u, fma(xy, v, keep * at(own, DELTA_U))));
            store(own + DELTA_V * step + x, fma(at(own, M_YY), v, fma(xy, u, keep * at(own, DELTA_V))));
        }
    }

    void finish(int y, const Planes& target) const
    {
        float* change = rows_.row(UNSPLIT);
        for (int plane = 0, width = width_; plane < 2; plane++)
        {
            const float *even = term(y, 0) + size_t(DELTA_U + plane) * rows_.stride(),
                        *odd = even + halfWidth_;
            for (int x = 0; 2 * x < width; x += LANES)
                v_store_interleave(change + 2 * x, load(even + x).v, load(odd + x).v);
            const float* flow = input_.flow.row(y, plane);
            float* row = target.row(y, plane);
            for (int x = 0; x < width; x += LANES)
                store(row + x, load(flow + x) + clamp(load(change + x), -LARGEST_STEP, LARGEST_STEP));
        }
        extendRows(target, y);
    }

    const RelaxationInput& input_;
    const Relaxation settings_;
    const int width_, height_, halfSweeps_, halfWidth_, ringRows_;
    const Planes& rows_;
};

inline void relax(Stripes& stripes, const RelaxationInput& input, const Relaxation& settings,
                  const Planes& target)
{
    stripes.run(target.size(), 100 + 30 * settings.sweeps, [&](int begin, int end, Scratch& scratch) {
        RelaxationStripe(input, settings, scratch).run(begin, end, target);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
