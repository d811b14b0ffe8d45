// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void shrinkCase(Rig& rig)
{
    const int eighths = rig.variant % 3 ? 4 : 6;
    const Planes target =
        rig.target(1, Size(divUp(rig.size.width * eighths, 8), divUp(rig.size.height * eighths, 8)));
    rig.kernels.shrink(picture(rig), Taps::gaussian(2, rig.variant * 5 % 16), target);
    rig.check(target);
}

const StageCases BLUR_CASES({SIMPLE_CASE(blur, 2, (in.flow, Taps::gaussian(2, rig.variant * 5 % 16), target)),
                             {"shrink", shrinkCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
