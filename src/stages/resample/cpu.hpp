// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_RESAMPLE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_RESAMPLE_CPU_HPP

// Bilinear resampling.

#include "../../lanes/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void clear(Stripes& stripes, const Planes& target)
{
    stripes.forRows(target, 2 * target.count(), [&](int y) {
        for (int plane = 0; plane < target.count(); plane++)
            std::fill_n(target.row(y, plane), target.width(), 0.f);
    });
}

//! The usual steps need no gather. The padding does the clamping, so the bits are those of the general form.
inline bool stretchByOctaves(const float* source, int from, float step, int width, float* row)
{
    const auto between = [&](int x, float fraction) {
        return lerp(load(source + x), load(source + x + 1), fraction).v;
    };
    if (step == 2.f && 2 * width <= from)
        for (int x = 0; x < width; x += LANES)
        {
            Vec even, odd;
            v_load_deinterleave(source + 2 * x, even.v, odd.v);
            store(row + x, lerp(even, odd, 0.5f));
        }
    else if (step == 0.5f && width <= 2 * from)
        for (int x = 0; 2 * x < width; x += LANES)
            v_store_interleave(row + 2 * x, between(x - 1, 0.75f), between(x, 0.25f));
    else
        return false;
    return true;
}

//! Reads each lane's pixel and the next. Steps near 2 seldom need a gather.
CV_ALWAYS_INLINE void readPairs(const float* source, const IntVec& left, float step, Vec* taps)
{
    int first = 0;
    if (step < 1.f)
        readNearby(source, left, taps);
    else if (consecutive(left, 2, first))
        v_load_deinterleave(source + first, taps[0].v, taps[1].v);
    else
        Gather(left).read(source, taps);
}

BIOFLOW_FLATTEN inline void stretch(const float* source, int from, float step, int width, float* row)
{
    if (stretchByOctaves(source, from, step, width, row))
        return;
    const Vec last = float(from - 1);
    for (int x = 0; x < width; x += LANES)
    {
        const Vec position = vclamp((columns(x) + 0.5f) * step - 0.5f, 0.f, last);
        const IntVec left = toInt(position);
        Vec taps[4];
        readPairs(source, left, step, taps);
        store(row + x, lerp(taps[0], taps[1], position - toFloat(left)));
    }
}

//! The source row above a target row, and the share of the one below it.
struct RowPosition
{
    RowPosition(int y, float step, int rows)
    {
        const float position = std::min(std::max((float(y) + 0.5f) * step - 0.5f, 0.f), float(rows - 1));
        top = int(position);
        fraction = position - float(top);
    }

    int top;
    float fraction;
};

//! Resamples one map, or two into interleaved pairs, row by row. It keeps the last two stretched source rows.
class RowResampler
{
public:
    enum
    {
        SCRATCH_ROWS = 4
    };

    RowResampler(const Planes& source, const Resampling& resampling, int firstPlane, int planes, int width,
                 const Planes& scratch, int firstRow = 0)
        : maps_{Maps(source, firstPlane), Maps(source, firstPlane + planes - 1)}, step_(resampling.step),
          planes_(planes), width_(width)
    {
        for (int i = 0; i < SCRATCH_ROWS; i++)
            rows_[i] = scratch.row(firstRow + i);
        for (int i = 0; i < LANES; i++)
            gains_[i] = (firstPlane + i % planes) % 2 ? resampling.gain.y : resampling.gain.x;
    }

    //! One row of the target, without the gain.
    struct Between
    {
        Vec at(int x) const { return lerp(load(upper + x), load(lower + x), fraction); }

        const float *upper, *lower;
        Vec fraction;
    };

    Between between(int y)
    {
        const RowPosition at(y, step_.y, maps_[0].height);
        return {stretched(at.top), stretched(std::min(at.top + 1, maps_[0].height - 1)), at.fraction};
    }

    //! A padded row may be written beyond its end.
    void write(int y, float* target, bool padded = true)
    {
        const Between row = between(y);
        const Vec gain = load(gains_);
        const int count = planes_ * width_, end = padded ? count : count - LANES + 1;
        int x = 0;
        for (; x < end; x += LANES)
            store(target + x, row.at(x) * gain);
        if (x >= count)
            return;
        float last[LANES];
        store(last, row.at(x) * gain);
        std::copy_n(last, count - x, target + x);
    }

    //! The same for a row without padding, past the caches. That spares reading each line before it is
    //! overwritten.
    void stream(int y, float* target)
    {
        const Between row = between(y);
        const int count = planes_ * width_;
        const int first = int(alignPtr(target, int(sizeof(Vec))) - target);
        if (count < 2 * LANES || first % planes_ != 0)
            return write(y, target, false);
        const Vec gain = load(gains_);
        int x = first;
        if (first > 0)
            store(target, row.at(0) * gain);
        for (; x + LANES <= count; x += LANES)
            v_store_aligned_nocache(target + x, (row.at(x) * gain).v);
        if (x < count)
            store(target + count - LANES, row.at(count - LANES) * gain);
    }

private:
    const float* stretched(int y)
    {
        const int from = maps_[0].width;
        const bool asIs = step_.x == 1.f && width_ <= from;
        if (asIs && planes_ == 1)
            return maps_[0].row(y);
        float* row = rows_[y % 2];
        if (held_[y % 2] == y)
            return row;
        held_[y % 2] = y;
        const float* const sources[2] = {maps_[0].row(y), maps_[1].row(y)};
        if (planes_ == 1)
            stretch(sources[0], from, step_.x, width_, row);
        else
            for (int i = 0; i < 2 && !asIs; i++)
                stretch(sources[i], from, step_.x, width_, rows_[2 + i]);
        const float *u = asIs ? sources[0] : rows_[2], *v = asIs ? sources[1] : rows_[3];
        for (int x = 0; planes_ == 2 && x < width_; x += LANES)
            v_store_interleave(row + 2 * x, load(u + x).v, load(v + x).v);
        return row;
    }

