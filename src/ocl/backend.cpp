// SPDX-License-Identifier: Apache-2.0

#include "../backend.hpp"

namespace cv {
namespace bioflow {

std::unique_ptr<Backend> createOpenCLBackend(int) { throw DeviceFailure("this build has no OpenCL kernels"); }

} // namespace bioflow
} // namespace cv
