// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_V1_HPP
#define OPENCV_BIOFLOW_CPU_V1_HPP

// V1 of the published models: the Gabor bank, motion energy and divisive normalisation.

#include "pyramid.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The even and the odd filter share their loads. sample(i) is the input at offset i.
template <typename Sample>
CV_ALWAYS_INLINE void quadraturePass(const Sample& sample, const Taps& cosine, const Taps& sine, Vec& even,
                                     Vec& odd)
{
    even = sample(0) * cosine.weight[0];
    odd = 0.f;
    for (int i = 1; i <= cosine.radius; i++)
    {
        const Vec ahead = sample(i), behind = sample(-i);
        even = fma(ahead + behind, cosine.weight[i], even);
        odd = fma(ahead - behind, sine.weight[i], odd);
    }
}

inline void gabor(Stripes& stripes, const Planes& luminance, const GaborBank& bank, const Planes& responses)
{
    const int width = luminance.width(), half = bank.orientations / 2;
    stripes.run(luminance.size(), 80 * bank.orientations, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(width, 5);
        float *even = lines.row(0), *odd = lines.row(1), *mean = lines.row(2), *keptEven = lines.row(3),
              *keptOdd = lines.row(4);
        const MapView source(luminance);
        for (int y = begin; y < end; y++)
        {
            const float* rows[2 * MAX_RADIUS + 1];
            for (int i = -bank.radius; i <= bank.radius; i++)
                rows[MAX_RADIUS + i] = source.row(y + i);
            blurColumns(source, y, bank.envelope, even);
            blurRow(even, width, bank.envelope, mean);
            // Downwards, so that the orientation pi / 2 is ready when its partner 0 is written.
            for (int k = half; k >= 0; k--)
            {
                for (int x = 0; x < width; x += LANES)
                {
                    Vec a, b;
                    quadraturePass([&](int i) { return load(rows[MAX_RADIUS + i] + x); }, bank.cosY[k],
                                   bank.sinY[k], a, b);
                    store(even + x, a);
                    store(odd + x, b);
                }
                extendRow(even, width);
                extendRow(odd, width);
                float* target = responses.row(y, k % half);
                for (int x = 0; x < width; x += LANES)
                {
                    Vec cosCos, sinCos, cosSin, sinSin;
                    quadraturePass([&](int i) { return load(even + x + i); }, bank.cosX[k], bank.sinX[k],
                                   cosCos, sinCos);
                    quadraturePass([&](int i) { return load(odd + x + i); }, bank.cosX[k], bank.sinX[k],
                                   cosSin, sinSin);
                    cosCos = fma(load(mean + x), -bank.dc[k], cosCos);
                    const Vec real = cosCos - sinSin, imaginary = cosSin + sinCos;
                    if (k == half)
                    {
                        store(keptEven + x, real);
                        store(keptOdd + x, imaginary);
                    }
                    else if (k == 0)
                        v_store_interleave(target + 4 * x, real.v, imaginary.v, load(keptEven + x).v,
                                           load(keptOdd + x).v);
                    else
                        v_store_interleave(target + 4 * x, real.v, imaginary.v, (cosCos + sinSin).v,
                                           (cosSin - sinCos).v);
                }
                // Warping reads one pixel beyond the row, with a weight of zero.
                if (k < half)
                    std::fill_n(target + 4 * width, 4, 0.f);
            }
        }
    });
}

//! Bilinear warping of one frame's responses, for one vector of pixels.
class ResponseWarp
{
public:
    ResponseWarp(const Position& at, int stride, int height)
        : top_(at.y * stride + at.x * 4), bottom_(at.rowAt(1, height) * stride + at.x * 4)
    {
        consecutive_ = consecutive(at.y * stride + at.x * 4, 4, first_);
        below_ = first_ < (height - 1) * stride ? stride : 0;
        spread(at.fx, fx_);
        spread(at.fy, fy_);
    }

    CV_ALWAYS_INLINE void read(const float* map, Vec* channels) const
    {
        // Twenty maps are more streams than the processor's own prefetcher follows.
        bottom_.prefetch(map);
        Vec part[4];
        if (consecutive_)
        {
            const float* p = map + first_;
            for (int j = 0; j < 4; j++, p += LANES)
                part[j] = mix(j, load(p), load(p + 4), load(p + below_), load(p + below_ + 4));
            v_load_deinterleave(reinterpret_cast<const float*>(part), channels[0].v, channels[1].v,
                                channels[2].v, channels[3].v);
            return;
        }
        for (int j = 0; j < 4; j++)
            part[j] = mix(j, top_.quads(map, j), top_.quads(map + 4, j), bottom_.quads(map, j),
                          bottom_.quads(map + 4, j));
        v_transpose4x4(part[0].v, part[1].v, part[2].v, part[3].v, channels[0].v, channels[1].v,
                       channels[2].v, channels[3].v);
    }

private:
    //! Repeats each lane four times, in the order in which read() loads the quads.
    void spread(const Vec& fraction, Vec* parts) const
    {
        const v_float32& f = fraction.v;
        if (consecutive_)
            v_store_interleave(reinterpret_cast<float*>(parts), f, f, f, f);
        else
            v_transpose4x4(f, f, f, f, parts[0].v, parts[1].v, parts[2].v, parts[3].v);
    }

