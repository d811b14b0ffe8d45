// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

const StageCases
    CONFIDENCE_CASES({SIMPLE_CASE(confidenceEvidence, EVIDENCE_MAPS, (in.first, in.second, in.flow, target)),
                      SIMPLE_CASE(confidence, 1, (rig.noise(EVIDENCE_MAPS, 0, 1), target))});

} // namespace
} // namespace opencv_test
