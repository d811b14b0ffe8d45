// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_NETWORK_FILE_HPP
#define OPENCV_BIOFLOW_PARAMETERS_NETWORK_FILE_HPP

#include "../kernels/network.hpp"

namespace cv {
namespace bioflow {

//! Reads one network of a weights file. source names that file in errors.
NetworkWeights readNetwork(const FileStorage& storage, const String& key, int inputs, int outputs,
                           const String& source);

} // namespace bioflow
} // namespace cv

#endif
