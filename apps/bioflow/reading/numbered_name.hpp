// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_NUMBERED_NAME_HPP
#define OPENCV_BIOFLOW_READING_NUMBERED_NAME_HPP

#include "../support/errors.hpp"

#include <optional>
#include <vector>

namespace cli {

//! A file's name without its extension, as words with numbers between them.
struct NumberedName
{
    //! Without hasDecimals, a point starts a second counter.
    NumberedName(fs::path file, bool hasDecimals);

    //! The letters directly before a number, or before one separator.
    std::string labelOf(size_t number) const;
    //! In seconds, if these numbers are the end of a date that starts with its year, or of a time of day.
    std::optional<long double> timeIn(size_t first, size_t last) const;
    std::string quoted() const { return "'" + path.filename().string() + "'"; }
    bool operator<(const NumberedName& other) const
    {
        return std::tie(words[0], values, words, path) <
               std::tie(other.words[0], other.values, other.words, other.path);
    }

    fs::path path;
    std::vector<std::string> words = {""}; //!< in lower case; one more than there are numbers
    std::vector<std::string> digits;       //!< of each number, as they are written
    std::vector<long double> values;
};

} // namespace cli

#endif
