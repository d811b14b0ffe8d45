// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "uncertainty_training.hpp"

namespace cv {
namespace bioflow {

namespace {

const NetworkShape ERROR_SHAPE = {UNCERTAINTY_FEATURES, 8, 8}, HIDDEN_SHAPE = {UNCERTAINTY_FEATURES, 16, 8};
const int JUDGE_DRAWS = 2000;
//! Smaller errors count as this, in pixels.
const float LEAST_ERROR = 0.003f;
//! A pixel is called hidden from odds of 1 to this, which balances precision and recall.
const float HIDDEN_WEIGHT = 3.2f;

void addExample(const Planes& features, Point at, float target, float weight, Examples& examples)
{
    examples.candidateInputs = features.count();
    examples.pixels.push_back({examples.targets.size(), 1, weight});
    examples.targets.push_back(target);
    for (int map = 0; map < features.count(); map++)
        examples.candidateFeatures.push_back(features.row(at.y, map)[at.x]);
}

} // namespace

CompetitionWeights::Judge idleJudge()
{
    return {{ERROR_SHAPE, std::vector<float>(ERROR_SHAPE.weights())},
            {HIDDEN_SHAPE, std::vector<float>(HIDDEN_SHAPE.weights())}};
}

CompetitionWeights::Judge trainJudge(const Parameters& parameters, const Scenes& scenes, int epochs, int seed)
{
    std::vector<Examples> errors(scenes.size()), hidden(scenes.size());
    forScenes(parameters, scenes, [&](int i, RecurrentModel& model, const std::function<Mat()>& run) {
        const Mat2f flow = run(), truth = scenes[i].truth;
        errors[i].isRegression = true;
        model.uncertaintyStage().observer = [&](const Planes& features) {
            RNG rng(uint64(i) + 1);
            for (int draw = 0; draw < JUDGE_DRAWS; draw++)
            {
                const Point pixel{rng.uniform(0, flow.cols), rng.uniform(0, flow.rows)},
                    at((2 * pixel.x + 1) * features.width() / (2 * flow.cols),
                       (2 * pixel.y + 1) * features.height() / (2 * flow.rows));
                const bool isHidden = scenes[i].occlusion.at<uchar>(pixel) != 0;
                addExample(features, at,
                           std::log(std::max(float(norm(flow(pixel) - truth(pixel))), LEAST_ERROR)), 1,
                           errors[i]);
                addExample(features, at, float(isHidden), isHidden ? HIDDEN_WEIGHT : 1, hidden[i]);
            }
        };
        Mat unused;
        model.uncertainty(unused);
    });
    return {trainScorer(joined(errors), ERROR_SHAPE, epochs, seed),
            trainScorer(joined(hidden), HIDDEN_SHAPE, epochs, seed)};
}

} // namespace bioflow
} // namespace cv
