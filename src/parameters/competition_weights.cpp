// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "competition_weights.hpp"
#include "../embedded.hpp"
#include "network_file.hpp"
#include "storage.hpp"
#include "text_file.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Version 1 also has networks for the uncertainty, which are skipped.
const int COMPETITION_VERSION = 2;

} // namespace

std::shared_ptr<const CompetitionWeights> parseCompetitionWeights(const String& text, const String& source)
{
    if (text.find("\ncomplete: 1") == String::npos)
        refuseText(source, "the file is truncated, or is not a weights file");
    const FileStorage storage = parseStorage(text, source);
    if (storage["stage"].string() != "competition")
        refuseText(source, "these are not weights of the competition");
    const FileNode version = storage["formatVersion"];
    if (!version.isInt() || int(version) < 1 || int(version) > COMPETITION_VERSION)
        refuseText(source, format("formatVersion is %d; this release reads versions 1 to %d",
                                  version.isInt() ? int(version) : 0, COMPETITION_VERSION));
    const auto weights = std::make_shared<CompetitionWeights>();
    const auto readForm = [&](const String& name) {
        return CompetitionWeights::Form{readNetwork(storage, name + "Doubt", DOUBT_FEATURES, 1, source),
                                        readNetwork(storage, name + "Choice", CHOICE_FEATURES, 1, source)};
    };
    weights->lean = readForm("lean");
    weights->full = readForm("full");
    weights->text = text;
    return weights;
}

std::shared_ptr<const CompetitionWeights> competitionWeightsFor(const Parameters& parameters)
{
    if (parameters.competitionWeights)
        return parameters.competitionWeights;
    static const auto shipped =
        parseCompetitionWeights(embeddedFile("competition.yml"), "shipped competition.yml");
    return shipped;
}

} // namespace bioflow
} // namespace cv
