// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"
#include "../search/inputs.hpp"

namespace opencv_test {
namespace {

void complexCellsCase(Rig& rig)
{
    const Planes luminance = rig.noise(1, -40, 40), energy = rig.noise(1, 5, 60),
                 finer = rig.noise(1, 0, 30, rig.size * 2 - Size(rig.variant % 3 / 2, 1));
    const Planes cells = rig.target(1, ComplexCells::storageSize(rig.size));
    rig.kernels.complexCells(luminance, energy, rig.sometimes(finer, 2), CELLS, cells);
    rig.checkCells(cells);
}

const StageCases COMPLEX_CELLS_CASES({SIMPLE_CASE(complexCellsEnergy, 1,
                                                  (in.first, Taps::gaussian(0.5 + rig.variant % 6), target)),
                                      {"complexCells", complexCellsCase, 0, 1e-3}});

} // namespace
} // namespace opencv_test
