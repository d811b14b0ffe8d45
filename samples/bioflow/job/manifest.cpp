// SPDX-License-Identifier: Apache-2.0

#include "manifest.hpp"
#include "../support/options.hpp"

#include <algorithm>

namespace cli {

namespace {

const std::string STAMP_KEY = "inputStamp";

//! Without what an editor or a Windows share may add or take.
std::vector<std::string> manifestLines(std::string text)
{
    if (text.rfind("\xEF\xBB\xBF", 0) == 0)
        text.erase(0, 3);
    std::replace(text.begin(), text.end(), '\r', '\n');
    std::vector<std::string> lines;
    for (std::string line : split(text, '\n'))
        if (!line.erase(line.find_last_not_of(" \t") + 1).empty())
            lines.push_back(line);
    return lines;
}

std::string valueOf(const std::vector<std::string>& lines, const std::string& key,
                    const std::string& otherwise)
{
    for (const std::string& line : lines)
        if (line.rfind(key + ": ", 0) == 0)
            return line.substr(key.size() + 2);
    return otherwise;
}

} // namespace

std::string inputLines(const std::vector<fs::path>& files, const std::string& stored)
{
    const std::vector<std::string> lines = manifestLines(stored);
    const std::string stamp = stampOf(files), recorded = valueOf(lines, "input", "");
    const bool unchanged = !recorded.empty() && valueOf(lines, STAMP_KEY, "") == stamp;
    return "input: " + (unchanged ? recorded : fingerprintOf(files)) + "\n" + STAMP_KEY + ": " + stamp + "\n";
}

std::string firstDifference(const std::string& stored, const std::string& wanted)
{
    std::vector<std::string> before = manifestLines(stored), now = manifestLines(wanted);
    // A copy of the input is the same input.
    for (std::vector<std::string>* lines : {&before, &now})
        lines->erase(std::remove_if(lines->begin(), lines->end(),
                                    [](const std::string& line) { return line.rfind(STAMP_KEY, 0) == 0; }),
                     lines->end());
    if (before == now)
        return "";
    const std::string then = valueOf(before, "modelVersion", "1"),
                      version = valueOf(now, "modelVersion", "1");
    if (then != version && valueOf(before, "preset", "") == valueOf(now, "preset", ""))
        return "another version of the model began it (" + then + ", and this is " + version +
               "), and their fields would not fit together";
    const auto [was, is] = std::mismatch(before.begin(), before.end(), now.begin(), now.end());
    return "its input or parameters differ: it had '" + (was == before.end() ? "" : *was) +
           "', and this run has '" + (is == now.end() ? "" : *is) + "'";
}

} // namespace cli
