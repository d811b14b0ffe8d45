// SPDX-License-Identifier: Apache-2.0

// The pixels of both frames are moved to the new time, and give the motion there. A sharp and a smooth
// reading of that motion each make a draft from both frames. The draft whose frames agree better counts more,
// and where they agree in neither, the picture is blurred.

#include "../precomp.hpp"
#include "in_between.hpp"
#include "pictures.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

//! The motion and all weights lie on a grid of half the resolution. Sigmas are in its cells.
const double SHARP_SIGMA = 0.5, SMOOTH_SIGMA = 4, FALLBACK_SIGMA = 12, NEARNESS_SIGMA = 0.6,
             MISMATCH_SIGMA = 1.3;
//! A pixel is taken to be nearer if it matches better, in grey levels, and if it moves against the
//! background.
const float LEAST_MISMATCH = 4, NEARING_SPEED = 5, FASTEST_NEARING = 40;
//! How far the share of a frame follows that of its pixels among the arrivals, and not the time.
const float VISIBILITY = 0.7f;
//! The blur is in pixels. It has half its weight at this mismatch.
const double SOFT_SIGMA = 2;
const float HALF_SOFT_MISMATCH = 30;

float cubed(float value)
{
    return value * value * value;
}

Mat mixed(const Mat& a, const Mat& b, const Mat1f& shareOfA)
{
    Mat result;
    blendLinear(a, b, shareOfA, Mat(1 - shareOfA), result);
    return result;
}

Mat blurredBy(const Mat& map, double sigma)
{
    Mat result;
    GaussianBlur(map, result, Size(), sigma);
    return result;
}

} // namespace

bool InBetween::canFollow(const Matx33d& camera)
{
    const double largestTurn = CV_PI / 4;
    return std::abs(std::atan2(camera(1, 0) - camera(0, 1), camera(0, 0) + camera(1, 1))) < largestTurn;
}

InBetween::InBetween(const Mat& first, const Mat& second, const PairMotion& motion)
    : depth_(first.depth()), size_(first.size()), grid_(divUp(size_.width, 2), divUp(size_.height, 2))
{
    const Levels levels = Levels::of(first);
    greyLevelsPerUnit_ = 255 / (levels.white - levels.black);
    for (int i = 0; i < 2; i++)
    {
        End& end = ends_[i];
        (i == 0 ? first : second).convertTo(end.picture, depth_ == CV_8U ? CV_8U : CV_32F);
        end.missing = missingIn(end.picture);
        if (!end.missing.empty())
            end.picture.setTo(mean(end.picture, ~end.missing), end.missing);
        end.flow = i == 0 ? motion.forward : motion.backward;
    }
    ends_[0].nearness = nearnessOf(ends_[0], ends_[1], motion.camera);
    ends_[1].nearness = nearnessOf(ends_[1], ends_[0], motion.camera.inv());
    // Without a mean, which would invent motions at edges.
    for (End& end : ends_)
        resize(end.flow, end.flow, grid_, 0, 0, INTER_NEAREST);
}

//! On the grid, in grey levels.
Mat1f InBetween::mismatchOf(const Mat& a, const Mat& b) const
{
    Mat difference;
    absdiff(a, b, difference);
    if (difference.channels() > 1)
        cvtColor(difference, difference, COLOR_BGR2GRAY);
    resize(difference, difference, grid_);
    difference.convertTo(difference, CV_32F, greyLevelsPerUnit_);
    // A fill value may be of any size.
    return min(difference, 255);
}

Mat1f InBetween::nearnessOf(const End& end, const End& other, const Matx33d& camera) const
{
    const Mat1f mismatch =
        blurredBy(mismatchOf(end.picture, fetched(other.picture, end.flow, 1, INTER_LINEAR)), NEARNESS_SIGMA);
    const Matx33f background = camera;
    const float perPixel = 1 / scaleFor(size_);
    return mapOf<float>(grid_, [&](int x, int y) {
        const Point pixel(x * size_.width / grid_.width, y * size_.height / grid_.height);
        const float speed = lengthOf(end.flow(pixel) - shiftUnder(background, pixel)) * perPixel;
        return cubed((1 + std::min(speed, FASTEST_NEARING) / NEARING_SPEED) /
                     (1 + mismatch(y, x) / LEAST_MISMATCH));
    });
}

