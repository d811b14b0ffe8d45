// SPDX-License-Identifier: Apache-2.0

#include "manifest.hpp"
#include "../support/options.hpp"

#include <opencv2/bioflow.hpp>

#include <algorithm>
#include <regex>
#include <sstream>

namespace cli {

namespace {

const std::string STAMP_KEY = "inputStamp", WRITTEN_KEY = "written";

//! Without what an editor or a Windows share may add or take.
std::vector<std::string> manifestLines(std::string text)
{
    if (text.rfind("\xEF\xBB\xBF", 0) == 0)
        text.erase(0, 3);
    std::replace(text.begin(), text.end(), '\r', '\n');
    std::vector<std::string> lines;
    for (std::string line : split(text, '\n'))
    {
        if (line.erase(line.find_last_not_of(" \t") + 1).empty())
            continue;
        // FileStorage wraps a long list onto indented lines.
        if (line[0] == ' ' && !lines.empty())
            lines.back() += line;
        else
            lines.push_back(line);
    }
    return lines;
}

//! The versions of OpenCV spell one float differently, as 4.00000006e-01 or 0.400000006.
std::vector<std::string> normalizedTokens(std::string line)
{
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream text(line);
    std::vector<std::string> tokens;
    for (std::string token; text >> token;)
    {
        char* end = nullptr;
        const float number = std::strtof(token.c_str(), &end);
        const bool isFloat = *end == 0 && token.find('.') != std::string::npos;
        tokens.push_back(isFloat ? cv::format("%.9g", number) : token);
    }
    return tokens;
}

std::string keyOf(const std::string& line)
{
    return line.substr(0, line.find(':'));
}

//! Empty if there is none.
std::string lineOf(const std::vector<std::string>& lines, const std::string& key)
{
    const auto found =
        std::find_if(lines.begin(), lines.end(), [&](const std::string& line) { return keyOf(line) == key; });
    return found == lines.end() ? "" : *found;
}

//! The library has the list of retired keys. It reads them in a parameter file, and logs the changed ones.
bool areRetired(const std::string& lines, const std::string& presetLine)
{
    // FileStorage is not safe with any text, so it gets only plain keys with numbers.
    static const std::regex plain("[A-Za-z]{1,40}: [0-9][0-9.e+-]{0,30}");
    for (const std::string& line : split(lines, '\n'))
        if (line.size() > 80 || !std::regex_match(line, plain))
            return false;
    try
    {
        const cv::FileStorage storage("%YAML:1.0\n" + presetLine + "\n" + lines,
                                      cv::FileStorage::READ | cv::FileStorage::MEMORY);
        cv::optflow::createOptFlow_BioInspired()->read(storage.root());
        return true;
    }
    catch (const cv::Exception&)
    {
        return false;
    }
}

std::string differenceBetween(const std::string& was, const std::string& is)
{
    return "its input or parameters differ: it had '" + was + "', and this run has '" + is + "'";
}

std::string valueOf(const std::vector<std::string>& lines, const std::string& key,
                    const std::string& otherwise)
{
    const std::string line = lineOf(lines, key);
    return line.empty() ? otherwise : line.substr(std::min(key.size() + 2, line.size()));
}

} // namespace

StoredRun::StoredRun(const fs::path& folder)
    : exists_(fs::exists(folder / MANIFEST_NAME)), manifest_(exists_ ? readFile(folder / MANIFEST_NAME) : "")
{
    const std::vector<std::string> lines = manifestLines(manifest_),
                                   formats = split(valueOf(lines, "formats", ""), ' ');
    formats_.insert(formats.begin(), formats.end());
    // Releases 1 to 3 did not list their fields.
    fields_ = FieldSet(valueOf(lines, WRITTEN_KEY, exists_ ? "0:" : ""));
    firstJpegNumber_ =
        int(std::clamp(std::strtol(valueOf(lines, "jpg-start", "1").c_str(), nullptr, 10), 0L, 1000000L));
}

bool StoredRun::wrote(const fs::path& file) const
{
    const std::optional<OutputName> name = exists_ ? parseOutputName(file, firstJpegNumber_) : std::nullopt;
    return name && formats_.count(name->format) > 0 && (!name->field || fields_.contains(*name->field));
}

std::string writtenLine(const FieldSet& fields)
{
    return WRITTEN_KEY + ": " + fields.text() + "\n";
}

std::string inputLines(const std::vector<fs::path>& files, const std::string& stored)
{
    const std::vector<std::string> lines = manifestLines(stored);
    const std::string stamp = stampOf(files), recorded = valueOf(lines, "input", "");
    const bool unchanged = !recorded.empty() && valueOf(lines, STAMP_KEY, "") == stamp;
    return "input: " + (unchanged ? recorded : fingerprintOf(files)) + "\n" + STAMP_KEY + ": " + stamp + "\n";
}

std::string firstDifference(const std::string& stored, const std::string& wanted)
{
    const std::vector<std::string> before = manifestLines(stored), now = manifestLines(wanted);
    const std::string then = valueOf(before, "modelVersion", "1"),
                      version = valueOf(now, "modelVersion", "1");
    if (then != version && valueOf(before, "preset", "") == valueOf(now, "preset", ""))
        return "another version of the model began it (" + then + ", and this is " + version +
               "), and their flow fields would not be consistent";
    // A copy of the input is the same input, and other ranges are the same run.
    const auto counts = [](const std::string& line) {
        return keyOf(line) != STAMP_KEY && keyOf(line) != WRITTEN_KEY;
    };
    for (const std::string& line : now)
        if (const std::string was = lineOf(before, keyOf(line));
            counts(line) && normalizedTokens(was) != normalizedTokens(line))
            return differenceBetween(was, line);
    std::string dropped;
    for (const std::string& line : before)
        if (counts(line) && lineOf(now, keyOf(line)).empty())
            dropped += line + "\n";
    return dropped.empty() || areRetired(dropped, lineOf(now, "preset"))
               ? ""
               : differenceBetween(dropped.substr(0, dropped.find('\n')), "");
}

} // namespace cli
