// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

const StageCases FILLING_IN_CASES(
    {SIMPLE_CASE(fillingIn, 2, (in.flow, rig.mask(), in.first, {1 + rig.variant % 7, 2.5f, 40.f}, target))});

} // namespace
} // namespace opencv_test
