// SPDX-License-Identifier: Apache-2.0

#include "options.hpp"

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

//! Splits --name=value and -ovalue. The name is empty for an unknown letter.
std::pair<std::string, std::optional<std::string>> nameAndValue(const std::string& word)
{
    if (word[1] != '-')
        return {word[1] == 'o'   ? "output"
                : word[1] == 'h' ? "help"
                                 : "",
                word.size() > 2 ? std::optional(word.substr(2)) : std::nullopt};
    const size_t equals = word.find('=');
    if (equals == std::string::npos)
        return {word.substr(2), std::nullopt};
    return {word.substr(2, equals - 2), word.substr(equals + 1)};
}

//! As with getopt_long, the start of a name will do if no other name has it. Null if there is no such option.
const Option* findOption(const std::vector<Option>& options, const std::string& name)
{
    std::vector<const Option*> matches;
    for (const Option& option : options)
        if (option.name == name)
            return &option;
        else if (!name.empty() && std::string_view(option.name).substr(0, name.size()) == name)
            matches.push_back(&option);
    return matches.size() == 1 ? matches[0] : nullptr;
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
    for (size_t next = 1; next < arguments.size();)
    {
        const std::string& word = arguments[next++];
        if (word == "--")
        {
            inputs_.insert(inputs_.end(), arguments.begin() + std::ptrdiff_t(next), arguments.end());
            break;
        }
        if (word.size() < 2 || word[0] != '-')
        {
            inputs_.push_back(word);
            continue;
        }
        const auto [name, value] = nameAndValue(word);
        const Option* option = findOption(options, name);
        if (!option || (value && !option->value))
            throw UsageError("unknown option '" + word + "'; see `bioflow " + arguments[0] + " --help`");
        if (option->value && !value && next == arguments.size())
            throw UsageError(word + " needs a value");
        values_[option->name] = option->value && !value ? arguments[next++] : value.value_or("");
    }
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

} // namespace cli
