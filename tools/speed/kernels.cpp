// SPDX-License-Identifier: Apache-2.0

// Prints the cycles that each CPU kernel takes for a pixel of the frame, with each instruction set.
//
// The kernels run inside real calls on one thread, since the time of many depends on the scene. A kernel is
// listed under the first job that uses it. Cycles are those of cv::getCPUTickCount(), which on x86 counts at
// the base clock.

#include "../../src/kernels/backend.hpp"

#include <opencv2/bioflow.hpp>

#include <array>
#include <cstdio>
#include <map>
#include <set>

namespace {

using namespace cv::bioflow;
using cv::optflow::BioInspiredFlow;
using Cycles = std::map<std::string, double>;

const int RUNS = 5;

struct Job
{
    const char* name;
    int preset;
    std::vector<cv::Mat> frames;
    std::function<void(BioInspiredFlow&)> before, after;
};

void readOtherOutputs(BioInspiredFlow& method)
{
    cv::Mat map;
    method.getConfidence(map);
    method.getUncertainty(map);
}

std::vector<Job> allJobs()
{
    namespace stimuli = cv::optflow::stimuli;
    const cv::Size size(640, 480), quarter(320, 240);
    stimuli::SceneOptions options;
    options.size = size;
    const std::vector<cv::Mat> grey = stimuli::layeredScene(1, options).frames,
                               pair(grey.begin(), grey.begin() + 2),
                               dots = stimuli::randomDots(quarter, 5, {1, 0}, 1).frames;
    std::vector<cv::Mat> colour(3), holes{dots[0].clone(), dots[1]};
    for (size_t i = 0; i < colour.size(); i++)
        cv::merge(std::vector<cv::Mat>{grey[i], grey[i] / 2, grey[i]}, colour[i]);
    holes[0].row(9) = NAN;
    const auto with = [](const char* key, double value) {
        return [=](BioInspiredFlow& method) { method.setParameter(key, value); };
    };
    return {{"MEDIUM", BioInspiredFlow::PRESET_MEDIUM, pair, {}, {}},
            {"MEDIUM on three colour frames, with all outputs",
             BioInspiredFlow::PRESET_MEDIUM,
             colour,
             {},
             readOtherOutputs},
            {"ACCURATE with missing pixels and an initial flow",
             BioInspiredFlow::PRESET_ACCURATE,
             holes,
             with("useInitialFlow", 1),
             {}},
            {"MEDIUM without the dominant motion",
             BioInspiredFlow::PRESET_MEDIUM,
             pair,
             with("useDominantMotion", 0),
             {}},
            {"AMPD", BioInspiredFlow::PRESET_AMPD, dots, {}, {}},
            {"FFV1MT with the neural decoder",
             BioInspiredFlow::PRESET_FFV1MT,
             dots,
             [](BioInspiredFlow& method) { method.setDecoder(BioInspiredFlow::DECODER_NEURAL); },
             {}}};
}

//! The median over the runs, for each kernel.
Cycles measure(const Job& job, InstructionSet set)
{
    std::map<std::string, std::array<double, RUNS>> runs;
    int run = 0;
    const KernelObserver observer = [&](const char* kernel, int64 ticks) {
        runs[kernel][run] += double(ticks);
    };
    cpuOptions() = {set, &observer};
    const cv::Ptr<BioInspiredFlow> method = BioInspiredFlow::create(job.preset);
    if (job.before)
        job.before(*method);
    for (cv::Mat flow; run < RUNS; run++)
    {
        method->calcSequence(job.frames, int(job.frames.size() - 1) / 2, flow);
        if (job.after)
            job.after(*method);
    }
    cpuOptions() = {};
    Cycles cycles;
    for (auto& [kernel, ticks] : runs)
    {
        std::sort(ticks.begin(), ticks.end());
        cycles[kernel] = ticks[RUNS / 2] / double(job.frames[0].total());
    }
    return cycles;
}

} // namespace

int main()
{
    cv::setNumThreads(1);
    const char* const names[] = {"baseline", "AVX2", "AVX-512"};
    std::set<std::string> listed;
    for (const Job& job : allJobs())
    {
        std::vector<Cycles> columns;
        std::printf("\n%-50s", job.name);
        for (InstructionSet set : {InstructionSet::Baseline, InstructionSet::Avx2, InstructionSet::Avx512})
            if (createCpuBackend(set))
            {
                columns.push_back(measure(job, set));
                std::printf("%10s", names[int(set)]);
            }
        for (const auto& entry : columns[0])
        {
            if (!listed.insert(entry.first).second)
                continue;
            std::printf("\n  %-48s", entry.first.c_str());
            for (Cycles& column : columns)
                std::printf("%10.2f", column[entry.first]);
        }
        std::printf("\n");
    }
    return 0;
}
