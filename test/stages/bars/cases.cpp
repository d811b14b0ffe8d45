// SPDX-License-Identifier: Apache-2.0

#include "../dominant_motion/inputs.hpp"

namespace opencv_test {
namespace {

//! A picture inside flat margins, of which some move, and some end in a faint band.
void barsCase(Rig& rig)
{
    const Size size = rig.size + Size(25, 24);
    std::vector<Mat> frames;
    for (int t = 0; t < 2; t++)
    {
        frames.push_back(uniform(rig, 0, 2, size));
        const Rect picture(Point(2 + rig.variant % 9, 3 + t * (rig.variant % 2)),
                           Point(size.width - rig.variant % 13, size.height - 5));
        rig.rng.fill(frames[t](picture), RNG::UNIFORM, 3, 3 + 7 * (1 + rig.variant % 8));
        if (rig.variant % 3 == 0)
            frames[t].row(0).colRange(0, size.width / 3) += 20;
    }
    const Planes pair = rig.upload(frames), scene = someScene(rig),
                 bars = rig.target(1, Size(std::max(size.width, size.height), BAR_SIDES));
    rig.kernels.bars(pair.slice(0), pair.slice(1), scene, bars);
    rig.check(bars);
}

const StageCases BARS_CASES({{"bars", barsCase, 0, 0}});

} // namespace
} // namespace opencv_test
