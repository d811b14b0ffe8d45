// SPDX-License-Identifier: Apache-2.0

// Means over square blocks of pixels.

// The four columns of a vector of blocks, in one row.
INLINE void blockColumns(Maps frame, int x, int offset, int y, vfloat* values)
{
    const int last = (frame.width - 1) / BLOCK_SIDE;
    gather(rowOf(frame, 0, y) + offset, intMin(RAMP + x, last) * BLOCK_SIDE, values);
}

typedef struct
{
    vfloat light[BLOCK_SIDE], dx[BLOCK_SIDE], dy[BLOCK_SIDE], seen[BLOCK_SIDE];
} BlockRow;

INLINE void readBlockRow(Maps reference, Maps warped, int x, int y, BlockRow* row)
{
    vfloat left[4], right[4], above[4], below[4];
    blockColumns(reference, x, 0, y, row->light);
    blockColumns(warped, x, 0, y, row->seen);
    blockColumns(reference, x, -1, y, left);
    blockColumns(reference, x, 1, y, right);
    blockColumns(reference, x, 0, y - 1, above);
    blockColumns(reference, x, 0, y + 1, below);
#pragma unroll
    for (int i = 0; i < BLOCK_SIDE; i++)
    {
        row->dx[i] = (right[i] - left[i]) * 0.5f;
        row->dy[i] = (below[i] - above[i]) * 0.5f;
    }
}

INLINE vfloat blockMean(const vfloat* columnSums)
{
    return ((columnSums[0] + columnSums[1]) + (columnSums[2] + columnSums[3])) *
           (1.f / (BLOCK_SIDE * BLOCK_SIDE));
}

INLINE vfloat residualVariance(vfloat square, vfloat mean)
{
    return vfma(mean * mean, ROUNDING_SHARE, vmax(square - mean * mean, 0.f));
}

#define ADD_PRODUCT(map, a, b) sums[map][i] = fma(a, b, sums[map][i])
#define MEAN(map) blockMean(sums[map])

INLINE vint staysInside(vfloat centre, vfloat motion, int size)
{
    const float margin = 0.5f * (BLOCK_SIDE - 1);
    return (centre + motion >= vmin(centre, margin) - 0.5f) &
           (centre + motion <= vmax(centre, (float)(size - 1) - margin) + 0.5f);
}
