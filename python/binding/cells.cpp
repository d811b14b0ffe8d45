// SPDX-License-Identifier: Apache-2.0

#include "cells.hpp"
#include "shared.hpp"

#include <nanobind/stl/vector.h>
#include <opencv2/bioflow.hpp>

namespace binding {

namespace {

namespace stimuli = cv::optflow::stimuli;

template <typename Draw>
nb::tuple drawn(const Draw& draw)
{
    stimuli::Sequence sequence;
    withoutGil([&] { sequence = draw(); });
    return nb::make_tuple(arraysOf(sequence.frames), sequence.reference, arrayOf(sequence.truth));
}

void defineStimuli(nb::module_& module)
{
    module.def("plaid", [](int height, int width, int frames, double direction, double speed,
                           double frequency, double halfAngle, double contrast) {
        return drawn([&] {
            return stimuli::plaid({width, height}, frames, direction, speed, frequency, halfAngle, contrast);
        });
    });
    module.def("randomDots", [](int height, int width, int frames, float u, float v, int seed,
                                double contrast) {
        return drawn([&] { return stimuli::randomDots({width, height}, frames, {u, v}, seed, contrast); });
    });
    module.def("centreSurround", [](int height, int width, int frames, float radius, float u, float v,
                                    float surroundU, float surroundV, int seed, double contrast) {
        return drawn([&] {
            return stimuli::centreSurround({width, height}, frames, radius, {u, v}, {surroundU, surroundV},
                                           seed, contrast);
        });
    });
    module.def("dashedBar", [](int height, int width, int frames, float u, float v, double contrast) {
        return drawn([&] { return stimuli::dashedBar({width, height}, frames, {u, v}, contrast); });
    });
}

} // namespace

void defineCells(nb::module_& module)
{
    using cv::optflow::BioInspiredFlow;
    defineStimuli(module);
    module.def("probeCells", [](Shared<BioInspiredFlow>& model, const std::vector<Pixels>& arrays) {
        const std::vector<cv::Mat> frames = matsOf(arrays);
        const cv::optflow::CellResponses cells =
            model.use([&](BioInspiredFlow& used) { return cv::optflow::probeCells(used, frames); });
        return nb::make_tuple(cells.orientations, cells.directions, cells.speeds, arraysOf(cells.energy),
                              arraysOf(cells.v1), arraysOf(cells.mt));
    });
    module.def("patternIndex", [](const std::vector<double>& grating, const std::vector<double>& plaid,
                                  double halfAngle) {
        const cv::optflow::PatternIndex index = cv::optflow::patternIndex(grating, plaid, halfAngle);
        return nb::make_tuple(index.patternCorrelation, index.componentCorrelation, index.patternZ,
                              index.componentZ, index.isPattern(), index.isComponent());
    });
}

} // namespace binding
