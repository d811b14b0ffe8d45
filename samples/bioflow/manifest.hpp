// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MANIFEST_HPP
#define OPENCV_BIOFLOW_MANIFEST_HPP

#include <string>

namespace cli {

//! How a stored run's manifest differs from this run's, in words; empty if they mean the same.
std::string firstDifference(const std::string& stored, const std::string& wanted);

} // namespace cli

#endif
