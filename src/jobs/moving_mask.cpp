// SPDX-License-Identifier: Apache-2.0

// A pixel's own motion is what the camera's homography and the scene's parallax leave of its flow. The pixel
// moves if that stands out from the errors of the whole background, and from the unrest around it.

#include "../precomp.hpp"
#include "moving_mask.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

namespace {

//! Statistics are taken on a grid of this spacing, in pixels.
const float GRID_SPACING = 6;

//! Near things may have this many times the typical parallax, and far things the next, in the other
//! direction.
const float NEAREST_PARALLAX = 20, FARTHEST_PARALLAX = 1.5f;
const double TYPICAL_PARALLAX_SHARE = 0.6;
//! Errors have no direction. So only what exceeds this factor times the residual across its lines is
//! parallax.
const float LEAST_ANISOTROPY = 1.2f;
//! Parallax may stray from its line by this share of its length.
const float STRAY_SHARE = 0.1f;

//! In pixels, and as a factor on the median residual.
const float SLOWEST_MOTION = 0.3f, OVER_BACKGROUND = 3.5f;
//! Beside fast motion, errors reach this share of its speed.
const float SHARE_OF_FAST = 0.27f, FAST_REACH = 150;
const double FAST_RANK = 0.98;
//! Elsewhere in the frame, fast motion raises the limit only to this many pixels, or times the median
//! residual.
const float MOST_RAISED = 1.f, MOST_OVER_BACKGROUND = 14;
//! The limit is this factor times the unrest nearby, as on water, but at most the next times the fast motion.
const float OVER_UNREST = 4.5f, MOST_OF_FAST = 0.7f, UNREST_SIGMA = 55;
//! This share of the uncertainty is taken off the own motion.
const float DOUBTED_SHARE = 0.25f;
//! A part of the mask needs this share of pixels that exceed the limit and the uncertainty by these factors.
const float CORE_SHARE = 0.2f, CORE_OVER_LIMIT = 2.2f, CORE_OVER_UNCERTAINTY = 1.5f;
//! A slower part counts if it stands alone, and has so many more such pixels than the next share.
const float LONE_SURPLUS = 20, LONE_CORE_SHARE = 0.7f;

//! When the camera travels, the homography leaves residuals on the lines through one point, the epipole.
class Parallax
{
public:
    struct Sample
    {
        Point2f place, shift, residual;
    };

    Parallax(const std::vector<Sample>& samples, Size frame, float typicalResidual)
        : centre_(Point2f(Point(frame)) / 2), perPixel_(2 * std::sqrt(3.f) / lengthOf(Point(frame)))
    {
        fitEpipole(samples, typicalResidual);
        // What is nearer moves more, so its residual points along the camera's shift.
        double agreement = 0;
        std::vector<float> along, across;
        for (const Sample& sample : samples)
        {
            const Point2f direction = directionAt(sample);
            agreement += direction.dot(sample.shift);
            along.push_back(std::abs(direction.dot(sample.residual)));
            across.push_back(float(std::abs(direction.cross(sample.residual))));
        }
        epipole_ *= agreement < 0 ? -1.f : 1.f;
        typical_ = std::max(quantileOf(along, TYPICAL_PARALLAX_SHARE) -
                                LEAST_ANISOTROPY * quantileOf(across, TYPICAL_PARALLAX_SHARE),
                            0.f);
    }

    //! The speed that parallax does not explain.
    float beyond(const Sample& sample) const
    {
        const Point2f direction = directionAt(sample);
        const float along = direction.dot(sample.residual),
                    across = lengthOf(sample.residual - direction * along),
                    explained = within(along, -FARTHEST_PARALLAX * typical_, NEAREST_PARALLAX * typical_);
        return lengthOf({along - explained, std::max(across - STRAY_SHARE * std::abs(explained), 0.f)});
    }

private:
    Point2f normalised(const Sample& sample) const
    {
        return (sample.place + sample.shift / 2 - centre_) * perPixel_;
    }
    Point2f towardsEpipole(const Sample& sample) const
    {
        return Point2f(epipole_[0], epipole_[1]) - normalised(sample) * epipole_[2];
    }
    Point2f directionAt(const Sample& sample) const
    {
        const Point2f line = towardsEpipole(sample);
        return line * (1 / (lengthOf(line) + 1e-6f));
    }

    //! By reweighted least squares on the directions of the residuals.
    void fitEpipole(const std::vector<Sample>& samples, float typicalResidual)
    {
        const int rounds = 4;
        const double strayingSine = 0.3;
        for (int round = 0; round < rounds; round++)
        {
            Matx33d moments, axes;
            for (const Sample& sample : samples)
            {
                const Point2f r = sample.residual;
                const double perSquare = 1 / (r.dot(r) + 4 * typicalResidual * typicalResidual + 1e-6),
                             off = round == 0 ? 0 : directionAt(sample).cross(r) / strayingSine,
                             trust = 1 / (1 + off * off * perSquare);
                const Vec3d line(r.y, -r.x, r.cross(normalised(sample)));
                moments += line * line.t() * (perSquare * trust * trust);
            }
            Vec3d spreads;
            eigen(moments, spreads, axes);
            epipole_ = Vec3d(axes(2, 0), axes(2, 1), axes(2, 2));
        }
    }

