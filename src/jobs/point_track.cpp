// SPDX-License-Identifier: Apache-2.0

// The flow carries a point while the pixels around it keep their colours. Once they do not, it moves with
// those of them that are still seen and that used to move with it, and its look is searched for near there.

#include "../precomp.hpp"
#include "point_track.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

//! Companions lie on a spiral that widens to this radius. Its first ones are the point's look and its very
//! spot.
const float SPIRAL_RADIUS = 26;
const int LOOK = 48, SPOT = 20;

//! In weighted differences of Y, Cr and Cb. A companion is half trusted at the first, and costs at most the
//! next.
const float HALF_LIKE = 15, MOST_COST = 50, CHROMA_WEIGHT = 1.5f;
//! A place matches if its cost is below this factor times the usual one, plus the next.
const float OVER_USUAL = 1.8f, COST_SLACK = 6, FIRST_USUAL_COST = 8;
//! The costs of leaving the flow, of going to the end of the search's reach, and of having another motion.
const float LEAVING_COST = 3, DISTANCE_COST = 5, STRANGE_MOTION_COST = 10;
//! A motion that the flow gives a point in plain sight is less strange.
const float STRANGENESS_IN_SIGHT = 0.3f;
//! The search's reach in pixels: at first, its growth in each hidden frame, and at most.
const float FIRST_REACH = 10, REACH_GROWTH = 3, LONGEST_REACH = 35;
//! In pixels. There is no search while the flow is this near to the companions' motion.
const float PLAIN_DISTANCE = 0.6f;
//! A companion's vote is halved if its motion differs by this from the point's last.
const float HALF_STEADY = 5;
//! A place rivals the best if it is this many pixels from it, and costs less than the next factor times as
//! much.
const float RIVAL_DISTANCE = 6, RIVAL_FACTOR = 1.3f;
const float LEARNING_RATE = 0.3f;
//! A hidden point slows down against the background.
const float COASTING = 0.9f;

float unlikeColours(const Vec3f& a, const Vec3f& b)
{
    return std::abs(a[0] - b[0]) + CHROMA_WEIGHT * (std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]));
}

//! 1 for a distance of 0, and a half at the other.
float closeness(float distance, float half)
{
    return half * half / (half * half + distance * distance);
}

} // namespace

Mat3b smoothedForPoints(const Mat3b& appearance)
{
    Mat3b smoothed;
    GaussianBlur(appearance, smoothed, Size(), scaleFor(appearance.size()));
    return smoothed;
}

PointScene::PointScene(const PairMotion& between, const Mat3b& first, const Mat3b& second)
    : motion(between), before(first), after(second)
{
    const int samplesASide = 24;
    std::vector<float> gains;
    for (int y = 0; y < before.rows; y += divUp(before.rows, samplesASide))
        for (int x = 0; x < before.cols; x += divUp(before.cols, samplesASide))
            gains.push_back((valueAt<Vec3f>(after, pixelAt(x, y) + motion.forward(y, x))[0] + 1) /
                            float(before(y, x)[0] + 1));
    gain = quantileOf(gains, 0.5);
}

PointTrack::PointTrack(const Point2f& place, const Mat3b& frame)
    : place_(place), scale_(scaleFor(frame.size())), companions_(), usualCost_(FIRST_USUAL_COST)
{
    for (int i = 0; i < COMPANIONS; i++)
    {
        companions_[i].colour = valueAt<Vec3f>(frame, place + offsetOf(i));
        // Until it has been seen to move, what has the point's colour is likelier to belong to it.
        companions_[i].loyalty =
            closeness(unlikeColours(companions_[i].colour, companions_[0].colour), 3 * HALF_LIKE);
    }
}

