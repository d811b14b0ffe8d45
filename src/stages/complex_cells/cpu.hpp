// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPLEX_CELLS_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_COMPLEX_CELLS_CPU_HPP

// The complex cells of the long-range system.

#include "../../kernels/settings.hpp"
#include "../blur/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Simple cells along x, y and the two diagonals.
inline void simpleCells(const Slopes& light, int x, Vec* responses)
{
    responses[0] = light.dx(x);
    responses[1] = light.dy(x);
    responses[2] = (responses[0] + responses[1]) * 0.70710678f;
    responses[3] = (responses[0] - responses[1]) * 0.70710678f;
}

inline void complexCellsEnergy(Stripes& stripes, const Planes& luminance, const Taps& pool,
                               const Planes& target)
{
    const Planes& energy = stripes.spare(target.size(), 1);
    stripes.forRows(energy, 15, [&](int y) {
        const Slopes light(luminance, 0, y);
        float* row = energy.row(y);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            Vec r[4];
            simpleCells(light, x, r);
            store(row + x, (fabs(r[0]) + fabs(r[1])) + (fabs(r[2]) + fabs(r[3])));
        }
    });
    blur(stripes, energy, pool, target);
}

class CellRows
{
public:
    enum
    {
        PACKED_ROWS = ComplexCells::DIRECTIONS,
        ROWS = PACKED_ROWS + 2
    };

    CellRows(const Planes& luminance, const Planes& scratch)
        : luminance_(luminance), width_(luminance.width()), rows_(scratch)
    {
    }

    //! Pools the rectified simple cells over three rows.
    void poolDown(int y) const
    {
        const Slopes above(luminance_, 0, std::max(y - 1, 0)), centre(luminance_, 0, y),
            below(luminance_, 0, std::min(y + 1, luminance_.height() - 1));
        float* pooled = rows_.row(0);
        const size_t step = rows_.stride();
        for (int x = 0, width = width_; x < width; x += LANES)
        {
            Vec a[4], b[4], c[4];
            simpleCells(above, x, a);
            simpleCells(centre, x, b);
            simpleCells(below, x, c);
            for (int k = 0; k < 4; k++)
            {
                store(pooled + k * step + x, vfma(b[k], 2.f, a[k] + c[k]));
                store(pooled + (4 + k) * step + x, vfma(fabs(b[k]), 2.f, fabs(a[k]) + fabs(c[k])));
            }
        }
        for (int k = 0; k < ComplexCells::DIRECTIONS; k++)
            extendRow(rows_.row(k), width_);
    }

    //! Pools over three columns, normalises, and packs the bytes of each cell into two 32-bit values.
    void pack(const float* energy, const float* finer, const ComplexCells& settings) const
    {
        const float* pooled = rows_.row(0);
        const size_t step = rows_.stride();
        float *first = rows_.row(PACKED_ROWS), *second = rows_.row(PACKED_ROWS + 1);
        for (int x = 0, width = width_; x < width; x += LANES)
        {
            const Vec own = load(energy + x) + settings.semiSaturation;
            const Vec fine = finer ? load(finer + x) : Vec(0.f),
                      gain = own * (CELL_GAIN / 32) / vfma(fine * fine, settings.finerWeight, own * own);
            const auto across = [&](int k) {
                const float* p = pooled + k * step + x;
                return vfma(load(p), 2.f, load(p - 1) + load(p + 1));
            };
            // The two half-waves of a response r are (|r| + r) / 2 and (|r| - r) / 2.
            const auto halfWaves = [&](int k) {
                const Vec mean = across(k), magnitude = across(4 + k);
                return nearest(vmin((magnitude + mean) * gain, 255.f)) +
                       v_shl<8>(nearest(vmin((magnitude - mean) * gain, 255.f)).v);
            };
            store(first + x, fromBits(halfWaves(0)) | fromBits(v_shl<16>(halfWaves(1).v)));
            store(second + x, fromBits(halfWaves(2)) | fromBits(v_shl<16>(halfWaves(3).v)));
        }
        extendRow(first, width_);
        extendRow(second, width_);
    }

    void write(float* target) const
    {
        const int half = ComplexCells::halfRow(width_);
        const float *first = rows_.row(PACKED_ROWS) - ComplexCells::MARGIN,
                    *second = rows_.row(PACKED_ROWS + 1) - ComplexCells::MARGIN;
        for (int i = 0; i < half; i += LANES)
        {
            Vec firstEven, firstOdd, secondEven, secondOdd;
            v_load_deinterleave(first + 2 * i, firstEven.v, firstOdd.v);
            v_load_deinterleave(second + 2 * i, secondEven.v, secondOdd.v);
            v_store_interleave(target + 2 * i, firstEven.v, secondEven.v);
            v_store_interleave(target + 2 * (half + i), firstOdd.v, secondOdd.v);
        }
    }

private:
    const Planes& luminance_;
    const int width_;
    const Planes& rows_;
};

inline void complexCells(Stripes& stripes, const Planes& luminance, const Planes& energy,
                         const Planes& finerEnergy, const ComplexCells& settings, const Planes& cells)
{
    stripes.run(luminance.size(), 120, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(2 * ComplexCells::halfRow(luminance.width()),
                                           CellRows::ROWS + 1 + RowResampler::SCRATCH_ROWS);
        const CellRows rows(luminance, lines);
        const Planes& other = finerEnergy.empty() ? energy : finerEnergy;
        RowResampler resampler(other, Resampling::between(other.size(), energy.size()), 0, 1, energy.width(),
                               lines, CellRows::ROWS + 1);
        float* finer = finerEnergy.empty() ? nullptr : lines.row(CellRows::ROWS);
        const int margin = ComplexCells::MARGIN;
        for (int y = begin; y < end; y++)
        {
            rows.poolDown(y);
            if (finer)
                resampler.write(y, finer);
            rows.pack(energy.row(y), finer, settings);
            const int last = y + 1 < luminance.height() ? y + margin : cells.height() - 1;
            for (int row = y > 0 ? y + margin : 0; row <= last; row++)
                rows.write(cells.row(row));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
