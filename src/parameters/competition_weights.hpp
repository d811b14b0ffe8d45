// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_COMPETITION_WEIGHTS_HPP
#define OPENCV_BIOFLOW_PARAMETERS_COMPETITION_WEIGHTS_HPP

// The trained networks of the competition, and their files. doc/formats.md describes the format.

#include "parameters.hpp"

namespace cv {
namespace bioflow {

struct CompetitionWeights
{
    struct Form
    {
        NetworkWeights doubt, choice;
    };

    Form lean, full;
    String text; //!< that they were parsed from, which a copy in another process needs
};

CV_EXPORTS std::shared_ptr<const CompetitionWeights> parseCompetitionWeights(const String& text,
                                                                             const String& source);
//! The user's weights, or the shipped ones.
std::shared_ptr<const CompetitionWeights> competitionWeightsFor(const Parameters& parameters);

} // namespace bioflow
} // namespace cv

#endif
