// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../evaluation/experiments.hpp"
#include "../files/images.hpp"
#include "../output/output_guard.hpp"

#include <iostream>

namespace cli {

namespace {

struct Experiment
{
    const char *name, *preset;
    Plot (*run)(BioInspiredFlow&);
};

const Experiment EXPERIMENTS[] = {{"tuning", "ffv1mt", directionTuning},
                                  {"pattern", "ffv1mt", patternSelectivity},
                                  {"speed", "ffv1mt", speedTuning},
                                  {"frequency", "ffv1mt", frequencyTuning},
                                  {"contrast", "ffv1mt", contrastResponse},
                                  {"population", "ffv1mt", populationResponse},
                                  {"aperture", "ffv1mt", apertureProblem},
                                  {"capture", "multigrid", motionCapture},
                                  {"surround", "multigrid", surroundModulation}};

} // namespace

void experimentCommand(const std::vector<std::string>& arguments)
{
    std::string names, usage = "bioflow experiment";
    for (const Experiment& experiment : EXPERIMENTS)
    {
        names.append(names.empty() ? "" : ", ").append(experiment.name);
        usage.append(" [").append(experiment.name).append("]");
    }
    usage += " [OPTIONS]";
    const Options options(
        arguments, usage.c_str(),
        {{{"output", "FOLDER", "the folder for NAME.csv and NAME.png (default: bioflow-output)"},
          {"overwrite", nullptr, "replace existing files"}},
         modelOptions()});
    const fs::path folder = options.text("output", "bioflow-output");
    std::vector<Experiment> chosen;
    for (const std::string& name : options.inputs(0, SIZE_MAX))
    {
        const auto* found = std::find_if(std::begin(EXPERIMENTS), std::end(EXPERIMENTS),
                                         [&](const Experiment& e) { return name == e.name; });
        if (found == std::end(EXPERIMENTS))
            throw UsageError(
                cv::format("unknown experiment '%s'; there are %s", name.c_str(), names.c_str()));
        chosen.push_back(*found);
    }
    if (chosen.empty())
        chosen.assign(std::begin(EXPERIMENTS), std::end(EXPERIMENTS));
    for (const Experiment& experiment : chosen)
        for (const char* extension : {".csv", ".png"})
            OutputGuard(filesOf(*createModel(options, experiment.preset), options), options.has("overwrite"))
                .check((folder / experiment.name).concat(extension));

    createFolder(folder);
    for (const Experiment& experiment : chosen)
    {
        const Plot plot = experiment.run(*createModel(options, experiment.preset));
        const std::string stem = (folder / experiment.name).string();
        writeFile(stem + ".csv", {plot.csv()});
        writeImage(stem + ".png", plot.draw());
        std::cout << "Wrote '" << stem << ".csv' and '" << stem << ".png'\n";
    }
}

} // namespace cli
