// SPDX-License-Identifier: Apache-2.0

// The choice among candidate velocities.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

struct Neighbour
{
    Vec2d offset;
    Vec2i flow; //!< extrapolated to the pixel, in steps
    Vec2d votes;
    bool isTaken;

    double priority() const
    {
        return isTaken ? 0 : votes[BY_LIKENESS] + UNLIKE_PRIORITY * votes[BY_RELIABILITY];
    }
};

struct Candidate
{
    Vec2d velocity;
    std::vector<double> features;
};

class Contest
{
public:
    Contest(const PairEvidence& pair, const Competition& settings, int x, int line)
        : pair_(pair), s_(settings), x_(x), y_(line * pair.arena.rowStep), line_(line),
          own_(vectorAt(pair.flow, x, y_)), matches_(nearMatches(pair, x, y_)), unclaimed_(matches_)
    {
        for (int i = 0; i < NEIGHBOURS; i++)
            hear(i);
        add(own_, Vec2d());
        for (int i = 0; i < NEIGHBOUR_CANDIDATES; i++)
        {
            // Of equal ones, the last.
            const Neighbour best = *std::max_element(
                neighbours_.rbegin(), neighbours_.rend(),
                [](const Neighbour& a, const Neighbour& b) { return a.priority() < b.priority(); });
            if (best.priority() > LEAST_PRIORITY * totals_[BY_LIKENESS])
                add(Vec2d(best.flow) / pair.arena.steps, best.offset);
        }
        for (int i = 0; i < MATCH_CANDIDATES; i++)
        {
            const NearMatch best = *std::max_element(
                unclaimed_.begin(), unclaimed_.end(),
                [](const NearMatch& a, const NearMatch& b) { return a.support < b.support; });
            if (best.support > LEAST_SUPPORT)
                add(best.velocity, Vec2d());
        }
    }

    //! The candidate with the least expected error, if the scores are the logarithms of chances.
    Vec2d winner(const Network& network) const
    {
        std::vector<double> risks(candidates_.size());
        for (const Candidate& truth : candidates_)
        {
            std::vector<double> inputs = pixelFeatures();
            inputs.insert(inputs.end(), truth.features.begin(), truth.features.end());
            const double chance =
                std::exp(networkOutput(network, inputs) + (&truth == candidates_.data() ? s_.margin : 0));
            for (size_t i = 0; i < risks.size(); i++)
                risks[i] += chance * norm(candidates_[i].velocity - truth.velocity);
        }
        return candidates_[std::min_element(risks.begin(), risks.end()) - risks.begin()].velocity;
    }

private:
    void hear(int i)
    {
        const Point p(x_ + s_.dx[i], line_ + s_.dy[i] / pair_.arena.rowStep);
        const auto change = [&](int map, int distance) {
            const Vec2d exact = Vec2d(packedAt<Vec2s>(pair_.offers, p.x, p.y, map)) *
                                (double(distance) * pair_.arena.steps / 32768);
            return Vec2i(cvFloor(exact[0] + 0.5), cvFloor(exact[1] + 0.5));
        };
        const Vec4i colour = colourAt(pair_.offers, p.x, p.y, OFFER_COLOUR);
        const double vote = Rect(Point(), pair_.offers.size()).contains(p)
                                ? squared(colour[COLOUR_BAND] / 255.) * s_.nearness[i]
                                : 0;
        neighbours_.push_back(
            {Vec2d(s_.dx[i], s_.dy[i]),
             Vec2i(packedAt<Vec2s>(pair_.offers, p.x, p.y, OFFER_FLOW)) - change(OFFER_SLOPE_X, s_.dx[i]) -
                 change(OFFER_SLOPE_Y, s_.dy[i]),
             Vec2d(vote, vote * likenessOf(colour, colourAt(pair_.offers, x_, line_, OFFER_COLOUR))), false});
        totals_ += neighbours_.back().votes;
    }

    void add(const Vec2d& velocity, const Vec2d& source)
    {
        const double tolerance = std::hypot(s_.jump, RELATIVE_JUMP * norm(velocity));
        Vec2d votes, support;
        for (Neighbour& neighbour : neighbours_)
            if (norm(neighbour.flow - Vec2i(pairOf(velocity * pair_.arena.steps)), NORM_L2SQR) <
                std::floor(squared(tolerance * pair_.arena.steps)))
            {
                votes += neighbour.votes;
                neighbour.isTaken = true;
            }
        for (size_t i = 0; i < matches_.size(); i++)
            if (norm(matches_[i].velocity - velocity) < tolerance)
            {
                support[matches_[i].isProbe] += matches_[i].support;
                unclaimed_[i].support = 0;
            }
        const Landing landing(pair_, x_, y_, velocity);
        const Claim claim(pair_, landing);
        std::vector<double> features = landing.inside ? costsAt(landing) : std::vector<double>();
        features.resize(CANDIDATE_FEATURES);
        for (int kind = 0; kind < VOTE_KINDS; kind++)
            features[CANDIDATE_VOTES + kind] = symptomLevel(votes[kind]);
        features[CANDIDATE_SEED_SUPPORT] = symptomLevel(support[0]);
        features[CANDIDATE_PROBE_SUPPORT] = symptomLevel(support[1]);
        features[CANDIDATE_CLAIM] = symptomLevel(claim.mismatch());
        features[CANDIDATE_CLAIM_DISTANCE] = farness(claim.differenceTo(velocity));
        features[CANDIDATE_CLAIM_TO_OWN] = farness(claim.differenceTo(own_));
        features[CANDIDATE_OUTSIDE] = !landing.inside;
        features[CANDIDATE_SPEED] = farness(velocity);
        features[CANDIDATE_IS_RIVAL] = !candidates_.empty();
        features[CANDIDATE_DISTANCE] = farness(velocity - own_);
        features[CANDIDATE_SOURCE_DISTANCE] = farness(source);
        features[CANDIDATE_SOURCE_SIDE] =
            source.dot(velocity - own_) / std::hypot(norm(source) * norm(velocity - own_), 1);
        candidates_.push_back({velocity, features});
    }

