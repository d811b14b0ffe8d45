// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_STACK_AXES_HPP
#define OPENCV_BIOFLOW_READING_STACK_AXES_HPP

// Which page of a TIFF stack shows which time, slice and channel, from the first page's description.

#include "../support/errors.hpp"
#include "tiff_tags.hpp"

#include <array>
#include <optional>
#include <vector>

namespace cli {

//! Counted from 0.
struct PlaneChoice
{
    std::optional<int> channel, slice;
    int interleaved = 1;        //!< channels that take turns, where the footage does not say so
    bool assumesSeries = false; //!< the frames are one series in time, whatever they look like
    bool isPaired = false;      //!< they are taken two by two, so none may slip
};

struct StackAxes
{
    enum Axis
    {
        CHANNEL,
        SLICE,
        TIME,
        AXES
    };
    //! Consecutive pages that hold consecutive planes.
    struct Run
    {
        int64 page, plane, count;
    };

    std::array<int64, AXES> sizes = {1, 1, 1};
    std::array<Axis, AXES> order = {CHANNEL, SLICE, TIME}; //!< the one that changes fastest comes first
    std::vector<Run> runs;
    bool isImageJ = false;
    bool hasMoreSeries = false;
    bool isStated = true; //!< by the file

    int64 planes() const { return sizes[CHANNEL] * sizes[SLICE] * sizes[TIME]; }
    int64 planeAt(const std::array<int64, AXES>& position) const;
    std::array<int64, AXES> positionOf(int64 plane) const;
    //! As in "4 times x 2 channels".
    std::string text() const;
};

//! Understands what ImageJ, OME-TIFF writers, tifffile, ScanImage and Zeiss's LSM state. Without any, each
//! page is a time. pages and samples (of a pixel) are the file's. Throws FileError for numbers that are
//! absurd.
StackAxes parseStackAxes(const TiffTags& tags, int64 pages, int samples, const fs::path& path);
//! The same for one description.
StackAxes parseStackAxes(const std::string& description, int64 pages, int samples, const fs::path& path);

//! The pages of the chosen channel and slice in the order of time, and no more than most. They may lie beyond
//! the file's end. Throws UsageError without a choice that the axes need.
std::vector<int64> pagesInTime(const StackAxes& axes, const PlaneChoice& choice, int64 most,
                               const fs::path& path);

} // namespace cli

#endif
