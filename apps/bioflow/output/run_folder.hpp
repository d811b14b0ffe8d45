// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_RUN_FOLDER_HPP
#define OPENCV_BIOFLOW_OUTPUT_RUN_FOLDER_HPP

#include "folder_claim.hpp"
#include "summary_file.hpp"

#include <atomic>
#include <mutex>

namespace cli {

//! The output folder of `bioflow flow`. Runs of one job on different ranges may share it.
class RunFolder
{
public:
    //! The arguments are those of FolderClaim. The folder stays as it is until the first field is stored.
    RunFolder(OutputSettings settings, const std::vector<fs::path>& footage, const std::string& job,
              OutputGuard guard, Existing existing);

    //! The first field that this run has to compute; the range's end if there is none.
    int firstToCompute() const { return firstToCompute_; }
    //! The first field that store() has to see. Those before firstToCompute() are stored ones.
    int firstToWrite() const { return videos_.empty() ? firstToCompute_ : settings_.fields.start; }
    bool wants(const std::string& format) const { return settings_.formats.count(format) > 0; }
    //! From the .flo file of this job; empty if there is none.
    cv::Mat storedFlow(int index) const;

    //! Writes the field's files, and leaves only its pictures and its row in it. Several threads may do so at
    //! once.
    void store(Field& field);
    //! Adds the pictures of the next field to the videos, and its row to the summary.
    void append(const Field& field);
    //! Closes the videos. Those of a broken run are named after the fields that they hold.
    void finish(bool complete);

private:
    void findResumePoint();
    void claimFor(const Field& field);
    void writeFiles(Field& field);
    fs::path pathOf(const FileKind& kind, int index) const;

    const OutputSettings settings_;
    std::mutex claimMutex_;
    FolderClaim claim_;
    std::vector<FileKind> kinds_;
    std::map<std::string, VideoFile> videos_;
    std::optional<SummaryFile> summary_;
    int firstToCompute_;
    std::atomic<int64> encodedValues_{0}, clippedValues_{0};
};

} // namespace cli

#endif
