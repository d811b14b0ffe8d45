// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

const StageCases WARP_CASES({SIMPLE_CASE(
    warp, 1,
    (in.weight, rig.variant % 3 ? WarpKernel::spline(0.1f * float(rig.variant % 2)) : WarpKernel::keys(),
     in.flow, target))});

} // namespace
} // namespace opencv_test
