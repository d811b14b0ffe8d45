// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_LANDING_HPP
#define OPENCV_BIOFLOW_CPU_LANDING_HPP

// How the CPU reads the claims, the seeds and the probes for a vector of pixels.

#include "../lanes/packed.hpp"
#include "../stages/doubt/shared_features.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

inline Landing landingOf(const Planes& flow, int x, int y, const Vec& u, const Vec& v)
{
    return landingAt(columns(x) + u, v + float(y), flow.width(), flow.height());
}

inline IntVec claimAt(const Planes& claims, const Landing& landing)
{
    return bitsOf(Gather(claimIndex(landing, claims.stride())).values(claims.row(0)));
}

//! The squared distance by which the nearest of four backward matches misses the way back.
inline Vec backwardDistance(const Planes& seeds, const Arena& arena, const Landing& landing, const Vec& u,
                            const Vec& v)
{
    const IntVec left = seedBefore(landing.x, arena.stepX, seeds.width()),
                 top = seedBefore(landing.y, arena.stepY, seeds.height());
    const IntVec index = top * seeds.stride() + left;
    Vec least = FLT_MAX;
    // Smooth flow mostly lands on one row of seeds, which needs no gather.
    const IntVec lanes = index - v_extract_n<0>(index.v);
    const bool isNearby = !anyLane((lanes < IntVec(0)) | (IntVec(LANES - 1) < lanes));
    for (int down = 0; down < 2; down++)
    {
        const IntVec place = down ? intMin(top + 1, seeds.height() - 1) * seeds.stride() + left : index;
        Vec back[2][4];
        for (int k = 0; k < 2; k++)
            if (isNearby)
                readNearby(seeds.row(0, SEED_MAPS + SEED_U + k), place, back[k]);
            else
                Gather(place).read(seeds.row(0, SEED_MAPS + SEED_U + k), back[k]);
        for (int i = 0; i < 2; i++)
            least =
                vmin(least, norm2(vfma(back[0][i], arena.growthX, u), vfma(back[1][i], arena.growthY, v)));
    }
    return least;
}

//! The two rows of seeds and the two of probes around a row of pixels.
struct MatchRows
{
    MatchRows(const PairEvidence& pair, int y)
        : arena(pair.arena), colours(pair.reference.row(y)), seedStep(pair.seeds.planeStep()),
          probeStep(pair.probes.planeStep()), seedCount(pair.seeds.width()), probeCount(pair.probes.width())
    {
        const int seedRow = v_extract_n<0>(seedBefore(float(y), arena.stepY, pair.seeds.height()).v),
                  probeRow = std::max(y - PROBE_SPACING / 2, 0) / PROBE_SPACING;
        for (int down = 0; down < 2; down++)
        {
            seeds[down] = pair.seeds.row(seedRow + down);
            votes[down] = pair.votes.row(seedRow + down);
            probes[down] = pair.probes.row(probeRow + down);
        }
    }

    Arena arena;
    const float *colours, *seeds[2], *votes[2], *probes[2];
    size_t seedStep, probeStep;
    int seedCount, probeCount;
};

CV_ALWAYS_INLINE NearMatches nearMatches(const MatchRows& rows, int x)
{
    NearMatches matches;
    Vec *u = matches.u, *v = matches.v, *support = matches.support;
    const auto read = [](const float* const* pair, size_t map, const IntVec& left, Vec* target) {
        for (int down = 0; down < 2; down++)
        {
            Vec taps[4];
            readNearby(pair[down] + map, left, taps);
            target[2 * down] = taps[0];
            target[2 * down + 1] = taps[1];
        }
    };
    IntVec left = seedBefore(columns(x), rows.arena.stepX, rows.seedCount);
    Vec second[4];
    read(rows.seeds, SEED_U * rows.seedStep, left, u);
    read(rows.seeds, SEED_V * rows.seedStep, left, v);
    read(rows.votes, VOTE_WEIGHT * rows.seedStep, left, support);
    read(rows.votes, VOTE_RIVAL * rows.seedStep, left, second);
    for (int i = 0; i < 4; i++)
    {
        u[i] = u[i] * rows.arena.growthX;
        v[i] = v[i] * rows.arena.growthY;
        support[i] = vfma(second[i], 0.25f, support[i]);
    }
    left = seedBefore(columns(x), 1.f / PROBE_SPACING, rows.probeCount);
    read(rows.probes, PROBE_U * rows.probeStep, left, u + 4);
    read(rows.probes, PROBE_V * rows.probeStep, left, v + 4);
    read(rows.probes, PROBE_SUPPORT * rows.probeStep, left, support + 4);
    // Most places are not probed.
    if (!anyLane(vmax(vmax(fabs(support[4]), fabs(support[5])), vmax(fabs(support[6]), fabs(support[7]))) >
                 0.f))
        return matches;
    read(rows.probes, PROBE_COLOUR * rows.probeStep, left, second);
    const Vec colour = load(rows.colours + x);
    for (int i = 0; i < 4; i++)
        support[4 + i] = support[4 + i] * likenessAt(colourDistance(colour, second[i])) * 2.f;
    return matches;
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
