// SPDX-License-Identifier: Apache-2.0

// The flow carries the region. Where it does not lead back, the region is expected as far as its whole shape
// reaches. Histograms of the motions and colours in the region and around it then correct the outline.

#include "../precomp.hpp"
#include "region_track.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

//! The maps cover this many pixels around the region, and the colours of the surround come from the next.
const float WINDOW_MARGIN = 48, SURROUND_REACH = 30;
//! The region grows only into pixels with this mean share around them.
const float NEAR_SIGMA = 8, LEAST_NEAR = 0.01f;
const float SUREST = 0.01f;
//! On the log odds. It keeps faint evidence from adding up for ever.
const float DECISIVENESS = 1.15f;

//! Bins of each component, which is compressed by a logarithm that begins at the next speed.
const int MOTION_BINS = 64;
const float MOTION_KNEE = 0.5f, BINS_PER_LOG = 5, MOTION_BIN_SIGMA = 1.2f;
//! Bins with less than these shares are too rare to tell.
const float RARE_MOTION = 1e-4f, RARE_COLOUR = 3e-5f;
//! In log odds. Shadows, spray and reflections move with a thing, so motion says little in favour.
const float MOTION_FOR = 1.1f, MOTION_AGAINST = 2.2f, MOTION_WEIGHT = 0.9f;

const int COLOUR_BINS = 16;
const float COLOUR_WEIGHT = 1.05f, MOST_COLOUR_ODDS = 3, COLOUR_BIAS = -0.2f;
const float OWN_COLOUR_RATE = 0.03f, SURROUND_COLOUR_RATE = 0.05f;

//! A round trip begins to be doubted at this miss in pixels, and is so in full at the next.
const float DOUBTED_MISS = 0.7f, LOST_MISS = 3.f;
//! The shares that a doubted pixel gets of the whole shape, and of the region near it.
const float EXPECTED_OF_WHOLE = 0.7f, EXPECTED_OF_NEAR = 0.3f;
const float MEMORY = 0.93f;
//! The outline is corrected only where the flow varies by this many pixels nearby, and in full at the next.
const float CALM_VARIATION = 0.1f, FULL_VARIATION = 0.3f;
const float VARIATION_WINDOW = 9, SMOOTHING_RADIUS = 3;

float logOdds(float share)
{
    const float bounded = within(share, SUREST, 1 - SUREST);
    return std::log(bounded / (1 - bounded));
}

float shareOf(float odds)
{
    return 1 / (1 + std::exp(-odds));
}

Rect grown(const Rect& rect, int margin)
{
    return rect.empty() ? rect : Rect(rect.tl() - Point(margin, margin), rect.br() + Point(margin, margin));
}

//! The log of the ratio of two histograms, within bounds.
Mat1f evidenceOf(const Mat1f& own, const Mat1f& surround, float rare, float against, float inFavour)
{
    return mapOf<float>(own.size(), [&](int x, int y) {
        return within(std::log((own(y, x) + rare) / (surround(y, x) + rare)), -against, inFavour);
    });
}

int motionBin(const Point2f& motion)
{
    const float speed = lengthOf(motion) + 1e-6f;
    const Point bin = nearestIn({MOTION_BINS, MOTION_BINS},
                                motion * (BINS_PER_LOG * std::log(1 + speed / MOTION_KNEE) / speed) +
                                    Point2f(MOTION_BINS, MOTION_BINS) / 2);
    return bin.y * MOTION_BINS + bin.x;
}

int colourBin(const Vec3b& colour)
{
    // Most colours are pale, so their differences count three times.
    const auto bin = [](int value) { return saturate_cast<uchar>(value) * COLOUR_BINS / 256; };
    return (bin(colour[0]) * COLOUR_BINS + bin(3 * colour[1] - 256)) * COLOUR_BINS + bin(3 * colour[2] - 256);
}

//! The guided filter of He, Sun and Tang (2010).
Mat1f guidedBy(const Mat3b& frame, const Mat1f& values, int radius)
{
    const float smoothedVariance = 40;
    const Size window(2 * radius + 1, 2 * radius + 1);
    Mat4f means = mapOf<Vec4f>(values.size(), [&](int x, int y) {
        const float light = frame(y, x)[0];
        return Vec4f(light, values(y, x), light * light, light * values(y, x));
    });
    blur(means, means, window);
    Mat2f lines = mapOf<Vec2f>(values.size(), [&](int x, int y) {
        const Vec4f& m = means(y, x);
        const float slope = (m[3] - m[0] * m[1]) / (m[2] - m[0] * m[0] + smoothedVariance);
        return Vec2f(slope, m[1] - slope * m[0]);
    });
    blur(lines, lines, window);
    return mapOf<float>(values.size(), [&](int x, int y) {
        return within(lines(y, x)[0] * float(frame(y, x)[0]) + lines(y, x)[1], 0, 1);
    });
}

