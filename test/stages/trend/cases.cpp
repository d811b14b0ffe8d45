// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

const StageCases TREND_CASES({SIMPLE_CASE(trendGradient, 5, (in.flow, 0.2f, target)),
                              SIMPLE_CASE(trendNormalize, 4, (rig.noise(5, 0, 1), 0.05f, target))});

} // namespace
} // namespace opencv_test
