// SPDX-License-Identifier: Apache-2.0

#include "output_guard.hpp"

namespace cli {

OutputGuard::OutputGuard(std::vector<fs::path> inputs, bool overwrites) : overwrites_(overwrites)
{
    inputs.emplace_back("/dev/stdin");
    for (const fs::path& input : inputs)
        if (std::error_code ignored; fs::is_regular_file(input, ignored))
            inputs_.emplace(Stamp(fs::file_size(input), fs::last_write_time(input)), input);
}

bool OutputGuard::isInput(const fs::path& file) const
{
    std::error_code ignored;
    const auto [first, end] =
        inputs_.equal_range({fs::file_size(file, ignored), fs::last_write_time(file, ignored)});
    return std::any_of(first, end,
                       [&](const auto& input) { return fs::equivalent(input.second, file, ignored); });
}

void OutputGuard::refuseInput(const fs::path& output) const
{
    if (isInput(output))
        throw FileError(output, "it is an input, and is never replaced; choose another output");
}

void OutputGuard::check(const fs::path& output) const
{
    refuseInput(output);
    if (!overwrites_ && fs::exists(output))
        throw FileError(output, "the file exists; --overwrite replaces it");
}

} // namespace cli
