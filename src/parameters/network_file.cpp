// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "network_file.hpp"
#include "text_file.hpp"

namespace cv {
namespace bioflow {

NetworkWeights readNetwork(const FileStorage& storage, const String& key, int inputs, int outputs,
                           const String& source)
{
    const FileNode node = storage[key];
    if (!node.isMap())
        refuseText(source, "the network '" + key + "' is missing");
    const auto number = [&](const char* name) { return node[name].isInt() ? int(node[name]) : 0; };
    NetworkWeights network{{number("inputs"), number("first"), number("second"), outputs}, {}};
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

} // namespace bioflow
} // namespace cv
