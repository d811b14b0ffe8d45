// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RELAXATION_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_RELAXATION_CPU_HPP

// Lateral interaction: red-black over-relaxation of the robust data and smoothness terms.
//
// All sweeps run in one pass down the frame, each half-sweep one row behind the last, so the equations of a
// row are made, solved and dropped while they are in cache. Even and odd columns lie in separate rows of the
// ring, so every lane does useful work. The unknown is the change of the flow, which keeps small corrections
// to large motion exact, and fits 16 bits.

#include "../motion_tensor/cpu.hpp"
#include "../../lanes/short_vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

class RelaxationStripe
{
public:
    //! Without a source of its rows, the tensor is read from the input.
    RelaxationStripe(const RelaxationInput& input, const Relaxation& settings, TensorRows* source,
                     Scratch& scratch)
        : input_(input), settings_(settings), source_(source), width_(input.flow.width()),
          height_(input.flow.height()), halfSweeps_(2 * settings.sweeps),
          cells_(int(alignSize(divUp(width_, 2), SHORT_LANES))), ringRows_(halfSweeps_ + 2),
          keep_(settings.keptShare()), gain_(saturate_cast<short>(settings.overRelaxation * HALF_PER_SHARES)),
          rows_(scratch.rows(2 * cells_, LINE_ROWS + ringRows_ * RING_LINES))
    {
    }

    void run(int begin, int end, const Planes& target)
    {
        begin = balancedRow(input_.still, begin, height_);
        end = balancedRow(input_.still, end, height_);
        const int first = begin - halfSweeps_;
        for (int y = first; y < end + halfSweeps_; y++)
        {
            ringStart_ = y == first || y == ringStart_ + ringRows_ ? y : ringStart_;
            std::fill_n(change(y, 0), 4 * cells_, short(0));
            if (y >= 0 && y < height_)
                link(y);
            if (y > first && y >= 0 && y < height_ && y < end + halfSweeps_ - 1)
            {
                moving_[slotOf(y)] = MovingRow(input_.still, y);
                hasData(y) ? prepare<true>(y, y >= begin && y < end) : prepare<false>(y, false);
            }
            for (int sweep = 0; sweep < halfSweeps_; sweep++)
            {
                const int row = y - 1 - sweep, halo = halfSweeps_ - 1 - sweep;
                if (row >= std::max(0, begin - halo) && row < std::min(height_, end + halo))
                    hasData(row) ? update<true>(row, (row + sweep) & 1)
                                 : update<false>(row, (row + sweep) & 1);
            }
            if (y - halfSweeps_ >= begin)
                finish(y - halfSweeps_, target);
        }
    }

private:
    //! change = (1 - omega) change + C + 2 M (the neighbours' changes times their shares of the links)
    enum Term
    {
        LEFT,
        RIGHT,
        ABOVE,
        BELOW,
        C_U,
        C_V,
        M_XX, //!< a row without data has one M for all cells
        M_XY,
        M_YY,
        TERMS
    };
    //! Whole rows of floats: the weight of a link and the pull along it, and the tensor.
    enum Line
    {
        ACROSS = 0,
        DOWNWARD = 3,
        TENSOR = 9,
        LINE_ROWS = TENSOR + TENSOR_MAPS,
        RING_LINES = 6 //!< hold the 16-bit values of one row: its changes, then its terms
    };

    //! Of a row within the ring's reach of the newest. A division would take as long as a short row's update.
    int slotOf(int y) const { return y >= ringStart_ ? y - ringStart_ : y - ringStart_ + ringRows_; }
    bool hasData(int y) const { return (y & (settings_.rowStep - 1)) == 0; }

