// SPDX-License-Identifier: Apache-2.0

// Parameters in a FileStorage. doc/formats.md describes the format.

#include "../precomp.hpp"
#include "parameters.hpp"
#include "retired.hpp"

#include <set>

namespace cv {
namespace bioflow {

namespace {

const int FORMAT_VERSION = 1;
//! Rises when equal parameters give another flow. The published models are at 1, which is not written.
const int RECURRENT_MODEL_VERSION = 4;

double numberIn(const FileNode& node, const String& key)
{
    // OpenCV 4 reads YAML's booleans as text.
    if (node.isString() && (node.string() == "true" || node.string() == "false"))
        return node.string() == "true";
    if (!node.isInt() && !node.isReal())
        CV_Error_(Error::StsParseError,
                  ("%s is '%s'; it must be a number, without quotes", key.c_str(), node.string().c_str()));
    return node.real();
}

String textIn(const FileNode& node)
{
    if (!node.isString())
        CV_Error_(Error::StsParseError, ("%s must be a name", node.name().c_str()));
    return node.string();
}

std::vector<float> speedsIn(const FileNode& node)
{
    // XML cannot tell a list of one from a number.
    if (!node.isSeq())
        return {float(numberIn(node, "speeds"))};
    std::vector<float> speeds;
    for (const FileNode& speed : node)
        speeds.push_back(float(numberIn(speed, "speeds")));
    return speeds;
}

} // namespace

void writeParameters(FileStorage& storage, const Parameters& parameters)
{
    storage << "formatVersion" << FORMAT_VERSION << "preset" << presetName(parameters.preset);
    if (parameters.models & RECURRENT)
        storage << "modelVersion" << RECURRENT_MODEL_VERSION;
    if (parameters.models & FEEDFORWARD)
        storage << "decoder" << decoderName(parameters.decoder) << "speeds" << parameters.speeds;
    if (!parameters.weightsPath.empty())
        write(storage, parameters.models & RECURRENT ? "competitionWeights" : "decoderWeights",
              parameters.weightsPath);
    for (const ParameterInfo& row : allParameters())
        if (parameters.models & row.models && row.isWhole)
            storage << row.key << int(row.get(parameters));
        else if (parameters.models & row.models)
            storage << row.key << float(row.get(parameters));
}

Parameters readParameters(const FileNode& node, const Parameters& current)
{
    if (!node.isMap())
        CV_Error(Error::StsParseError, "the parameters must be a map of keys and values");
    const FileNode version = node["formatVersion"];
    if (!version.empty() && numberIn(version, "formatVersion") != FORMAT_VERSION)
        CV_Error_(Error::StsParseError,
                  ("formatVersion is %g; this release reads version %d", version.real(), FORMAT_VERSION));

    Parameters parameters =
        node["preset"].empty() ? current : presetParameters(presetNamed(textIn(node["preset"])));
    if (!node["decoder"].empty())
        parameters.setDecoder(decoderNamed(textIn(node["decoder"])));
    std::set<String> seen;
    for (const FileNode& entry : node)
    {
        const String key = entry.name();
        if (!seen.insert(key).second)
            CV_Error_(Error::StsParseError, ("the key %s is given twice", key.c_str()));
        if (key == "speeds")
            parameters.setSpeeds(speedsIn(entry));
        else if (key == "competitionWeights")
            parameters.loadCompetitionWeights(textIn(entry));
        else if (key == "modelVersion" || (parameters.models & RECURRENT && isRetired(key)))
            numberIn(entry, key);
        else if (key != "formatVersion" && key != "preset" && key != "decoder" && key != "decoderWeights")
        {
            // An unknown key is named before its value is looked at.
            const ParameterInfo& row = parameters.info(key);
            parameters.set(row.key, numberIn(entry, key));
        }
    }
    // Last, since the weights are checked against the filter bank.
    if (!node["decoderWeights"].empty())
        parameters.loadWeights(textIn(node["decoderWeights"]));
    if (parameters.models & RECURRENT)
        reportRetired(node, parameters.preset);
    return parameters;
}

} // namespace bioflow
} // namespace cv
