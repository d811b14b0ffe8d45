// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_IO_GAPS_HPP
#define OPENCV_BIOFLOW_IO_GAPS_HPP

#include <cstdint>
#include <istream>
#include <optional>

namespace cli {

struct Gap
{
    uint64_t offset;
    int64_t framesBefore; //!< the last of them may reach into it
};

/** Finds the first place in an AVI or Matroska file where the chain of chunks breaks.

FFmpeg goes on behind such a place without an error, so every later frame would get the wrong number.
*/
std::optional<Gap> findGap(std::istream& file);

} // namespace cli

#endif
