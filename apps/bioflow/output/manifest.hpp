// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_MANIFEST_HPP
#define OPENCV_BIOFLOW_OUTPUT_MANIFEST_HPP

// bioflow-run.txt, which says what run a folder holds, and which of its files that run wrote.

#include "field_files.hpp"
#include "field_set.hpp"

namespace cli {

inline const char MANIFEST_NAME[] = "bioflow-run.txt";

class StoredRun
{
public:
    //! A folder without a manifest gives a run that wrote nothing.
    explicit StoredRun(const fs::path& folder);

    bool exists() const { return exists_; }
    const std::string& manifest() const { return manifest_; }
    const FieldSet& fields() const { return fields_; }
    bool wrote(const fs::path& file) const;

private:
    bool exists_;
    std::string manifest_;
    std::set<std::string> formats_;
    FieldSet fields_;
    int firstJpegNumber_ = 1;
};

//! The lines that identify the input. Its hash comes from the stored manifest if its files have not changed
//! since.
std::string inputLines(const std::vector<fs::path>& files, const std::string& stored);
//! The line that lists the fields whose files the run has written, or is about to.
std::string writtenLine(const FieldSet& fields);

//! How a stored run's manifest differs from this run's, in words; empty if they mean the same.
std::string firstDifference(const std::string& stored, const std::string& wanted);

} // namespace cli

#endif
