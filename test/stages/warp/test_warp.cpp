// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"

namespace opencv_test {
namespace {

// A vector whose flow is smooth takes a shortcut, so its bits could depend on the number of lanes.
TEST(Bioflow_Warp, the_flow_of_one_pixel_does_not_change_the_bits_of_another)
{
    const std::unique_ptr<Backend> backend = createCpuBackend();
    for (int variant = 0; variant < 40; variant++)
    {
        Rig rig(*backend, Size(50, 9), variant);
        const float shift = rig.rng.uniform(-2.f, 2.f);
        const Planes source = rig.noise(1, -40, 40), flow = rig.noise(2, shift, shift + 0.4f),
                     smooth = rig.target(1), broken = rig.target(1);
        backend->warp(source, WarpKernel::keys(), flow, smooth);
        for (int y = 0; y < flow.height(); y++)
            for (int x = 3; x < flow.width(); x += 4)
                flow.row(y)[x] += 5;
        backend->warp(source, WarpKernel::keys(), flow, broken);
        for (int y = 0; y < flow.height(); y++)
            for (int x = 0; x < flow.width(); x += 2)
                ASSERT_EQ(smooth.row(y)[x], broken.row(y)[x]) << Point(x, y) << " with a shift of " << shift;
    }
}

} // namespace
} // namespace opencv_test