//! From 0 where the flow is smooth and leads back, to 1 near edges of motion.
Mat1f unrestOf(const FlowField& flow, const Mat1f& doubt, float scale)
{
    const Mat1b around = Mat1b::ones(Size(1, 1) * (cvRound(VARIATION_WINDOW * scale) | 1));
    FlowField variation;
    morphologyEx(flow.clone(), variation, MORPH_GRADIENT, around);
    return mapOf<float>(flow.size(), [&](int x, int y) {
        return within((lengthOf(variation(y, x)) - CALM_VARIATION) / (FULL_VARIATION - CALM_VARIATION),
                      doubt(y, x), 1);
    });
}

} // namespace

RegionTrack::RegionTrack(const Mat1b& labels, uchar label, const Mat3b& frame)
    : label_(label), scale_(scaleFor(frame.size())),
      ownColours_(1, COLOUR_BINS * COLOUR_BINS * COLOUR_BINS, 0.f), surroundColours_(ownColours_.clone())
{
    const Mat1b inside = labels == label;
    window_ = grown(boundingRect(inside), cvRound(WINDOW_MARGIN * scale_)) & Rect(Point(), frame.size());
    inside(window_).convertTo(maps_.share, CV_32F, 1. / 255);
    maps_.whole = maps_.share.clone();
    maps_.offsets = FlowField::zeros(window_.size());
    learnColours(frame(window_), 1, 1);
}

void RegionTrack::advance(const PairMotion& motion, const Mat3b& frame)
{
    if (window_.empty())
        return;
    judgeByMotion(motion);
    followVelocity(motion);
    const Rect window = nextWindow(motion);
    maps_ = carriedInto(window, motion.backward);
    if ((window_ = window).empty())
        return;
    const Mat1f doubt = mapOf<float>(window.size(), [&](int x, int y) {
        const float miss =
            roundTripMiss(motion.backward, motion.forward, window.x + x, window.y + y) / scale_;
        return within((miss - DOUBTED_MISS) / (LOST_MISS - DOUBTED_MISS), 0, 1);
    });
    judgeByColour(frame(window), doubt, unrestOf(motion.backward(window), doubt, scale_));
    learnColours(frame(window), OWN_COLOUR_RATE, SURROUND_COLOUR_RATE);
}

void RegionTrack::judgeByMotion(const PairMotion& motion)
{
    const Matx33f camera = motion.camera;
    const Mat1b hidden = motion.hidden(window_);
    const Mat1i bins = mapOf<int>(window_.size(), [&](int x, int y) {
        const Point pixel = window_.tl() + Point(x, y);
        return motionBin((motion.forward(pixel) - shiftUnder(camera, pixel)) / scale_);
    });
    Mat1f own(MOTION_BINS, MOTION_BINS, 0.f), surround = own.clone();
    for (int y = 0; y < bins.rows; y++)
        for (int x = 0; x < bins.cols; x++)
            if (!hidden(y, x))
                (maps_.share(y, x) > 0.5f ? own : surround)(bins(y, x)) +=
                    std::abs(2 * maps_.share(y, x) - 1);
    if (countNonZero(own) == 0 || countNonZero(surround) == 0)
        return;
    for (Mat1f histogram : {own, surround})
    {
        histogram /= sum(histogram)[0];
        GaussianBlur(histogram, histogram, Size(), MOTION_BIN_SIGMA);
    }
    const Mat1f evidence = evidenceOf(own, surround, RARE_MOTION, MOTION_AGAINST, MOTION_FOR) * MOTION_WEIGHT,
                near = widelyBlurred(max(maps_.share, maps_.whole), NEAR_SIGMA * scale_);
    forPixels(bins.size(), [&](int x, int y) {
        if (near(y, x) > LEAST_NEAR && !hidden(y, x))
            maps_.share(y, x) = shareOf(logOdds(maps_.share(y, x)) + evidence(bins(y, x)));
    });
}

//! A region that is nearly all hidden keeps its last velocity.
void RegionTrack::followVelocity(const PairMotion& motion)
{
    const double inertia = std::min(50., 0.02 * sum(maps_.whole)[0]) + 1e-6;
    const Mat1b seen = (maps_.share > 0.5) & ~motion.hidden(window_);
    const Scalar flow = mean(motion.forward(window_), seen);
    const double count = countNonZero(seen);
    velocity_ += (Point2f(Point2d(flow[0], flow[1])) - velocity_) * (count / (count + inertia));
}