    std::vector<double> costsAt(const Landing& landing) const
    {
        Vec3d sums[PATCH_WINDOWS] = {Vec3d::all(6), Vec3d::all(12), Vec3d::all(60)};
        double weights = 0;
        forPixels(Size(PATCH_COLUMNS, PATCH_ROWS), [&](int column, int row) {
            const int dx = column - 2 + row % 2, dy = row - 2;
            const Vec4i pixel = colourAt(pair_.reference, x_ + dx, y_ + dy),
                        difference = pixel - landing.colour(pair_.next, dx, dy);
            const auto cost = [&](int byte) { return std::min(std::abs(difference[byte]), PATCH_CEILING); };
            const Vec3d costs(cost(COLOUR_LIGHT), cost(COLOUR_BLUE) + cost(COLOUR_RED), cost(COLOUR_BAND));
            const int weight = std::max(
                PATCH_WEIGHT - (colourDistance(pixel, colourAt(pair_.reference, x_, y_)) >> PATCH_SHIFT), 0);
            sums[WINDOW_INNER] += costs * int(std::abs(dx) < 2 && std::abs(dy) < 2);
            sums[WINDOW_WHOLE] += costs;
            sums[WINDOW_ALIKE] += costs * weight;
            weights += weight;
        });
        std::vector<double> features;
        for (int window = 0; window < PATCH_WINDOWS; window++)
            for (const double sum : sums[window].val)
                features.push_back(octaves(sum) - (window == WINDOW_ALIKE ? octaves(weights) : 0));
        return features;
    }

    std::vector<double> pixelFeatures() const
    {
        const auto slopes = [&](int map) {
            return sumOfAbs(packedAt<Vec2s>(pair_.offers, x_, line_, map)) / 32768;
        };
        std::vector<double> features = candidates_[0].features;
        features.resize(PIXEL_FEATURES);
        features[PIXEL_DOUBT] = at(pair_.offers, x_, line_, OFFER_DOUBT);
        for (int kind = 0; kind < VOTE_KINDS; kind++)
            features[PIXEL_VOTES + kind] = octaves(totals_[kind]);
        features[PIXEL_TEXTURE] = symptomLevel(at(pair_.pooled, x_, line_, SYMPTOM_TEXTURE));
        features[PIXEL_STEEPNESS] = symptomLevel(at(pair_.pooled, x_, line_, SYMPTOM_STEEPNESS));
        features[PIXEL_SLOPE] = symptomLevel(slopes(OFFER_SLOPE_X) + slopes(OFFER_SLOPE_Y));
        return features;
    }

    const PairEvidence& pair_;
    const Competition& s_;
    const int x_, y_, line_;
    const Vec2d own_;
    std::vector<Neighbour> neighbours_;
    Vec2d totals_ = Vec2d::all(1e-3);
    std::vector<NearMatch> matches_, unclaimed_;
    std::vector<Candidate> candidates_;
};

} // namespace

void competition(const PairEvidence& pair, const Competition& settings, const Network& network,
                 const Planes& target, const Planes&)
{
    const auto put = [&](int x, int y, const Vec2d& velocity) {
        for (int map = 0; map < 2; map++)
            target.row(y, map)[x] = float(velocity[map]);
    };
    forPixels(pair.offers.size(), [&](int x, int line) {
        const int y = line * pair.arena.rowStep;
        put(x, y,
            at(pair.offers, x, line, OFFER_DOUBT) > settings.leastDoubt
                ? Contest(pair, settings, x, line).winner(network)
                : vectorAt(pair.flow, x, y));
    });
    // A row that did not compete follows the pixel above or below, whichever is more like it, if that has
    // changed.
    forPixels(target.size(), [&](int x, int y) {
        if (y % pair.arena.rowStep == 0)
            return;
        const auto distance = [&](int row) {
            return colourDistance(colourAt(pair.reference, x, y), colourAt(pair.reference, x, row));
        };
        const int model = y + 1 < target.height() && distance(y + 1) < distance(y - 1) ? y + 1 : y - 1;
        put(x, y,
            vectorAt(target, x, model) == vectorAt(pair.flow, x, model) ? vectorAt(pair.flow, x, y)
                                                                        : vectorAt(target, x, model));
    });
}

} // namespace reference
} // namespace opencv_test
