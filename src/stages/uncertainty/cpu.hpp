// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_CPU_HPP

// The uncertainty and the occlusion: what the pooling's last network makes of the flow in both directions.

#include "../../kernels/settings.hpp"
#include "../../cpu/network.hpp"
#include "../../cpu/packed.hpp"
#include "../../cpu/sampling.hpp"
#include "../../cpu/stripes.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! Each stripe reads all of the flow, and writes only its own rows.
inline void uncertaintyCoverage(Stripes& stripes, const Planes& backward, const Planes& target)
{
    stripes.run(target.size(), 100, [&](int begin, int end, Scratch&) {
        int* counts = reinterpret_cast<int*>(target.row(0));
        const int stride = target.stride(), width = target.width();
        std::fill(counts + ptrdiff_t(begin) * stride - Planes::PAD,
                  counts + ptrdiff_t(end) * stride - Planes::PAD, 0);
        for (int y = 0; y < backward.height(); y++)
        {
            const float *u = backward.row(y, 0), *v = backward.row(y, 1);
            for (int x = 0; x < width; x += LANES)
            {
                const Vec px = columns(x) + 0.5f + load(u + x), py = load(v + x) + (float(y) + 0.5f);
                const Vec lands = (py >= float(begin)) & (py < float(end)) & (px >= 0.f) &
                                  (px < float(width)) & (columns(x) < float(width));
                if (!any(lands))
                    continue;
                int places[LANES];
                v_store(places, (truncate(lands & py) * stride + truncate(lands & px)).v);
                forLanes(lands, [&](int lane) { counts[places[lane]]++; });
            }
        }
    });
}

//! The root of the structure tensor's determinant over its trace, which is near its smaller eigenvalue.
inline Vec cornerAt(const Slopes& above, const Slopes& level, const Slopes& below, int x)
{
    Vec xx = 1e-6f, xy = 0.f, yy = 0.f;
    const auto add = [&](const Slopes& slopes, int column) {
        const Vec dx = slopes.dx(column), dy = slopes.dy(column);
        xx = fma(dx, dx, xx);
        xy = fma(dx, dy, xy);
        yy = fma(dy, dy, yy);
    };
    add(above, x);
    for (int i = -1; i <= 1; i++)
        add(level, x + i * CORNER_REACH);
    add(below, x);
    return sqrt(max(xx * yy - xy * xy, 0.f) / (xx + yy));
}

inline void uncertaintyClues(Stripes& stripes, const ClueInput& in, const Planes& target)
{
    stripes.forRows(target, 150, [&](int y) {
        const Slopes light(in.reference, 0, y), seen(in.warped, 0, y), u(in.flow, 0, y), v(in.flow, 1, y),
            above(in.reference, 0, y - CORNER_REACH), below(in.reference, 0, y + CORNER_REACH);
        const MapView backU(in.measured, 0), backV(in.measured, 1), forthU(in.flow, 0), forthV(in.flow, 1),
            first(in.reference);
        float* rows[CLUE_MAPS];
        for (int map = 0; map < CLUE_MAPS; map++)
            rows[map] = target.row(y, map);
        for (int x = 0, width = target.width(); x < width; x += LANES)
        {
            const Vec ownU = load(u.centre + x), ownV = load(v.centre + x);
            const Position there(columns(x) + ownU, ownV + float(y), target.size());
            const Vec rivalU = bilinear(backU, there), rivalV = bilinear(backV, there), missU = ownU + rivalU,
                      missV = ownV + rivalV;
            const Position rival(columns(x) + missU, missV + float(y), target.size());
            store(rows[CLUE_RETURN] + x, min(sqrt(norm2(missU, missV)), LONGEST_RETURN));
            store(rows[CLUE_RIVAL_RETURN] + x,
                  min(sqrt(norm2(rivalU + bilinear(forthU, rival), rivalV + bilinear(forthV, rival))),
                      LONGEST_RETURN));
            store(rows[CLUE_RIVAL_LIGHT] + x, abs(load(seen.centre + x) - bilinear(first, rival)));
            store(rows[CLUE_RESIDUAL] + x, abs(seen.dx(x) - light.dx(x)) + abs(seen.dy(x) - light.dy(x)));
            store(rows[CLUE_STEEPNESS] + x, (abs(u.dx(x)) + abs(u.dy(x))) + (abs(v.dx(x)) + abs(v.dy(x))));
            store(rows[CLUE_CONTRAST] + x, abs(light.dx(x)) + abs(light.dy(x)));
            store(rows[CLUE_CORNER] + x, cornerAt(above, light, below, x));
            store(rows[CLUE_COVERAGE] + x, toFloat(bitsOf(load(in.coverage.row(y) + x))));
            store(rows[CLUE_LIGHT] + x, abs(load(seen.centre + x) - load(light.centre + x)));
            store(rows[CLUE_CONVERGENCE] + x, max(Vec(0.f) - (u.dx(x) + v.dy(x)), 0.f));
        }
    });
}