//! Weighted sums of the motion, of the pixels that come from the first frame, and of all pixels.
Mat4f InBetween::arrivalsAt(float time) const
{
    Mat4f sums(grid_, Vec4f());
    const Rect cells(Point(), grid_);
    for (int i = 0; i < 2; i++)
        for (int y = 0; y < grid_.height; y++)
            for (int x = 0; x < grid_.width; x++)
            {
                const Point2f motion = ends_[i].flow(y, x) * (i == 0 ? 1 : -1),
                              place = pixelAt(x, y) + motion * ((time - float(i)) / 2);
                const Point cell = place;
                if (cells.contains(cell))
                    sums(cell) += Vec4f(motion.x, motion.y, float(1 - i), 1) *
                                  (ends_[i].nearness(y, x) * (i == 0 ? 1 - time : time));
            }
    return sums;
}

InBetween::Passage InBetween::passageOf(const Mat4f& arrivals, const Mat4f& fallback, float time) const
{
    Passage passage{FlowField(grid_), Mat1f(grid_)};
    forPixels(grid_, [&](int x, int y) {
        const Point2f own = (ends_[0].flow(y, x) - ends_[1].flow(y, x)) / 2;
        const Vec4f sums =
            arrivals(y, x) + fallback(y, x) * 1e-6f + Vec4f(own.x, own.y, 1 - time, 1) * 1e-15f;
        passage.motion(y, x) = Point2f(sums[0], sums[1]) / sums[3];
        passage.firstShare(y, x) = VISIBILITY * sums[2] / sums[3] + (1 - VISIBILITY) * (1 - time);
    });
    return passage;
}

Mat InBetween::atFullSize(const Mat& map) const
{
    Mat result;
    resize(map, result, size_);
    return result;
}

InBetween::Draft InBetween::draftOf(const Passage& passage, float time, int interpolation) const
{
    const FlowField motion = atFullSize(passage.motion);
    Mat1f firstShare = atFullSize(passage.firstShare);
    Mat pictures[2];
    Mat1b lacking[2];
    for (int i = 0; i < 2; i++)
    {
        const float gain = float(i) - time;
        pictures[i] = fetched(ends_[i].picture, motion, gain, interpolation);
        if (!ends_[i].missing.empty())
            firstShare.setTo(i, lacking[i] = fetched(ends_[i].missing, motion, gain, INTER_LINEAR));
    }
    Draft draft{mixed(pictures[0], pictures[1], firstShare), mismatchOf(pictures[0], pictures[1]), {}};
    for (const Mat1b& gaps : lacking)
        if (!gaps.empty())
        {
            Mat1b cells;
            resize(gaps, cells, grid_);
            draft.mismatch.setTo(0, cells);
        }
    draft.mismatch = blurredBy(draft.mismatch, MISMATCH_SIGMA);
    if (!lacking[0].empty() && !lacking[1].empty())
        draft.missing = (lacking[0] > 0) & (lacking[1] > 0);
    return draft;
}

Mat InBetween::at(float time) const
{
    const double scale = scaleFor(size_);
    const Mat4f arrivals = arrivalsAt(time), fallback = widelyBlurred(arrivals, FALLBACK_SIGMA * scale);
    const Draft sharp =
                    draftOf(passageOf(blurredBy(arrivals, SHARP_SIGMA), fallback, time), time, INTER_CUBIC),
                smooth = draftOf(passageOf(widelyBlurred(arrivals, SMOOTH_SIGMA * scale), fallback, time),
                                 time, INTER_LINEAR);
    Mat1f sharpShare(grid_), softShare(grid_);
    // Near either frame, a wrong motion has not yet moved anything far.
    const float exposure = 4 * time * (1 - time);
    forPixels(grid_, [&](int x, int y) {
        const float odds = cubed((smooth.mismatch(y, x) + LEAST_MISMATCH) /
                                 (sharp.mismatch(y, x) + LEAST_MISMATCH)),
                    doubt = exposure * sharp.mismatch(y, x) / HALF_SOFT_MISMATCH;
        sharpShare(y, x) = odds / (odds + 1);
        softShare(y, x) = doubt * doubt / (doubt * doubt + 1);
    });
    Mat picture = mixed(sharp.picture, smooth.picture, atFullSize(sharpShare));
    picture = mixed(blurredBy(picture, SOFT_SIGMA * scale), picture, atFullSize(softShare));
    if (!sharp.missing.empty())
        picture.setTo(Scalar::all(NAN), sharp.missing);
    picture.convertTo(picture, depth_);
    return picture;
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
