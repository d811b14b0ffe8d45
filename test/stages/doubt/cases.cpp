// SPDX-License-Identifier: Apache-2.0

#include "../competition/inputs.hpp"

namespace opencv_test {
namespace {

void symptomsCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.symptoms);
    renew(rig, e.claims);
    rig.kernels.doubtSymptoms(e);
    rig.kernels.doubtClaims(e);
    rig.check(e.symptoms);
    rig.checkPacked(e.claims, CV_16U, false);
}

void doubtCase(Rig& rig)
{
    PairEvidence e = someEvidence(rig);
    renew(rig, e.offers);
    e.still = rig.stillBlocks();
    rig.kernels.doubt(e, rig.network(DOUBT_FEATURES), Planes());
    rig.check(e.offers.slice(OFFER_DOUBT));
    for (int map = OFFER_FLOW; map < OFFER_MAPS; map++)
        rig.checkPacked(e.offers.slice(map), map == OFFER_COLOUR ? CV_8U : CV_16S);
}

// A tolerance of 1.5e-5 lets a byte or a word round the other way.
const StageCases DOUBT_CASES({{"doubtSymptomsAndClaims", symptomsCase, 1e-6, 1e-3},
                              {"doubt", doubtCase, 1.5e-5, 1e-3}});

} // namespace
} // namespace opencv_test
