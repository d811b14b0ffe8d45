// SPDX-License-Identifier: Apache-2.0

#include "field_set.hpp"

#include <sstream>

namespace cli {

FieldSet::FieldSet(const std::string& text)
{
    std::istringstream words(text);
    for (std::string word; words >> word;)
    {
        std::istringstream range(word.back() == ':' ? word + std::to_string(INT_MAX) : word);
        char colon = 0;
        if (cv::Range fields; range >> fields.start >> colon >> fields.end && colon == ':')
            add(fields);
    }
}

void FieldSet::add(cv::Range fields)
{
    if (fields.start >= fields.end)
        return;
    auto next = ends_.upper_bound(fields.end);
    while (next != ends_.begin() && std::prev(next)->second >= fields.start)
    {
        fields = {std::min(fields.start, std::prev(next)->first),
                  std::max(fields.end, std::prev(next)->second)};
        next = ends_.erase(std::prev(next));
    }
    ends_.emplace(fields.start, fields.end);
}

void FieldSet::remove(cv::Range fields)
{
    FieldSet rest;
    for (const auto& [start, end] : ends_)
    {
        rest.add({start, std::min(end, fields.start)});
        rest.add({std::max(start, fields.end), end});
    }
    *this = rest;
}

bool FieldSet::contains(int field) const
{
    const auto next = ends_.upper_bound(field);
    return next != ends_.begin() && field < std::prev(next)->second;
}

std::string FieldSet::text() const
{
    std::string words;
    for (const auto& [start, end] : ends_)
        words += (words.empty() ? "" : " ") + std::to_string(start) + ":" +
                 (end < INT_MAX ? std::to_string(end) : "");
    return words;
}

} // namespace cli
