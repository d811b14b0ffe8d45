// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "camera_motion.hpp"
#include "homography.hpp"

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
//! With less of the frame seen, the dominant motion's stage takes the rest for a still surround.
const double MOSTLY_SEEN = 0.6;
//! A homography gives way to a simpler motion whose squared error is at most this many times its own.
const double SIMPLICITY = 1.5;
//! A seen part that is narrower than this share of its length fixes no more than a similarity.
const double STRIP_WIDTH = 0.2;

using Entries = Vec<double, 8>;

//! The number of free parameters of each kind of motion.
enum Freedoms
{
    SHIFT = 2,
    SIMILARITY = 4,
    AFFINE = 6,
    HOMOGRAPHY = 8
};

//! The first columns span the changes of the homography's entries that each of those allows.
Matx<double, 8, 8> changesWith(int freedoms)
{
    const double changes[8][8] = {
        {0, 0, 1},        {0, 0, 0, 0, 0, 1}, {1, 0, 0, 0, 1},       {0, -1, 0, 1},
        {1, 0, 0, 0, -1}, {0, 1, 0, 1},       {0, 0, 0, 0, 0, 0, 1}, {0, 0, 0, 0, 0, 0, 0, 1}};
    Matx<double, 8, 8> columns;
    for (int i = 0; i < freedoms; i++)
        for (int entry = 0; entry < 8; entry++)
            columns(entry, i) = changes[i][entry];
    return columns;
}

//! In the homography's coordinates, which run from -1 to 1 along the longer side.
struct Match
{
    Point2d from, to;
    double weight;
};

class CameraFit
{
public:
    //! Takes the most reliable block of each square. The less is seen, the smaller the squares are.
    explicit CameraFit(const BlockFlow& blocks)
        : grid_(blocks.grid), radius_(gridRadius(grid_)),
          seenShare_(blocks.seen.empty() ? 1 : mean(blocks.seen)[0])
    {
        const int spacing =
            std::max(cvRound(sampleSpacing(blocks.u.cols, blocks.u.rows) * std::sqrt(seenShare_)), 1);
        Mat1f weights = blocks.weight.clone();
        if (!blocks.seen.empty())
            weights = weights.mul(blocks.seen.mul(blocks.seen));
        Vec<double, LOW_MONOMIALS> seenSums;
        for (int y = 0; y < blocks.u.rows; y += spacing)
            for (int x = 0; x < blocks.u.cols; x += spacing)
            {
                Point at(x, y);
                for (int row = y; row < std::min(y + spacing, blocks.u.rows); row++)
                    for (int column = x; column < std::min(x + spacing, blocks.u.cols); column++)
                        at = weights(row, column) > weights(at) ? Point(column, row) : at;
                const double weight = weights(at);
                const Point2d from = (Point2d(at) * BLOCK_SIDE +
                                      Point2d(BLOCK_SIDE - grid_.width, BLOCK_SIDE - grid_.height) / 2) /
                                     radius_;
                if (weight > 0.01)
                    matches_.push_back({from, from + Point2d(blocks.u(at), blocks.v(at)) / radius_, weight});
                totalWeight_ += weight;
                if (!isMostlySeen())
                    seenSums += monomialsOf(from) * double(blocks.seen(at));
            }
        if (isMostlySeen() || seenSums[0] == 0)
            return;
        fullDominance_ = dominance(Vec<float, LOW_MONOMIALS>(seenSums).val, float(seenSums[0]), grid_);
        const Vec<double, LOW_MONOMIALS> m = seenSums / seenSums[0];
        const double xx = m[3] - m[1] * m[1], xy = m[4] - m[1] * m[2], yy = m[5] - m[2] * m[2];
        isStrip_ = xx * yy - xy * xy < std::pow(STRIP_WIDTH * (xx + yy), 2);
    }

    bool isMostlySeen() const { return seenShare_ >= MOSTLY_SEEN; }

    //! Whether there is enough to tell a motion from chance.
    bool hasEvidence() const { return matches_.size() >= 8 && totalWeight_ >= LEAST_UNRELATED_WEIGHT; }

