// SPDX-License-Identifier: Apache-2.0

#include "frame_names.hpp"
#include "../files/files.hpp"

#include <iostream>
#include <map>
#include <set>

namespace cli {

namespace {

const char DIGITS[] = "0123456789";
const char OVERRIDE[] = "--assume-series takes them in the order of their names";

std::string quotedName(const fs::path& file)
{
    return "'" + file.filename().string() + "'";
}

//! A file's name without its extension, as words with numbers between them.
struct FrameName
{
    struct Number
    {
        bool negative;
        std::string whole, fraction;
    };

    explicit FrameName(fs::path file) : path(std::move(file))
    {
        const std::string stem = path.stem().string();
        const auto digitsAt = [&](size_t at) {
            return stem.substr(at, stem.find_first_not_of(DIGITS, at) - at);
        };
        for (size_t at = 0; at < stem.size();)
        {
            Number number{false, digitsAt(at), ""};
            if (number.whole.empty())
            {
                words.back() += char(std::tolower(uchar(stem[at++])));
                continue;
            }
            number.negative =
                at > 0 && stem[at - 1] == '-' && (at == 1 || stem[at - 2] == '_' || stem[at - 2] == '=');
            words.back().resize(words.back().size() - size_t(number.negative));
            at += number.whole.size();
            if (at < stem.size() && stem[at] == '.' && !(number.fraction = digitsAt(at + 1)).empty())
                at += 1 + number.fraction.size();
            numbers.push_back(number);
            words.emplace_back();
        }
    }

    //! With # for each number, so that frame2 and Frame10 are alike.
    std::string pattern() const
    {
        std::string text = words[0];
        for (size_t i = 1; i < words.size(); i++)
            text += '#' + words[i];
        return text;
    }

    //! The letters directly before a number, or before one separator.
    std::string labelOf(size_t number) const
    {
        const std::string word = words[number].substr(0, words[number].find_last_not_of("_-= ") + 1);
        return word.substr(word.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1);
    }

    //! Sorts as the names should. A point starts decimals, or else a second counter.
    std::string key(bool hasDecimals) const
    {
        const size_t width = 40;
        std::string text = words[0];
        for (size_t i = 0; i < numbers.size(); i++)
        {
            const auto padding = [&](const std::string& part) {
                return std::string(width - std::min(part.size(), width), '0');
            };
            const Number& n = numbers[i];
            std::string digits =
                padding(n.whole) + n.whole +
                (hasDecimals ? n.fraction + padding(n.fraction) : padding(n.fraction) + n.fraction);
            for (char& digit : digits)
                digit = n.negative ? char('9' - (digit - '0')) : digit;
            text += (n.negative ? '0' : '1') + digits + words[i + 1];
        }
        return text;
    }

