// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "camera_motion.hpp"
#include "../../kernels/homography.hpp"

namespace cv {
namespace bioflow {

namespace {

//! In pixels of the blocks' grid.
const double CAMERA_TOLERANCE = 0.6;
const int CAMERA_TRIALS = 100, CAMERA_ROUNDS = 6;
//! A trial is scored on at most this many matches.
const size_t TRIAL_MATCHES = 100;
//! The dominant motion is more exact, since it was refined on the frames themselves.
const double DOMINANT_PRIOR = 1.25;

//! In the homography's coordinates, which run from -1 to 1 along the longer side.
struct Match
{
    Point2d from, to;
    double weight;
};

class CameraFit
{
public:
    //! Takes the most reliable block of each square.
    explicit CameraFit(const BlockFlow& blocks) : grid_(blocks.grid), radius_(gridRadius(grid_))
    {
        const int spacing = sampleSpacing(blocks.u.cols, blocks.u.rows);
        for (int y = 0; y < blocks.u.rows; y += spacing)
            for (int x = 0; x < blocks.u.cols; x += spacing)
            {
                Point at(x, y);
                for (int row = y; row < std::min(y + spacing, blocks.u.rows); row++)
                    for (int column = x; column < std::min(x + spacing, blocks.u.cols); column++)
                        at = blocks.weight(row, column) > blocks.weight(at) ? Point(column, row) : at;
                const double weight = blocks.weight(at);
                const Point2d from = (Point2d(at) * BLOCK_SIDE +
                                      Point2d(BLOCK_SIDE - grid_.width, BLOCK_SIDE - grid_.height) / 2) /
                                     radius_;
                if (weight > 0.01)
                    matches_.push_back({from, from + Point2d(blocks.u(at), blocks.v(at)) / radius_, weight});
                totalWeight_ += weight;
            }
    }

    //! Whether there is enough to tell a motion from chance.
    bool hasEvidence() const { return matches_.size() >= 8 && totalWeight_ >= LEAST_UNRELATED_WEIGHT; }

    //! With a step above 1, it scores only that fraction of the matches.
    double dominanceOf(const Matx33d& motion, size_t step = 1) const
    {
        Vec<double, LOW_MONOMIALS> sums;
        for (size_t i = 0; i < matches_.size(); i += step)
        {
            const Match& match = matches_[i];
            const Point2d& p = match.from;
            sums += Vec<double, LOW_MONOMIALS>(1, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y) *
                    supportOf(motion, match);
        }
        return dominance(Vec<float, LOW_MONOMIALS>(sums).val, float(totalWeight_), grid_);
    }

    //! The best of some affine motions through three matches, refined to a homography.
    Matx33d search() const
    {
        RNG rng(1);
        Matx33d best = Matx33d::eye();
        double most = 0;
        for (int trial = 0; trial < CAMERA_TRIALS; trial++)
        {
            Matx33d from = Matx33d::ones(), to = from;
            for (int i = 0; i < 3; i++)
            {
                const Match& match = matches_[rng(unsigned(matches_.size()))];
                from(0, i) = match.from.x;
                from(1, i) = match.from.y;
                to(0, i) = match.to.x;
                to(1, i) = match.to.y;
            }
            const Matx33d motion = to * from.inv();
            const double score = std::abs(determinant(from)) > 0.01
                                     ? dominanceOf(motion, 1 + matches_.size() / TRIAL_MATCHES)
                                     : 0;
            best = score > most ? motion : best;
            most = std::max(most, score);
        }
        for (int round = 0; round < CAMERA_ROUNDS; round++)
            best = refined(best);
        return best;
    }

private:
    double supportOf(const Matx33d& motion, const Match& match) const
    {
        const Vec3d mapped = motion * Vec3d(match.from.x, match.from.y, 1);
        const Point2d miss = (Point2d(mapped[0], mapped[1]) / std::max(mapped[2], 0.25) - match.to) *
                             (radius_ / CAMERA_TOLERANCE);
        const double root = std::max(1 - miss.dot(miss), 0.);
        return match.weight * root * root;
    }

    //! Weighted least squares. What the matches do not determine stays as it was.
    Matx33d refined(Matx33d motion) const
    {
        using Vector = Vec<double, 8>;
        Matx<double, 8, 8> normal = Matx<double, 8, 8>::eye() * 1e-3;
        Vector right = Vector(motion.val) * 1e-3;
        for (const Match& match : matches_)
        {
            const Point2d &p = match.from, &q = match.to;
            const Vector forX(p.x, p.y, 1, 0, 0, 0, -p.x * q.x, -p.y * q.x),
                forY(0, 0, 0, p.x, p.y, 1, -p.x * q.y, -p.y * q.y);
            const double weight = supportOf(motion, match);
            normal += (forX * forX.t() + forY * forY.t()) * weight;
            right += (forX * q.x + forY * q.y) * weight;
        }
        std::copy_n(normal.solve(right, DECOMP_CHOLESKY).val, 8, motion.val);
        return motion;
    }

    const BlockGrid grid_;
    const double radius_;
    std::vector<Match> matches_;
    double totalWeight_ = 0;
};

} // namespace

Matx33d cameraMotionOf(const BlockFlow& blocks, const float* dominant)
{
    const BlockGrid& grid = blocks.grid;
    const double radius = gridRadius(grid), unit = radius * grid.pixel;
    const float* p = dominant;
    Matx33d motion =
        Matx33d::eye() + Matx33d(p[1], p[2], p[0], p[4], p[5], p[3], p[6], p[7], 0) * (1 / radius);
    const CameraFit fit(blocks);
    const double needed = std::max<double>(DOMINANT_PRIOR * fit.dominanceOf(motion), SPARSE_REST_SCORE);
    if (fit.hasEvidence() && needed < 1)
    {
        const Matx33d rival = fit.search();
        if (fit.dominanceOf(rival) > needed)
            motion = rival;
    }
    if (motion == Matx33d::eye())
        return motion;
    const Matx33d toPixels(unit, 0, 0.5 * (grid.width * double(grid.pixel) - 1), 0, unit,
                           0.5 * (grid.height * double(grid.pixel) - 1), 0, 0, 1),
        result = toPixels * motion * toPixels.inv();
    return result * (1 / result(2, 2));
}

} // namespace bioflow
} // namespace cv
