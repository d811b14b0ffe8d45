// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_KERNELS_INPUTS_HPP
#define OPENCV_BIOFLOW_TEST_KERNELS_INPUTS_HPP

// Inputs that the kernel cases of several stages share.

#include "rig.hpp"
#include "../../src/published/filter_bank.hpp"

namespace opencv_test {

inline Planes picture(Rig& rig)
{
    return rig.noise(1, -40, 40);
}

inline Planes share(Rig& rig)
{
    return rig.noise(1, 0.05f, 1);
}

//! kernel(target) writes count maps.
inline void checkOutput(Rig& rig, int count, const std::function<void(const Planes&)>& kernel)
{
    const Planes target = rig.target(count);
    kernel(target);
    rig.check(target);
}

//! The order in which arguments are made is unspecified, so each case makes its maps first.
struct Inputs
{
    explicit Inputs(Rig& rig)
        : first(picture(rig)), second(picture(rig)), flow(rig.flow()), other(rig.flow()), weight(share(rig)),
          optional(rig.sometimes(share(rig), 3))
    {
    }

    Planes first, second, flow, other, weight, optional;
};

#define SIMPLE_CASE(name, maps, call)                                                                        \
    KernelCase                                                                                               \
    {                                                                                                        \
#name, [](Rig& rig) { \
        const Inputs in(rig); \
        checkOutput(rig, maps, [&](const Planes& target) { rig.kernels.name call; }); \
    }, 1e-3, 0                                                                                      \
    }

const QuadratureBank BANK{0.2f, 0.4f, 1.5f};

inline int someRowStep(const Rig& rig)
{
    return 1 + rig.variant / 2 % 2;
}

//! In still blocks, the target of a median must start as a copy of its source.
inline void checkMedian(Rig& rig, const Planes& flow, const StillBlocks& still,
                        const std::function<void(const Planes&)>& kernel)
{
    checkOutput(rig, 2, [&](const Planes& target) {
        if (!still.runs.empty())
            rig.kernels.resample(flow, Resampling(), target);
        kernel(target);
    });
}

inline Parameters someBank(const Rig& rig)
{
    Parameters parameters = presetParameters(BioInspiredFlow::PRESET_AMPD);
    const int orientations[] = {8, 8, 4, 6, 8, 12, 16};
    parameters.numOrientations = orientations[rig.variant % 7];
    parameters.gaborRadius = rig.variant % 5 ? 2 : 5;
    parameters.energyRoots = 2 - rig.variant / 3 % 3;
    parameters.normalizationEpsilon = 1.f;
    parameters.reliabilityThreshold = 3.f;
    parameters.borderWidth = rig.variant % 2;
    return parameters;
}

inline Planes someResponses(Rig& rig)
{
    const GaborBank bank = gaborBank(someBank(rig));
    Planes responses = rig.target(1, bank.storageSize(rig.size));
    rig.kernels.gabor(picture(rig), bank, responses);
    return responses;
}

} // namespace opencv_test

#endif