    fs::path path;
    std::vector<std::string> words = {""}; //!< one more than there are numbers
    std::vector<Number> numbers;
};

using Names = std::vector<FrameName>;

void sortNames(Names& names)
{
    // Decimals end in a zero only where all are as long. So 1.9 and 1.10 are a counter.
    std::set<size_t> lengths;
    bool endsInZero = false;
    for (const FrameName& name : names)
        for (const FrameName::Number& number : name.numbers)
            if (!number.fraction.empty())
            {
                lengths.insert(number.fraction.size());
                endsInZero = endsInZero || (number.fraction.size() > 1 && number.fraction.back() == '0');
            }
    std::multimap<std::pair<std::string, fs::path>, FrameName> sorted;
    for (FrameName& name : names)
        sorted.emplace(std::pair(name.key(!endsInZero || lengths.size() == 1), name.path), name);
    names.clear();
    for (auto& entry : sorted)
        names.push_back(std::move(entry.second));
}

//! Browsers and file managers save a second "name" as "name (1)". It may be a copy, or another frame.
void refuseSecondNames(const Names& names)
{
    std::set<fs::path> paths;
    for (const FrameName& name : names)
        paths.insert(name.path);
    int copies = 0;
    for (const FrameName& name : names)
    {
        const std::string stem = name.path.stem().string(), start = stem.substr(0, stem.rfind('('));
        if (name.numbers.empty() || name.words.back() != ")" || start == stem)
            continue;
        const fs::path first = name.path.parent_path() / (start.substr(0, start.find_last_not_of(' ') + 1) +
                                                          name.path.extension().string());
        // One true copy is a stray.
        if (paths.count(first) && (copies++ > 0 || hashFile(first) != hashFile(name.path)))
            throw FileError(name.path.parent_path(),
                            "the order of " + quotedName(first) + " and " + quotedName(name.path) +
                                " is unclear; rename or remove one, or list the frames in their order");
    }
}

//! Beside numbered frames, an image is a stray if it has no number, or if it is named like no other while
//! most are named alike.
void dropStrays(Names& names)
{
    std::map<std::string, size_t> counts;
    size_t most = 0, numbered = 0;
    for (const FrameName& name : names)
    {
        most = std::max(most, ++counts[name.pattern()]);
        numbered += size_t(!name.numbers.empty());
    }
    const bool hasMajority = most >= 2 && 2 * most > names.size();
    const auto strays = std::stable_partition(names.begin(), names.end(), [&](const FrameName& name) {
        return numbered < 2 || (!name.numbers.empty() && !(hasMajority && counts[name.pattern()] == 1));
    });
    if (strays != names.end())
        std::cerr << "Skipping " << names.end() - strays
                  << " of the images for names unlike the frames', such as '" << strays->path.string()
                  << "'\n";
    names.erase(strays, names.end());
}

//! Keeps one of several series that run side by side. The names of a series have the same words, and the same
//! numbers behind the given labels. Series are side by side if their other numbers are mostly the same.
void chooseSeries(Names& names, const std::set<std::string>& labels, bool byWords, const std::string& option,
                  std::optional<int>& chosen)
{
    struct Series
    {
        Names names;
        std::set<std::string> times;
    };
    std::map<std::pair<std::string, std::vector<double>>, Series> all;
    for (const FrameName& name : names)
    {
        std::vector<double> labelled;
        std::string time;
        for (size_t i = 0; i < name.numbers.size(); i++)
            if (labels.count(name.labelOf(i)))
                labelled.push_back(std::strtod(name.numbers[i].whole.c_str(), nullptr));
            else
                time += name.numbers[i].whole + '.' + name.numbers[i].fraction + ' ';
        Series& series = all[{byWords ? name.pattern() : "", labelled}];
        series.names.push_back(name);
        series.times.insert(time);
    }
    if (all.size() < 2)
        return;
    const Series &first = all.begin()->second, &second = std::next(all.begin())->second;
    const auto shared =
        size_t(std::count_if(first.times.begin(), first.times.end(),
                             [&](const std::string& time) { return second.times.count(time); }));
    if (shared < (first.times.size() == second.times.size() ? 2 : 3) ||
        2 * shared <= std::max(first.times.size(), second.times.size()))
        return;
    if (!chosen || size_t(*chosen) >= all.size())
        throw UsageError(cv::format("the names in '%s' form %zu series, such as ",
                                    first.names[0].path.parent_path().string().c_str(), all.size()) +
                         quotedName(first.names[0].path) + " and " + quotedName(second.names[0].path) +
                         "; choose with " + option + " N, counted from 0, or " + OVERRIDE);
    names = std::next(all.begin(), *chosen)->second.names;
    chosen.reset();
}

//! A camera counts up to 9999, and goes on with 0001 or 0000.
void refuseWrappedCounter(const Names& names)
{
    const FrameName &first = names.front(), &last = names.back();
    if (first.numbers.empty() || first.pattern() != last.pattern())
        return;
    const auto valueOf = [](const FrameName& name) {
        return name.numbers.empty() ? 0 : std::strtod(name.numbers.back().whole.c_str(), nullptr);
    };
    const size_t width = last.numbers.back().whole.size();
    const double turn = std::pow(10., double(width)), near = std::min(turn / 100, 10.);
    if (width < 2 || first.numbers.back().whole.size() != width || valueOf(first) > near ||
        valueOf(last) < turn - 1 - near)
        return;
    for (size_t i = 1; i < names.size() && names.size() > 2; i++)
        if (valueOf(names[i]) - valueOf(names[i - 1]) >
                std::max(turn / 10, 4 * turn / double(names.size())) ||
            valueOf(names[i]) - valueOf(names[i - 1]) > 0.6 * turn)
            throw FileError(first.path.parent_path(),
                            "the counter may have started again between " + quotedName(last.path) + " and " +
                                quotedName(first.path) + "; list the frames in their order, or " + OVERRIDE);
}

} // namespace

std::vector<fs::path> framesAmong(std::vector<fs::path> images, PlaneChoice& choice)
{
    Names names(images.begin(), images.end());
    sortNames(names);
    if (!choice.assumesSeries)
        refuseSecondNames(names);
    dropStrays(names);
    if (!choice.assumesSeries && !names.empty())
    {
        chooseSeries(names, {"c", "ch", "chan", "channel", "w"}, true, "--channel", choice.channel);
        chooseSeries(names, {"z", "slice"}, false, "--slice", choice.slice);
        refuseWrappedCounter(names);
    }
    images.clear();
    for (const FrameName& name : names)
        images.push_back(name.path);
    return images;
}

std::optional<std::vector<fs::path>> filesOfPattern(const fs::path& pattern)
{
    const std::string name = pattern.filename().string();
    const size_t percent = name.rfind('%'), end = name.find_first_not_of(DIGITS, percent + 1);
    std::error_code ignored;
    if (percent == std::string::npos || end == std::string::npos || name[end] != 'd' ||
        fs::exists(pattern, ignored))
        return std::nullopt;
    const std::string before = name.substr(0, percent), after = name.substr(end + 1);
    const size_t width = std::strtoul(name.c_str() + percent + 1, nullptr, 10);
    std::vector<fs::path> files;
    for (const fs::path& entry : listFolder(pattern.has_parent_path() ? pattern.parent_path() : "."))
    {
        const std::string own = entry.filename().string();
        if (own.size() <= before.size() + after.size())
            continue;
        const std::string digits = own.substr(before.size(), own.size() - before.size() - after.size());
        const bool fits =
            digits.size() == std::max<size_t>(width, 1) || (digits.size() > width && digits[0] != '0');
        if (fits && digits.find_first_not_of(DIGITS) == std::string::npos && own.rfind(before, 0) == 0 &&
            own.substr(own.size() - after.size()) == after)
            files.push_back(pattern.parent_path() / own);
    }
    if (files.empty())
        throw FileError(pattern, "no file matches this pattern");
    return files;
}

} // namespace cli
