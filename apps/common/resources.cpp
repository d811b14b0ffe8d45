// SPDX-License-Identifier: Apache-2.0

#include "resources.hpp"

#include <opencv2/core/utility.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>

#ifdef _WIN32
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace cli {

namespace {

//! The number at the given place in a file, or 0. "max" and -1 mean no limit.
double numberIn(const std::filesystem::path& file, int place = 0)
{
    std::ifstream text(file);
    std::string word;
    for (int i = 0; i <= place; i++)
        if (!(text >> word))
            return 0;
    return std::max(std::strtod(word.c_str(), nullptr), 0.);
}

template <typename Number>
void tighten(Number& limit, double value)
{
    // Version 1 writes about 2^63 for no limit.
    if (value > 0 && value < 1e18 && (limit == 0 || value < double(limit)))
        limit = Number(value);
}

//! Versions 2 and 1 of control groups name their files differently.
void readGroup(const std::filesystem::path& group, GroupLimits& limits)
{
    tighten(limits.cpus, numberIn(group / "cpu.max") / std::max(numberIn(group / "cpu.max", 1), 1.));
    tighten(limits.cpus,
            numberIn(group / "cpu.cfs_quota_us") / std::max(numberIn(group / "cpu.cfs_period_us"), 1.));
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"})
        tighten(limits.bytes, numberIn(group / name));
}

int64_t physicalMemory()
{
#ifdef _WIN32
    MEMORYSTATUSEX memory{};
    memory.dwLength = sizeof(memory);
    return GlobalMemoryStatusEx(&memory) ? int64_t(memory.ullTotalPhys) : 0;
#else
    return int64_t(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
#endif
}

} // namespace

GroupLimits::GroupLimits(const std::filesystem::path& root)
{
    std::ifstream groups(root / "proc/self/cgroup");
    // Each line is number:controllers:path. A container may see only the end of that path, as its root.
    for (std::string line; std::getline(groups, line);)
    {
        const size_t first = line.find(':'), second = line.find(':', first + 1);
        if (second == std::string::npos)
            continue;
        std::filesystem::path group = root / "sys/fs/cgroup" / line.substr(first + 1, second - first - 1);
        readGroup(group, *this);
        for (const std::filesystem::path& name :
             std::filesystem::path(line.substr(second + 1)).relative_path())
            readGroup(group /= name, *this);
    }
}

int availableCpus(const GroupLimits& limits)
{
    const int cores = cv::getNumberOfCPUs();
    // Rounded down, since threads that wait for each other waste a quota that stops some of them.
    return limits.cpus > 0 ? int(std::clamp(std::floor(limits.cpus), 1., double(cores))) : cores;
}

int64_t availableMemory(const GroupLimits& limits)
{
    const int64_t physical = physicalMemory();
    return limits.bytes > 0 ? std::min(limits.bytes, physical) : physical;
}

} // namespace cli
