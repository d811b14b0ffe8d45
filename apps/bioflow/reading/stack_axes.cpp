// SPDX-License-Identifier: Apache-2.0

#include "stack_axes.hpp"
#include "../support/notices.hpp"

#include <map>
#include <set>

namespace cli {

namespace {

const char* const AXIS_NAMES[] = {"channel", "slice", "time"};

} // namespace

int64 StackAxes::planeAt(const std::array<int64, AXES>& position) const
{
    return position[order[0]] + sizes[order[0]] * (position[order[1]] + sizes[order[1]] * position[order[2]]);
}

std::array<int64, StackAxes::AXES> StackAxes::positionOf(int64 plane) const
{
    std::array<int64, AXES> position = {};
    for (const Axis axis : order)
    {
        position[axis] = plane % sizes[axis];
        plane /= sizes[axis];
    }
    return position;
}

std::string StackAxes::text() const
{
    std::string words;
    for (const Axis axis : {TIME, SLICE, CHANNEL})
        words += (axis == TIME ? "" : " x ") + std::to_string(sizes[axis]) + " " + AXIS_NAMES[axis] +
                 (sizes[axis] == 1 ? "" : "s");
    return words;
}

std::vector<int64> pagesInTime(const StackAxes& axes, const PlaneChoice& choice, int64 most,
                               const fs::path& path)
{
    // The planes that this file holds. Those of an OME set may be one channel of several.
    std::vector<std::pair<std::array<int64, StackAxes::AXES>, int64>> held;
    std::set<int64> present[StackAxes::AXES];
    for (const StackAxes::Run& run : axes.runs)
        for (int64 i = 0; i < run.count && int64(held.size()) < most; i++)
        {
            held.emplace_back(axes.positionOf(run.plane + i), run.page + i);
            for (const StackAxes::Axis axis : {StackAxes::CHANNEL, StackAxes::SLICE})
                present[axis].insert(held.back().first[axis]);
        }
    const std::optional<int> chosen[] = {choice.channel, choice.slice};
    // ImageJ calls the pages of a plain stack slices, and some writers channels.
    StackAxes::Axis time = StackAxes::TIME;
    if (axes.sizes[time] == 1 && !choice.slice && axes.sizes[StackAxes::SLICE] > 1)
        time = StackAxes::SLICE;
    else if (axes.sizes[time] == 1 && !choice.channel && axes.sizes[StackAxes::SLICE] == 1)
        time = StackAxes::CHANNEL;
    std::string needed;
    for (const StackAxes::Axis axis : {StackAxes::CHANNEL, StackAxes::SLICE})
    {
        const std::string option = std::string("--") + AXIS_NAMES[axis];
        if (chosen[axis] && *chosen[axis] >= axes.sizes[axis])
            throw UsageError(cv::format("'%s' has %s, so %s must be below %lld", path.string().c_str(),
                                        axes.text().c_str(), option.c_str(),
                                        static_cast<long long>(axes.sizes[axis])));
        if (!chosen[axis] && axis != time && present[axis].size() > 1)
            needed += (needed.empty() ? "" : " and ") + option + " N";
    }
    if (!needed.empty())
        throw UsageError("'" + path.string() + "' has " + axes.text() + "; choose with " + needed +
                         ", counted from 0");

    std::map<int64, int64> byTime;
    for (const auto& [position, page] : held)
        if (position[0] == choice.channel.value_or(position[0]) &&
            position[1] == choice.slice.value_or(position[1]))
            byTime.emplace(position[time], page);
    std::vector<int64> pages;
    for (const auto& [when, page] : byTime)
    {
        if (when != byTime.begin()->first + int64(pages.size()))
            throw FileError(path, "it lacks the pages of some times between its first and its last");
        pages.push_back(page);
    }
    if (time != StackAxes::TIME && !axes.isImageJ && pages.size() > 1)
        notify("'" + path.string() + "' has " + axes.text() + ", so the flow leads from each " +
               AXIS_NAMES[time] + " to the next");
    return pages;
}

} // namespace cli
