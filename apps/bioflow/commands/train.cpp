// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../evaluation/datasets.hpp"
#include "../output/output_guard.hpp"
#include "../support/model_options.hpp"
#include "../support/progress.hpp"

#include <iostream>

namespace cli {

namespace {

using cv::optflow::BioInspiredDecoderTrainer;
namespace stimuli = cv::optflow::stimuli;

//! Medathati et al. 2015, section 3.3: 8 directions and 7 speeds within the filters' range.
void addRandomDots(BioInspiredDecoderTrainer& trainer, int seed)
{
    for (int direction = 0; direction < 8; direction++)
        for (int speed = 1; speed <= 7; speed++)
        {
            const double angle = direction * CV_PI / 4;
            const cv::Point2f velocity = cv::Point2d(std::cos(angle), std::sin(angle)) * (0.1 * speed);
            const Sequence dots = stimuli::randomDots({96, 96}, 5, velocity, seed + direction * 7 + speed);
            trainer.addSequence(dots.frames, dots.reference, dots.truth);
        }
}

void addScenes(BioInspiredDecoderTrainer& trainer, int seed, int count, int stride)
{
    Progress progress(count, "scenes");
    for (int i = 0; i < count; i++)
    {
        const float speeds[] = {4, 8, 16, 32};
        stimuli::SceneOptions options;
        options.size = {400, 320};
        options.objects = i / 4 % 4 * 4;
        options.speed = speeds[i % 4];
        options.deformation = options.speed / 500;
        const Sequence scene = stimuli::layeredScene(seed + i, options);
        trainer.addSequence(scene.frames, scene.reference, scene.truth, stride);
        progress.step();
    }
}

} // namespace

void trainCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow train --decoder learned|neural [DATASET...]  -o FILE.yml [OPTIONS]",
        {{{"output", "FILE.yml", "the file for the weights"},
          {"seed", "N", "the random seed (default: 1)"},
          {"scenes", "N", "the number of generated scenes, if no data set is given (default: 600)"},
          {"stride", "N",
           "the network takes every Nth pixel (default: 30 of a data set, 199 of generated scenes)"},
          {"epochs", "N", "the number of training epochs (default: 16)"},
          {"no-augment", nullptr, "do not turn and flip the network's samples, as in the report"},
          {"threads", "N", "CPU threads (default: all)"},
          {"overwrite", nullptr, "replace the file"}},
         modelOptions()});
    const fs::path output = options.required("output");
    const int seed = options.integer("seed", 1, 0, 10000), epochs = options.integer("epochs", 16, 1, 100000);
    const std::vector<std::string>& roots = options.inputs(0, SIZE_MAX);
    const int stride = options.integer("stride", roots.empty() ? 199 : 30, 1, 1000000);
    const cv::Ptr<BioInspiredFlow> model = createModel(options, "ffv1mt");
    if (model->getDecoder() != BioInspiredFlow::DECODER_LEARNED &&
        model->getDecoder() != BioInspiredFlow::DECODER_NEURAL)
        throw UsageError("--decoder must be learned or neural; the others have no weights");
    setUpRuntime(options);
    const std::vector<Sample> samples = findSamples(roots);
    OutputGuard(joined(filesOf(samples), filesOf(*model, options)), options.has("overwrite")).check(output);
    createFolder(output.parent_path());

    // Far from the seeds of `bioflow generate`, so that its scenes stay unseen.
    const int firstSeed = 100000 * (seed + 1);
    const cv::Ptr<BioInspiredDecoderTrainer> trainer = BioInspiredDecoderTrainer::create(model, seed);
    if (!roots.empty())
        for (const Sample& sample : samples)
        {
            const Sequence sequence = sample.load(5);
            trainer->addSequence(sequence.frames, sequence.reference, sequence.truth, stride);
        }
    else if (model->getDecoder() == BioInspiredFlow::DECODER_LEARNED)
        addRandomDots(*trainer, firstSeed);
    else
        addScenes(*trainer, firstSeed, options.integer("scenes", 600, 1, 100000), stride);
    const double error = trainer->train(epochs, !options.has("no-augment"));
    writeFile(output, {trainer->serialize()});
    std::cout << cv::format("Mean endpoint error on the training set: %.3f\n", error) << "Wrote '"
              << output.string() << "'\n";
}

} // namespace cli
