// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_POINTS_FILE_HPP
#define OPENCV_BIOFLOW_FILES_POINTS_FILE_HPP

#include "files.hpp"

namespace cli {

struct ListedPoint
{
    cv::Point2f place;
    int frame;
    int line; //!< of the file, from 1
};

//! A CSV file with the columns x and y, and perhaps frame, as a spreadsheet of any country saves it.
std::vector<ListedPoint> readPoints(const fs::path& path);

} // namespace cli

#endif
