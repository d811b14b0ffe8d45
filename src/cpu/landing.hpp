// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_LANDING_HPP
#define OPENCV_BIOFLOW_CPU_LANDING_HPP

// What the next frame and the search say about the place to which a velocity leads.

#include "../lanes/packed.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The nearest half pixel of the next frame, held within it.
struct Landing
{
    Landing(int column, int row, const Vec& u, const Vec& v, Size size)
        : Landing(columns(column) + u, v + float(row), size)
    {
    }
    Landing(const Vec& px, const Vec& py, Size size)
    {
        x = vclamp(px, 0.f, float(size.width - 1));
        y = vclamp(py, 0.f, float(size.height - 1));
        inside = vmax(fabs(px - x), fabs(py - y)) <= 0.5f;
    }

    //! The index in the colours of the pixel at (0, 0) of the right phase, and the whole position in it.
    IntVec phaseStart(const Planes& colours, IntVec& wholeX, IntVec& wholeY) const
    {
        const IntVec halvesX = nearest(x + x), halvesY = nearest(y + y);
        wholeX = v_shr<1>(halvesX.v);
        wholeY = v_shr<1>(halvesY.v);
        return ((halvesX & 1) | v_shl<1>((halvesY & 1).v)) * int(colours.planeStep());
    }

    Vec x, y, inside;
};

//! The place of a landing in the claims.
inline IntVec claimIndex(const Planes& claims, const Landing& landing)
{
    return IntVec(v_shr<1>(nearest(landing.y).v)) * claims.stride() + v_shr<1>(nearest(landing.x).v);
}

//! The low 24 bits of a claim.
inline IntVec claimedFlow(const Vec& u, const Vec& v)
{
    return (nearest(u * CLAIM_STEPS) & 0xFFF) | v_shl<12>((nearest(v * CLAIM_STEPS) & 0xFFF).v);
}

//! The best of the pixels that the flow takes to a place.
class Claim
{
public:
    Claim(const Planes& claims, const Landing& landing)
        : key_(bitsOf(Gather(claimIndex(claims, landing)).values(claims.row(0))))
    {
    }

    Vec mismatch() const { return toFloat(v_shr<24>(key_.v)) * (1 / CLAIM_LEVELS); }

    //! Squared. 0 where nothing lands.
    Vec distanceTo(const IntVec& flow) const
    {
        const IntVec u = v_shr<20>(v_shl<20>((key_ - flow).v)),
                     v = v_shr<20>(v_shl<8>(((key_ & ~0xFFF) - (flow & ~0xFFF)).v));
        return (key_ < IntVec(NO_CLAIM)) &
               (norm2(toFloat(u), toFloat(v)) * (1 / (CLAIM_STEPS * CLAIM_STEPS)));
    }

private:
    const IntVec key_;
};

//! A feature that grows with the logarithm of a squared distance.
inline Vec farness(const Vec& squared)
{
    return octaves(squared + 0.25f);
}

//! The same for a value from 0 to about 1.
inline Vec symptomLevel(const Vec& symptom)
{
    return octaves(symptom + 0.01f);
}

//! The seed to the left of a position, or above it.
inline IntVec seedBefore(const Vec& position, float step, int seeds)
{
    return toInt(vclamp(vfma(position + 0.5f, step, -0.5f), 0.f, float(seeds - 1)));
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

inline Vec likenessOf(const Vec& colour, const Vec& other)
{
    const Vec root = vmax(vfma(toFloat(colourDistance(colour, other)), -1 / LIKENESS_RANGE, 1.f), 0.f),
              square = root * root;
    return vfma(square, square, LEAST_COLOUR_LIKENESS);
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

//! The four seeds of the search around each pixel of a vector, and then the four probes.
struct NearMatches
{
    CV_ALWAYS_INLINE NearMatches(const MatchRows& rows, int x)
    {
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
        if (!anyLane(vmax(vmax(fabs(support[4]), fabs(support[5])),
                          vmax(fabs(support[6]), fabs(support[7]))) > 0.f))
            return;
        read(rows.probes, PROBE_COLOUR * rows.probeStep, left, second);
        const Vec colour = load(rows.colours + x);
        for (int i = 0; i < 4; i++)
            support[4 + i] = support[4 + i] * likenessOf(colour, second[i]) * 2.f;
    }

    Vec u[NEAR_MATCHES], v[NEAR_MATCHES], support[NEAR_MATCHES];
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
