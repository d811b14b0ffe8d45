// SPDX-License-Identifier: Apache-2.0

// Learned adaptive pooling: the evidence of each block, the trust in it, and each level's blend of motions.

#include "../dominant_motion/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

using Values = std::vector<double>;

void appendMaps(Values& values, const Planes& maps, int x, int y, int first)
{
    for (int map = first; map < maps.count(); map++)
        values.push_back(at(maps, x, y, map));
}

void putValues(const Values& values, const Planes& maps, int x, int y)
{
    CV_Assert(int(values.size()) == maps.count());
    for (int map = 0; map < maps.count(); map++)
        maps.row(y, map)[x] = float(values[map]);
}

double scaledLog(double value, double least)
{
    return LOG_SCALE * std::log(value + least);
}

double logSpeed(const Vec2d& motion)
{
    return scaledLog(motion.dot(motion), LEAST_MOTION);
}

double oddsOf(double score)
{
    return std::exp(clamped(score, -LARGEST_SCORE, LARGEST_SCORE));
}

Vec2d limited(const Vec2d& motion)
{
    return norm(motion) > LONGEST_CORRECTION ? normalize(motion) * LONGEST_CORRECTION : motion;
}

Vec2d faded(const Vec2d& motion)
{
    return motion * (1 - ramp(norm(motion), SLOW_PRIOR));
}

//! Of the two slopes and the residual.
Matx33d momentsAt(const Planes& maps, int x, int y, int first)
{
    const auto m = [&](int map) { return at(maps, x, y, first + map); };
    return {m(MOMENT_XX), m(MOMENT_XY), m(MOMENT_XT), m(MOMENT_XY), m(MOMENT_YY),
            m(MOMENT_YT), m(MOMENT_XT), m(MOMENT_YT), m(MOMENT_TT)};
}

void appendMoments(Values& values, const Matx33d& m)
{
    values.insert(values.end(), {m(0, 0), m(0, 1), m(1, 1), m(0, 2), m(1, 2), m(2, 2)});
}

double textureOf(const Matx33d& moments)
{
    return moments(0, 0) + moments(1, 1);
}

double explainedBy(const Matx33d& moments, const Vec2d& motion)
{
    const Vec3d w(motion[0], motion[1], 1);
    const double share =
        clamped((moments(2, 2) - w.dot(moments * w)) / (moments(2, 2) + LEAST_MOMENT), -1, 1);
    return 2 * share / std::sqrt(std::abs(share) + EXPLAINED_KNEE);
}

Matx33d productsOf(const Vec3d& means)
{
    return means * means.t();
}

//! Relative to the dominant motion.
Vec2d ownOf(const Planes& cells, int x, int y)
{
    return vectorAt(cells, x, y, CELL_OWN_U) - vectorAt(cells, x, y, CELL_DOMINANT_U);
}

Vec2d priorOf(const Planes& cells, int x, int y)
{
    return vectorAt(cells, x, y, CELL_OWN_U) * at(cells, x, y, CELL_OWN_SHARE) +
           vectorAt(cells, x, y, CELL_BLEND_U) - vectorAt(cells, x, y, CELL_DOMINANT_U);
}

Values outcomeOf(const Planes& cells, int x, int y, const Vec2d& blended, const Values& scores,
                 double allowed)
{
    const Vec2d prior = priorOf(cells, x, y), change = blended - faded(prior);
    const double share = at(cells, x, y, CELL_OWN_SHARE), presence = at(cells, x, y, CELL_PRESENCE),
                 opening = presence * (1 - share) *
                           (1 - ramp(norm(prior - share * ownOf(cells, x, y)), OTHER_MOTION)),
                 gain = clamped(scores[SCORE_GAIN], 0, LARGEST_CORRECTION_GAIN) * allowed;
    const Vec2d applied = change * (opening * gain * ramp(gain * norm(change), SHORTEST_CORRECTION)),
                blend = vectorAt(cells, x, y, CELL_BLEND_U) + applied;
    Values values{blend[0], blend[1], share, logSpeed(change - applied)};
    values.insert(values.end(), scores.begin() + SCORE_ERRORS, scores.end());
    return values;
}

} // namespace

void poolingDetail(const Planes& reference, const Planes& warped, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        const double share = 1. / (BLOCK_SIDE * BLOCK_SIDE);
        Vec3d mean, square;
        for (int row = BLOCK_SIDE * y; row < BLOCK_SIDE * (y + 1); row++)
            for (int column = BLOCK_SIDE * x; column < BLOCK_SIDE * (x + 1); column++)
            {
                const Vec2d slope = slopeAt(reference, column, row);
                const Vec3d terms(slope[0], slope[1], at(warped, column, row) - at(reference, column, row));
                mean += terms * share;
                square += terms.mul(terms) * share;
            }
        const Vec3d variance = square - mean.mul(mean);
        return map == DETAIL_TEXTURE ? variance[0] + variance[1]
                                     : variance[2] + ROUNDING_SHARE * squared(mean[2]);
    });
}

