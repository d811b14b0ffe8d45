// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "competition_weights.hpp"
#include "../embedded.hpp"
#include "storage.hpp"
#include "text_file.hpp"

namespace cv {
namespace bioflow {

namespace {

const int COMPETITION_VERSION = 1;

void writeNetwork(FileStorage& storage, const String& key, const NetworkWeights& network)
{
    storage << key << "{"
            << "inputs" << network.shape.inputs << "first" << network.shape.first << "second"
            << network.shape.second << "weights" << network.values << "}";
}

NetworkWeights readNetwork(const FileStorage& storage, const String& key, int inputs, const String& source)
{
    const FileNode node = storage[key];
    if (!node.isMap())
        refuseText(source, "the network '" + key + "' is missing");
    const auto number = [&](const char* name) { return node[name].isInt() ? int(node[name]) : 0; };
    NetworkWeights network{{number("inputs"), number("first"), number("second")}, {}};
    if (network.shape.inputs != inputs)
        refuseText(source, format("%s must have %d inputs", key.c_str(), inputs));
    for (const int units : {network.shape.first, network.shape.second})
        if (units < LAYER_STEP || units > MOST_UNITS || units % LAYER_STEP != 0)
            refuseText(source, format("a layer of %s has %d units; it must have a multiple of %d, up to %d",
                                      key.c_str(), units, LAYER_STEP, MOST_UNITS));
    if (!node["weights"].isSeq() || node["weights"].size() != size_t(network.shape.weights()))
        refuseText(source, format("the weights of %s must be a list of %d numbers", key.c_str(),
                                  network.shape.weights()));
    for (const FileNode& entry : node["weights"])
    {
        if (!(entry.isReal() || entry.isInt()) || !(std::abs(entry.real()) <= 1e3))
            refuseText(source, "the weights of " + key + " must be numbers from -1000 to 1000");
        network.values.push_back(float(entry.real()));
    }
    return network;
}

} // namespace

int judgeFor(const Parameters& parameters)
{
    return parameters.finestScale > 0 ? BioInspiredFlow::PRESET_MEDIUM - parameters.finestScale
                                      : std::max<int>(parameters.preset, BioInspiredFlow::PRESET_MEDIUM);
}

String serializeCompetitionWeights(const CompetitionWeights& weights)
{
    FileStorage storage(".yml", FileStorage::WRITE | FileStorage::MEMORY);
    storage << "formatVersion" << COMPETITION_VERSION << "stage"
            << "competition";
    writeNetwork(storage, "leanDoubt", weights.lean.doubt);
    writeNetwork(storage, "leanChoice", weights.lean.choice);
    writeNetwork(storage, "fullDoubt", weights.full.doubt);
    writeNetwork(storage, "fullChoice", weights.full.choice);
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
    {
        writeNetwork(storage, presetName(preset) + String("Error"), weights.judges[preset].error);
        writeNetwork(storage, presetName(preset) + String("Hidden"), weights.judges[preset].hidden);
    }
    storage << "complete" << 1;
    return storage.releaseAndGetString();
}

std::shared_ptr<const CompetitionWeights> parseCompetitionWeights(const String& text, const String& source)
{
    if (text.find("\ncomplete: 1") == String::npos)
        refuseText(source, "the file is truncated, or is not a weights file");
    const FileStorage storage = parseStorage(text, source);
    if (storage["stage"].string() != "competition")
        refuseText(source, "these are not weights of the competition");
    const FileNode version = storage["formatVersion"];
    if (!version.isInt() || int(version) != COMPETITION_VERSION)
        refuseText(source, format("formatVersion is %d; this release reads version %d",
                                  version.isInt() ? int(version) : 0, COMPETITION_VERSION));
    const auto weights = std::make_shared<CompetitionWeights>();
    const auto readForm = [&](const String& name) {
        return CompetitionWeights::Form{readNetwork(storage, name + "Doubt", DOUBT_FEATURES, source),
                                        readNetwork(storage, name + "Choice", CHOICE_FEATURES, source)};
    };
    weights->lean = readForm("lean");
    weights->full = readForm("full");
    for (int preset = 0; preset <= BioInspiredFlow::PRESET_ACCURATE; preset++)
        weights->judges[preset] = {
            readNetwork(storage, presetName(preset) + String("Error"), UNCERTAINTY_FEATURES, source),
            readNetwork(storage, presetName(preset) + String("Hidden"), UNCERTAINTY_FEATURES, source)};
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
