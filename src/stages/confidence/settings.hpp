// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_CONFIDENCE_SETTINGS_HPP
#define OPENCV_BIOFLOW_STAGES_CONFIDENCE_SETTINGS_HPP

// The confidence: how well the flow explains the contrast around each pixel.

namespace cv {
namespace bioflow {

//! confidence = c / (c + CONTRAST + PER_RESIDUAL * r) / (1 + PER_VARIATION * g), from the EvidenceMap values.
const float CONFIDENCE_CONTRAST = 0.1f;
const float CONFIDENCE_PER_RESIDUAL = 2.5f;
const float CONFIDENCE_PER_VARIATION = 3.f;

enum EvidenceMap
{
    EVIDENCE_CONTRAST,
    EVIDENCE_RESIDUAL,
    EVIDENCE_VARIATION,
    EVIDENCE_MAPS
};

} // namespace bioflow
} // namespace cv

#endif
