// SPDX-License-Identifier: Apache-2.0

#include "frame_names.hpp"
#include "../files/images.hpp"
#include "../support/notices.hpp"
#include "numbered_name.hpp"

#include <map>
#include <numeric>
#include <set>

namespace cli {

namespace {

using Names = std::vector<NumberedName>;
using Words = std::vector<std::string>;
using Places = std::vector<long double>;

const char DIGITS[] = "0123456789";
const std::string ADVICE = "list the frames in their order, as in `bioflow flow a.png b.png c.png`, or "
                           "--assume-series takes them in the order of their names";

[[noreturn]] void refuse(const NumberedName& one, const NumberedName& other, const std::string& cause)
{
    throw FileError(one.path.has_parent_path() ? one.path.parent_path() : ".",
                    one.quoted() + " and " + other.quoted() + " " + cause + "; " + ADVICE);
}

Names namesOf(const std::vector<fs::path>& files)
{
    // Decimals end in a zero only where all are as long. So 1.9 and 1.10 are two counters.
    std::set<size_t> lengths;
    bool endsInZero = false;
    Names names;
    for (const fs::path& file : files)
        for (const std::string& number : names.emplace_back(file, true).digits)
            if (const size_t point = number.find('.'); point != std::string::npos)
            {
                lengths.insert(number.size() - point);
                endsInZero = endsInZero || (number.size() - point > 2 && number.back() == '0');
            }
    for (size_t i = 0; i < names.size() && endsInZero && lengths.size() > 1; i++)
        names[i] = NumberedName(files[i], false);
    return names;
}

//! The places of the numbers that differ among names with the same words.
std::vector<size_t> varyingNumbers(const Names& names)
{
    std::vector<size_t> places;
    for (size_t i = 0; i < names[0].values.size(); i++)
        if (std::any_of(names.begin(), names.end(), [&](const NumberedName& name) {
                return name.words == names[0].words && name.values[i] != names[0].values[i];
            }))
            places.push_back(i);
    return places;
}

//! Recorders leave the counter out of a first part's name. Browsers do so too, but there it may be a copy.
void numberFirstPart(Names& names)
{
    const NumberedName part = *std::max_element(names.begin(), names.end(), [](const auto& a, const auto& b) {
        return a.values.size() < b.values.size();
    });
    const std::string text = part.path.filename().string();
    const size_t end = part.path.stem().string().find_last_of(DIGITS) + 1,
                 start = text.find_last_not_of("-_ (", text.find_last_not_of(DIGITS, end - 1)) + 1;
    for (NumberedName& name : names)
        if (end > 0 &&
            name.path.filename() == text.substr(0, start) + text.substr(end + size_t(text[end] == ')')))
        {
            if (!isTiff(name.path) || text[end] == ')')
                refuse(name, part, "are in no certain order");
            name.words = part.words;
            name.digits.emplace_back("0");
            name.values.push_back(0);
        }
}

//! Beside numbered frames, an image is a stray if it has no number, or if it is named like no other while
//! most are named alike.
void dropStrays(Names& names)
{
    std::map<Words, size_t> counts;
    size_t most = 0, numbered = 0;
    for (const NumberedName& name : names)
    {
        most = std::max(most, ++counts[name.words]);
        numbered += size_t(!name.values.empty());
    }
    const bool hasMajority = most >= 2 && 2 * most > names.size();
    const auto strays = std::stable_partition(names.begin(), names.end(), [&](const NumberedName& name) {
        return numbered < 2 || (!name.values.empty() && !(hasMajority && counts[name.words] == 1));
    });
    if (strays != names.end())
        notify("Skipping " + std::to_string(names.end() - strays) +
               " of the images for names unlike the frames', such as '" + strays->path.string() + "'");
    names.erase(strays, names.end());
}

//! Keeps one of the series that differ in their words, or in a number behind one of the labels.
void chooseSeries(Names& names, const std::set<std::string>& labels, const std::string& option,
                  std::optional<int>& chosen)
{
    std::set<fs::path> stems;
    for (const NumberedName& name : names)
        stems.insert(name.path.stem());
    const bool hasOtherCounter = varyingNumbers(names).size() > 1;
    std::map<std::tuple<Words, Places, std::string>, Names> all;
    for (const NumberedName& name : names)
    {
        Places labelled;
        for (size_t i = 0; i < name.values.size(); i++)
            if (hasOtherCounter && labels.count(name.labelOf(i)))
                labelled.push_back(name.values[i]);
        all[{name.words, labelled, stems.size() < names.size() ? lowerExtension(name.path) : ""}].push_back(
            name);
    }
    if (all.size() < 2)
        return;
    const Names &first = all.begin()->second, &second = std::next(all.begin())->second;
    if (first.size() < 2)
        refuse(first[0], second[0], "differ in more than a counter, so their order is unclear");
    if (!chosen || size_t(*chosen) >= all.size())
        throw UsageError(cv::format("the names in '%s' form %zu series, such as ",
                                    first[0].path.parent_path().string().c_str(), all.size()) +
                         first[0].quoted() + " and " + second[0].quoted() + "; choose one with " + option +
                         " N, counted from 0, or " + ADVICE);
    names = std::next(all.begin(), *chosen)->second;
    chosen.reset();
}

//! Whether a letter a or b, or a second number with two values, tells the pulses of each pair apart. If so,
//! it puts them in their order.
bool arePulses(Names& names)
{
    const std::vector<size_t> varying = varyingNumbers(names);
    std::set<Words> lettered, folded;
    std::set<long double> numbered;
    for (NumberedName name : names)
    {
        lettered.insert(name.words);
        for (std::string& word : name.words)
            std::replace(word.begin(), word.end(), 'b', 'a');
        folded.insert(name.words);
        numbered.insert(varying.size() == 2 && varying[1] < name.values.size() ? name.values[varying[1]] : 0);
    }
    if (folded.size() > 1 || lettered.size() * numbered.size() != 2)
        return false;
    std::stable_sort(names.begin(), names.end(),
                     [](const auto& a, const auto& b) { return a.values < b.values; });
    for (size_t i = 0; i + 1 < names.size() && !varying.empty(); i += 2)
        if (names[i].values[varying[0]] != names[i + 1].values[varying[0]])
            refuse(names[i], names[i + 1], "are no pair, so a pulse is missing");
    return true;
}

//! The counter or the time of each name. Several numbers are one counter if they rise together.
Places placesOf(const Names& names)
{
    const std::vector<size_t> varying = varyingNumbers(names);
    Places times, counters;
    bool isCertain = false;
    for (size_t i = 0; i < names.size() && !varying.empty(); i++)
        if (const std::optional<long double> time = names[i].timeIn(varying.front(), varying.back()))
        {
            // 01-02-24 may be a date with its year last, unless some name cannot be.
            const auto seconds = int64(times.emplace_back(*time)), minute = seconds / 60 % 60;
            isCertain = isCertain || seconds < 3600 || seconds >= 86400 || minute == 0 || minute > 31 ||
                        seconds % 60 > 39;
        }
    for (size_t i = 0; i < names.size() && !(isCertain && times.size() == names.size()); i++)
    {
        const auto stalls = [&](size_t at) { return names[i].values[at] <= names[i - 1].values[at]; };
        if (i > 0 && (varying.empty() || std::any_of(varying.begin(), varying.end(), stalls)))
            refuse(names[i - 1], names[i],
                   "do not differ in just one counter or time, so their order is unclear");
        counters.push_back(varying.empty() ? 0 : names[i].values[varying[0]]);
    }
    return counters.empty() ? times : counters;
}

Places stepsOf(Places places)
{
    std::adjacent_difference(places.begin(), places.end(), places.begin());
    return {places.begin() + 1, places.end()};
}

void checkGaps(const Names& names)
{
    const Places places = placesOf(names), steps = stepsOf(places);
    const std::multiset<long double> sorted(steps.begin(), steps.end());
    const long double usual = *std::next(sorted.begin(), ptrdiff_t(steps.size() - 1) / 2),
                      widest = *sorted.rbegin();
    // A counter starts again after its nines, and a clock at midnight.
    for (const long double turn : {1e2L, 1e3L, 1e4L, 1e5L, 1e6L, 2400.L, 240000.L, 86400.L})
        if (places.back() < turn &&
            widest > std::max(turn / 10, 20 * (turn - places.back() + places.front())))
            refuse(names.back(), names.front(),
                   "may follow each other, as a counter or a clock starts again");
    const auto isGap = [&](long double step) { return step > 1.5 * usual; };
    const auto first = size_t(std::find_if(steps.begin(), steps.end(), isGap) - steps.begin());
    if (first < steps.size())
        notify("Frames may be missing between " + names[first].quoted() + " and " +
               names[first + 1].quoted() +
               ". Gaps in the numbers: " + std::to_string(std::count_if(steps.begin(), steps.end(), isGap)));
}

//! The frames of a pair are neighbours. Between pairs, a counter skips whole pairs, or always as much.
void checkPairs(const Names& names)
{
    const Places steps = stepsOf(placesOf(names));
    const long double least = *std::min_element(steps.begin(), steps.end());
    std::set<long double> between;
    for (size_t i = 1; i < steps.size(); i += 2)
        between.insert(steps[i]);
    for (size_t i = 0; i < steps.size(); i++)
        if (i % 2 == 0 ? steps[i] > 1.5 * least
                       : least == 1 && int64(steps[i]) % 2 == 0 && (between.size() > 1 || steps.size() < 5))
            refuse(names[i], names[i + 1], "have a gap between them, which would pair the wrong frames");
}

} // namespace

std::vector<fs::path> framesAmong(const std::vector<fs::path>& images, PlaneChoice& choice)
{
    Names names = namesOf(images);
    if (!choice.assumesSeries)
        numberFirstPart(names);
    std::sort(names.begin(), names.end());
    dropStrays(names);
    if (!choice.assumesSeries && !(choice.isPaired && !choice.channel && arePulses(names)))
    {
        chooseSeries(names, {"c", "ch", "chan", "channel", "w"}, "--channel", choice.channel);
        chooseSeries(names, {"z", "slice"}, "--slice", choice.slice);
        if (names.size() > 1)
            (choice.isPaired ? checkPairs : checkGaps)(names);
    }
    std::vector<fs::path> frames;
    for (const NumberedName& name : names)
        frames.push_back(name.path);
    return frames;
}

void checkListedPairs(const std::vector<fs::path>& images)
{
    const Names names = namesOf(images);
    const auto breaksCount = [](const NumberedName& a, const NumberedName& b) {
        return a.words != b.words || a.values >= b.values;
    };
    if (std::adjacent_find(names.begin(), names.end(), breaksCount) == names.end() &&
        varyingNumbers(names).size() == 1)
        checkPairs(names);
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
    const int width = std::atoi(name.c_str() + percent + 1);
    std::vector<fs::path> files;
    for (const fs::path& entry : listFolder(pattern.has_parent_path() ? pattern.parent_path() : "."))
    {
        const std::string own = entry.filename().string();
        const long long number = std::abs(std::atoll(own.c_str() + std::min(percent, own.size())));
        if (own == cv::format("%s%0*lld%s", before.c_str(), std::clamp(width, 0, 255), number, after.c_str()))
            files.push_back(pattern.parent_path() / own);
    }
    if (files.empty())
        throw FileError(pattern, "no file matches this pattern");
    return files;
}

} // namespace cli
