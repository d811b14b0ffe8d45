// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_STAGES_COMPETITION_REFERENCE_HPP
#define OPENCV_BIOFLOW_TEST_STAGES_COMPETITION_REFERENCE_HPP

// What the plain forms of the colours, the doubt, the probes and the competition share.

#include "../../kernels/reference.hpp"

#include <cstring>

namespace opencv_test {
namespace reference {

//! The bytes, the words or the whole number that lie in the place of a float.
template <typename Packed>
Packed packedAt(const Planes& maps, int x, int y, int plane = 0)
{
    Packed value{};
    std::memcpy(static_cast<void*>(&value), maps.row(y, plane) + std::min(std::max(x, 0), maps.width() - 1),
                sizeof(float));
    return value;
}
template <typename Packed>
void putPacked(const Planes& maps, int x, int y, int plane, const Packed& value)
{
    std::memcpy(maps.row(y, plane) + x, static_cast<const void*>(&value), sizeof(float));
}
inline Vec4i colourAt(const Planes& maps, int x, int y, int plane = 0)
{
    return packedAt<Vec4b>(maps, x, y, plane);
}
inline void forPixels(Size size, const std::function<void(int, int)>& body)
{
    for (int i = 0; i < size.area(); i++)
        body(i % size.width, i / size.width);
}

inline int colourDistance(const Vec4i& a, const Vec4i& b)
{
    return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
}
inline double likenessOf(const Vec4i& a, const Vec4i& b)
{
    return std::pow(std::max(1 - double(colourDistance(a, b)) / LIKENESS_RANGE, 0.), 4) +
           LEAST_COLOUR_LIKENESS;
}

//! The logarithm to base 2, with straight lines between the powers of two.
inline double octaves(double value)
{
    const double whole = std::floor(std::log2(value));
    return whole + value / std::exp2(whole) - 1;
}
inline double farness(const Vec2d& difference)
{
    return octaves(difference.dot(difference) + 0.25);
}
inline double symptomLevel(double symptom)
{
    return octaves(symptom + 0.01);
}
inline Vec2s pairOf(const Vec2d& value)
{
    return Vec2d(clamped(value[0], -16383, 16383), clamped(value[1], -16383, 16383));
}

//! Where a velocity takes a pixel, held within the frame.
struct Landing
{
    Landing(const PairEvidence& pair, int x, int y, const Vec2d& velocity)
        : place(clamped(x + velocity[0], 0, pair.flow.width() - 1),
                clamped(y + velocity[1], 0, pair.flow.height() - 1)),
          inside(isInside(pair.flow.size(), Vec2d(x, y) + velocity)),
          cell(cvRound(place[0]) / 2, cvRound(place[1]) / 2)
    {
    }

    //! At the nearest half pixel, and so many whole pixels from there.
    Vec4i colour(const Planes& next, int dx = 0, int dy = 0) const
    {
        const int x = cvRound(2 * place[0]), y = cvRound(2 * place[1]);
        return colourAt(next, x / 2 + dx, y / 2 + dy, x % 2 + 2 * (y % 2));
    }

    Vec2d place;
    bool inside;
    Point cell; //!< in the claims
};

//! The best of the pixels that the flow takes to a place.
struct Claim
{
    Claim(const PairEvidence& pair, const Landing& landing)
        : key(packedAt<int>(pair.claims, landing.cell.x, landing.cell.y))
    {
    }

    double mismatch() const { return double(key >> 24) / CLAIM_LEVELS; }
    Vec2d differenceTo(const Vec2d& velocity) const
    {
        const auto along = [&](int axis) {
            return std::remainder((key >> 12 * axis & 0xFFF) - cvRound(velocity[axis] * CLAIM_STEPS), 4096) /
                   CLAIM_STEPS;
        };
        return key == NO_CLAIM ? Vec2d() : Vec2d(along(0), along(1));
    }

    int key;
};

inline std::vector<Point> seedsNear(const PairEvidence& pair, const Vec2d& place)
{
    return seedsAround(pair.seeds.size(),
                       (place + Vec2d::all(0.5)).mul(Vec2d(pair.arena.stepX, pair.arena.stepY)) -
                           Vec2d::all(0.5));
}
inline Vec2d seedVelocity(const PairEvidence& pair, Point seed, int direction)
{
    return vectorAt(pair.seeds, seed.x, seed.y, direction * SEED_MAPS + SEED_U)
        .mul(Vec2d(pair.arena.growthX, pair.arena.growthY));
}

struct NearMatch
{
    Vec2d velocity;
    double support;
    bool isProbe;
};

inline std::vector<NearMatch> nearMatches(const PairEvidence& pair, int x, int y)
{
    std::vector<NearMatch> matches;
    for (const Point& p : seedsNear(pair, Vec2d(x, y)))
        matches.push_back({seedVelocity(pair, p, 0),
                           at(pair.votes, p.x, p.y, VOTE_WEIGHT) + at(pair.votes, p.x, p.y, VOTE_RIVAL) / 4,
                           false});
    for (const Point& p :
         seedsAround(pair.probes.size(), Vec2d(x + 0.5, y + 0.5) / PROBE_SPACING - Vec2d::all(0.5)))
        matches.push_back(
            {vectorAt(pair.probes, p.x, p.y, PROBE_U),
             2 * at(pair.probes, p.x, p.y, PROBE_SUPPORT) *
                 likenessOf(colourAt(pair.reference, x, y), colourAt(pair.probes, p.x, p.y, PROBE_COLOUR)),
             true});
    return matches;
}

} // namespace reference
} // namespace opencv_test

#endif
