// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_LANES_HPP
#define OPENCV_BIOFLOW_JOB_LANES_HPP

#include "batch.hpp"

#include <deque>
#include <optional>

namespace cli {

//! The batches that wait for each model. A model that starts in a new place wastes a field, so each keeps to
//! consecutive batches for as long as it can.
class Lanes
{
public:
    explicit Lanes(int models) : lanes_(models) {}

    //! The batch follows the last that was added.
    void add(Batch batch) { lanes_[open_].push_back(std::move(batch)); }
    std::optional<Batch> take(int model);
    //! Gives an idle model the later part of the longest lane, if that has at least so many fields.
    bool split(int model, int fewestFields);
    int occupied() const;

private:
    std::vector<std::deque<Batch>> lanes_;
    int open_ = 0; //!< the lane that new batches join
};

} // namespace cli

#endif
