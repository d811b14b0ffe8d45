// SPDX-License-Identifier: Apache-2.0

// The device's form of the words in src/lanes, and what else its kernels share. Each program starts with
// this.
//
// A work-item handles LANES neighbouring pixels of one row, so the loads of a work-group coalesce. Kernels
// with much work for each pixel have one lane on a GPU, which keeps them within its registers. The
// arithmetic follows the CPU's operation by operation, so that both back ends pick the same winners.

// Without the instruction, an exact fma() is emulated, and very slow.
#ifdef WITHOUT_FMA
#undef fma
#define fma mad
#endif

#define KERNEL __kernel __attribute__((reqd_work_group_size(GROUP_X, GROUP_Y, 1)))

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#if LANES == 1
// A comparison then gives 1 where that of vectors gives -1, so such kernels use masks only as truth values.
#define OF_LANES(name) name
#define load(p) (*(p))
#define store(p, value) (*(p) = (value))
#define firstLane(v) (v)
#else
#define OF_LANES(name) JOIN(name, LANES)
#define load(p) OF_LANES(vload)(0, p)
#define store(p, value) OF_LANES(vstore)(value, 0, p)
#define firstLane(v) (v).s0
#endif
typedef OF_LANES(float) Vec;
typedef OF_LANES(int) IntVec;
typedef IntVec Mask;
typedef int2 Point;
#define toFloat OF_LANES(convert_float)
#define toInt OF_LANES(convert_int)
#define bitsOf OF_LANES(as_int)
#define fromBits OF_LANES(as_float)

#define PAD 16
#define COLUMN ((int)get_global_id(0) * LANES)
#define ROW ((int)get_global_id(1))
// The third dimension of a launch counts maps, or directions of time.
#define PLANE ((int)get_global_id(2))
#define GROUP_ITEMS (GROUP_X * GROUP_Y)
#define ITEM ((int)(get_local_id(1) * GROUP_X + get_local_id(0)))

#define GLOBAL_MEMORY __global
#define CONSTANT_MEMORY __constant
#define LOCAL_MEMORY __local
#define PRAGMA(text) _Pragma(#text)
#define UNROLL(times) PRAGMA(unroll times)

// A stack of maps with the layout of Planes.
typedef struct
{
    __global float* data;
    int width, height, stride, count, present, part;
} Maps;

typedef struct
{
    Maps runs;
    int shift;
} Still;

// A kernel cannot take a struct that holds a pointer. So cmake/Embed.cmake puts the ARGUMENTS in the place of
// such a parameter, and builds it FROM them. Device::bind() gives them in this order.
#define Maps_ARGUMENTS(name)                                                                                 \
    __global float *name##Data, long name##Origin, int name##Width, int name##Height, int name##Count
#define Maps_FROM(name) openMaps(name##Data + name##Origin, name##Width, name##Height, name##Count)
#define Still_ARGUMENTS(name) Maps_ARGUMENTS(name), int name##Shift
#define Still_FROM(name)                                                                                     \
    {                                                                                                        \
        Maps_FROM(name), name##Shift                                                                         \
    }

// Runs the next statement for this work-item's pixels at (x, y), if they lie inside the maps.
#define FOR_PIXELS(maps)                                                                                     \
    for (int x = COLUMN, y = ROW, once = x < maps.width && y < maps.height; once; once = 0)
// The same for the rest of the kernel.
#define AT_OWN_PIXELS(maps)                                                                                  \
    const int x = COLUMN, y = ROW;                                                                           \
    if (x >= maps.width || y >= maps.height)                                                                 \
    return

#define INLINE static inline __attribute__((always_inline))

// A group of one item needs no barrier, and PoCL 6 compiles one inside a loop wrongly for such a group.
INLINE void waitForGroup()
{
#if GROUP_ITEMS > 1
    barrier(CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE);
#endif
}

INLINE Maps openMaps(__global float* data, int width, int height, int count)
{
    const Maps maps = {data, width, height, ((width + PAD - 1) & -PAD) + 2 * PAD, count, count > 0, PLANE};
    return maps;
}

