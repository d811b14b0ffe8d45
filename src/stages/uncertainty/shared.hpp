// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SHARED_HPP
#define OPENCV_BIOFLOW_STAGES_UNCERTAINTY_SHARED_HPP

// The uncertainty and the occlusion: what the pooling's last network makes of the flow in both directions.

#include "../../lanes/network.hpp"
#include "shared_clues.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline void putLogarithms(Maps clues, int count, int x, int y, Vec* features)
{
    for (int map = 0; map < count; map++)
        features[map] = octaves(at(clues, map, x, y) + LEAST_CLUE);
}

//! Takes the members of an UncertaintyInput. On a device it must have one lane.
KERNEL void uncertaintyOfPixels(Maps flow, Maps clues, Maps narrow, Maps wide, Maps repetition, Maps findings,
                                Maps presence, CONSTANT_MEMORY float* model, Layers network, Maps target,
                                Maps record)
{
    FOR_PIXELS(target)
    {
        Vec features[UNCERTAINTY_FEATURES], outputs[LAYER_STEP];
        for (int i = 0; i < MODEL_FEATURES; i++)
            features[i] = model[i];
        putLogarithms(clues, SHARP_CLUES, x, y, features + UNCERTAINTY_SHARP);
        putLogarithms(narrow, CLUE_MAPS, x, y, features + UNCERTAINTY_NARROW);
        putLogarithms(wide, 2 * WIDE_CLUES, x, y, features + UNCERTAINTY_WIDE);
        putLogarithms(repetition, REPETITION_OCTAVES, x, y, features + UNCERTAINTY_REPETITION);
        for (int i = 0; i < POOLING_FINDINGS; i++)
            features[UNCERTAINTY_FINDINGS + i] = findings.present ? at(findings, i, x, y) : (Vec)(0.f);
        const Mask inside = follow(flow, x, y).inside;
        features[UNCERTAINTY_SPEED] = octaves(norm2(at(flow, 0, x, y), at(flow, 1, x, y)) + LEAST_CLUE);
        features[UNCERTAINTY_OUTSIDE] = unless(inside, 1.f);
        features[UNCERTAINTY_PRESENCE] = atOr(presence, x, y, 1.f);
        for (int map = 0; record.present && map < UNCERTAINTY_FEATURES; map++)
            store(rowOf(record, map, y) + x, features[map]);
        networkOutputs(network, features, UNCERTAINTY_FEATURES, outputs, UNCERTAINTY_MAPS);
        const Vec odds = outputs[UNCERTAINTY_HIDDEN];
        put(target, UNCERTAINTY_ERROR, x, y,
            vexp(vclamp(outputs[UNCERTAINTY_ERROR], -LARGEST_LOG_ERROR, LARGEST_LOG_ERROR)));
        put(target, UNCERTAINTY_HIDDEN, x, y, where(inside, odds, vmax(odds, HIDDEN_OUTSIDE)));
    }
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
