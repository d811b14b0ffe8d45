// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_COMMON_RESOURCES_HPP
#define OPENCV_BIOFLOW_COMMON_RESOURCES_HPP

// What this process may use. In a container that is less than the host has.

#include <cstdint>
#include <filesystem>

namespace cli {

//! The tightest limits of the process's control groups and their parents; 0 where there is none.
struct GroupLimits
{
    //! root stands for / in the paths of /proc and /sys.
    explicit GroupLimits(const std::filesystem::path& root = "/");

    double cpus = 0;
    int64_t bytes = 0;
};

int availableCpus(const GroupLimits& limits = GroupLimits());
int64_t availableMemory(const GroupLimits& limits = GroupLimits());

} // namespace cli

#endif