    const Point2f centre_;
    const float perPixel_;
    Vec3f epipole_; //!< homogeneous
    float typical_ = 0;
};

//! On the grid, the own speeds that a moving pixel and the core of a moving part must exceed.
struct SpeedLimits
{
    SpeedLimits(const Mat1f& own, const Mat1f& residual, float typicalResidual, float scale)
    {
        const float fast = quantileOf({own.begin(), own.end()}, FAST_RANK);
        everywhere =
            std::max({SLOWEST_MOTION, OVER_BACKGROUND * typicalResidual,
                      std::min(SHARE_OF_FAST * fast,
                               std::max(MOST_RAISED * scale, MOST_OVER_BACKGROUND * typicalResidual))});
        const int reach = int(FAST_REACH / GRID_SPACING);
        Mat1f fastNearby;
        dilate(own, fastNearby, Mat1b::ones(2 * reach + 1, 2 * reach + 1));
        blur(fastNearby, fastNearby, Size(reach | 1, reach | 1));
        fastNearby = min(fastNearby, fast);
        const Mat1f plain = max(fastNearby * SHARE_OF_FAST, everywhere);
        core = plain * CORE_OVER_LIMIT;

        const Mat2f unrest =
            widelyBlurred(mapOf<Vec2f>(own.size(),
                                       [&](int x, int y) {
                                           return own(y, x) < plain(y, x)
                                                      ? Vec2f(std::min(residual(y, x), plain(y, x)), 1)
                                                      : Vec2f();
                                       }),
                          UNREST_SIGMA / GRID_SPACING);
        pixel = mapOf<float>(own.size(), [&](int x, int y) {
            return std::max(plain(y, x), std::min(OVER_UNREST * unrest(y, x)[0] / (unrest(y, x)[1] + 0.05f),
                                                  MOST_OF_FAST * fastNearby(y, x)));
        });
    }

    Mat1f pixel, core;
    float everywhere; //!< the least of them, which slower things that stand alone must exceed
};

//! The connected parts of a mask whose pixels' votes add up to more than the given sum.
template <typename Vote>
Mat1b partsVotedFor(const Mat1b& mask, float needed, const Vote& vote)
{
    Mat1i parts;
    std::vector<float> votes(connectedComponents(mask, parts));
    for (int y = 0; y < parts.rows; y++)
        for (int x = 0; x < parts.cols; x++)
            if (mask(y, x))
                votes[parts(y, x)] += vote(x, y);
    return mapOf<uchar>(parts.size(),
                        [&](int x, int y) -> uchar { return votes[parts(y, x)] > needed ? 255 : 0; });
}

} // namespace

Mat1b movingMask(const PairMotion& motion)
{
    const Size size = motion.forward.size();
    const Matx33f camera = motion.camera;
    const auto sampleAt = [&](Point pixel) -> Parallax::Sample {
        const Point2f shift = shiftUnder(camera, pixel);
        return {pixel, shift, motion.forward(pixel) - shift};
    };
    const float scale = scaleFor(size);
    const int spacing = cvRound(GRID_SPACING * scale);
    const Size grid(divUp(size.width, spacing), divUp(size.height, spacing));
    const auto pixelOf = [&](int x, int y) {
        return Point((2 * x + 1) * size.width / (2 * grid.width),
                     (2 * y + 1) * size.height / (2 * grid.height));
    };
    const Mat1f residual =
        mapOf<float>(grid, [&](int x, int y) { return lengthOf(sampleAt(pixelOf(x, y)).residual); });
    const float typicalResidual = quantileOf({residual.begin(), residual.end()}, 0.5);

    std::vector<Parallax::Sample> samples;
    for (int y = 0; y < grid.height; y += 2)
        for (int x = 0; x < grid.width; x += 2)
            samples.push_back(sampleAt(pixelOf(x, y)));
    const Parallax parallax(samples, size, typicalResidual);
    const auto ownSpeed = [&](Point pixel) {
        return std::max(parallax.beyond(sampleAt(pixel)) - DOUBTED_SHARE * motion.uncertainty(pixel), 0.f);
    };

    SpeedLimits limits(mapOf<float>(grid, [&](int x, int y) { return ownSpeed(pixelOf(x, y)); }), residual,
                       typicalResidual, scale);
    resize(limits.pixel, limits.pixel, size);
    resize(limits.core, limits.core, size);
    const Mat1f own = mapOf<float>(size, [&](int x, int y) { return ownSpeed({x, y}); });
    const auto isCore = [&](int x, int y, float limit) {
        return float(own(y, x) > std::max(limit, CORE_OVER_UNCERTAINTY * motion.uncertainty(y, x)));
    };
    const Mat1b fast = partsVotedFor(
        own > limits.pixel, 0, [&](int x, int y) { return isCore(x, y, limits.core(y, x)) - CORE_SHARE; });
    return fast | partsVotedFor(own > limits.everywhere, LONE_SURPLUS * scale * scale, [&](int x, int y) {
               return fast(y, x) ? -FLT_MAX
                                 : isCore(x, y, CORE_OVER_LIMIT * limits.everywhere) - LONE_CORE_SHARE;
           });
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