void poolingEvidence(const PoolingInput& in, const Planes& cells)
{
    const auto scene = [&](int value) { return at(in.scene, value, 0); };
    forBlocks(cells, [&](int x, int y) {
        const auto block = [&](int map) { return at(in.blocks, x, y, map); };
        const auto now = [&](int map) { return at(in.residuals, x, y, map); };
        const auto before = [&](int map) {
            return in.pastResiduals.empty() ? 0 : at(in.pastResiduals, x, y, map);
        };
        const Vec2d dominant = flowAt(in.grid, homographyAt(in.scene), centreOf(x, y)),
                    late = flowAt(in.grid, homographyAt(in.scene, SCENE_CORRECTION), centreOf(x, y)),
                    slope = vectorAt(in.blocks, x, y, BLOCK_SLOPE_X);
        const Matx33d measured(block(BLOCK_XX), block(BLOCK_XY), now(RESIDUAL_XT), block(BLOCK_XY),
                               block(BLOCK_YY), now(RESIDUAL_YT), now(RESIDUAL_XT), now(RESIDUAL_YT),
                               now(RESIDUAL_VARIANCE)),
            warp(1, 0, 0, 0, 1, 0, late[0], late[1], 1);
        const double seen = now(RESIDUAL_INSIDE) * ramp(atOr(in.present, x, y, 1), LEAST_SEEN, 1);
        Values values;
        appendMoments(values, warp * measured * warp.t());
        values[MOMENT_TT] = std::max(values[MOMENT_TT], 0.);
        values.insert(values.end(),
                      {slope[0], slope[1], now(RESIDUAL_MEAN) + slope.dot(late), -before(RESIDUAL_MEAN),
                       block(BLOCK_OWN_MEAN), block(BLOCK_U), block(BLOCK_V), block(BLOCK_LIGHT)});
        values.insert(values.end(), {-before(RESIDUAL_XT), -before(RESIDUAL_YT), before(RESIDUAL_VARIANCE),
                                     block(BLOCK_OWN_VARIANCE)});
        for (const Vec2d& motion : {dominant, vectorAt(in.blend, x, y, BLEND_U)})
            values.insert(values.end(), {motion[0], motion[1]});
        values.insert(values.end(),
                      {squared(norm(vectorAt(in.blocks, x, y, BLOCK_COARSE_U) - dominant)),
                       scene(SCENE_NOISE),
                       in.detail.empty() ? textureOf(measured) : at(in.detail, x, y, DETAIL_TEXTURE),
                       in.detail.empty() ? block(BLOCK_OWN_VARIANCE) : at(in.detail, x, y, DETAIL_TT),
                       seen * before(RESIDUAL_INSIDE), seen, at(in.blend, x, y, BLEND_OWN),
                       at(in.blend, x, y, BLEND_PRESENCE), block(BLOCK_RELIABILITY), scene(SCENE_TRUST),
                       scene(SCENE_RELATED), scene(SCENE_BANDED), coarsenessOf(in.grid)});
        putValues(values, cells, x, y);
    });
}

