// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "competition_examples.hpp"

namespace cv {
namespace bioflow {

namespace {

const int DOUBT_DRAWS = 6000;
const float CHOICE_RATE = 14;
//! Limbs and captions have few pixels, and are what users look at.
const float THIN_WEIGHT = 8;

//! Samples of one scene.
class Sampler
{
public:
    Sampler(const Mat2f& truth, int seed, int rounds, Examples& examples)
        : truth_(truth), rounds_(rounds), rng_(uint64(seed) + 1), examples_(examples)
    {
    }

    void addDoubts(const PairEvidence& pair, const Planes& features)
    {
        see(pair);
        examples_.candidateInputs = DOUBT_FEATURES;
        for (int i = 0; i < DOUBT_DRAWS / rounds_; i++)
        {
            const Point at{rng_.uniform(0, features.width()), rng_.uniform(0, features.height())};
            // Pixels that the flow fails to explain are rare, and matter most.
            const float mismatch = std::exp2(features.row(at.y, DOUBT_POOLED + SYMPTOM_MISMATCH)[at.x]),
                        probes = std::exp2(features.row(at.y, DOUBT_PROBES)[at.x]);
            if (rng_.uniform(0.f, 1.f) > 0.08f + 0.5f * mismatch * mismatch + probes)
                continue;
            const Point2f own = vectorAt(pair.flow, {at.x, at.y * rowStep_}, 0);
            const float error = errorOf(own, at) / (0.7f + 0.04f * float(norm(own)));
            examples_.pixels.push_back(
                {examples_.targets.size(), 1,
                 1 + 0.5f * (isThin(at) ? THIN_WEIGHT : 1) * std::min(std::max(error - 1, 0.f), 6.f)});
            examples_.targets.push_back(1 - 1 / (1 + error * error * error * error));
            copy(features, at, 0, DOUBT_FEATURES, examples_.candidateFeatures);
        }
    }

    //! A pixel is drawn more often the more its choice matters.
    void addChoices(const PairEvidence& pair, const Planes& record)
    {
        see(pair);
        examples_.pixelInputs = PIXEL_FEATURES;
        examples_.candidateInputs = CANDIDATE_FEATURES;
        std::vector<std::pair<Point, float>> draws;
        float total = 0;
        for (int y = 0; y < record.height(); y += 2 / rowStep_)
            for (int x = y * rowStep_ / 2 % 2; x < record.width(); x += 2)
            {
                const std::vector<Candidate>& candidates = candidatesAt(record, {x, y});
                if (candidates.size() < 2)
                    continue;
                draws.emplace_back(Point(x, y),
                                   std::pow(stakeOf(candidates), 0.7f) * (isThin({x, y}) ? THIN_WEIGHT : 1));
                total += draws.back().second;
            }
        // A hard scene gives more examples than an easy one, but not in proportion.
        const float rate = CHOICE_RATE / float(rounds_) / std::sqrt(total + 100);
        for (const auto& draw : draws)
            if (rng_.uniform(0.f, 1.f) < rate * draw.second)
                addChoice(record, draw.first);
    }

private:
    struct Candidate
    {
        int map;
        float error;
    };

    void see(const PairEvidence& pair)
    {
        level_ = pair.flow.size();
        rowStep_ = pair.arena.rowStep;
    }

    static Point2f vectorAt(const Planes& maps, Point at, int map)
    {
        return {maps.row(at.y, map)[at.x], maps.row(at.y, map + 1)[at.x]};
    }

    static void copy(const Planes& maps, Point at, int first, int count, std::vector<float>& target)
    {
        for (int map = first; map < first + count; map++)
            target.push_back(maps.row(at.y, map)[at.x]);
    }

    //! In pixels of the level: the mean over the pixels of the frame that lie nearest.
    float errorOf(Point2f velocity, Point at) const
    {
        const Point2f scale(float(truth_.cols) / float(level_.width),
                            float(truth_.rows) / float(level_.height));
        float sum = 0;
        for (int i = 0; i < 4; i++)
        {
            const Vec2f truth = truth_(int((float(at.y * rowStep_) + (i < 2 ? 0.25f : 0.75f)) * scale.y),
                                       int((float(at.x) + (i % 2 ? 0.25f : 0.75f)) * scale.x));
            sum += float(norm(velocity - Point2f(truth[0] / scale.x, truth[1] / scale.y)));
        }
        return sum / 4;
    }

