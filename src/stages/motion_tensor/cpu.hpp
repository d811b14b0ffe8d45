// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_MOTION_TENSOR_CPU_HPP

// V1 and MT pooling of the recurrent model.

#include "shared_filters.hpp"
#include "../../cpu/moving_row.hpp"
#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Makes the rows of the tensor, which must be asked for in order.
class TensorRows
{
public:
    //! It leaves out the vectors that lie in still blocks.
    TensorRows(const MotionTensorInput& input, const StillBlocks& still, const QuadratureBank& bank,
               Scratch& scratch)
        : input_(input), still_(still), bank_(bank), size_(input.flow.size()),
          ring_(scratch.rows(size_.width, RING_ROWS + RowResampler::SCRATCH_ROWS, 1)),
          changes_(input.change, 0.f, size_.width, ring_, RING_ROWS)
    {
    }

    //! The maps lie step floats apart. Their padding is not written.
    BIOFLOW_FLATTEN void write(int y, float* target, size_t step)
    {
        float* rows[3];
        for (int i = 0; i < 3; i++)
        {
            const int slot = (y + i) % 3;
            rows[i] = ring_.row(slot * DERIVATIVES);
            if (held_[slot] != y + i)
                differentiate(std::min(std::max(y + i - 1, 0), size_.height - 1), rows[i]);
            held_[slot] = y + i;
        }
        const Size size = size_;
        const size_t apart = ring_.stride();
        const Vec side = bank_.relativeSide(), evenGain = bank_.relativeEvenGain(),
                  saturation = bank_.relativeSaturation();
        const float *u = input_.flow.row(y, 0), *v = input_.flow.row(y, 1), *above = rows[0],
                    *centre = rows[1], *below = rows[2];
        const float* present = input_.present.empty() ? nullptr : input_.present.row(y);
        const RowResampler::Between change = changes_.between(y);
        const MovingRow moving(still_, y);
        moving.forSteps<LANES>(size.width, [&](int x) {
            Vec z[CHANNELS][D_CONTRAST], sum[TENSOR_MAPS];
            const auto tap = [&](int d, int i) {
                return load((i < 3 ? above : i < 6 ? centre : below) + d * apart + x + i % 3 - 1);
            };
            const Vec discount = 0.f - change.at(x);
            const auto filter = [&](int d) {
                Vec window[9];
                for (int i = 0; i < 9; i++)
                    window[i] = d == D_T ? vfma(tap(D_CONTRAST, i), discount, tap(d, i)) : tap(d, i);
                filter3x3(window, side, evenGain, z, d);
            };
            filter(D_T);
            filter(D_X);
            filter(D_Y);
            const Vec px = load(u + x) + columns(x), py = load(v + x) + float(y);
            Vec inside = (vmin(px, py) >= -0.5f) & (px <= float(size.width) - 0.5f) &
                         (py <= float(size.height) - 0.5f) & 1.f;
            if (present)
            {
                const Vec square = load(present + x) * load(present + x);
                inside = inside * (square * square);
            }
            tensorOf(z, inside, tap(D_CONTRAST, 4), saturation, sum);
            for (int map = 0; map < TENSOR_MAPS; map++)
                store(target + map * step + x, sum[map]);
        });
    }

private:
    static const int RING_ROWS = 3 * DERIVATIVES;

    //! The filters commute with differentiation, so the bank runs on the derivatives of the mean frame.
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void differentiate(int y, float* rows)
    {
        const int width = size_.width;
        const size_t apart = ring_.stride();
        const float *a[5], *b[5];
        for (int i = 0; i < 5; i++)
        {
            a[i] = input_.reference.row(y + i - 2);
            b[i] = input_.warped.row(y + i - 2);
        }
        const MovingRow nearby(still_, y, RUNS_NEARBY);
        nearby.forSteps<LANES>(width, [&](int x) {
            const auto both = [&](int row, int offset) {
                return load(a[row] + x + offset) + load(b[row] + x + offset);
            };
            store(rows + D_X * apart + x,
                  vfma(both(2, 1) - both(2, -1), 1.f / 3, (both(2, -2) - both(2, 2)) * (1.f / 24)));
            store(rows + D_Y * apart + x,
                  vfma(both(3, 0) - both(1, 0), 1.f / 3, (both(0, 0) - both(4, 0)) * (1.f / 24)));
            store(rows + D_T * apart + x, load(b[2] + x) - load(a[2] + x));
            store(rows + D_CONTRAST * apart + x, both(2, 0) * 0.5f);
        });
        for (int d = 0; d < DERIVATIVES; d++)
            extendRow(rows + d * apart, width);
    }

    const MotionTensorInput& input_;
    const StillBlocks still_;
    const QuadratureBank bank_;
    const Size size_;
    const Planes& ring_;
    OptionalMap changes_;
    int held_[3] = {-1, -1, -1};
};

inline void motionTensor(Stripes& stripes, const MotionTensorInput& input, const QuadratureBank& bank,
                         const Planes& tensor)
{
    stripes.run(tensor.size(), 200 / input.rowStep + 50, [&](int begin, int end, Scratch& scratch) {
        TensorRows rows(input, StillBlocks{}, bank, scratch);
        for (int y = int(alignSize(begin, input.rowStep)); y < end; y += input.rowStep)
        {
            rows.write(y, tensor.row(y), tensor.planeStep());
            extendRows(tensor, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