Point2f PointTrack::offsetOf(int companion) const
{
    static const std::vector<Point2f> spiral = [] {
        const float goldenAngle = 2.39996f;
        std::vector<Point2f> offsets(COMPANIONS);
        for (int i = 1; i < COMPANIONS; i++)
            offsets[i] = Point2f(std::cos(goldenAngle * float(i)), std::sin(goldenAngle * float(i))) *
                         (1 + SPIRAL_RADIUS * float(i * i) / (COMPANIONS * COMPANIONS));
        return offsets;
    }();
    return spiral[companion] * scale_;
}

float PointTrack::costAt(const Mat3b& frame, const Point2f& place, int companions) const
{
    float sum = 0, weights = 1e-6f;
    for (int i = 0; i < companions; i++)
    {
        const Companion& companion = companions_[i];
        sum +=
            companion.loyalty *
            std::min(unlikeColours(valueAt<Vec3f>(frame, place + offsetOf(i)), companion.colour), MOST_COST);
        weights += companion.loyalty;
    }
    return sum / weights;
}

//! The motion that most of the companions which are still seen agree on. The point's last one counts as well.
Point2f PointTrack::surroundsMotion(const PointScene& scene) const
{
    const Size size = scene.before.size();
    const Point2f camera = shiftUnder(scene.motion.camera, place_);
    std::vector<Point3f> votes;
    votes.emplace_back(camera.x + velocity_.x, camera.y + velocity_.y, 1.f);
    for (int i = 0; i < COMPANIONS; i++)
    {
        const Point2f place = place_ + offsetOf(i);
        const Point pixel = nearestIn(size, place);
        if (!liesIn(size, place) || scene.motion.hidden(pixel))
            continue;
        const Point2f flow = scene.motion.forward(pixel);
        const float like = closeness(unlikeColours(scene.before(pixel), companions_[i].colour), HALF_LIKE),
                    steady = seenFor_ == 0
                                 ? 1
                                 : closeness(lengthOf(flow - camera - velocity_), HALF_STEADY * scale_);
        votes.emplace_back(flow.x, flow.y, companions_[i].loyalty * companions_[i].loyalty * like * steady);
    }
    // The weighted median of each component.
    const auto median = [&](float Point3f::*component) {
        std::sort(votes.begin(), votes.end(),
                  [&](const Point3f& a, const Point3f& b) { return a.*component < b.*component; });
        float left = 0;
        for (const Point3f& vote : votes)
            left += vote.z / 2;
        return (*std::find_if(votes.begin(), votes.end() - 1,
                              [&](const Point3f& vote) { return (left -= vote.z) <= 0; })).*
               component;
    };
    return {median(&Point3f::x), median(&Point3f::y)};
}

//! The cost of a place for having moved otherwise than the point is expected to.
float PointTrack::strangeMotion(const PointScene& scene, const Point2f& place, const Point2f& expected) const
{
    const Point2f step = -scene.motion.backward(nearestIn(scene.after.size(), place));
    return STRANGE_MOTION_COST *
           (1 - closeness(lengthOf(place_ + step - expected), scale_ + 0.6f * lengthOf(velocity_)));
}

PointTrack::Match PointTrack::bestNear(const PointScene& scene, const Point2f& expected, float reach) const
{
    Match best{expected, FLT_MAX};
    std::vector<Match> tried;
    const auto tryAround = [&](const Point2f centre, float step, int steps) {
        for (int y = -steps; y <= steps; y++)
            for (int x = -steps; x <= steps; x++)
            {
                const Point2f place = centre + pixelAt(x, y) * step;
                const float distance = lengthOf(place - expected) / reach;
                if (distance > 1)
                    continue;
                const float cost = costAt(scene.after, place, LOOK) + strangeMotion(scene, place, expected) +
                                   DISTANCE_COST * distance;
                tried.push_back({place, cost});
                best = cost < best.cost ? tried.back() : best;
            }
    };
    const float coarseStep = 2.5f * scale_;
    tryAround(expected, 0, 0);
    tryAround(expected, coarseStep, int(reach / coarseStep));
    for (const float share : {0.5f, 0.25f, 0.125f})
        tryAround(best.place, coarseStep * share, 1);
    // While the point is covered, the best of many similar places is a chance match.
    const bool hasRival = !isVisible() && std::any_of(tried.begin(), tried.end(), [&](const Match& other) {
        return lengthOf(other.place - best.place) > RIVAL_DISTANCE * scale_ &&
               other.cost < RIVAL_FACTOR * best.cost;
    });
    return hasRival && lengthOf(best.place - expected) > coarseStep ? tried.front() : best;
}

