// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PERF_PERF_PRECOMP_HPP
#define OPENCV_BIOFLOW_PERF_PERF_PRECOMP_HPP

#include "opencv2/ts.hpp"
#include "opencv2/bioflow.hpp"

#include "../src/kernels/backend.hpp"
#include "../src/published/filter_bank.hpp"

namespace opencv_test {

using namespace perf;
using cv::optflow::BioInspiredFlow;

CV_ENUM(Preset, BioInspiredFlow::PRESET_ULTRAFAST, BioInspiredFlow::PRESET_FAST,
        BioInspiredFlow::PRESET_MEDIUM, BioInspiredFlow::PRESET_ACCURATE, BioInspiredFlow::PRESET_FFV1MT,
        BioInspiredFlow::PRESET_FFV1MT_TF, BioInspiredFlow::PRESET_AMPD, BioInspiredFlow::PRESET_MULTIGRID)

#define BIOFLOW_PERF_SIZES testing::Values(szVGA, sz720p, sz1080p)

//! Five frames for the feedforward models, which are defined on five, and two for the others.
inline cv::optflow::stimuli::Sequence sceneFor(const BioInspiredFlow& model, Size size)
{
    cv::optflow::stimuli::SceneOptions options;
    options.size = size;
    options.frames = model.getFramesAfter() > 1 ? 5 : 2;
    return cv::optflow::stimuli::layeredScene(1, options);
}

//! The filter bank and the diffusion alone, with AMPD's parameters.
class Stages
{
public:
    Stages(std::unique_ptr<cv::bioflow::Backend> backend, Size size)
        : backend_(std::move(backend)), bank_(cv::bioflow::gaborBank(parameters_))
    {
        maps_.create(size, 7, backend_->memory());
        responses_.create(bank_.storageSize(size), 1, backend_->memory());
        Mat noise(size, CV_32FC4);
        cv::randu(noise, 0, 1);
        backend_->load(noise, maps_.slice(0, 4));
    }

    void filter() { backend_->gabor(maps_.slice(0), bank_, responses_); }
    void diffusion()
    {
        const cv::bioflow::Diffusion settings{parameters_.diffusionRadius, 1,    parameters_.diffusionAlpha,
                                              parameters_.diffusionBeta,   20.f, parameters_.confidenceRate};
        backend_->diffusion(maps_.slice(2, 2), maps_.slice(0), maps_.slice(1), settings, maps_.slice(4, 2),
                            maps_.slice(6));
    }

private:
    const cv::bioflow::Parameters parameters_ = cv::bioflow::presetParameters(BioInspiredFlow::PRESET_AMPD);
    std::unique_ptr<cv::bioflow::Backend> backend_;
    cv::bioflow::GaborBank bank_;
    cv::bioflow::Planes maps_, responses_;
};

} // namespace opencv_test

#endif