    //! u, then v. A cell reads one value beyond either end, with a share of zero.
    short* change(int y, int parity) const
    {
        return reinterpret_cast<short*>(rows_.row(LINE_ROWS + slotOf(y) * RING_LINES)) + 2 * parity * cells_;
    }
    //! The terms of each vector of cells lie together.
    short* terms(int y, int parity) const { return change(y, 0) + (4 + parity * TERMS) * cells_; }
    float* downward(int y) const { return rows_.row(DOWNWARD + 3 * (y & 1)); }

    //! The links from row y to the right and downwards.
    void link(int y) const
    {
        linkAlong(y, 1, 0, rows_.row(ACROSS));
        linkAlong(y, 0, 1, downward(y));
    }

    BIOFLOW_FLATTEN void linkAlong(int y, int dx, int dy, float* target) const
    {
        const ptrdiff_t step = rows_.stride(), next = y + dy < height_ ? dx + dy * input_.flow.stride() : 0;
        const float *u = input_.flow.row(y, 0), *v = input_.flow.row(y, 1), *light = input_.luminance.row(y);
        const bool hasTrend = !input_.trend.empty();
        const float *trendU = hasTrend ? input_.trend.row(y, 2 * dy) : nullptr,
                    *trendV = hasTrend ? input_.trend.row(y, 2 * dy + 1) : nullptr;
        const Vec epsilon = settings_.smoothnessEpsilon * settings_.smoothnessEpsilon,
                  edge = 1 / settings_.edgeContrast;
        const Vec floor = settings_.smoothness * settings_.edgeFloor,
                  gated = settings_.smoothness * (1 - settings_.edgeFloor);
        const int links = y + dy < height_ ? width_ - dx : 0;
        const MovingRow nearby(input_.still, y, RUNS_NEARBY);
        nearby.forSteps<LANES>(links, [&](int x) {
            Vec du = load(u + x + next) - load(u + x), dv = load(v + x + next) - load(v + x);
            if (hasTrend)
            {
                du = du - load(trendU + x);
                dv = dv - load(trendV + x);
            }
            const Vec contrast = (load(light + x + next) - load(light + x)) * edge;
            const Vec weight = (gated / vfma(contrast, contrast, 1.f) + floor) *
                               roughInverseSqrt(vfma(du, du, vfma(dv, dv, epsilon)));
            store(target + x, weight);
            store(target + step + x, weight * du);
            store(target + 2 * step + x, weight * dv);
        });
        for (int i = 0; i < 3; i++)
        {
            target[i * step - 1] = 0.f;
            std::fill(target + i * step + links, target + i * step + alignSize(width_, LANES), 0.f);
        }
    }