void poolingTrust(const Planes& cells, const Planes& surrounds, const Network& network, const Planes& pools)
{
    forBlocks(pools, [&](int x, int y) {
        const auto cell = [&](int map) { return at(cells, x, y, map); };
        const auto local = [&](int map) { return cell(map) - at(surrounds, x, y, map - CELL_SLOPE_X); };
        const auto ofMeans = [&](int map) {
            return productsOf({local(CELL_SLOPE_X), local(CELL_SLOPE_Y), local(map)});
        };
        const Matx33d fine = momentsAt(cells, x, y, 0), coarse = ofMeans(CELL_RESIDUAL);
        Matx33d past = fine;
        for (int i = 0; i < 3; i++)
            past(i, 2) = past(2, i) = cell(CELL_PAST_XT + i);
        const Vec2d own = ownOf(cells, x, y), prior = priorOf(cells, x, y),
                    pull = vectorAt(cells, x, y, MOMENT_XT), rough(local(CELL_OWN_U), local(CELL_OWN_V));
        Values inputs;
        for (double square : {textureOf(fine), fine(2, 2), textureOf(coarse), coarse(2, 2),
                              squared(cell(CELL_RESIDUAL) - local(CELL_RESIDUAL)), cell(CELL_NOISE),
                              cell(CELL_OWN_TT), squared(local(CELL_OWN_RESIDUAL))})
            inputs.push_back(scaledLog(square, LEAST_SQUARE));
        const double fullPull = (textureOf(fine) + LEAST_SQUARE) * (fine(2, 2) + LEAST_SQUARE);
        inputs.insert(inputs.end(),
                      {scaledLog(std::abs(cell(CELL_LIGHT)), 1), std::min(pull.dot(pull) / fullPull, 1.),
                       clamped(pull.dot(vectorAt(cells, x, y, CELL_PAST_XT)) / fullPull, 0, 1), logSpeed(own),
                       logSpeed(prior), logSpeed(vectorAt(cells, x, y, CELL_DOMINANT_U)), logSpeed(rough),
                       logSpeed(own - rough), scaledLog(cell(CELL_COARSE_DISTANCE), LEAST_MOTION),
                       scaledLog(cell(CELL_DETAIL), LEAST_SQUARE),
                       scaledLog(cell(CELL_DETAIL_TT), LEAST_SQUARE)});
        appendMaps(inputs, cells, x, y, CELL_SEEN);
        const Values outputs = networkOutputs(network, inputs);

        const double floor = cell(CELL_NOISE) + LEAST_SQUARE,
                     precision = cell(CELL_SEEN) / (fine(2, 2) + floor),
                     fineOdds = oddsOf(outputs[TRUST_FINE]), coarseOdds = oddsOf(outputs[TRUST_COARSE]),
                     ownOdds = oddsOf(outputs[TRUST_OWN]);
        Values values;
        appendMoments(values, fine * (fineOdds * precision));
        appendMoments(values, coarse * (coarseOdds * precision));
        appendMoments(values, (past * fineOdds + ofMeans(CELL_PAST_RESIDUAL) * coarseOdds) *
                                  (cell(CELL_PAST_SEEN) / (std::max(past(2, 2), fine(2, 2)) + floor)));
        values.insert(values.end(), {limited(own)[0] * ownOdds, limited(own)[1] * ownOdds, ownOdds,
                                     faded(prior)[0], faded(prior)[1]});
        values.insert(values.end(), outputs.begin() + TRUST_MEMORY, outputs.end());
        putValues(values, pools, x, y);
    });
}

void poolingBlend(const Planes& pools, const Planes& parents, const Planes& cells, const Network& network,
                  const Planes& target)
{
    forBlocks(target, [&](int x, int y) {
        const Matx33d fine = momentsAt(pools, x, y, POOL_FINE), coarse = momentsAt(pools, x, y, POOL_COARSE),
                      past = momentsAt(pools, x, y, POOL_PAST), both = fine + coarse;
        const double ridge = POOLING_RIDGE * textureOf(both) + LEAST_MOMENT;
        const Matx22d normal = both.get_minor<2, 2>(0, 0) + Matx22d::eye() * ridge;
        const Vec2d parent = vectorAt(parents, x, y, BELIEF_U), prior = vectorAt(pools, x, y, POOL_PRIOR_U),
                    solved = limited(normal.inv() * (parent * ridge - Vec2d(both(0, 2), both(1, 2)))),
                    own = vectorAt(pools, x, y, POOL_OWN_U) / at(pools, x, y, POOL_OWN_WEIGHT);
        Values inputs;
        for (double moment : {textureOf(fine), fine(2, 2), textureOf(coarse), coarse(2, 2)})
            inputs.push_back(scaledLog(moment, LEAST_MOMENT));
        inputs.push_back(4 * determinant(normal) / squared(trace(normal)));
        for (const Vec2d& motion : {solved, parent})
            inputs.insert(inputs.end(), {explainedBy(fine, motion), explainedBy(coarse, motion),
                                         std::max(explainedBy(past, motion), 0.)});
        inputs.insert(inputs.end(), {explainedBy(both, own), explainedBy(both, prior)});
        for (const Vec2d& motion :
             {solved, parent, own, prior, solved - parent, solved - own, solved - prior, parent - prior})
            inputs.push_back(logSpeed(motion));
        appendMaps(inputs, pools, x, y, POOL_MEMORY);
        appendMaps(inputs, parents, x, y, BELIEF_MEMORY);
        const Values scores = networkOutputs(network, inputs);

        const double a = oddsOf(scores[SCORE_SOLVED]), b = oddsOf(scores[SCORE_OWN]),
                     c = oddsOf(scores[SCORE_PARENT]);
        const Vec2d blended = (a * solved + b * own + c * parent) / (a + b + c + 1);
        Values belief{blended[0], blended[1]};
        belief.insert(belief.end(), scores.begin() + SCORE_MEMORY, scores.end());
        double allowed = 1;
        if (target.count() == REVISION_MAPS)
        {
            const bool isOpen = at(cells, x, y, CELL_TRUST) > 0 &&
                                norm(parent - faded(priorOf(cells, x, y))) >= LEAST_COARSE_CORRECTION;
            allowed =
                isOpen ? 1 - ramp(explainedBy(both, prior) - explainedBy(both, blended), CONTRADICTION) : 0;
        }
        Values values = cells.empty() ? belief : outcomeOf(cells, x, y, blended, scores, allowed);
        values.resize(target.count());
        putValues(values, target, x, y);
    });
}

} // namespace reference
} // namespace opencv_test
