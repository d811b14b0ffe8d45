// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"
#include "reference.hpp"
#include "../../../src/stages/relaxation/step.hpp"

namespace opencv_test {
namespace {

TEST(Bioflow_MotionTensor, six_maps_give_the_responses_of_an_explicit_population)
{
    const std::unique_ptr<Backend> backend = createCpuBackend();
    Rig rig(*backend, Size(21, 9), 0);
    const Planes frames = rig.noise(2, -40, 40), still = rig.noise(2, 0, 0), maps = rig.target(TENSOR_MAPS);
    const QuadratureBank bank = quadratureBank(presetParameters(BioInspiredFlow::PRESET_MEDIUM));
    backend->motionTensor({frames.slice(0), frames.slice(1), still, {}, Planes(), 1}, bank, maps);
    for (int pixel = 0; pixel < rig.size.area(); pixel++)
    {
        const int x = pixel % rig.size.width, y = pixel / rig.size.width;
        const auto j = [&](int map) { return reference::at(maps, x, y, map); };
        const std::vector<reference::SimpleCell> cells =
            reference::simpleCellsAt(frames.slice(0), frames.slice(1), x, y, 0, bank);
        for (int tuning = 0; tuning < 49; tuning++)
        {
            const int column = tuning % 7 - 3, row = tuning / 7 - 3;
            const double u = column * 0.5, v = row * 0.5;
            double explicitSum = 0;
            for (const reference::SimpleCell& cell : cells)
                explicitSum += cell.energy(Vec2d(u, v));
            const double pooled = j(J_XX) * u * u + 2 * j(J_XY) * u * v + j(J_YY) * v * v + 2 * j(J_XT) * u +
                                  2 * j(J_YT) * v + j(J_TT);
            ASSERT_NEAR(explicitSum, pooled, 1e-4 * (1 + explicitSum));
        }
    }
}

} // namespace
} // namespace opencv_test