    Maps maps_[2];
    Point2f step_;
    int planes_, width_;
    float gains_[LANES];
    float* rows_[SCRATCH_ROWS];
    int held_[2] = {-1, -1};
};

//! The rows of a coarse map at a level's size, or of a constant if the map is empty.
class OptionalMap
{
public:
    OptionalMap(const CoarseMap& coarse, float otherwise, int width, const Planes& scratch, int firstRow)
        : constant_(coarse.map.empty() ? scratch.row(firstRow) : nullptr),
          resampler_(constant_ ? scratch : coarse.map, coarse.resampling, 0, 1, width, scratch, firstRow)
    {
        if (constant_)
            std::fill_n(constant_, alignSize(width, LANES), otherwise);
    }

    RowResampler::Between between(int y)
    {
        return constant_ ? RowResampler::Between{constant_, constant_, 0.f} : resampler_.between(y);
    }

private:
    float* constant_;
    RowResampler resampler_;
};

//! A reduction uses no stretched row twice, so it keeps none. All maps share each vector's positions.
BIOFLOW_FLATTEN inline void reduceRow(const Planes& source, const Resampling resampling, int y,
                                      const Planes& target)
{
    const RowPosition at(y, resampling.step.y, source.height());
    const float *upper = source.row(at.top), *lower = source.row(at.top + 1);
    float* row = target.row(y);
    const size_t sourceStep = source.planeStep(), targetStep = target.planeStep();
    const Vec last = float(source.width() - 1), down = at.fraction;
    for (int x = 0, width = target.width(), maps = target.count(); x < width; x += LANES)
    {
        const Vec position = vclamp((columns(x) + 0.5f) * resampling.step.x - 0.5f, 0.f, last);
        const IntVec left = toInt(position);
        const Vec across = position - toFloat(left);
        const int first = v_extract_n<0>(left.v);
        // Lanes beyond the row may hold anything.
        const bool isEven =
            first + 2 * LANES <= source.width() + Planes::PAD &&
            v_check_all((fromBits(left == toInt(columns(0)) * 2 + first) | (columns(x) >= float(width))).v);
        const Gather gather(left);
        const auto between = [&](const float* line) {
            Vec taps[4];
            if (isEven)
                v_load_deinterleave(line + first, taps[0].v, taps[1].v);
            else
                gather.read(line, taps);
            return lerp(taps[0], taps[1], across);
        };
        for (int map = 0; map < maps; map++)
            store(row + map * targetStep + x,
                  lerp(between(upper + map * sourceStep), between(lower + map * sourceStep), down) *
                      (map % 2 ? resampling.gain.y : resampling.gain.x));
    }
}

inline void resample(Stripes& stripes, const Planes& source, const Resampling& resampling,
                     const Planes& target)
{
    if (resampling.step.y > 1.5f && resampling.step.x > 1.5f)
        return stripes.forRows(target, 20 * target.count(),
                               [&](int y) { reduceRow(source, resampling, y, target); });
    stripes.run(target.size(), 10 * target.count(), [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(target.width(), RowResampler::SCRATCH_ROWS);
        for (int plane = 0; plane < target.count(); plane++)
        {
            RowResampler resampler(source, resampling, plane, 1, target.width(), rows);
            for (int y = begin; y < end; y++)
            {
                resampler.write(y, target.row(y, plane));
                extendRow(target.row(y, plane), target.width());
            }
        }
    });
}

inline void emit(Stripes& stripes, const Planes& source, const Resampling& resampling, OutputArray output)
{
    Mat image = output.getMat();
    const bool isLarge = image.total() * image.elemSize() > 4000000;
    stripes.run(image.size(), 20, [&](int begin, int end, Scratch& scratch) {
        RowResampler resampler(source, resampling, 0, source.count(), image.cols,
                               scratch.rows(2 * image.cols, RowResampler::SCRATCH_ROWS));
        for (int y = begin; y < end; y++)
            isLarge ? resampler.stream(y, image.ptr<float>(y))
                    : resampler.write(y, image.ptr<float>(y), false);
        // Such stores are not ordered with the others.
        std::atomic_thread_fence(std::memory_order_seq_cst);
    });
}

inline void scale(Stripes& stripes, const Planes& factor, const Resampling& resampling, const Planes& maps)
{
    const auto isAllOnes = [&](int y) {
        Vec differs = 0.f;
        for (int x = 0; x < factor.width(); x += LANES)
            differs = differs | (fabs(load(factor.row(y) + x) - 1.f) > 0.f);
        return !anyLane(differs);
    };
    stripes.run(maps.size(), 4 * maps.count(), [&](int begin, int end, Scratch& scratch) {
        const Planes& rows = scratch.rows(maps.width(), RowResampler::SCRATCH_ROWS + 1);
        RowResampler resampler(factor, resampling, 0, 1, maps.width(), rows, 1);
        for (int y = begin; y < end; y++)
        {
            const int top = RowPosition(y, resampling.step.y, factor.height()).top;
            if (resampling.gain.x == 1.f && isAllOnes(top) && isAllOnes(top + 1))
                continue;
            resampler.write(y, rows.row(0));
            for (int plane = 0; plane < maps.count(); plane++)
                for (int x = 0; x < maps.width(); x += LANES)
                    store(maps.row(y, plane) + x, load(maps.row(y, plane) + x) * load(rows.row(0) + x));
            extendRows(maps, y);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