    template <bool HAS_DATA>
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void prepare(int y, bool isOwn)
    {
        const size_t step = rows_.stride(), planeStep = input_.tensor.planeStep(),
                     tensorStep = source_ ? step : planeStep;
        float *above = downward(y - 1), *tensor = source_ ? rows_.row(TENSOR) : input_.tensor.row(y);
        if (source_ && HAS_DATA)
            source_->write(y, tensor, step);
        const MovingRow moving = moving_[slotOf(y)];
        if (source_ && isOwn)
        {
            float* residual = input_.tensor.row(y, J_TT);
            moving.forSteps<LANES>(width_,
                                   [&](int x) { store(residual + x, load(tensor + J_TT * step + x)); });
            extendRow(residual, width_);
        }
        if (y == 0)
            std::fill_n(above, 3 * step, 0.f);
        const float *across = rows_.row(ACROSS), *below = downward(y);
        const float *flow = input_.flow.row(y),
                    *origin = input_.origin.empty() ? nullptr : input_.origin.row(y);
        const Vec epsilon = settings_.dataEpsilon * settings_.dataEpsilon, damping = settings_.damping,
                  omega = settings_.overRelaxation, rowStep = float(settings_.rowStep),
                  perOutlier = 1 / (settings_.outlierResidual * settings_.outlierResidual);
        // Four vectors of pixels make one of even and one of odd cells.
        auto& wholes = wholes_;
        const auto solve = [&](ptrdiff_t x, ptrdiff_t part) {
            const auto put = [&](int term, const Vec& value) {
                v_store(wholes[term] + part, nearest(value).v);
            };
            const auto pull = [&](size_t i) {
                return (load(across + i + x) - load(across + i + x - 1)) +
                       (load(below + i + x) - load(above + i + x));
            };
            const Vec weights[4] = {load(across + x - 1), load(across + x), load(above + x), load(below + x)};
            const Vec links = (weights[RIGHT] + weights[LEFT]) + (weights[BELOW] + weights[ABOVE]) + damping,
                      share = Vec(LINK_SHARES) / links;
            for (int i = 0; i < 4; i++)
                put(LEFT + i, weights[i] * share);
            if (!HAS_DATA)
            {
                for (int i = 0; i < 2; i++)
                    put(C_U + i, vclamp(pull((1 + i) * step) * (share * (omega * STEPS_PER_SHARES)), -32768.f,
                                        32767.f));
                return;
            }
            const auto j = [&](int map) { return load(tensor + map * tensorStep + x); };
            const Vec xx = j(J_XX), xy = j(J_XY), yy = j(J_YY);
            Vec xt = j(J_XT), yt = j(J_YT), energy = j(J_TT);
            if (origin)
            {
                const Vec du = load(flow + x) - load(origin + x),
                          dv = load(flow + planeStep + x) - load(origin + planeStep + x);
                const Vec movedX = vfma(xx, du, vfma(xy, dv, xt)), movedY = vfma(xy, du, vfma(yy, dv, yt));
                energy = vmax(vfma(movedX + xt, du, vfma(movedY + yt, dv, energy)), 0.f);
                xt = movedX;
                yt = movedY;
            }
            const Vec data = roughInverseSqrt(vfma(energy * energy, perOutlier, energy + epsilon)) * rowStep;
            const Vec a = vfma(data, xx, links), b = data * xy, c = vfma(data, yy, links);
            const Vec scale = omega / vmax(a * c - b * b, links * links);
            const Vec inverse[3] = {c * scale, 0.f - b * scale, a * scale};
            const Vec u = (pull(step) - data * xt) * RELAXATION_STEPS,
                      v = (pull(2 * step) - data * yt) * RELAXATION_STEPS;
            for (int i = 0; i < 3; i++)
                put(M_XX + i, inverse[i] * (links * HALF_PER_SHARES));
            for (int i = 0; i < 2; i++)
                put(C_U + i, vclamp(vfma(inverse[i], u, inverse[i + 1] * v), -32768.f, 32767.f));
        };
        short *even = terms(y, 0), *odd = terms(y, 1);
        const int width = width_;
        moving.forSteps<4 * LANES>(width, [&, width](int x) {
            const int count = std::min(4 * LANES, width - x);
            for (int part = 0; part < count; part += LANES)
                solve(x + part, part);
            // Without these terms a cell does not change.
            for (int part = 0; !moving.isWhole() && part < count; part += LANES)
            {
                const Vec kept = moving.choose(x + part, fromBits(-1), 0.f);
                for (int term = 0; term < M_XX; term++)
                    v_store(wholes[term] + part, bitsOf(fromBits(vx_load(wholes[term] + part)) & kept).v);
            }
            for (ptrdiff_t term = 0, at = ptrdiff_t(x >> 1) * TERMS; term < (HAS_DATA ? TERMS : M_XX);
                 term++, at += SHORT_LANES)
                splitIntoWords(wholes[term], even + at, odd + at);
        });
    }