    Vec mix(int j, const Vec& a, const Vec& b, const Vec& c, const Vec& d) const
    {
        return lerp(lerp(a, b, fx_[j]), lerp(c, d, fx_[j]), fy_[j]);
    }

    Vec fx_[4], fy_[4];
    Gather top_, bottom_;
    int first_ = 0, below_;
    bool consecutive_;
};

//! Within 0.02%: two Newton steps on a guess of the inverse fourth root are faster than two square roots.
inline Vec fourthRoot(const Vec& value)
{
    const Vec a = value + 1e-24f, slope = a * -0.25f;
    Vec y = fromBits(IntVec(0x4F58CAE5) - v_shr<2>(bitsOf(a).v));
    for (int step = 0; step < 2; step++)
    {
        const Vec square = y * y;
        y = y * fma(slope * square, square, 1.25f);
    }
    return (value * y) * (y * y);
}

//! The complex cells of one vector of pixels.
class ComplexCells
{
public:
    explicit ComplexCells(const EnergyBank& bank) : bank_(bank) {}

    //! Returns the mask of reliable pixels.
    Vec gather(const Planes* responses, int x, int y, const Vec& u, const Vec& v, Size size)
    {
        const float border = float(bank_.border);
        Vec reliable = (columns(x) >= border) & (columns(x) < float(size.width) - border) &
                       (Vec(float(std::min(y, size.height - 1 - y))) >= border);
        for (int t = 0; t < bank_.frames; t++)
        {
            const Planes& frame = responses[t];
            if (t == bank_.reference)
            {
                Vec energy = 0.f;
                for (int k = 0; k < frame.count(); k++)
                {
                    Vec* z = simple_[k][t];
                    v_load_deinterleave(frame.row(y, k) + 4 * x, z[0].v, z[1].v, z[2].v, z[3].v);
                    energy = energy + (norm2(z[0], z[1]) + norm2(z[2], z[3]));
                }
                reliable = reliable & (energy > bank_.threshold * float(bank_.orientations));
                continue;
            }
            const Vec time = float(t - bank_.reference);
            const Position at(fma(u, time, columns(x)), fma(v, time, float(y)), size);
            reliable = reliable & at.inside;
            const ResponseWarp warp(at, frame.stride(), size.height);
            for (int k = 0; k < frame.count(); k++)
                warp.read(frame.row(0, k), simple_[k][t]);
        }
        return reliable;
    }

    //! Fills with and against for one speed, and returns the gain that normalises them (equation 6).
    Vec tune(int speed)
    {
        Vec total = 0.f;
        const float *cosT = bank_.cosT[speed], *sinT = bank_.sinT[speed];
        for (int k = 0; k < bank_.orientations / 2; k++)
        {
            Vec c[4] = {0.f, 0.f, 0.f, 0.f}, s[4] = {0.f, 0.f, 0.f, 0.f};
            for (int t = 0; t < bank_.frames; t++)
                for (int i = 0; i < 4; i++)
                {
                    c[i] = fma(simple_[k][t][i], cosT[t], c[i]);
                    s[i] = fma(simple_[k][t][i], sinT[t], s[i]);
                }
            for (int i = 0; i < 4; i += 2)
            {
                const int theta = i == 0 ? k : GaborBank::partner(k, bank_.orientations);
                with[theta] = compress(norm2(c[i] - s[i + 1], c[i + 1] + s[i]));
                against[theta] = compress(norm2(c[i] + s[i + 1], c[i + 1] - s[i]));
                total = total + (with[theta] + against[theta]);
            }
        }
        return Vec(1.f) / (total + bank_.epsilon);
    }

    Vec with[MAX_ORIENTATIONS], against[MAX_ORIENTATIONS];

private:
    Vec compress(const Vec& energy) const
    {
        return bank_.roots == 2 ? fourthRoot(energy) : bank_.roots == 1 ? sqrt(energy) : energy;
    }

    const EnergyBank& bank_;
    Vec simple_[MAX_ORIENTATIONS / 2][MAX_WINDOW][4];
};

inline void motionEnergy(Stripes& stripes, const Planes* responses, const Planes& flow,
                         const EnergyBank& bank, EnergyOutput output, const Planes& target,
                         const Planes& reliable)
{
    stripes.forRows(target, 300 * bank.orientations, [&](int y) {
        ComplexCells cells(bank);
        const size_t planeStep = target.planeStep();
        const int speeds = bank.speeds;
        for (int x = 0; x < flow.width(); x += LANES)
        {
            store(reliable.row(y) + x, cells.gather(responses, x, y, load(flow.row(y, 0) + x),
                                                    load(flow.row(y, 1) + x), flow.size()) &
                                           1.f);
            float* first = target.row(y) + x;
            for (int speed = output == EnergyOutput::Cells ? 0 : 1; speed <= speeds; speed++)
            {
                const Vec gain = cells.tune(speed);
                Vec driveX = 0.f, driveY = 0.f;
                for (int theta = 0; theta < bank.orientations; theta++)
                {
                    const Vec opponent = (cells.with[theta] - cells.against[theta]) * gain;
                    driveX = fma(opponent, bank.cosTheta[theta], driveX);
                    driveY = fma(opponent, bank.sinTheta[theta], driveY);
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
