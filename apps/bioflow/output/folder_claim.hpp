// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_FOLDER_CLAIM_HPP
#define OPENCV_BIOFLOW_OUTPUT_FOLDER_CLAIM_HPP

#include "folder_lock.hpp"
#include "manifest.hpp"
#include "output_guard.hpp"

namespace cli {

enum class Existing
{
    Refuse,
    Resume,
    Overwrite
};

//! A run's right to write to its folder. It removes only what the stored manifest's run wrote, and no input.
class FolderClaim
{
public:
    //! Throws if the folder is taken, or files are in the way. It changes nothing yet. job is a text that
    //! differs whenever the parameters do.
    FolderClaim(const OutputSettings& settings, const std::vector<fs::path>& footage, const std::string& job,
                OutputGuard guard, Existing existing);

    //! Whether an earlier part of this same run left files of the field.
    bool hadWritten(int field) const { return earlier_.contains(field); }
    //! Whether the field's files may be written.
    bool covers(int field) const { return field < end_; }
    //! Whether extendTo() will remove an earlier run's files.
    bool replacesFiles() const { return replacesFiles_; }
    //! Takes the folder over, as far as the field and those that are expected to follow it.
    void extendTo(int field);
    //! Makes the manifest list just those of this run's fields that have a file.
    void settle();

private:
    bool isOwn(const StoredRun& stored) const;
    //! Of the fields from end_ to the given end. Gives the files that must go first, or throws.
    std::vector<fs::path> obstacles(const StoredRun& stored, int end) const;
    void record(const StoredRun& stored, const FieldSet& fields) const;

    const OutputSettings& settings_;
    const OutputGuard guard_;
    const Existing existing_;
    FolderLock lock_;
    std::string manifest_; //!< without the line of the written fields
    FieldSet earlier_;
    int end_; //!< of the fields that are claimed
    bool replacesFiles_ = false, joined_ = false;
};

} // namespace cli

#endif
