// SPDX-License-Identifier: Apache-2.0

#include "numbered_name.hpp"

#include <cstring>
#include <regex>

namespace cli {

NumberedName::NumberedName(fs::path file, bool hasDecimals) : path(std::move(file))
{
    // A date like 30012024 is no counter.
    static const std::regex dayFirst("(^|\\D)(?!(?:19|20)\\d\\d[01])(0[1-9]|[12]\\d|3[01])(0[1-9]|[12]\\d|3["
                                     "01])((?:19|20)\\d\\d)(?=(\\d{4}|\\d{6})?(\\D|$))");
    const std::string stem = std::regex_replace(path.stem().string(), dayFirst, "$1$2-$3-$4");
    for (size_t at = 0, length = 0; at < stem.size(); at += std::max<size_t>(length, 1))
    {
        const char* start = stem.c_str() + at;
        if ((length = std::strspn(start, "0123456789")) == 0)
        {
            words.back() += char(std::tolower(uchar(*start)));
            continue;
        }
        const size_t fraction = start[length] == '.' ? std::strspn(start + length + 1, "0123456789") : 0;
        const char* behind = start + length + 1 + fraction;
        if (hasDecimals && fraction > 0 && words.back() != "." &&
            !(behind[0] == '.' && std::isdigit(uchar(behind[1]))))
            length += 1 + fraction;
        const bool negative = at > 0 && start[-1] == '-' && (at == 1 || start[-2] == '_' || start[-2] == '=');
        words.back().resize(words.back().size() - size_t(negative));
        values.push_back(std::strtold(digits.emplace_back(start, length).c_str(), nullptr) *
                         (negative ? -1 : 1));
        words.emplace_back();
    }
}

std::string NumberedName::labelOf(size_t number) const
{
    const std::string word = words[number].substr(0, words[number].find_last_not_of("_-= ") + 1);
    return word.substr(word.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1);
}

std::optional<long double> NumberedName::timeIn(size_t first, size_t last) const
{
    static const std::regex joint("[-_.:, ]*(t|h|m|s|at)?[-_ ]*"),
        stamp("((?:19|20)\\d\\d) ?(0[1-9]|1[012])(?: ?([0-3]\\d)(?: ?([012]\\d)(?: ?([0-5]\\d)(?: "
              "?([0-5]\\d)[ .]?(\\d*))?)?)?)?"),
        clock("()()()([012]\\d) ([0-5]\\d) ([0-5]\\d)[ .]?(\\d*)"), epoch("(1\\d{9}) (\\d{3}|\\d{6}|\\d{9})");
    std::string text;
    for (size_t i = last + 1; i-- > 0 && (i == last || std::regex_match(words[i + 1], joint));)
    {
        text.insert(0, (digits[i].size() == 1 ? "0" : "") + digits[i] + (i < last ? " " : ""));
        std::smatch parts;
        const auto part = [&](int index) { return std::atoi(parts.str(index).c_str()); };
        if (i <= first && std::regex_match(text, parts, epoch))
            return std::stold(parts.str(1) + "." + parts.str(2));
        if (i > first || !(std::regex_match(text, parts, stamp) || std::regex_match(text, parts, clock)))
            continue;
        // A year that starts in March has its leap day last.
        const int year = part(1) - int(part(2) < 3), month = (part(2) + 9) % 12,
                  days = part(1) > 0 ? 365 * year + year / 4 + (153 * month + 2) / 5 + part(3) : 0;
        return 86400.L * days + 3600 * part(4) + 60 * part(5) + part(6) + std::stold("0." + parts.str(7));
    }
    return std::nullopt;
}

} // namespace cli