    //! With a step above 1, it scores only that fraction of the matches.
    double dominanceOf(const Matx33d& motion, size_t step = 1) const
    {
        Vec<double, LOW_MONOMIALS> sums;
        for (size_t i = 0; i < matches_.size(); i += step)
            sums += monomialsOf(matches_[i].from) * supportOf(motion, matches_[i]);
        return dominance(Vec<float, LOW_MONOMIALS>(sums).val, float(totalWeight_), grid_) / fullDominance_;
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
            const double score = std::abs(determinant(from)) > 0.01 * seenShare_
                                     ? dominanceOf(motion, 1 + matches_.size() / TRIAL_MATCHES)
                                     : 0;
            best = score > most ? motion : best;
            most = std::max(most, score);
        }
        for (int round = 0; round < CAMERA_ROUNDS; round++)
            best = fitted(equationsNear(best), best, HOMOGRAPHY);
        return best;
    }

    //! A small part of the frame fixes few parameters, and the others would be far off in the rest of it.
    Matx33d simplified(const Matx33d& motion) const
    {
        const Equations equations = equationsNear(motion);
        const double allowed = SIMPLICITY * errorOf(motion, motion);
        for (const int freedoms : {SHIFT, SIMILARITY, AFFINE, HOMOGRAPHY})
        {
            const Matx33d simpler = fitted(equations, Matx33d::eye(), freedoms);
            if (errorOf(simpler, motion) <= allowed || (isStrip_ && freedoms == SIMILARITY))
                return simpler;
        }
        return motion;
    }

private:
    struct Equations
    {
        Matx<double, 8, 8> normal;
        Entries right;
    };

    static Vec<double, LOW_MONOMIALS> monomialsOf(const Point2d& p)
    {
        return {1, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y};
    }

    //! In units of the tolerance.
    double squaredMiss(const Matx33d& motion, const Match& match) const
    {
        const Vec3d mapped = motion * Vec3d(match.from.x, match.from.y, 1);
        const Point2d miss = (Point2d(mapped[0], mapped[1]) / std::max(mapped[2], 0.25) - match.to) *
                             (radius_ / CAMERA_TOLERANCE);
        return miss.dot(miss);
    }

    double supportOf(const Matx33d& motion, const Match& match) const
    {
        const double root = std::max(1 - squaredMiss(motion, match), 0.);
        return match.weight * root * root;
    }

    //! Over the matches that support the second motion.
    double errorOf(const Matx33d& motion, const Matx33d& supported) const
    {
        double error = 0;
        for (const Match& match : matches_)
            error += supportOf(supported, match) * squaredMiss(motion, match);
        return error;
    }

    //! Of least squares over the matches that support the motion.
    Equations equationsNear(const Matx33d& motion) const
    {
        Equations equations;
        for (const Match& match : matches_)
        {
            const Point2d &p = match.from, &q = match.to;
            const Entries forX(p.x, p.y, 1, 0, 0, 0, -p.x * q.x, -p.y * q.x),
                forY(0, 0, 0, p.x, p.y, 1, -p.x * q.y, -p.y * q.y);
            const double weight = supportOf(motion, match);
            equations.normal += (forX * forX.t() + forY * forY.t()) * weight;
            equations.right += (forX * q.x + forY * q.y) * weight;
        }
        return equations;
    }

    //! What the matches or the freedoms do not determine stays as it was.
    static Matx33d fitted(const Equations& equations, Matx33d motion, int freedoms)
    {
        const Matx<double, 8, 8> changes = changesWith(freedoms),
                                 normal = changes.t() * equations.normal * changes +
                                          Matx<double, 8, 8>::eye() * 1e-3;
        const Entries old(motion.val), right = changes.t() * (equations.right - equations.normal * old),
                                       entries = old + changes * normal.solve(right, DECOMP_CHOLESKY);
        std::copy_n(entries.val, 8, motion.val);
        return motion;
    }

    const BlockGrid grid_;
    const double radius_, seenShare_;
    std::vector<Match> matches_;
    double totalWeight_ = 0;
    bool isStrip_ = false;
    double fullDominance_ = 1; //!< that of a motion which all that is seen supports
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
    const double prior = fit.isMostlySeen() ? DOMINANT_PRIOR : 0,
                 needed = std::max<double>(prior * fit.dominanceOf(motion), SPARSE_REST_SCORE);
    if (fit.hasEvidence() && needed < 1)
    {
        const Matx33d rival = fit.search();
        if (fit.dominanceOf(rival) > needed)
            motion = fit.isMostlySeen() ? rival : fit.simplified(rival);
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