//! The lanes are shifts along the row.
BIOFLOW_FLATTEN inline float repetitionAt(const Planes& light, Point corner)
{
    const int SHIFTS = 2 * REPETITION_REACH, right = std::min(corner.x + REPETITION_SIDE, light.width());
    float sums[REPETITION_REACH + 1][SHIFTS];
    for (int first = 0; first < SHIFTS; first += LANES)
    {
        Vec held[REPETITION_REACH + 1];
        std::fill_n(held, REPETITION_REACH + 1, Vec(LEAST_DIFFERENCE));
        for (int y = corner.y; y < corner.y + REPETITION_SIDE; y += 2)
        {
            const float* rows[REPETITION_REACH + 1];
            for (int dy = 0; dy <= REPETITION_REACH; dy++)
                rows[dy] = light.row(y + dy);
            for (int x = corner.x; x < right; x++)
                for (int dy = 0; dy <= REPETITION_REACH; dy++)
                {
                    const Vec difference = load(rows[dy] + x + first - REPETITION_REACH) - rows[0][x];
                    held[dy] = fma(difference, difference, held[dy]);
                }
        }
        for (int dy = 0; dy <= REPETITION_REACH; dy++)
            store(sums[dy] + first, held[dy]);
    }
    float least = 1;
    for (int dy = 0; dy <= REPETITION_REACH; dy++)
        for (int dx = -REPETITION_REACH; dx < REPETITION_REACH; dx++)
            least =
                std::min(least, sums[dy][REPETITION_REACH + dx] / sums[dy / 2][REPETITION_REACH + dx / 2]);
    return least;
}

inline void uncertaintyRepetition(Stripes& stripes, const Planes& light, const Planes& target)
{
    stripes.forRows(target, 30000, [&](int y) {
        for (int x = 0; x < target.width(); x++)
            target.row(y)[x] = repetitionAt(light, {repetitionStart(x, target.width(), light.width()),
                                                    repetitionStart(y, target.height(), light.height())});
    });
}

//! record may be empty.
inline void uncertainty(Stripes& stripes, const UncertaintyInput& in, const Network& weights,
                        const Planes& target, const Planes& record)
{
    stripes.forRows(target, 600, [&](int y) {
        Vec features[UNCERTAINTY_FEATURES];
        std::fill_n(features, UNCERTAINTY_FEATURES, Vec(0.f));
        std::copy_n(in.model.val, MODEL_FEATURES, features);
        NetworkLanes network(weights);
        network.share(features, MODEL_FEATURES);
        const OptionalRow presence(in.presence, y, 1.f);
        const float* rows[UNCERTAINTY_SPEED] = {};
        int count = UNCERTAINTY_SHARP;
        for (const Planes& maps :
             {in.clues.slice(0, SHARP_CLUES), in.narrow, in.wide, in.repetition, in.findings})
            for (int map = 0; map < maps.count(); map++)
                rows[count++] = maps.row(y, map);
        for (int x = 0; x < target.width(); x += LANES)
        {
            for (int i = UNCERTAINTY_SHARP; i < UNCERTAINTY_FINDINGS; i++)
                features[i] = octaves(load(rows[i] + x) + LEAST_CLUE);
            for (int i = UNCERTAINTY_FINDINGS; i < count; i++)
                features[i] = load(rows[i] + x);
            const Vec u = load(in.flow.row(y, 0) + x), v = load(in.flow.row(y, 1) + x),
                      inside = Position(columns(x) + u, v + float(y), target.size()).inside;
            features[UNCERTAINTY_SPEED] = octaves(norm2(u, v) + LEAST_CLUE);
            features[UNCERTAINTY_OUTSIDE] = unless(inside, 1.f);
            features[UNCERTAINTY_PRESENCE] = presence.at(x);
            for (int map = 0; map < record.count(); map++)
                store(record.row(y, map) + x, features[map]);
            Vec outputs[LAYER_STEP];
            network.outputs(features + MODEL_FEATURES, outputs);
            const Vec odds = outputs[UNCERTAINTY_HIDDEN];
            store(target.row(y, UNCERTAINTY_ERROR) + x,
                  exp(clamp(outputs[UNCERTAINTY_ERROR], -LARGEST_LOG_ERROR, LARGEST_LOG_ERROR)));
            store(target.row(y, UNCERTAINTY_HIDDEN) + x, select(inside, odds, max(odds, HIDDEN_OUTSIDE)));
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
