// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_SUMMARY_FILE_HPP
#define OPENCV_BIOFLOW_OUTPUT_SUMMARY_FILE_HPP

#include "field_files.hpp"

namespace cli {

//! summary.csv. Unlike all other files it grows under its own name, a whole row at a time, so that it can be
//! followed.
class SummaryFile
{
public:
    SummaryFile(fs::path path, int firstField) : path_(std::move(path)), next_(firstField) {}

    //! It reads the field's flow, camera and moving mask.
    static std::string rowOf(const Field& field);
    //! Keeps the whole rows that an interrupted run has left. Gives the first field without one.
    int resume();
    //! The fields come in order. Those that have a row are passed over.
    void add(const Field& field);

private:
    const fs::path path_;
    int next_;
    std::string kept_;
    std::ofstream file_;
};

} // namespace cli

#endif
