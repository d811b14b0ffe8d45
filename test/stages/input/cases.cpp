// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

//! Wide enough for the 8-bit form, and faint enough that its specks stand out.
void speckCase(Rig& rig)
{
    const int reduction = 1 << rig.variant % 3;
    Mat frame(rig.size.height, rig.size.width + 60,
              CV_8UC(rig.variant % 2 || reduction == 1 ? 1 : 3 + rig.variant / 2 % 2)),
        chance(frame.size(), CV_8U);
    rig.rng.fill(frame, RNG::UNIFORM, Scalar::all(100), Scalar::all(101 + rig.variant % 5 * 7));
    rig.rng.fill(chance, RNG::UNIFORM, 0, 30);
    frame.setTo(Scalar::all(255), chance == 0).setTo(0, chance == 1);
    const Planes grey = rig.target(1, Size(divUp(frame.cols, reduction), divUp(frame.rows, reduction)));
    rig.kernels.inputGrey(rig.view(frame), {reduction, true}, grey);
    rig.check(grey);
}

const StageCases INPUT_CASES({{"inputGrey", speckCase, 0, 0}});

} // namespace
} // namespace opencv_test
