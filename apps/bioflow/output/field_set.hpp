// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_FIELD_SET_HPP
#define OPENCV_BIOFLOW_OUTPUT_FIELD_SET_HPP

#include <opencv2/core.hpp>

#include <map>

namespace cli {

//! A set of field numbers, kept as ranges. An end of INT_MAX stands for all that follow.
class FieldSet
{
public:
    FieldSet() = default;
    //! From a text like "0:10 20:". A word that is no range is left out.
    explicit FieldSet(const std::string& text);

    void add(cv::Range fields);
    void remove(cv::Range fields);
    bool contains(int field) const;
    std::string text() const;

private:
    std::map<int, int> ends_; //!< by their starts; no two ranges touch
};

} // namespace cli

#endif
