// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "parameters.hpp"
#include "competition_weights.hpp"
#include "retired.hpp"
#include "text_file.hpp"
#include "weights.hpp"
#include "../kernels/settings.hpp"

#include <type_traits>

namespace cv {
namespace bioflow {

const std::vector<ParameterInfo>& allParameters()
{
#define BIOFLOW_INFO(Type, key, models, low, high, meaning)                                                  \
    {#key,                                                                                                   \
     models,                                                                                                 \
     low,                                                                                                    \
     high,                                                                                                   \
     std::is_integral<Type>::value,                                                                          \
     meaning,                                                                                                \
     [](const Parameters& p) { return double(p.key); },                                                      \
     [](Parameters& p, double value) { p.key = static_cast<Type>(value); }},
    static const std::vector<ParameterInfo> all = {BIOFLOW_PARAMETERS(BIOFLOW_INFO)};
#undef BIOFLOW_INFO
    return all;
}

int Parameters::levelsIn(double octaves) const
{
    return cvRound(-octaves / std::log2(double(scaleStep)));
}

int Parameters::levelAt(double octave, int levels) const
{
    return std::min(levelsIn(std::max(octave - finestScale, 0.)), levels - 1);
}

int Parameters::lastCoarseLevel(int levels) const
{
    return levelAt(std::min(finestScale + 1., competingOctaves[0]), levels);
}

int Parameters::framesBefore() const
{
    return models & FEEDFORWARD ? (temporalSupport - 1) / 2 : models & RECURRENT ? 1 : 0;
}

int Parameters::framesAfter() const
{
    return models & FEEDFORWARD ? temporalSupport / 2 : 1;
}

Range Parameters::windowAround(int reference, int count) const
{
    return {std::max(0, reference - framesBefore()), std::min(count, reference + framesAfter() + 1)};
}

void Parameters::require(const char* key, int ofModels) const
{
    if (!(models & ofModels))
        CV_Error_(Error::StsBadArg, ("the preset %s has no parameter %s", presetName(preset), key));
}

const ParameterInfo& Parameters::info(const String& key) const
{
    for (const ParameterInfo& row : allParameters())
        if (key == row.key)
        {
            require(row.key, row.models);
            return row;
        }
    if (key == "speeds" || key == "decoder" || key == "decoderWeights" || key == "competitionWeights" ||
        key == "preset")
        CV_Error_(Error::StsBadArg, ("%s is not a single number, and has its own functions", key.c_str()));
    if (isRetired(key))
        CV_Error_(Error::StsBadArg,
                  ("%s is no parameter any more, since it had no effect; leave it out", key.c_str()));
    CV_Error_(Error::StsBadArg, ("unknown parameter '%s'", key.c_str()));
}

void Parameters::set(const String& key, double value)
{
    const ParameterInfo& row = info(key);
    if (key == "numOrientations" && std::fmod(value, 2) != 0)
        CV_Error_(Error::StsOutOfRange, ("numOrientations is %g; it must be an even number from 4 to %d",
                                         value, int(MAX_ORIENTATIONS)));
    // As floats, so that a limit such as 0.1 admits 0.1f.
    const bool inRange =
        std::abs(value) < 1e30 && float(value) >= float(row.low) && float(value) <= float(row.high);
    if (!inRange || (row.isWhole && value != std::floor(value)))
        CV_Error_(Error::StsOutOfRange, ("%s is %g; it must be %s from %g to %g", row.key, value,
                                         row.isWhole ? "a whole number" : "a number", row.low, row.high));
    row.set(*this, value);
}

void Parameters::setSpeeds(const std::vector<float>& values)
{
    require("speeds", FEEDFORWARD);
    if (values.empty() || values.size() > MAX_SPEEDS)
        CV_Error_(Error::StsOutOfRange,
                  ("speeds has %d values; it must have 1 to %d", int(values.size()), int(MAX_SPEEDS)));
    for (size_t i = 0; i < values.size(); i++)
        if (!(values[i] >= 0.01f && values[i] <= 2 && (i == 0 || values[i] > values[i - 1])))
            CV_Error_(Error::StsOutOfRange,
                      ("speeds[%d] is %g; speeds must ascend, from 0.01 to 2", int(i), values[i]));
    speeds = values;
}

void Parameters::setDecoder(int value)
{
    if (value < BioInspiredFlow::DECODER_LINEAR || value > BioInspiredFlow::DECODER_NEURAL)
        CV_Error_(Error::StsOutOfRange,
                  ("decoder is %d; it must be one of BioInspiredFlow::Decoder, 0 to 4", value));
    if (!(models & FEEDFORWARD))
        CV_Error_(Error::StsBadArg, ("the preset %s has no decoder; only ffv1mt, ffv1mt-tf and ampd have one",
                                     presetName(preset)));
    const bool neural = value == BioInspiredFlow::DECODER_NEURAL;
    if (neural != (decoder == BioInspiredFlow::DECODER_NEURAL))
        numOrientations = neural ? NETWORK_ORIENTATIONS : presetParameters(preset).numOrientations;
    decoder = value;
    weights.reset();
    weightsPath.clear();
}

void Parameters::loadWeights(const String& path)
{
    require("decoderWeights", FEEDFORWARD);
    const std::shared_ptr<const DecoderWeights> loaded = loadDecoderWeights(path);
    Parameters changed = *this;
    changed.setDecoder(loaded->decoder);
    loaded->checkBank(changed);
    changed.weights = loaded;
    changed.weightsPath = path;
    *this = changed;
}

void Parameters::loadCompetitionWeights(const String& path)
{
    require("competitionWeights", RECURRENT);
    competitionWeights = parseCompetitionWeights(readTextFile(path), path);
    weightsPath = path;
}

} // namespace bioflow
} // namespace cv