Rect RegionTrack::nextWindow(const PairMotion& motion) const
{
    const Rect frame(Point(), motion.forward.size());
    Rect reached = boundingRect(max(maps_.whole, maps_.share) > 0.3) + window_.tl() + Point(velocity_);
    for (int y = 0; y < window_.height; y += 2)
        for (int x = 0; x < window_.width; x += 2)
        {
            const Point pixel = window_.tl() + Point(x, y);
            if (maps_.share(y, x) > 0.5f && !motion.hidden(pixel))
                reached |= Rect(pixel + Point(motion.forward(pixel)), Size(1, 1));
        }
    return grown(reached, cvRound(WINDOW_MARGIN * scale_)) & frame;
}

RegionTrack::Carried RegionTrack::carriedInto(const Rect& window, const FlowField& backward) const
{
    const Rect known(Point(), window_.size());
    Carried carried{Mat1f(window.size(), 0.f), Mat1f(window.size(), 0.f),
                    FlowField(window.size(), Point2f())};
    forPixels(window.size(), [&](int x, int y) {
        const Point pixel = window.tl() + Point(x, y);
        const Point2f source = Point2f(pixel) + backward(pixel),
                      shifted = Point2f(pixel - window_.tl()) - velocity_;
        if (known.contains(shifted))
            carried.whole(y, x) = valueAt<float>(maps_.whole, shifted);
        // What enters the frame continues what was at its border.
        const Point nearest = nearestIn(backward.size(), source) - window_.tl();
        if (!known.contains(nearest))
            return;
        const Point2f wanted = source - Point2f(window_.tl()) - maps_.offsets(nearest);
        const Point chosen = nearestIn(known.size(), wanted);
        const Point2f offset = Point2f(chosen) - wanted;
        carried.share(y, x) = maps_.share(chosen);
        carried.offsets(y, x) = {within(offset.x, -0.5f, 0.5f), within(offset.y, -0.5f, 0.5f)};
    });
    return carried;
}

void RegionTrack::judgeByColour(const Mat3b& frame, const Mat1f& doubt, const Mat1f& unrest)
{
    const Mat1f evidence = evidenceOf(ownColours_, surroundColours_, RARE_COLOUR, MOST_COLOUR_ODDS,
                                      MOST_COLOUR_ODDS) *
                               COLOUR_WEIGHT +
                           COLOUR_BIAS,
                near = widelyBlurred(max(maps_.share, maps_.whole), NEAR_SIGMA * scale_);
    const Mat1f judged = mapOf<float>(frame.size(), [&](int x, int y) {
        if (near(y, x) <= LEAST_NEAR)
            return maps_.share(y, x) > 0.5f ? maps_.share(y, x) : 0.f;
        const float expected = std::max(EXPECTED_OF_WHOLE * maps_.whole(y, x), EXPECTED_OF_NEAR * near(y, x)),
                    prior = maps_.share(y, x) + doubt(y, x) * (expected - maps_.share(y, x));
        return shareOf(DECISIVENESS * logOdds(prior) + unrest(y, x) * evidence(colourBin(frame(y, x))));
    });
    // The filter would erase a region that is smaller than its window.
    const int radius =
        cvRound(std::min(SMOOTHING_RADIUS * scale_, float(std::sqrt(sum(maps_.whole)[0])) / 8));
    const Mat1f smoothed = guidedBy(frame, judged, radius);
    forPixels(frame.size(), [&](int x, int y) {
        maps_.share(y, x) = judged(y, x) + unrest(y, x) * (smoothed(y, x) - judged(y, x));
        maps_.whole(y, x) = std::max(maps_.share(y, x), MEMORY * maps_.whole(y, x));
    });
}

void RegionTrack::learnColours(const Mat3b& frame, float ownRate, float surroundRate)
{
    const Mat1b inside = maps_.share > 0.5;
    Mat1b near;
    dilate(inside, near, Mat1b::ones(Size(1, 1) * (2 * cvRound(SURROUND_REACH * scale_) + 1)));
    Mat1f own(ownColours_.size(), 0.f), surround = own.clone();
    for (int y = 0; y < frame.rows; y++)
        for (int x = 0; x < frame.cols; x++)
            if (near(y, x))
                (inside(y, x) ? own : surround)(colourBin(frame(y, x)))++;
    if (countNonZero(inside) == 0)
        return;
    accumulateWeighted(Mat(own / sum(own)[0]), ownColours_, ownRate);
    accumulateWeighted(Mat(surround / std::max(sum(surround)[0], 1.)), surroundColours_, surroundRate);
}

void RegionTrack::claim(Mat1f& best, Mat1b& labels) const
{
    if (window_.empty())
        return;
    const Mat1b wins = maps_.share > best(window_);
    labels(window_).setTo(label_, wins);
    maps_.share.copyTo(best(window_), wins);
}

void RegionTrack::yield(const Mat1b& labels)
{
    if (!window_.empty())
        maps_.share.setTo(0, (labels(window_) != label_) & (labels(window_) != 0));
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