    //! Whether the surface at a pixel ends within a few pixels on two opposite sides.
    bool isThin(Point at) const
    {
        const Point centre((2 * at.x + 1) * truth_.cols / (2 * level_.width),
                           (2 * at.y * rowStep_ + 1) * truth_.rows / (2 * level_.height));
        for (const Point& reach : {Point(10, 0), Point(0, 10), Point(7, 7), Point(7, -7)})
            if (Rect(Point(), truth_.size()).contains(centre + reach) &&
                Rect(Point(), truth_.size()).contains(centre - reach) &&
                (truth_(centre + reach) - truth_(centre)).dot(truth_(centre - reach) - truth_(centre)) > 4)
                return true;
        return false;
    }

    static float leastError(const std::vector<Candidate>& candidates)
    {
        float least = FLT_MAX;
        for (const Candidate& candidate : candidates)
            least = std::min(least, candidate.error);
        return least;
    }

    //! What a blind choice would lose. It must not depend on which candidate is right, or it would bias the
    //! scores.
    static float stakeOf(const std::vector<Candidate>& candidates)
    {
        const float least = leastError(candidates);
        float sum = 0;
        for (const Candidate& candidate : candidates)
            sum += candidate.error - least;
        return sum / float(candidates.size()) + 0.05f;
    }

    const std::vector<Candidate>& candidatesAt(const Planes& record, Point at)
    {
        candidates_.clear();
        for (int map = PIXEL_FEATURES; map < record.count(); map += RECORD_MAPS)
            if (record.row(at.y, map + RECORD_ACTIVE)[at.x] > 0)
                candidates_.push_back({map, errorOf(vectorAt(record, at, map + RECORD_U), at)});
            else if (candidates_.empty())
                break;
        return candidates_;
    }

    void addChoice(const Planes& record, Point at)
    {
        const std::vector<Candidate>& candidates = candidatesAt(record, at);
        const float least = leastError(candidates);
        float total = 0;
        const auto merit = [&](const Candidate& candidate) {
            return std::exp((least - candidate.error) / (0.3f + 0.15f * least));
        };
        for (const Candidate& candidate : candidates)
            total += merit(candidate);
        examples_.pixels.push_back({examples_.targets.size(), int(candidates.size()), 1});
        copy(record, at, 0, PIXEL_FEATURES, examples_.pixelFeatures);
        for (const Candidate& candidate : candidates)
        {
            examples_.targets.push_back(merit(candidate) / total);
            copy(record, at, candidate.map + RECORD_FEATURES, CANDIDATE_FEATURES,
                 examples_.candidateFeatures);
        }
    }

    const Mat2f truth_;
    const int rounds_;
    Size level_;
    int rowStep_ = 1;
    RNG rng_;
    Examples& examples_;
    std::vector<Candidate> candidates_;
};

} // namespace

Examples collectExamples(const Parameters& parameters, const Scenes& scenes, Scorer scorer)
{
    const int rounds =
        1 + parameters.levelsIn(parameters.competingOctaves[1] - parameters.competingOctaves[0]);
    std::vector<Examples> parts(scenes.size());
    forScenes(parameters, scenes, [&](int i, RecurrentModel& model, const std::function<Mat()>& run) {
        Sampler sampler(scenes[i].truth, i, rounds, parts[i]);
        if (scorer == Scorer::Doubt)
            model.competition().observer.doubt = [&](const PairEvidence& pair, const Planes& features) {
                sampler.addDoubts(pair, features);
            };
        else
            model.competition().observer.choice = [&](const PairEvidence& pair, const Planes& record) {
                sampler.addChoices(pair, record);
            };
        run();
    });
    return joined(parts);
}

} // namespace bioflow
} // namespace cv
