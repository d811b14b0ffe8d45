// SPDX-License-Identifier: Apache-2.0

#include "inputs.hpp"

namespace opencv_test {
namespace {

//! Whole numbers under a constant energy, so that all back ends make the same bytes.
Planes exactCells(Rig& rig, const Mat& picture, Planes& luminance)
{
    luminance = rig.upload({picture});
    Planes cells = rig.target(1, ComplexCells::storageSize(rig.size));
    rig.kernels.complexCells(luminance, rig.noise(1, 41.3f, 41.3f), Planes(), CELLS, cells);
    return cells;
}

void searchCase(Rig& rig)
{
    // Two surfaces that move apart, with some noise.
    Mat world(rig.size + Size(16, 16), CV_32F), grain(rig.size, CV_32F);
    rig.rng.fill(world, RNG::UNIFORM, 0, 255);
    rig.rng.fill(grain, RNG::UNIFORM, 0, 4);
    GaussianBlur(world, world, Size(), 1.2);
    Mat second = world(Rect(Point(7, 9), rig.size)) + grain;
    const Rect part(rig.size.width / 2, 0, divUp(rig.size.width, 2), rig.size.height);
    world(part + Point(14, 8)).copyTo(second(part));

    SearchInput forward, backward;
    forward.cells = exactCells(rig, world(Rect(Point(8, 8), rig.size)), forward.luminance);
    backward.cells = exactCells(rig, second, backward.luminance);
    forward.energy = rig.noise(1, 0, 9);
    backward.energy = rig.noise(1, 0, 9);
    const Search settings{
        2 + rig.variant % 3, 5 + rig.variant % 4, 0.6f, 0.6f, 3.5f, 0.7f, 0.1f, 8.f, 0.01f, 0.3f, 0.7f};
    forward.coarserLevel = backward.coarserLevel = Size(divUp(rig.size.width, 2), divUp(rig.size.height, 2));
    const Size coarser = SeedGrid{forward.coarserLevel, settings.spacing}.size();
    // Neither direction has a coarser level, or one, or both.
    for (int i = 0; i < std::min((rig.variant + 3) % 4, 2); i++)
    {
        (i ? backward : forward).coarserSeeds = rig.noise(2, -3, 3, coarser);
        (i ? backward : forward).coarserInterpolated = rig.noise(INTERPOLATION_MAPS, 0, 0.8f, coarser);
    }
    const Planes seeds = rig.target(2 * SEED_MAPS, SeedGrid{rig.size, settings.spacing}.size());
    rig.kernels.search(forward, backward, settings, seeds);
    rig.check(seeds);
}

const StageCases SEARCH_CASES({{"search", searchCase, 1e-3, 2e-3}});

} // namespace
} // namespace opencv_test
