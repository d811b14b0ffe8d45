// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_FOLDER_LOCK_HPP
#define OPENCV_BIOFLOW_OUTPUT_FOLDER_LOCK_HPP

#include "../files/files.hpp"
#include "../system/system.hpp"

#include <memory>

namespace cli {

/** Keeps apart the processes that write to one folder.

A process holds its fields, and a share in the folder's run, through locks that end when it does. Where the
file system refuses locks, only the turns work.
*/
class FolderLock
{
public:
    //! While it lives, no other process reads or changes the folder's manifest.
    class Turn
    {
    public:
        explicit Turn(const fs::path& folder);
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn();

    private:
        const fs::path mark_;
    };

    //! Throws if another process holds any of these fields.
    FolderLock(const fs::path& folder, cv::Range fields);
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock();

    //! From now on no other process can replace the folder's run. Call it in a turn.
    void joinRun(const Turn&);
    //! Throws if another process has joined the folder's run.
    void requireIdleRun(const Turn&) const;

private:
    void release();

    const fs::path folder_, file_;
    std::unique_ptr<os::LockFile> locks_;
    bool joined_ = false;
};

} // namespace cli

#endif
