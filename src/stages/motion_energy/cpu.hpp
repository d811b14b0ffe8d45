// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MOTION_ENERGY_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_MOTION_ENERGY_CPU_HPP

// The complex cells of the published models: warping, motion energy and divisive normalisation.

#include "../../lanes/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Asks for the responses some pixels further on, which the processor's own prefetcher brings too late.
CV_ALWAYS_INLINE void prefetchAhead(const float* responses)
{
    const float* ahead = responses + 512;
#ifdef __GNUC__
    const int secondLevelCache = 2;
    __builtin_prefetch(ahead, 0, secondLevelCache);
#elif CV_SSE2
    _mm_prefetch(reinterpret_cast<const char*>(ahead), _MM_HINT_T1);
#else
    CV_UNUSED(ahead);
#endif
}

//! Bilinear warping of one frame's responses, for one vector of pixels.
class ResponseWarp
{
public:
    void aim(const Position& at, const Planes& responses, int step)
    {
        v_store(top_, (at.y * responses.stride() + at.x * step).v);
        v_store(bottom_, (rowIndex(at, 1, responses) + at.x * step).v);
        const Vec left = 1.f - at.fx, up = 1.f - at.fy;
        store(weights_[0], left * up);
        store(weights_[1], at.fx * up);
        store(weights_[2], left * at.fy);
        store(weights_[3], at.fx * at.fy);
    }

    //! One vector of the responses of this lane's pixel.
    CV_ALWAYS_INLINE Vec read(const float* responses, int step, int lane) const
    {
        const float *top = responses + top_[lane], *bottom = responses + bottom_[lane];
        prefetchAhead(bottom);
        return vfma(load(bottom + step), weights_[3][lane],
                    vfma(load(bottom), weights_[2][lane],
                         vfma(load(top + step), weights_[1][lane], load(top) * weights_[0][lane])));
    }

private:
    alignas(64) float weights_[4][LANES];
    alignas(64) int top_[LANES], bottom_[LANES];
};

//! Within 0.002%. A guess y of the inverse root from the exponent's bits, corrected by a cubic in a y^4, is
//! faster than two square roots.
inline Vec fourthRoot(const Vec& a)
{
    const Vec y = fromBits(IntVec(0x4F58CAE5) - v_shr<2>(bitsOf(a).v)), square = y * y;
    const Vec scaled = a * square, r = scaled * square;
    return (scaled * y) * vfma(vfma(vfma(r, -0.577909f, 2.398268f), r, -3.813042f), r, 2.992668f);
}

/** The complex cells of one vector of pixels.

They are computed for four pixels at a time, with LANES / 4 orientations side by side, which is the order that
costs the fewest shuffles. Only the results are turned into one vector an orientation.
*/
class EnergyCells
{
public:
    explicit EnergyCells(const EnergyBank& bank) : bank_(bank) {}

    //! Measures the speeds from slowest on, and returns the mask of reliable pixels.
    Vec measure(const Planes* responses, int x, int y, const Planes& flow, int slowest)
    {
        const Size size = flow.size();
        const int step = 2 * bank_.orientations, frames = bank_.frames, reference = bank_.reference;
        const float border = float(bank_.border);
        Vec reliable = (columns(x) >= border) & (columns(x) < float(size.width) - border) &
                       (Vec(float(std::min(y, size.height - 1 - y))) >= border);
        const Vec u = load(flow.row(y, 0) + x), v = load(flow.row(y, 1) + x);
        const float* maps[MAX_WINDOW];
        for (int t = 0; t < frames; t++)
        {
            maps[t] = responses[t].row(0);
            if (t == reference)
                continue;
            const Vec time = float(t - reference);
            const Position at = locate(vfma(u, time, columns(x)), vfma(v, time, float(y)), flow);
            reliable = reliable & at.inside;
            warps_[t].aim(at, responses[t], step);
        }

        maps[reference] = responses[reference].row(y) + step * x;
        for (int first = 0; first < LANES; first += 4)
            for (int offset = 0; offset < step; offset += LANES)
            {
                Vec z[MAX_WINDOW][4];
                for (int t = 0; t < frames; t++)
                    readFour(t, maps[t] + offset, step, first, z[t]);
                const int cell = first / 4 * GROUP + offset;
                const Vec* still = z[reference];
                store(contrast_ + cell, norm2(still[0], still[1]) + norm2(still[2], still[3]));
                for (int speed = slowest; speed <= bank_.speeds; speed++)
                    tune(z, speed, cell);
            }

        Vec energy = 0.f;
        for (int k = 0; k < bank_.orientations / 2; k++)
            energy = energy + pixelsOf(contrast_, k);
        return reliable & (energy > bank_.threshold * float(bank_.orientations));
    }

