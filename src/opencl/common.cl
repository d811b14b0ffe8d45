// SPDX-License-Identifier: Apache-2.0

// What every kernel shares. The host puts this text before each program.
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
typedef OF_LANES(float) vfloat;
typedef OF_LANES(int) vint;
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

// A stack of maps with the layout of Planes. An absent one has a negative origin.
typedef struct
{
    __global float* data;
    int width, height, stride;
    int present;
} Maps;

#define MAPS(name) __global float *name##Data, long name##Origin, int name##Width, int name##Height
#define OPEN(name) const Maps name = openMaps(name##Data, name##Origin, name##Width, name##Height)
// This direction's part of a stack that has so many maps for each.
#define OPEN_PART(name, index, maps)                                                                         \
    const Maps name =                                                                                        \
        mapsFrom(openMaps(name##Data, name##Origin, name##Width, name##Height), (index) * (maps))
// Declares x and y, and ends the work-items that lie outside the maps.
#define FOR_PIXELS(maps)                                                                                     \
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

INLINE Maps openMaps(__global float* data, long origin, int width, int height)
{
    const Maps maps = {data + max(origin, 0L), width, height, ((width + PAD - 1) & -PAD) + 2 * PAD,
                       origin >= 0};
    return maps;
}

INLINE int clampIndex(int i, int low, int high)
{
    return i < low ? low : i > high ? high : i;
}

INLINE __global float* rowOf(Maps maps, int plane, int y)
{
    return maps.data + ((long)plane * maps.height + clampIndex(y, 0, maps.height - 1)) * maps.stride;
}

// The maps from the given one on.
INLINE Maps mapsFrom(Maps maps, int plane)
{
    maps.data = rowOf(maps, plane, 0);
    return maps;
}

INLINE vfloat at(Maps maps, int plane, int x, int y)
{
    return load(rowOf(maps, plane, y) + x);
}
// For an x that may lie beyond the padding.
INLINE vfloat atAny(Maps maps, int plane, int x, int y)
{
    return at(maps, plane, clampIndex(x, -LANES, maps.width - 1), y);
}
INLINE vfloat atOr(Maps maps, int x, int y, float otherwise)
{
    return maps.present ? at(maps, 0, x, y) : (vfloat)(otherwise);
}

INLINE vfloat vfma(vfloat a, vfloat b, vfloat c)
{
    return fma(a, b, c);
}
INLINE vfloat vmin(vfloat a, vfloat b)
{
    return a < b ? a : b;
}
INLINE vfloat vmax(vfloat a, vfloat b)
{
    return a > b ? a : b;
}
INLINE vfloat vclamp(vfloat a, vfloat low, vfloat high)
{
    return vmin(vmax(a, low), high);
}
INLINE vfloat lerp(vfloat a, vfloat b, vfloat t)
{
    return fma(b - a, t, a);
}
INLINE vfloat norm2(vfloat a, vfloat b)
{
    return fma(a, a, b * b);
}
INLINE vfloat falling(vfloat a)
{
    return 1.f / vfma(a, a, 1.f);
}
// For magnitudes below 2^22.
INLINE vint nearest(vfloat a)
{
    return toInt((a + 12582912.f) - 12582912.f);
}
INLINE vfloat masked(vint mask, vfloat value)
{
    return mask ? value : (vfloat)(0.f);
}

// The CPU's 16-bit integers are held in ints, and stored in pairs.
INLINE vint intMin(vint a, vint b)
{
    return a < b ? a : b;
}
INLINE vint intMax(vint a, vint b)
{
    return a > b ? a : b;
}
INLINE vint saturated(vint a)
{
    return clamp(a, (vint)(-32768), (vint)(32767));
}
INLINE vint lowShort(vint a)
{
    return (a << 16) >> 16;
}
INLINE vint paired(vint low, vint high)
{
    return (low & 0xFFFF) | (high << 16);
}
INLINE vint pairsAt(Maps maps, int plane, int x, int y)
{
    return load((__global const int*)rowOf(maps, plane, y) + x);
}

#if LANES == 16
#define RAMP (vint)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
#define FOLD(op, v) op(op(v.lo.lo, v.lo.hi), op(v.hi.lo, v.hi.hi))
#elif LANES == 4
#define RAMP (vint)(0, 1, 2, 3)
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

INLINE bool anyLane(vint mask)
{
    REDUCE(int, EITHER, mask, bits);
    return bits != 0;
}

INLINE vfloat columns(int x)
{
    return toFloat(RAMP + x);
}

INLINE vint within(int x, int width)
{
    return (RAMP + x >= 0) & (RAMP + x < width);
}

INLINE vfloat vlog(vfloat a)
{
    const vint exponent = (bitsOf(a) - 0x3F3504F3) >> 23;
    const vfloat f = fromBits(bitsOf(a) - (exponent << 23)) - 1.f;
    const vfloat series =
        vfma(vfma(vfma(vfma(0.17485f, f, -0.27258f), f, 0.33736f), f, -0.49926f), f, 0.99988f);
    return vfma(toFloat(exponent), 0.69314718f, series * f);
}

INLINE vfloat vexp(vfloat a)
{
    const vfloat power = vclamp(a, -60.f, 60.f) * 1.44269504f;
    // Adding 1.5 * 2^23 rounds to the nearest whole number, and leaves it in the low bits.
    const vfloat shifted = power + 12582912.f, f = power - (shifted - 12582912.f);
    const vfloat series =
        vfma(vfma(vfma(vfma(9.5828e-3f, f, 5.59064e-2f), f, 0.240241f), f, 0.6931242f), f, 1.f);
    return fromBits(bitsOf(series) + (bitsOf(shifted) << 23));
}

INLINE vfloat roughInverseSqrt(vfloat a)
{
    const vfloat y = fromBits(0x5F1FFFF9 - (bitsOf(a) >> 1));
    return y * vfma(a * y, y * -0.703952253f, 1.68191409f);
}

static __attribute__((noinline)) void putEnd(__global float* row, int x, int width, int stride)
{
    if (x == 0)
        for (int i = -PAD; i < 0; i += LANES)
            store(row + i, (vfloat)(row[0]));
    if (x + LANES >= width)
    {
        const vfloat last = row[width - 1];
        store(row + width, last);
        for (int i = x + LANES; i < stride - PAD; i += LANES)
            store(row + i, last);
    }
}

// The work-items at the ends of a row also write its padding.
INLINE void put(Maps maps, int plane, int x, int y, vfloat value)
{
    __global float* row = rowOf(maps, plane, y);
    *(__global vfloat*)(row + x) = value;
    if (x == 0 || x + LANES >= maps.width)
        putEnd(row, x, maps.width, maps.stride);
}

// The same for a work-item that has written the single pixel x.
INLINE void padFrom(Maps maps, int plane, int x, int y)
{
    __global float* row = rowOf(maps, plane, y);
    for (int i = -PAD; x == 0 && i < 0; i++)
        row[i] = row[0];
    for (int i = maps.width; x == maps.width - 1 && i < maps.stride - PAD; i++)
        row[i] = row[x];
}

INLINE vfloat slopeX(Maps maps, int plane, int x, int y)
{
    return (at(maps, plane, x + 1, y) - at(maps, plane, x - 1, y)) * 0.5f;
}
INLINE vfloat slopeY(Maps maps, int plane, int x, int y)
{
    return (at(maps, plane, x, y + 1) - at(maps, plane, x, y - 1)) * 0.5f;
}

#if LANES > 1
// Four vectors of quads, as four vectors of their first, second, third and fourth values.
INLINE void transposeQuads(vfloat a, vfloat b, vfloat c, vfloat d, vfloat* taps)
{
    const vfloat e0 = (vfloat)(a.even, b.even), o0 = (vfloat)(a.odd, b.odd);
    const vfloat e1 = (vfloat)(c.even, d.even), o1 = (vfloat)(c.odd, d.odd);
    taps[0] = (vfloat)(e0.even, e1.even);
    taps[1] = (vfloat)(o0.even, o1.even);
    taps[2] = (vfloat)(e0.odd, e1.odd);
    taps[3] = (vfloat)(o0.odd, o1.odd);
}
#endif

// Four consecutive floats from each lane's index.
INLINE void gather(__global const float* base, vint index, vfloat* taps)
{
#if LANES == 16
#define QUADS(i)                                                                                             \
    (vfloat)(vload4(0, base + i.x), vload4(0, base + i.y), vload4(0, base + i.z), vload4(0, base + i.w))
    transposeQuads(QUADS(index.s0123), QUADS(index.s4567), QUADS(index.s89ab), QUADS(index.scdef), taps);
#elif LANES == 4
    transposeQuads(load(base + index.x), load(base + index.y), load(base + index.z), load(base + index.w),
                   taps);
#else
    for (int i = 0; i < 4; i++)
        taps[i] = base[index + i];
#endif
}

INLINE vfloat pick(Maps maps, int plane, vint index)
{
    vfloat taps[4];
    gather(rowOf(maps, plane, 0), index, taps);
    return taps[0];
}

// The lanes that lie in moving blocks.
INLINE vint isMoving(Maps still, int shift, int x, int y)
{
    return still.present ? pick(still, 0, ((RAMP + x) >> shift) + (y >> shift) * still.stride) > 0.f
                         : (vint)(-1);
}

INLINE void readTaps(__global const float* base, vint index, vfloat* taps)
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

INLINE vfloat resampled(Maps source, int plane, int x, int y, float4 stepAndGain)
{
    const float py = clamp(((float)y + 0.5f) * stepAndGain.y - 0.5f, 0.f, (float)(source.height - 1));
    const vfloat px = vclamp((columns(x) + 0.5f) * stepAndGain.x - 0.5f, 0.f, (float)(source.width - 1));
    const int top = (int)py;
    const vint left = toInt(px);
    vfloat upper[4], lower[4];
    readTaps(rowOf(source, plane, top), left, upper);
    readTaps(rowOf(source, plane, top + 1), left, lower);
    const vfloat fx = px - toFloat(left);
    return lerp(lerp(upper[0], upper[1], fx), lerp(lower[0], lower[1], fx), py - (float)top) *
           (plane % 2 ? stepAndGain.w : stepAndGain.z);
}

INLINE vfloat resampledOr(Maps source, int x, int y, float4 stepAndGain, float otherwise)
{
    return source.present ? resampled(source, 0, x, y, stepAndGain) : (vfloat)(otherwise);
}

typedef struct
{
    vint x, y, inside;
    vfloat fx, fy;
} Position;

INLINE Position locate(vfloat px, vfloat py, Maps maps)
{
    const vfloat cx = vclamp(px, 0.f, (float)(maps.width - 1)),
                 cy = vclamp(py, 0.f, (float)(maps.height - 1));
    Position p;
    p.inside = vmax(fabs(px - cx), fabs(py - cy)) <= 0.5f;
    p.x = toInt(cx);
    p.y = toInt(cy);
    p.fx = cx - toFloat(p.x);
    p.fy = cy - toFloat(p.y);
    return p;
}

// Where the flow takes these pixels.
INLINE Position follow(Maps flow, int x, int y)
{
    return locate(at(flow, 0, x, y) + columns(x), at(flow, 1, x, y) + (float)y, flow);
}

INLINE vint rowIndex(Position p, int offset, Maps maps)
{
    return clamp(p.y + offset, (vint)(0), (vint)(maps.height - 1)) * maps.stride;
}

INLINE vfloat bilinear(Maps maps, int plane, Position p)
{
    vfloat top[4], bottom[4];
    readTaps(rowOf(maps, plane, 0), p.y * maps.stride + p.x, top);
    readTaps(rowOf(maps, plane, 0), rowIndex(p, 1, maps) + p.x, bottom);
    return lerp(lerp(top[0], top[1], p.fx), lerp(bottom[0], bottom[1], p.fx), p.fy);
}

INLINE vfloat polynomial(__constant float* c, vfloat d)
{
    return vfma(vfma(vfma(d, c[3], c[2]), d, c[1]), d, c[0]);
}

INLINE void cubicWeights(__constant WarpKernel* cubic, vfloat t, vfloat* weights)
{
    weights[0] = polynomial(cubic->outer, 1.f - t);
    weights[1] = polynomial(cubic->inner, t);
    weights[2] = polynomial(cubic->inner, 1.f - t);
    weights[3] = polynomial(cubic->outer, t);
}

INLINE vfloat bicubic(Maps source, __constant WarpKernel* cubic, Position p)
{
    vfloat wx[4], wy[4], sum = 0.f;
    cubicWeights(cubic, p.fx, wx);
    cubicWeights(cubic, p.fy, wy);
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        vfloat taps[4];
        readTaps(source.data - 1, rowIndex(p, i - 1, source) + p.x, taps);
        sum = fma(fma(taps[3], wx[3], fma(taps[2], wx[2], fma(taps[1], wx[1], taps[0] * wx[0]))), wy[i], sum);
    }
    return sum;
}

INLINE void seedsAround(Maps maps, int plane, Position p, vfloat* values)
{
#pragma unroll
    for (int row = 0; row < 2; row++)
    {
        vfloat taps[4];
        gather(rowOf(maps, plane, 0), rowIndex(p, row, maps) + p.x, taps);
        values[2 * row] = taps[0];
        values[2 * row + 1] = taps[1];
    }
}

// Separable filters keep the result of their vertical pass in local memory: a line for each row of the group.
#define LINE (GROUP_X * LANES + 2 * PAD)
#define GROUP_LEFT ((int)get_group_id(0) * GROUP_X * LANES)
#define GROUP_TOP ((int)get_group_id(1) * GROUP_Y)
// Shares out the vectors of a line that a filter of this radius reads. i is an offset from GROUP_LEFT.
#define FOR_LINE(i, radius, width)                                                                           \
    for (int margin = (radius + LANES - 1) / LANES * LANES, i = (int)get_local_id(0) * LANES - margin;       \
         i < min(GROUP_X * LANES, width - GROUP_LEFT + LANES - 1) + margin; i += GROUP_X * LANES)

INLINE vfloat blurColumn(Maps source, int plane, int x, int y, __constant Taps* taps)
{
    vfloat sum = atAny(source, plane, x, y) * taps->weight[0];
    for (int i = 1; i <= taps->radius; i++)
        sum = vfma(atAny(source, plane, x, y + i) + atAny(source, plane, x, y - i), taps->weight[i], sum);
    return sum;
}

INLINE vfloat blurLine(__local const float* centre, __constant Taps* taps)
{
    vfloat sum = load(centre) * taps->weight[0];
    for (int i = 1; i <= taps->radius; i++)
        sum = vfma(load(centre + i) + load(centre - i), taps->weight[i], sum);
    return sum;
}

// The blurred vector of this work-item, which all items must ask for.
INLINE vfloat blurred(Maps source, int plane, __constant Taps* taps, __local float* line)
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
INLINE void loadResponses(Maps responses, int orientations, int k, int x, int y, vfloat* z)
{
    gather(rowOf(responses, 0, y) + 4 * k, (RAMP + x) * (2 * orientations), z);
}

INLINE int partnerOf(int k, int orientations)
{
    return k == 0 ? orientations / 2 : orientations - k;
}
