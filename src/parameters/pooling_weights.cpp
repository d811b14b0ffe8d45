// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "pooling_weights.hpp"
#include "../embedded.hpp"
#include "network_file.hpp"

namespace cv {
namespace bioflow {

std::shared_ptr<const PoolingWeights> parsePoolingWeights(const String& text)
{
    const FileStorage storage(text, FileStorage::READ | FileStorage::MEMORY);
    const auto read = [&](const String& key, int inputs, int outputs) {
        return readNetwork(storage, key, inputs, outputs, "pooling.yml");
    };
    const auto weights = std::make_shared<PoolingWeights>();
    weights->trust = read("trust", TRUST_INPUTS, TRUST_OUTPUTS);
    for (int level = 0; level < POOLING_LEVELS; level++)
        weights->blends[level] =
            read(format("blend%d", level), BLEND_INPUTS, level > 0 ? int(BLEND_OUTPUTS) : FINEST_OUTPUTS);
    weights->uncertainty = read("uncertainty", UNCERTAINTY_FEATURES, UNCERTAINTY_MAPS);
    return weights;
}

std::shared_ptr<const PoolingWeights> poolingWeightsFor(const Parameters& parameters)
{
    if (parameters.poolingWeights)
        return parameters.poolingWeights;
    static const auto shipped = parsePoolingWeights(embeddedFile("pooling.yml"));
    return shipped;
}

} // namespace bioflow
} // namespace cv
