// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_OUTPUT_GUARD_HPP
#define OPENCV_BIOFLOW_OUTPUT_OUTPUT_GUARD_HPP

#include "../files/files.hpp"

#include <map>

namespace cli {

//! Says which files a command may write. No option lets it replace a file that it reads.
class OutputGuard
{
public:
    //! Inputs that are no files are passed over. Standard input always counts as one.
    OutputGuard(std::vector<fs::path> inputs, bool overwrites);

    //! Under any of its names, such as a link's.
    bool isInput(const fs::path& file) const;
    void refuseInput(const fs::path& output) const;
    //! Throws if the file is an input, or if it exists and may not be replaced.
    void check(const fs::path& output) const;

private:
    using Stamp = std::pair<uintmax_t, fs::file_time_type>;

    std::multimap<Stamp, fs::path> inputs_;
    bool overwrites_;
};

} // namespace cli

#endif
