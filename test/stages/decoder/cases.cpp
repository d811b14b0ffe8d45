// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/rig.hpp"
#include "../../../src/published/readout.hpp"

namespace opencv_test {
namespace {

void decoderCase(Rig& rig)
{
    Parameters parameters = presetParameters(BioInspiredFlow::PRESET_FFV1MT);
    parameters.decoder = rig.variant % 3;
    const Planes drive = rig.noise(6, -0.2f, 0.2f), reliable = rig.mask(), flow = rig.flow();
    rig.kernels.decoder(drive, reliable, makeReadout(parameters, 5), flow);
    rig.check(flow);
}

const StageCases DECODER_CASES({{"decoder", decoderCase, 1e-3, 0}});

} // namespace
} // namespace opencv_test