INLINE Vec vfma(Vec a, Vec b, Vec c)
{
    return fma(a, b, c);
}
INLINE Vec vmin(Vec a, Vec b)
{
    return a < b ? a : b;
}
INLINE Vec vmax(Vec a, Vec b)
{
    return a > b ? a : b;
}
// For magnitudes below 2^22.
INLINE IntVec nearest(Vec a)
{
    return toInt((a + 12582912.f) - 12582912.f);
}
INLINE Vec where(Mask mask, Vec a, Vec b)
{
    return mask ? a : b;
}
INLINE Vec masked(Mask mask, Vec value)
{
    return where(mask, value, 0.f);
}
INLINE IntVec maskedInt(Mask mask, IntVec value)
{
    return mask ? value : (IntVec)(0);
}
INLINE Vec unless(Mask mask, Vec value)
{
    return where(mask, 0.f, value);
}

// The CPU's 16-bit integers are held in ints, and stored in pairs.
INLINE IntVec intMin(IntVec a, IntVec b)
{
    return a < b ? a : b;
}
INLINE IntVec intMax(IntVec a, IntVec b)
{
    return a > b ? a : b;
}
INLINE IntVec saturated(IntVec a)
{
    return clamp(a, (IntVec)(-32768), (IntVec)(32767));
}
INLINE IntVec lowShort(IntVec a)
{
    return (a << 16) >> 16;
}
INLINE IntVec paired(IntVec low, IntVec high)
{
    return (low & 0xFFFF) | (high << 16);
}

