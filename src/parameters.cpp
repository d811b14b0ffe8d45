// SPDX-License-Identifier: Apache-2.0

#include "precomp.hpp"
#include "parameters.hpp"
#include "decoders/weights.hpp"
#include "stages.hpp"

#include <type_traits>

namespace cv {
namespace bioflow {

namespace {

struct Allowed
{
    int models;
    double low, high;
};

template <typename T>
void assign(Parameters& parameters, T Parameters::*field, const char* key, const Allowed& range, double value)
{
    parameters.require(key, range.models);
    const bool whole = std::is_integral<T>::value;
    // As floats, so that a limit such as 0.1 admits 0.1f.
    const bool inRange =
        std::abs(value) < 1e30 && float(value) >= float(range.low) && float(value) <= float(range.high);
    if (!inRange || (whole && value != std::floor(value)))
        CV_Error_(Error::StsOutOfRange, ("%s is %g; it must be %s from %g to %g", key, value,
                                         whole ? "a whole number" : "a number", range.low, range.high));
    parameters.*field = T(value);
}

} // namespace

int Parameters::levelsIn(int octaves) const
{
    return cvRound(-octaves / std::log2(double(scaleStep)));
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

void Parameters::checkKnown(const String& key)
{
#define BIOFLOW_KEY(Type, field, Name, ofModels, low, high) #field,
    static const char* const keys[] = {BIOFLOW_PARAMETERS(BIOFLOW_KEY)};
#undef BIOFLOW_KEY
    if (std::find(std::begin(keys), std::end(keys), key) == std::end(keys))
        CV_Error_(Error::StsBadArg, ("unknown parameter '%s'", key.c_str()));
}

void Parameters::set(const String& key, double value)
{
    if (key == "numOrientations" && (models & FEEDFORWARD) && std::fmod(value, 2) != 0)
        CV_Error_(Error::StsOutOfRange, ("numOrientations is %g; it must be an even number from 4 to %d",
                                         value, int(MAX_ORIENTATIONS)));
#define BIOFLOW_ASSIGN(Type, field, Name, ofModels, low, high)                                               \
    if (key == #field)                                                                                       \
        return assign(*this, &Parameters::field, #field, Allowed{ofModels, low, high}, value);
    BIOFLOW_PARAMETERS(BIOFLOW_ASSIGN)
#undef BIOFLOW_ASSIGN
    checkKnown(key);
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

} // namespace bioflow
} // namespace cv
