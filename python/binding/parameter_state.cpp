// SPDX-License-Identifier: Apache-2.0

#include "parameter_state.hpp"
#include "../../src/parameters/competition_weights.hpp"
#include "../../src/parameters/storage.hpp"
#include "../../src/parameters/weights.hpp"

namespace binding {

ParameterState stateOf(const cv::optflow::BioInspiredFlow& model)
{
    cv::bioflow::Parameters parameters = cv::bioflow::parametersOf(model);
    ParameterState state;
    std::swap(state.weightsPath, parameters.weightsPath);
    if (parameters.weights)
        state.weights = parameters.weights->text;
    if (parameters.competitionWeights)
        state.weights = parameters.competitionWeights->text;
    cv::FileStorage storage(".yml", cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    cv::bioflow::writeParameters(storage, parameters);
    state.parameters = storage.releaseAndGetString();
    return state;
}

void restore(cv::optflow::BioInspiredFlow& model, const ParameterState& state)
{
    const cv::FileStorage storage = cv::bioflow::parseStorage(state.parameters, "the pickle");
    cv::bioflow::Parameters parameters =
        cv::bioflow::readParameters(storage.root(), cv::bioflow::parametersOf(model));
    if (!state.weights.empty() && parameters.models & cv::bioflow::RECURRENT)
        parameters.competitionWeights =
            cv::bioflow::parseCompetitionWeights(state.weights, state.weightsPath);
    else if (!state.weights.empty())
        parameters.weights = cv::bioflow::parseDecoderWeights(state.weights, state.weightsPath);
    parameters.weightsPath = state.weightsPath;
    cv::bioflow::setParametersOf(model, parameters);
}

std::string savedText(const cv::optflow::BioInspiredFlow& model, const std::string& extension)
{
    cv::FileStorage storage(extension, cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    storage << model.getDefaultName() << "{";
    model.write(storage);
    storage << "}";
    return storage.releaseAndGetString();
}

} // namespace binding
