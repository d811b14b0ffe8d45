// SPDX-License-Identifier: Apache-2.0

#include "lanes.hpp"

namespace cli {

std::optional<Batch> Lanes::take(int model)
{
    std::deque<Batch>& lane = lanes_[model];
    if (lane.empty())
        return std::nullopt;
    Batch batch = std::move(lane.front());
    lane.pop_front();
    return batch;
}

bool Lanes::split(int model, int fewestFields)
{
    CV_Assert(lanes_[model].empty());
    const auto longest = std::max_element(lanes_.begin(), lanes_.end(),
                                          [](const auto& a, const auto& b) { return a.size() < b.size(); });
    if (longest->empty() || int64(longest->size()) * longest->front().fields() < fewestFields)
        return false;
    // The earlier part is the shorter: its model then has time to encode the later part's pictures.
    const auto later = longest->begin() + ptrdiff_t(longest->size()) * 45 / 100;
    lanes_[model].assign(std::make_move_iterator(later), std::make_move_iterator(longest->end()));
    longest->erase(later, longest->end());
    if (longest - lanes_.begin() == open_)
        open_ = model;
    return true;
}

int Lanes::occupied() const
{
    return int(std::count_if(lanes_.begin(), lanes_.end(), [](const auto& lane) { return !lane.empty(); }));
}

} // namespace cli
