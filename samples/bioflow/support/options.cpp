// SPDX-License-Identifier: Apache-2.0

#include "options.hpp"

#include <getopt.h>

#include <iostream>
#include <sstream>

namespace cli {

namespace {

double parseNumber(const std::string& what, const std::string& text, double low, double high, bool whole)
{
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (text.empty() || *end || !(value >= low && value <= high) || (whole && value != std::floor(value)))
        throw UsageError(
            what + " is '" + text +
            cv::format("'; it must be a %snumber from %.10g to %.10g", whole ? "whole " : "", low, high));
    return value;
}

void printHelp(const std::string& usage, const std::vector<Option>& options)
{
    std::cout << "Usage: " << usage << "\n\n";
    for (const Option& option : options)
    {
        const std::string name = option.name, value = option.value ? option.value : "";
        std::cout << cv::format("  %s--%-*s%s\n", name == "output" ? "-o, " : "", name == "output" ? 18 : 22,
                                (name + ' ').append(value).c_str(), option.help);
    }
}

} // namespace

Options::Options(std::vector<std::string> words, const char* usage,
                 const std::vector<std::vector<Option>>& groups)
    : usage_(usage)
{
    std::vector<Option> options;
    for (const auto& group : groups)
        options.insert(options.end(), group.begin(), group.end());
    options.push_back({"help", nullptr, "show this text"});
    std::vector<option> table(options.size() + 1);
    const int firstCode = 256;
    for (size_t i = 0; i < options.size(); i++)
        table[i] = {options[i].name, options[i].value ? required_argument : no_argument, nullptr,
                    firstCode + int(i)};
    std::vector<char*> argv(words.size() + 1);
    std::transform(words.begin(), words.end(), argv.begin(), [](std::string& word) { return word.data(); });
    const bool hasOutput = std::any_of(options.begin(), options.end(),
                                       [](const Option& o) { return std::string(o.name) == "output"; });

    optind = 0;
    for (int code = 0; (code = getopt_long(int(words.size()), argv.data(), hasOutput ? ":ho:" : ":h",
                                           table.data(), nullptr)) != -1;)
    {
        const std::string word = argv[optind - 1];
        if (code == ':')
            throw UsageError(word + " needs a value");
        if (code == '?')
            throw UsageError("unknown option '" + word + "'; see `bioflow " + words[0] + " --help`");
        values_[code == 'o'   ? "output"
                : code == 'h' ? "help"
                              : options[code - firstCode].name] = optarg ? optarg : "";
    }
    inputs_.assign(argv.begin() + optind, argv.end() - 1);
    if (has("help"))
    {
        printHelp(usage_, options);
        throw HelpShown();
    }
}

std::string Options::text(const std::string& name, const std::string& fallback) const
{
    return has(name) ? values_.at(name) : fallback;
}

std::string Options::required(const std::string& name) const
{
    if (text(name).empty())
        throw UsageError("--" + name + " is required\nUsage: " + usage_);
    return text(name);
}

std::vector<std::string> Options::list(const std::string& name, const std::string& fallback) const
{
    std::vector<std::string> items = split(text(name, fallback), ',');
    if (has(name) && items.empty())
        throw UsageError("--" + name + " is empty");
    return items;
}

double Options::number(const std::string& name, double fallback, double low, double high) const
{
    return has(name) ? parseNumber("--" + name, text(name), low, high, false) : fallback;
}

int Options::integer(const std::string& name, int fallback, int low, int high) const
{
    return has(name) ? parseInteger("--" + name, text(name), low, high) : fallback;
}

cv::Size Options::size(const std::string& name, cv::Size fallback) const
{
    if (!has(name))
        return fallback;
    const std::vector<std::string> sides = split(text(name), 'x');
    if (sides.size() != 2)
        throw UsageError("--" + name + " is '" + text(name) + "'; it must be like 640x480");
    return {parseInteger("the width", sides[0], 1, 16384), parseInteger("the height", sides[1], 1, 16384)};
}

const std::vector<std::string>& Options::inputs(size_t fewest, size_t most) const
{
    if (inputs_.size() < fewest || inputs_.size() > most)
        throw UsageError(
            (inputs_.size() < fewest ? "an input is missing" : "unexpected '" + inputs_[most] + "'") +
            "\nUsage: " + usage_);
    return inputs_;
}

std::vector<std::string> split(const std::string& text, char separator)
{
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);)
        parts.push_back(part);
    return parts;
}

int parseInteger(const std::string& what, const std::string& text, int low, int high)
{
    return int(parseNumber(what, text, low, high, true));
}

} // namespace cli
