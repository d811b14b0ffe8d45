// SPDX-License-Identifier: Apache-2.0

#include "../dominant_motion/inputs.hpp"

namespace opencv_test {
namespace {

//! So many maps from 0.1 to 2, of which the first are sets of moments that pixels could have.
Planes mapsWithMoments(Rig& rig, int sets, int count)
{
    std::vector<Mat> maps;
    for (int set = 0; set < sets; set++)
    {
        const Mat dx = uniform(rig, -2, 2, rig.size), dy = uniform(rig, -2, 2, rig.size),
                  t = uniform(rig, -4, 4, rig.size);
        maps.insert(maps.end(), {Mat(dx.mul(dx) + 0.3), Mat(dx.mul(dy)), Mat(dy.mul(dy) + 0.2),
                                 Mat(dx.mul(t)), Mat(dy.mul(t)), Mat(t.mul(t) + 0.5)});
    }
    while (int(maps.size()) < count)
        maps.push_back(uniform(rig, 0.1f, 2, rig.size));
    return rig.upload(maps);
}

void poolingDetailCase(Rig& rig)
{
    const Planes frames = rig.noise(2, -9, 20, Size(gridOf(rig).width, gridOf(rig).height)),
                 target = rig.target(DETAIL_MAPS);
    rig.kernels.poolingDetail(frames.slice(0), frames.slice(1), target);
    rig.check(target);
}

void poolingEvidenceCase(Rig& rig)
{
    const Planes cells = rig.target(CELL_MAPS);
    const PoolingInput input{someBlocks(rig),
                             rig.noise(BLEND_MAPS, 0, 1),
                             someResiduals(rig),
                             rig.sometimes(someResiduals(rig), 3),
                             rig.sometimes(rig.noise(1, 0.8f, 1), 2),
                             rig.sometimes(rig.noise(DETAIL_MAPS, 0, 9), 4),
                             someScene(rig),
                             gridOf(rig)};
    rig.kernels.poolingEvidence(input, cells);
    rig.check(cells);
}

void poolingTrustCase(Rig& rig)
{
    const Planes cells = mapsWithMoments(rig, 1, CELL_MAPS), surrounds = rig.noise(SURROUND_MAPS, -2, 2),
                 pools = rig.target(POOL_MAPS);
    rig.kernels.poolingTrust(cells, surrounds, rig.network(TRUST_INPUTS, TRUST_OUTPUTS), pools);
    rig.check(pools);
}

void poolingBlendCase(Rig& rig)
{
    const Planes pools = mapsWithMoments(rig, 3, POOL_MAPS), parents = rig.noise(BELIEF_MAPS, -1, 1),
                 cells = rig.sometimes(rig.noise(CELL_MAPS, 0, rig.variant % 4 == 1 ? 0.3f : 1.f), 2),
                 target = rig.target(cells.empty() ? int(BELIEF_MAPS) : OUTCOME_MAPS);
    rig.kernels.poolingBlend(pools, parents, cells,
                             rig.network(BLEND_INPUTS, cells.empty() ? int(BLEND_OUTPUTS) : FINEST_OUTPUTS),
                             target);
    rig.check(target);
}

//! The coarser level lies on both sides of its limit, and some cells have no dominant motion.
void revisionCase(Rig& rig)
{
    std::vector<Mat> cells;
    for (int map = 0; map < CELL_MAPS; map++)
    {
        cells.emplace_back(rig.size, CV_32F);
        rig.rng.fill(cells.back(), RNG::UNIFORM, map == CELL_TRUST ? -0.2 : 0, map < CELL_SEEN ? 0.005 : 1);
    }
    const Planes pools = mapsWithMoments(rig, 3, POOL_MAPS),
                 parents = rig.noise(BELIEF_MAPS, -0.012f, 0.012f), target = rig.target(REVISION_MAPS);
    rig.kernels.poolingBlend(pools, parents, rig.upload(cells), rig.network(BLEND_INPUTS, FINEST_OUTPUTS),
                             target);
    rig.check(target);
}

const StageCases POOLING_CASES({{"poolingDetail", poolingDetailCase, 1e-4, 0},
                                {"poolingEvidence", poolingEvidenceCase, 1e-4, 0},
                                {"poolingTrust", poolingTrustCase, 5e-4, 0},
                                {"poolingBlend", poolingBlendCase, 5e-4, 0},
                                {"poolingBlendRevision", revisionCase, 5e-4, 0}});

} // namespace
} // namespace opencv_test