void PointTrack::advance(const PointScene& scene)
{
    const Size size = scene.after.size();
    const Point2f camera = shiftUnder(scene.motion.camera, place_),
                  expected = place_ + surroundsMotion(scene),
                  carried = place_ + valueAt<Point2f>(scene.motion.forward, place_);
    for (Companion& companion : companions_)
        companion.colour[0] *= scene.gain;
    const bool isInSight = isVisible() && !scene.motion.hidden(nearestIn(size, place_));
    const auto strangeness = [&](const Point2f& place) {
        return strangeMotion(scene, place, expected) *
               (isInSight && place == carried ? STRANGENESS_IN_SIGHT : 1);
    };
    const auto matches = [&](const Point2f& place) {
        const float cost = std::max(costAt(scene.after, place, LOOK), costAt(scene.after, place, SPOT));
        return liesIn(size, place) && cost + strangeness(place) < OVER_USUAL * usualCost_ + COST_SLACK;
    };

    Match best{expected, FLT_MAX};
    if (isVisible())
        best = {carried, costAt(scene.after, carried, LOOK) + strangeness(carried) - LEAVING_COST};
    const bool isPlain =
        isVisible() && lengthOf(carried - expected) < PLAIN_DISTANCE * scale_ && matches(carried);
    if (!isPlain && liesIn(size, expected))
    {
        const float reach = std::min(FIRST_REACH + REACH_GROWTH * float(hiddenFor_), LONGEST_REACH) * scale_;
        const Match found = bestNear(scene, expected, reach);
        best = found.cost < best.cost ? found : best;
    }

    if (isPlain || matches(best.place))
    {
        learn(scene, best.place);
        velocity_ = (isVisible() ? best.place : expected) - place_ - camera;
        place_ = best.place;
        hiddenFor_ = 0;
        return;
    }
    velocity_ = (expected - place_ - camera) * COASTING;
    // Beyond this, the homography means nothing.
    const float farthest = 2.f * float(std::max(size.width, size.height));
    place_ = {within(expected.x, -farthest, farthest), within(expected.y, -farthest, farthest)};
    hiddenFor_++;
}

void PointTrack::learn(const PointScene& scene, const Point2f& place)
{
    usualCost_ += LEARNING_RATE * (costAt(scene.after, place, LOOK) - usualCost_);
    if (!isVisible())
        return;
    const Point2f step = place - place_;
    const float ownSpeed = lengthOf(step - shiftUnder(scene.motion.camera, place_)),
                rate = std::max(1 / float(++seenFor_ + 1), LEARNING_RATE);
    for (int i = 0; i < COMPANIONS; i++)
    {
        Companion& companion = companions_[i];
        const Point2f offset = offsetOf(i),
                      flow = scene.motion.forward(nearestIn(scene.before.size(), place_ + offset));
        // In pixels. A limb bends and turns the more, the faster it moves.
        const float tolerance = 0.3f + 0.2f * ownSpeed + 0.02f * lengthOf(offset),
                    agreement = closeness(lengthOf(flow - step), tolerance);
        companion.loyalty += rate * (agreement - companion.loyalty);
        // What slides over a companion must not become its colour.
        const float believed = std::max(agreement, 1 - companion.loyalty);
        companion.colour +=
            (valueAt<Vec3f>(scene.after, place + offset) - companion.colour) * (LEARNING_RATE * believed);
    }
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
