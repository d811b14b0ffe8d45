// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_COMPETITION_WEIGHTS_HPP
#define OPENCV_BIOFLOW_PARAMETERS_COMPETITION_WEIGHTS_HPP

// The trained networks of the competition and of the uncertainty, and their files. doc/formats.md describes
// the format.

#include "parameters.hpp"

namespace cv {
namespace bioflow {

struct NetworkWeights
{
    NetworkShape shape;
    std::vector<float> values; //!< in the order that NetworkShape describes
};

struct CompetitionWeights
{
    struct Form
    {
        NetworkWeights doubt, choice;
    };

    //! The uncertainty's networks learn from the flow that the others give, so they are kept together.
    struct Judge
    {
        NetworkWeights error, hidden;
    };

    Form lean, full;
    Judge judges[BioInspiredFlow::PRESET_ACCURATE + 1]; //!< by preset
    String text; //!< that they were parsed from, which a copy in another process needs
};

//! The preset whose judge suits these parameters best.
int judgeFor(const Parameters& parameters);

String serializeCompetitionWeights(const CompetitionWeights& weights);
CV_EXPORTS std::shared_ptr<const CompetitionWeights> parseCompetitionWeights(const String& text,
                                                                             const String& source);
//! The user's weights, or the shipped ones.
std::shared_ptr<const CompetitionWeights> competitionWeightsFor(const Parameters& parameters);

} // namespace bioflow
} // namespace cv

#endif
