// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SYSTEM_SYSTEM_HPP
#define OPENCV_BIOFLOW_SYSTEM_SYSTEM_HPP

// All that the command needs from the operating system beyond the standard library. posix.cpp and
// windows.cpp each supply the whole of it.

#include <cstdint>
#include <filesystem>
#include <functional>

namespace cli::os {

//! The first thing that main() does.
void prepareProcess();
//! Makes freed images serve the next frame. Fresh pages would cost a fifth of a job's time.
void keepFreedMemory();

bool errorsGoToTerminal();
//! Reads standard input to its end, and drops what it reads.
void waitUntilInputCloses();

//! When the file or its attributes last changed, in any unit. Unlike the time of modification, programs do
//! not set it back. Throws std::system_error.
int64_t statusChangeTime(const std::filesystem::path& file);

//! An empty one. The error is file_exists if there is one already.
std::error_code createNewFile(const std::filesystem::path& file);

//! Locks on the bytes of a file, which is created if need be. They end with the object or the process. Where
//! the file system has no locks, every byte seems free.
class LockFile
{
public:
    //! Throws std::system_error.
    explicit LockFile(const std::filesystem::path& file);
    LockFile(const LockFile&) = delete;
    LockFile& operator=(const LockFile&) = delete;
    ~LockFile();

    //! False if another process stands in the way. This object must hold none of the bytes yet.
    bool tryLock(int64_t start, int64_t length, bool exclusive);
    bool isFree(int64_t start, int64_t length) const;

private:
    intptr_t handle_;
};

//! The most bytes by which the resident memory grows during the work. NaN where the system does not tell.
double peakMemoryOf(const std::function<void()>& work);

//! tryWindow opens and closes a window, and returns false or aborts if it cannot. It may run in a child
//! process.
bool hasDisplay(const std::function<bool()>& tryWindow);

//! The address of a symbol in a shared library, which stays loaded. Throws std::runtime_error.
void* loadSymbol(const char* library, const char* symbol);

} // namespace cli::os

#endif
