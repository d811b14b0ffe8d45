// SPDX-License-Identifier: Apache-2.0

#include "options.hpp"
#include "../../common/resources.hpp"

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

//! For programs that drive the command: a line with the name, the placeholder and the help, between tabs.
void printTable(const std::vector<Option>& options)
{
    for (const Option& option : options)
        std::cout << option.name << '\t' << (option.value ? option.value : "") << '\t' << option.help << '\n';
}

} // namespace

Options::Options(std::vector<std::string> arguments, const char* usage,
                 const std::vector<std::vector<Option>>& groups)
    : usage_(usage)
{
    std::vector<Option> options;
    for (const auto& group : groups)
        options.insert(options.end(), group.begin(), group.end());
    options.push_back({"help", nullptr, "show this text"});
    options.push_back(
        {"list-options", nullptr, "print these options with tabs between the columns, for programs"});
    parse(arguments, options);
    if (has("help"))
        printHelp(usage_, options);
    else if (has("list-options"))
        printTable(options);
    if (has("help") || has("list-options"))
        throw HelpShown();
}

void Options::parse(std::vector<std::string>& arguments, const std::vector<Option>& options)
{
    const int input = 1, firstLong = 256;
    std::vector<option> table;
    // The dash keeps the inputs in their places, and the colon tells a missing value from an unknown option.
    std::string letters = "-:h";
    for (const Option& known : options)
    {
        table.push_back({known.name, known.value ? required_argument : no_argument, nullptr,
                         firstLong + int(table.size())});
        letters += known.name == std::string("output") ? "o:" : "";
    }
    table.push_back({});
    std::vector<char*> words;
    words.reserve(arguments.size());
    for (std::string& argument : arguments)
        words.push_back(argument.data());
    optind = 0;
    for (int next = 1, code = 0;
         (code = getopt_long(int(words.size()), words.data(), letters.c_str(), table.data(), nullptr)) != -1;
         next = optind)
        if (code == '?')
            throw UsageError("unknown option '" + arguments[next] + "'; see `bioflow " + arguments[0] +
                             " --help`");
        else if (code == ':')
            throw UsageError(arguments[next] + " needs a value");
        else if (code == input)
            inputs_.emplace_back(optarg);
        else
            values_[code == 'o'   ? "output"
                    : code == 'h' ? "help"
                                  : options[code - firstLong].name] = optarg ? optarg : "";
    inputs_.insert(inputs_.end(), arguments.begin() + optind, arguments.end());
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
    return givenInteger(name, low, high).value_or(fallback);
}

std::optional<int> Options::givenInteger(const std::string& name, int low, int high) const
{
    return has(name) ? std::optional(parseInteger("--" + name, text(name), low, high)) : std::nullopt;
}

cv::Size Options::size(const std::string& name, cv::Size fallback) const
{
    if (!has(name))
        return fallback;
    const std::vector<std::string> sides = split(text(name), 'x');
    if (sides.size() != 2)
        throw UsageError("--" + name + " is '" + text(name) + "'; it must be like 640x480");
    const cv::Size given(parseInteger("the width", sides[0], 1, 16384),
                         parseInteger("the height", sides[1], 1, 16384));
    if (given.area() > 64000000)
        throw UsageError("--" + name + " is '" + text(name) + "'; the limit is 64 megapixels");
    return given;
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

void requireMemory(double bytes, const std::string& purpose)
{
    if (const auto available = double(availableMemory()); bytes > available)
        throw UsageError(purpose + cv::format(" would need %.1f GB of memory, and there are %.1f",
                                              bytes / 1e9, available / 1e9));
}

} // namespace cli