#if LANES == 16
#define RAMP (IntVec)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
#define FOLD(op, v) op(op(v.lo.lo, v.lo.hi), op(v.hi.lo, v.hi.hi))
#elif LANES == 4
#define RAMP (IntVec)(0, 1, 2, 3)
#define FOLD(op, v) (v)
#else
#define RAMP 0
#endif
#define EITHER(a, b) ((a) | (b))
#define PLUS(a, b) ((a) + (b))
// Combines all lanes into the scalar result.
#if LANES == 1
#define REDUCE(Type, op, v, result) const Type result = (v)
#else
#define REDUCE(Type, op, v, result)                                                                          \
    const Type##4 result##Quad = FOLD(op, v);                                                                \
    const Type result = op(op(result##Quad.x, result##Quad.y), op(result##Quad.z, result##Quad.w))
#endif

INLINE bool anyLane(IntVec mask)
{
    REDUCE(int, EITHER, mask, bits);
    return bits != 0;
}

INLINE Vec columns(int x)
{
    return toFloat(RAMP + x);
}

#include "../lanes/shared_arithmetic.hpp"
#include "../lanes/shared_maps.hpp"
#include "network.cl"

INLINE IntVec intsAt(Maps maps, int plane, int x, int y)
{
    return load((__global const int*)rowOf(maps, plane, y) + x);
}

INLINE Vec vexp(Vec a)
{
    const Vec power = vclamp(a, -60.f, 60.f) * 1.44269504f;
    // Adding 1.5 * 2^23 rounds to the nearest whole number, and leaves it in the low bits.
    const Vec shifted = power + 12582912.f, f = power - (shifted - 12582912.f);
    const Vec series =
        vfma(vfma(vfma(vfma(9.5828e-3f, f, 5.59064e-2f), f, 0.240241f), f, 0.6931242f), f, 1.f);
    return fromBits(bitsOf(series) + (bitsOf(shifted) << 23));
}

static __attribute__((noinline)) void putEnd(__global float* row, int x, int width, int stride)
{
    if (x == 0)
        for (int i = -PAD; i < 0; i += LANES)
            store(row + i, (Vec)(row[0]));
    if (x + LANES >= width)
    {
        const Vec last = row[width - 1];
        store(row + width, last);
        for (int i = x + LANES; i < stride - PAD; i += LANES)
            store(row + i, last);
    }
}

// The work-items at the ends of a row also write its padding.
INLINE void put(Maps maps, int plane, int x, int y, Vec value)
{
    __global float* row = rowOf(maps, plane, y);
    *(__global Vec*)(row + x) = value;
    if (x == 0 || x + LANES >= maps.width)
        putEnd(row, x, maps.width, maps.stride);
}

#define putAside put

// For kernels whose work-items handle one pixel or block, whatever the lanes.
#define FOR_ITEMS(width, height)                                                                             \
    const int x = (int)get_global_id(0), line = (int)get_global_id(1);                                       \
    if (x >= (width) || line >= (height))                                                                    \
    return

INLINE int bitsAt(Maps maps, int plane, int x, int y)
{
    return ((__global const int*)rowOf(maps, plane, y))[clampIndex(x, 0, maps.width - 1)];
}

// With the padding, at the ends of a row.
static void putBits(Maps maps, int plane, int x, int y, int bits)
{
    __global int* row = (__global int*)rowOf(maps, plane, y);
    for (int i = x == 0 ? -PAD : x; i < (x == maps.width - 1 ? maps.stride - PAD : x + 1); i++)
        row[i] = bits;
}
INLINE void putValue(Maps maps, int plane, int x, int y, float value)
{
    putBits(maps, plane, x, y, as_int(value));
}

#if LANES == 1
INLINE Vec sumsOfFour(Vec a, Vec b, Vec c, Vec d)
{
    return (a + b) + (c + d);
}
#endif

// Gives every item the total of each row of sums. The totals pass through the rows' padding.
INLINE void addColumns(Maps columnSums, int width, int count, float* totals)
{
    waitForGroup();
    for (int i = ITEM; i < count; i += GROUP_ITEMS)
    {
#if GROUP_ITEMS == 1
        // Intel's compiler for CPUs would reorder the sum.
        volatile float total = 0.f;
#else
        float total = 0.f;
#endif
#pragma unroll 8
        for (int x = 0; x < width; x++)
            total += rowOf(columnSums, 0, i)[x];
        rowOf(columnSums, 0, i)[-1] = total;
    }
    waitForGroup();
    for (int i = 0; i < count; i++)
        totals[i] = rowOf(columnSums, 0, i)[-1];
}

#if LANES > 1
// Four vectors of quads, as four vectors of their first, second, third and fourth values.
INLINE void transposeQuads(Vec a, Vec b, Vec c, Vec d, Vec* taps)
{
    const Vec e0 = (Vec)(a.even, b.even), o0 = (Vec)(a.odd, b.odd);
    const Vec e1 = (Vec)(c.even, d.even), o1 = (Vec)(c.odd, d.odd);
    taps[0] = (Vec)(e0.even, e1.even);
    taps[1] = (Vec)(o0.even, o1.even);
    taps[2] = (Vec)(e0.odd, e1.odd);
    taps[3] = (Vec)(o0.odd, o1.odd);
}
#endif

// Four consecutive floats from each lane's index.
INLINE void gather(__global const float* base, IntVec index, Vec* taps)
{
#if LANES == 16
#define QUADS(i)                                                                                             \
    (Vec)(vload4(0, base + i.x), vload4(0, base + i.y), vload4(0, base + i.z), vload4(0, base + i.w))
    transposeQuads(QUADS(index.s0123), QUADS(index.s4567), QUADS(index.s89ab), QUADS(index.scdef), taps);
#elif LANES == 4
    transposeQuads(load(base + index.x), load(base + index.y), load(base + index.z), load(base + index.w),
                   taps);
#else
    for (int i = 0; i < 4; i++)
        taps[i] = base[index + i];
#endif
}

INLINE Vec pick(Maps maps, int plane, IntVec index)
{
    Vec taps[4];
    gather(rowOf(maps, plane, 0), index, taps);
    return taps[0];
}

// The lanes that lie in moving blocks.
INLINE Mask isMoving(Still still, int x, int y)
{
    const IntVec block = ((RAMP + x) >> still.shift) + (y >> still.shift) * still.runs.stride;
    return still.runs.present ? pick(still.runs, 0, block) > 0.f : (Mask)(-1);
}

INLINE void readTaps(__global const float* base, IntVec index, Vec* taps)
{
#if LANES == 16
    // Smooth flow usually reads consecutive pixels, which spares a CPU the gather.
    if (!anyLane(index - RAMP - index.s0))
    {
#pragma unroll
        for (int i = 0; i < 4; i++)
            taps[i] = load(base + index.s0 + i);
        return;
    }
#endif
    gather(base, index, taps);
}

INLINE Vec bilinear(Maps maps, int plane, Position p)
{
    Vec top[4], bottom[4];
    readTaps(rowOf(maps, plane, 0), p.y * maps.stride + p.x, top);
    readTaps(rowOf(maps, plane, 0), rowIndex(p, 1, maps) + p.x, bottom);
    return lerp(lerp(top[0], top[1], p.fx), lerp(bottom[0], bottom[1], p.fx), p.fy);
}

INLINE Vec bicubic(Maps source, WarpKernel taps, Vec px, Vec py)
{
    const Position p = locate(px, py, source);
    Vec wx[4], wy[4], sum = 0.f;
    cubicWeights(taps, p.fx, wx);
    cubicWeights(taps, p.fy, wy);
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        Vec row[4];
        readTaps(source.data - 1, rowIndex(p, i - 1, source) + p.x, row);
        sum = fma(fma(row[3], wx[3], fma(row[2], wx[2], fma(row[1], wx[1], row[0] * wx[0]))), wy[i], sum);
    }
    return sum;
}

#include "../stages/resample/shared.hpp"

INLINE Vec resampled(Maps source, int plane, int x, int y, float4 stepAndGain)
{
    return stretched(source, plane, x, y, stepAndGain.x, stepAndGain.y) *
           (plane % 2 ? stepAndGain.w : stepAndGain.z);
}

INLINE Vec resampledOr(Maps source, int x, int y, float4 stepAndGain, float otherwise)
{
    return source.present ? resampled(source, 0, x, y, stepAndGain) : (Vec)(otherwise);
}

// Separable filters keep the result of their vertical pass in local memory: a line for each row of the group.
#define LINE (GROUP_X * LANES + 2 * PAD)
#define GROUP_LEFT ((int)get_group_id(0) * GROUP_X * LANES)
#define GROUP_TOP ((int)get_group_id(1) * GROUP_Y)
// Shares out the vectors of a line that a filter of this radius reads. i is an offset from GROUP_LEFT.
#define FOR_LINE(i, radius, width)                                                                           \
    for (int margin = (radius + LANES - 1) / LANES * LANES, i = (int)get_local_id(0) * LANES - margin;       \
         i < min(GROUP_X * LANES, width - GROUP_LEFT + LANES - 1) + margin; i += GROUP_X * LANES)

INLINE Vec blurColumn(Maps source, int plane, int x, int y, __constant Taps* taps)
{
    Vec sum = atAny(source, plane, x, y) * taps->weight[0];
    for (int i = 1; i <= taps->radius; i++)
        sum = vfma(atAny(source, plane, x, y + i) + atAny(source, plane, x, y - i), taps->weight[i], sum);
    return sum;
}

INLINE Vec blurLine(__local const float* centre, __constant Taps* taps)
{
    Vec sum = load(centre) * taps->weight[0];
    for (int i = 1; i <= taps->radius; i++)
        sum = vfma(load(centre + i) + load(centre - i), taps->weight[i], sum);
    return sum;
}

// The blurred vector of this work-item, which all items must ask for.
INLINE Vec blurred(Maps source, int plane, __constant Taps* taps, __local float* line)
{
    FOR_LINE(i, taps->radius, source.width)
        store(line + i, blurColumn(source, plane, GROUP_LEFT + i, ROW, taps));
    barrier(CLK_LOCAL_MEM_FENCE);
    return blurLine(line + COLUMN - GROUP_LEFT, taps);
}

// The first step of a reduction over the frame: op is an atomic function, and all items must call this.
#define GROUP_REDUCE(op, shared, identity, value)                                                            \
    if (ITEM == 0)                                                                                           \
        shared = identity;                                                                                   \
    barrier(CLK_LOCAL_MEM_FENCE);                                                                            \
    op(&shared, value);                                                                                      \
    barrier(CLK_LOCAL_MEM_FENCE)

// Quad k of the Gabor responses of the pixels from x on.
INLINE void loadResponses(Maps responses, int orientations, int k, int x, int y, Vec* z)
{
    gather(rowOf(responses, 0, y) + 4 * k, (RAMP + x) * (2 * orientations), z);
}

INLINE int partnerOf(int k, int orientations)
{
    return k == 0 ? orientations / 2 : orientations - k;
}
