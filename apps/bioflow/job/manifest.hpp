// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_MANIFEST_HPP
#define OPENCV_BIOFLOW_JOB_MANIFEST_HPP

#include "../files/files.hpp"

namespace cli {

//! The lines that identify the input. Its hash comes from the stored manifest if its files have not changed
//! since.
std::string inputLines(const std::vector<fs::path>& files, const std::string& stored);

//! How a stored run's manifest differs from this run's, in words; empty if they mean the same.
std::string firstDifference(const std::string& stored, const std::string& wanted);

} // namespace cli

#endif
