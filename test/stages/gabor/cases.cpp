// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/inputs.hpp"

namespace opencv_test {
namespace {

void gaborCase(Rig& rig)
{
    rig.check(someResponses(rig), 2 * someBank(rig).numOrientations * rig.size.width);
}

const StageCases GABOR_CASES({{"gabor", gaborCase, 1e-4, 0}});

} // namespace
} // namespace opencv_test
