// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_BACKEND_HPP
#define OPENCV_BIOFLOW_BACKEND_HPP

#include "stages.hpp"

#include <memory>
#include <stdexcept>

namespace cv {
namespace bioflow {

/** The kernels that the models are composed of. test/reference has the plain form of each.

The caller sizes every target. A target never shares storage with a source unless the comment says so.
Flow is two maps, u and v, in pixels of its own level.
*/
class Backend
{
public:
    virtual ~Backend() = default;
    virtual Memory memory() const = 0;

    // ---- Input and output

    //! Grey, box-reduced and contrast-adapted, without missing pixels. frame is 8U, 16U or 32F.
    virtual void ingest(InputArray frame, int reduction, const Planes& luminance) = 0;
    //! From a float image with one channel a map. Values that are not finite become 0.
    virtual void load(InputArray image, const Planes& target) = 0;
    //! One or two maps, resampled into an allocated float image.
    virtual void emit(const Planes& source, const Resampling& resampling, OutputArray image) = 0;

    // ---- Pyramid and warping

    virtual void clear(const Planes& target) = 0;
    virtual void blur(const Planes& source, const Taps& taps, const Planes& target) = 0;
    virtual void resample(const Planes& source, const Resampling& resampling, const Planes& target) = 0;
    //! Bicubic: target(p) = source(p + time * flow(p)).
    virtual void warp(const Planes& source, const Planes& flow, float time, const Planes& target) = 0;

    // ---- The recurrent model

    virtual void bandPass(const Planes& luminance, const Planes& surround, const BandPass& settings,
                          const Planes& target) = 0;
    //! Each pixel takes the best of its own velocity and those of rivals at the given offsets.
    virtual void compete(const FrameTriple& frames, const Planes& flow, const Planes& rivals,
                         const Competition& settings, const Planes& target) = 0;
    //! The best of all whole velocities within +-range.
    virtual void search(const FrameTriple& frames, const Matching& settings, Size range,
                        const Planes& target) = 0;
    //! V1, opponent energy and pooling over orientations. warped is the frame at time +1 or -1.
    virtual void motionTensor(const Planes& reference, const Planes& warped, const Planes& flow, float time,
                              const QuadratureBank& bank, const Planes& tensor) = 0;
    //! Mixes past into future, in place, where the future is hidden or explains less.
    virtual void mixTensors(const Planes& past, const Planes& residuals, const Planes& visibility, float bias,
                            const Planes& future) = 0;
    virtual void relax(const RelaxationInput& input, const Relaxation& settings, const Planes& target) = 0;
    //! The median of five rows, then of five columns.
    virtual void median(const Planes& source, const Planes& target) = 0;
    //! The flow's gradient, faded out at motion edges, and then the weight that fades it.
    virtual void flowGradient(const Planes& flow, const Planes& visibility, float edge,
                              const Planes& target) = 0;
    //! Divides each map but the last by the last one plus epsilon.
    virtual void normalize(const Planes& source, float epsilon, const Planes& target) = 0;
    virtual void visibility(const Planes& forward, const Planes& backward, const Consistency& settings,
                            const Planes& target) = 0;
    //! The flow times a weight that is its visibility, and then that weight.
    virtual void weighFlow(const Planes& flow, const Planes& visibility, const Planes& target) = 0;
    //! Draws the flow, in place, towards the pooled output of weighFlow() as far as it is invisible.
    virtual void blendFlow(const Planes& pooled, const Planes& visibility, float resistance,
                           const Planes& flow) = 0;
    virtual void reliability(const Planes& residual, const Planes& flow, const Planes& visibility,
                             const Reliability& settings, const Planes& target) = 0;
    virtual void weightedMedian(const Planes& flow, const Planes& luminance, const Planes& reliability,
                                const WeightedMedian& settings, const Planes& target) = 0;

    // ---- Confidence

    virtual void evidence(const Planes& reference, const Planes& warped, const Planes& flow,
                          const Planes& target) = 0;
    virtual void confidence(const Planes& pooledEvidence, const Planes& target) = 0;

    // ---- The published models

    virtual void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses) = 0;
    //! Warps the responses of bank.frames frames by the flow. reliable is 1 or 0.
    virtual void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank,
                              EnergyOutput output, const Planes& target, const Planes& reliable) = 0;
    //! amplitudes has one map an orientation.
    virtual void v2(const Planes& responses, float threshold, const Planes& amplitudes,
                    const Planes& maps) = 0;
    virtual void poolAdaptively(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
                                const EnergyBank& bank, const AdaptivePooling& settings,
                                const Planes& drive) = 0;
    //! Without a confidence map this is the trilateral filter, and nextConfidence is not written.
    virtual void diffuse(const Planes& source, const Planes& luminance, const Planes& confidence,
                         const Diffusion& settings, const Planes& target, const Planes& nextConfidence) = 0;
    //! Adds the decoded velocity to the flow, in place, where it is reliable.
    virtual void decode(const Planes& drive, const Planes& reliable, const Readout& readout,
                        const Planes& flow) = 0;
    virtual void fillIn(const Planes& flow, const Planes& reliable, const Planes& luminance,
                        const FillingIn& settings, const Planes& target) = 0;
};

//! The CPU also has the layers of the neural decoder.
class CpuBackend : public Backend
{
public:
    //! target[j] += sum over i of weights(j, i) * source[i]
    virtual void addProduct(const Mat& weights, const Planes& source, const Planes& target) = 0;
    //! In place.
    virtual void sigmoid(const Planes& maps) = 0;
};

enum class InstructionSet
{
    Baseline,
    Avx2,
    Avx512
};

//! Null where the set was not compiled or the processor lacks it.
CV_EXPORTS std::unique_ptr<CpuBackend> createCpuBackend(InstructionSet set);
//! The widest one available.
CV_EXPORTS std::unique_ptr<CpuBackend> createCpuBackend();

//! The device cannot do the work. The CPU takes over.
struct CV_EXPORTS DeviceFailure : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

//! lanes is the number of pixels a work-item handles: 4, 16, or 0 to suit the device.
CV_EXPORTS std::unique_ptr<Backend> createOpenCLBackend(int lanes = 0);

} // namespace bioflow
} // namespace cv

#endif
