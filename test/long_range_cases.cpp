// SPDX-License-Identifier: Apache-2.0

// The kernel cases of the long-range system and of the third frame.

#include "kernel_rig.hpp"

namespace opencv_test {

namespace {

const ComplexCells CELLS{2.f, 0.8f};

void complexCellsCase(Rig& rig)
{
    const Planes luminance = rig.noise(1, -40, 40), energy = rig.noise(1, 5, 60),
                 finer = rig.noise(1, 0, 30, rig.size * 2 - Size(rig.variant % 3 / 2, 1));
    const Planes cells = rig.target(1, ComplexCells::storageSize(rig.size));
    rig.kernels.complexCells(luminance, energy, rig.sometimes(finer, 2), CELLS, cells);
    rig.checkCells(cells);
}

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

//! Velocities near the given one and its opposite, and other maps of a usual size.
Planes someSeeds(Rig& rig, float forward)
{
    std::vector<Mat> maps(size_t(2) * SEED_MAPS);
    for (int i = 0; i < 2 * SEED_MAPS; i++)
    {
        const int map = i % SEED_MAPS;
        const float velocity = i < SEED_MAPS ? forward : -forward;
        maps[i].create(rig.size, CV_32F);
        const bool isVelocity = map <= SEED_V || map == SEED_PRIOR_U || map == SEED_PRIOR_V;
        const float most = map == SEED_SUPPORT || map == SEED_CHANGE ? 0.02f
                           : map >= SEED_LIGHT                       ? 50.f
                                                                     : 700.f;
        rig.rng.fill(maps[i], RNG::UNIFORM, isVelocity ? velocity - 1.5f : 0,
                     isVelocity ? velocity + 1.5f : most);
    }
    return rig.upload(maps);
}

void agreementCase(Rig& rig)
{
    const Planes seeds = someSeeds(rig, 0.7f), votes = rig.target(VOTE_MAPS * (1 + rig.variant / 2 % 2));
    const Agreement settings{3 + rig.variant % 2,
                             1.f,
                             0.1f,
                             2.f,
                             -8.f,
                             3.f,
                             1.7f,
                             -1.9f,
                             1.1f,
                             -0.8f,
                             -0.7f,
                             0.01f,
                             0.03f,
                             1.f,
                             2.f,
                             4.f};
    rig.kernels.agreement(seeds, rig.size * settings.spacing - Size(1, 2), settings, votes);
    rig.check(votes);
}

void interpolationCase(Rig& rig)
{
    const Planes seeds = someSeeds(rig, 2.f), votes = rig.noise(2 * VOTE_MAPS, 0, 1),
                 pooled = rig.noise(2 * VOTE_MAPS, 0, 0.03f),
                 interpolated =
                     rig.target(rig.variant % 3 == 1 ? 2 * INTERPOLATION_MAPS : INTERPOLATION_MAPS);
    const Interpolation settings{
        1 + rig.variant % 2, 1 + rig.variant / 2 % 2, 0.85f, 25.f, 0.05f, 1.5f, 1.2f, 0.01f, 0.01f, 0.02f};
    rig.kernels.interpolation(seeds, votes, pooled, settings, interpolated);
    rig.check(interpolated);
}

void thirdFrameMismatchCase(Rig& rig)
{
    const Planes frames = rig.noise(2, -40, 40), target = rig.target(1);
    const CoarseMap change = rig.sometimesCoarse(-1, 1, 2), presence = rig.sometimesCoarse(0, 1, 3);
    rig.kernels.thirdFrameMismatch(frames.slice(0), frames.slice(1), change, presence, 3.f, target);
    rig.check(target);
}

void thirdFrameSightCase(Rig& rig)
{
    const Planes flow = rig.flow(), cost = rig.noise(1, 0, 0.5f), past = rig.noise(ARRIVAL_MAPS, 0, 0.5f),
                 arrivals = rig.target(ARRIVAL_MAPS), target = rig.target(SIGHT_MAPS);
    rig.kernels.thirdFrameArrivals(flow, cost, arrivals);
    rig.kernels.thirdFrameSight(flow, cost, arrivals, past, {1.f, 0.1f, 0.05f, 0.25f}, target);
    rig.check(arrivals);
    rig.check(target);
}

void thirdFrameFillCase(Rig& rig)
{
    const Planes flow = rig.flow(), past = rig.noise(ARRIVAL_MAPS, -2, 2),
                 sight = rig.noise(SIGHT_MAPS, 0.05f, 1), target = rig.target(2);
    const std::vector<Point> samples = {{3, 0}, {-2, 2}, {0, -6}, {5, 5}, {-40, 1}, {40, -9}};
    rig.kernels.thirdFrameFill(flow, past, sight, rig.stillBlocks(), samples,
                               {0.6f, 2.f, 0.1f, 1.5f, 0.4f, 0.01f, 2.f, 0.2f}, target);
    rig.check(target);
}

} // namespace

std::vector<KernelCase> longRangeCases()
{
    return {{"complexCells", complexCellsCase, 0, 1e-3},
            {"search", searchCase, 1e-3, 2e-3},
            {"agreement", agreementCase, 1e-3, 0},
            {"interpolation", interpolationCase, 1e-3, 0},
            {"thirdFrameMismatch", thirdFrameMismatchCase, 1e-5, 0},
            {"thirdFrameArrivalsAndSight", thirdFrameSightCase, 1e-4, 0},
            {"thirdFrameFill", thirdFrameFillCase, 1e-4, 0}};
}

} // namespace opencv_test