    template <bool HAS_DATA>
    BIOFLOW_FLATTEN void update(int y, int parity) const
    {
        const ptrdiff_t cells = cells_;
        short* own = change(y, parity);
        const short *left = change(y, 1 - parity) + parity - 1, *above = change(y - 1, parity),
                    *below = change(y + 1, parity), *blocks = terms(y, parity);
        const ShortVec keep = keep_, gain = gain_;
        MovingRow(moving_[slotOf(y)]).forSteps<2 * SHORT_LANES>(width_, [&](int column) {
            const ptrdiff_t x = column >> 1;
            const auto term = [&](ptrdiff_t index) { return load(blocks + x * TERMS + index * SHORT_LANES); };
            ShortVec pulls[2];
            for (ptrdiff_t k = 0, i = x; k < 2; k++, i += cells)
                pulls[k] = (roundedProduct(term(LEFT), load(left + i)) +
                            roundedProduct(term(RIGHT), load(left + i + 1))) +
                           (roundedProduct(term(ABOVE), load(above + i)) +
                            roundedProduct(term(BELOW), load(below + i)));
            for (ptrdiff_t k = 0, i = x; k < 2; k++, i += cells)
            {
                const ShortVec half = HAS_DATA ? signedSum(roundedProduct(term(M_XX + k), pulls[0]),
                                                           roundedProduct(term(M_XY + k), pulls[1]))
                                               : roundedProduct(gain, pulls[k]);
                store(own + i, signedSum(signedSum(half, half),
                                         signedSum(term(C_U + k), roundedProduct(keep, load(own + i)))));
            }
        });
    }

    BIOFLOW_FLATTEN void finish(int y, const Planes& target) const
    {
        const ShortVec most = int(LARGEST_STEP * RELAXATION_STEPS), least = ShortVec(0) - most;
        for (int plane = 0, width = width_; plane < 2; plane++)
        {
            const short *even = change(y, 0) + plane * cells_, *odd = change(y, 1) + plane * cells_;
            const float* flow = input_.flow.row(y, plane);
            float* row = target.row(y, plane);
            for (int x = 0; x < width; x += 2 * SHORT_LANES)
            {
                ShortVec joined[2];
                v_zip(vmin(vmax(load(even + x / 2), least), most).v,
                      vmin(vmax(load(odd + x / 2), least), most).v, joined[0].v, joined[1].v);
                Vec steps[4];
                toFloats(joined[0], steps);
                toFloats(joined[1], steps + 2);
                for (int i = 0, at = x; i < 4; i++, at += LANES)
                    if (at < width)
                        store(row + at, vfma(steps[i], 1 / RELAXATION_STEPS, load(flow + at)));
            }
        }
        extendRows(target, y);
    }

    const RelaxationInput& input_;
    const Relaxation settings_;
    TensorRows* const source_;
    const int width_, height_, halfSweeps_, cells_, ringRows_, keep_, gain_;
    const Planes& rows_;
    int ringStart_ = 0; //!< the row in the first slot
    MovingRow moving_[2 * MOST_SWEEPS + 2];
    alignas(64) int wholes_[TERMS][4 * LANES] = {};
};

inline void relaxation(Stripes& stripes, const RelaxationInput& input, const Relaxation& settings,
                       const Planes& target)
{
    stripes.run(target.size(), 100 + 30 * settings.sweeps, [&](int begin, int end, Scratch& scratch) {
        RelaxationStripe(input, settings, nullptr, scratch).run(begin, end, target);
    });
}

//! The tensor stays in cache, at the price of making the rows of each stripe's halo twice.
inline void motionTensorAndRelaxation(Stripes& stripes, const MotionTensorInput& motion,
                                      const QuadratureBank& bank, const RelaxationInput& input,
                                      const Relaxation& settings, const Planes& target)
{
    const int cost = 400, parts = stripes.partsOf(target.size(), cost);
    if (parts > 1 && target.height() < parts * 10 * settings.sweeps)
    {
        motionTensor(stripes, motion, bank, input.tensor);
        return relaxation(stripes, input, settings, target);
    }
    stripes.run(target.size(), cost, [&](int begin, int end, Scratch& scratch) {
        TensorRows source(motion, input.still, bank, scratch);
        RelaxationStripe(input, settings, &source, scratch).run(begin, end, target);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
