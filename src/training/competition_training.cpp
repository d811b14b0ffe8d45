// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "../stimuli/varied.hpp"
#include "competition_examples.hpp"
#include "uncertainty_training.hpp"

#include "opencv2/bioflow/training.hpp"

namespace cv {
namespace bioflow {

namespace {

const Size SCENE_SIZE(448, 320);
//! The lean form works at half size. The finest level can trim a subject's halo, but cannot bring back a part
//! that it has lost.
const int LEAN_HALO = 1;
const size_t CUT_INTERVAL = 15;
const NetworkShape DOUBT_SHAPE = {DOUBT_FEATURES, 16, 8}, LEAN_SHAPE = {CHOICE_FEATURES, 24, 16},
                   FULL_SHAPE = {CHOICE_FEATURES, 48, 16};

Scenes generate(int count, int seed, int halo, bool someAreHarsh = false)
{
    Scenes scenes(count);
    parallel_for_(Range(0, count), [&](const Range& range) {
        // Far from the seeds of the tests and of `bioflow generate`, so that their scenes stay unseen.
        for (int i = range.start; i < range.end; i++)
            scenes[i] = variedScene(100000 * (seed + 1) + i, SCENE_SIZE, {halo, someAreHarsh && i % 3 == 0});
    });
    return scenes;
}

void addCuts(Scenes& scenes)
{
    for (size_t i = 1; i + 1 < scenes.size(); i += CUT_INTERVAL)
        if (scenes[i].frames[1].type() == scenes[i + 1].frames[1].type())
        {
            scenes[i].frames[1] = scenes[i + 1].frames[1];
            scenes[i].occlusion = 255;
        }
}

//! Networks that give the same score to everything. A pixel that is not doubted keeps its flow.
CompetitionWeights::Form idleForm()
{
    CompetitionWeights::Form form{{DOUBT_SHAPE, std::vector<float>(DOUBT_SHAPE.weights())},
                                  {LEAN_SHAPE, std::vector<float>(LEAN_SHAPE.weights())}};
    form.doubt.values[DOUBT_SHAPE.outputStart()] = -20;
    return form;
}

//! The choice learns from what the new doubt selects. Where a preset has several rounds, the form that it
//! starts with gives the flow of the later ones.
void improve(int preset, const Scenes& scenes, const NetworkShape& choice, int epochs, int seed,
             const std::shared_ptr<CompetitionWeights>& weights, CompetitionWeights::Form& form)
{
    Parameters parameters = presetParameters(preset);
    parameters.competitionWeights = weights;
    form.doubt = trainScorer(collectExamples(parameters, scenes, Scorer::Doubt), DOUBT_SHAPE, epochs, seed);
    form.choice = trainScorer(collectExamples(parameters, scenes, Scorer::Choice), choice, epochs, seed);
}

} // namespace

} // namespace bioflow

String optflow::trainCompetition(int scenes, int epochs, int seed)
{
    using namespace bioflow;
    CV_Check(scenes, scenes >= 1 && scenes <= 100000, "scenes must be from 1 to 100000");
    CV_CheckGE(epochs, 1, "epochs must be 1 or more");
    CV_Check(seed, seed >= 0 && seed <= 10000, "seed must be from 0 to 10000");
    const auto weights = std::make_shared<CompetitionWeights>();
    weights->lean = idleForm();
    improve(BioInspiredFlow::PRESET_MEDIUM, generate(scenes, seed, LEAN_HALO), LEAN_SHAPE, epochs, seed,
            weights, weights->lean);
    weights->full = weights->lean;
    improve(BioInspiredFlow::PRESET_ACCURATE, generate(scenes, seed, 0), FULL_SHAPE, epochs, seed, weights,
            weights->full);
    // Other scenes than the competition knows, so that its errors are those of new footage.
    Scenes footage = generate(divUp(scenes, 2), seed + 10001, 0, true);
    addCuts(footage);
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        Parameters parameters = presetParameters(preset);
        parameters.competitionWeights = weights;
        weights->judges[preset] = idleJudge();
        weights->judges[preset] = trainJudge(parameters, footage, epochs, seed);
    }
    return serializeCompetitionWeights(*weights);
}

} // namespace cv