    //! Fills with and against for one speed, and returns the gain that normalises them (equation 6).
    Vec unpack(int speed)
    {
        Vec total = 0.f;
        for (int k = 0; k < bank_.orientations / 2; k++)
            for (int i = 0; i < 2; i++)
            {
                const int theta = i == 0 ? k : GaborBank::partner(k, bank_.orientations);
                with[theta] = pixelsOf(with_[speed][i], k);
                against[theta] = pixelsOf(against_[speed][i], k);
                total = total + (with[theta] + against[theta]);
            }
        return 1.f / (total + bank_.epsilon);
    }

    Vec with[MAX_ORIENTATIONS], against[MAX_ORIENTATIONS];

private:
    //! Cells lie as [group of four pixels][pair of orientations][pixel].
    enum
    {
        GROUP = 2 * MAX_ORIENTATIONS,
        CELLS = LANES / 4 * GROUP
    };

    static Vec pixelsOf(const float* cells, int k)
    {
        int groups[LANES / 4];
        for (int i = 0; i < LANES / 4; i++)
            groups[i] = i * GROUP;
        return vx_lut_quads(cells + 4 * k, groups);
    }

    //! The simple cells of four pixels of frame t: even and odd, then their partners'.
    CV_ALWAYS_INLINE void readFour(int t, const float* responses, int step, int first, Vec* z) const
    {
        Vec pixels[4];
        for (int i = 0; i < 4; i++)
            if (t == bank_.reference)
            {
                prefetchAhead(responses + (first + i) * step);
                pixels[i] = load(responses + (first + i) * step);
            }
            else
                pixels[i] = warps_[t].read(responses, step, first + i);
        v_transpose4x4(pixels[0].v, pixels[1].v, pixels[2].v, pixels[3].v, z[0].v, z[1].v, z[2].v, z[3].v);
    }

    CV_ALWAYS_INLINE void tune(const Vec (&z)[MAX_WINDOW][4], int speed, int cell)
    {
        const float *cosT = bank_.cosT[speed], *sinT = bank_.sinT[speed];
        Vec c[4] = {0.f, 0.f, 0.f, 0.f}, s[4] = {0.f, 0.f, 0.f, 0.f};
        for (int t = 0; t < bank_.frames; t++)
            for (int i = 0; i < 4; i++)
            {
                c[i] = vfma(z[t][i], cosT[t], c[i]);
                s[i] = vfma(z[t][i], sinT[t], s[i]);
            }
        for (int i = 0; i < 4; i += 2)
        {
            store(with_[speed][i / 2] + cell, compress(norm2(c[i] - s[i + 1], c[i + 1] + s[i])));
            store(against_[speed][i / 2] + cell, compress(norm2(c[i] + s[i + 1], c[i + 1] - s[i])));
        }
    }

    Vec compress(const Vec& energy) const
    {
        return bank_.roots == 2 ? fourthRoot(energy) : bank_.roots == 1 ? sqrt(energy) : energy;
    }

    const EnergyBank& bank_;
    ResponseWarp warps_[MAX_WINDOW];
    alignas(64) float contrast_[CELLS], with_[MAX_SPEEDS + 1][2][CELLS], against_[MAX_SPEEDS + 1][2][CELLS];
};

inline void motionEnergy(Stripes& stripes, const Planes* responses, const Planes& flow,
                         const EnergyBank& bank, EnergyOutput output, const Planes& target,
                         const Planes& reliable)
{
    stripes.forRows(target, 300 * bank.orientations, [&](int y) {
        EnergyCells cells(bank);
        const size_t planeStep = target.planeStep();
        const int speeds = bank.speeds, slowest = output == EnergyOutput::Cells ? 0 : 1;
        for (int x = 0; x < flow.width(); x += LANES)
        {
            store(reliable.row(y) + x, cells.measure(responses, x, y, flow, slowest) & 1.f);
            float* first = target.row(y) + x;
            for (int speed = slowest; speed <= speeds; speed++)
            {
                const Vec gain = cells.unpack(speed);
                Vec driveX = 0.f, driveY = 0.f;
                for (int theta = 0; theta < bank.orientations; theta++)
                {
                    const Vec opponent = (cells.with[theta] - cells.against[theta]) * gain;
                    driveX = vfma(opponent, bank.cosTheta[theta], driveX);
                    driveY = vfma(opponent, bank.sinTheta[theta], driveY);
                    if (output == EnergyOutput::Opponent)
                        store(first + (theta * speeds + speed - 1) * planeStep, opponent);
                    else if (output == EnergyOutput::Cells)
                    {
                        const int still = theta * (2 * speeds + 1) + speeds;
                        store(first + (still - speed) * planeStep, cells.against[theta] * gain);
                        store(first + (still + speed) * planeStep, cells.with[theta] * gain);
                    }
                }
                if (output == EnergyOutput::Drive)
                {
                    store(first + (2 * speed - 2) * planeStep, driveX);
                    store(first + (2 * speed - 1) * planeStep, driveY);
                }
            }
        }
        extendRows(reliable, y);
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
