// SPDX-License-Identifier: Apache-2.0

#include "folder_lock.hpp"

#include <chrono>
#include <thread>

namespace cli {

namespace {

//! The lock file's first byte stands for the run, and one further byte for each field.
const int64_t RUN_BYTE = 0, FIRST_FIELD_BYTE = 1, ALL_BYTES = FIRST_FIELD_BYTE + INT_MAX;
//! A turn takes milliseconds, so one that lasts this long is that of a process that was killed.
const std::chrono::seconds LONGEST_TURN(10);

const char BUSY[] = "another run is writing to this folder; wait for its end, or choose another folder";

} // namespace

// Creating a file is atomic on every file system, also on those without locks.
FolderLock::Turn::Turn(const fs::path& folder) : mark_(folder / ".bioflow-turn")
{
    using Clock = std::chrono::steady_clock;
    Clock::time_point since = Clock::now();
    fs::file_time_type seen;
    for (std::error_code error; (error = os::createNewFile(mark_));)
    {
        if (error != std::errc::file_exists)
            throw FileError(folder, "cannot write: " + error.message());
        const fs::file_time_type made = fs::last_write_time(mark_, error);
        since = made == seen ? since : Clock::now();
        seen = made;
        if (Clock::now() - since > LONGEST_TURN)
            fs::remove(mark_);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

FolderLock::Turn::~Turn()
{
    std::error_code ignored;
    fs::remove(mark_, ignored);
}

FolderLock::FolderLock(const fs::path& folder, cv::Range fields)
    : folder_(folder), file_(folder / ".bioflow-lock")
{
    createFolder(folder);
    const Turn turn(folder);
    locks_ = std::make_unique<os::LockFile>(file_);
    if (!locks_->tryLock(FIRST_FIELD_BYTE + fields.start, fields.size(), true))
        throw FileError(folder, BUSY);
}

FolderLock::~FolderLock()
{
    try
    {
        release();
    }
    catch (const std::exception&)
    {
        // The folder is gone or no longer writable. A lock file that stays does no harm.
    }
}

//! The last process removes the lock file.
void FolderLock::release()
{
    const Turn turn(folder_);
    locks_.reset();
    if (const bool isLast = os::LockFile(file_).isFree(0, ALL_BYTES); isLast)
        fs::remove(file_);
}

void FolderLock::joinRun(const Turn&)
{
    if (!joined_ && !(joined_ = locks_->tryLock(RUN_BYTE, 1, false)))
        throw FileError(folder_, BUSY);
}

void FolderLock::requireIdleRun(const Turn&) const
{
    if (joined_ || !locks_->isFree(RUN_BYTE, 1))
        throw FileError(folder_, BUSY);
}

} // namespace cli
