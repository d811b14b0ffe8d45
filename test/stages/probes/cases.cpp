// SPDX-License-Identifier: Apache-2.0

#include "../competition/inputs.hpp"

namespace opencv_test {
namespace {

void probesCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.probes);
    rig.kernels.probes(e, rig.sometimes(rig.noise(2, -20, 20), 3));
    rig.check(e.probes.slice(PROBE_U, 3));
    rig.checkPacked(e.probes.slice(PROBE_COLOUR), CV_8U);
}

const StageCases PROBES_CASES({{"probes", probesCase, 1e-6, 0}});

} // namespace
} // namespace opencv_test
