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

bool errorsGoToTerminal();
//! Reads standard input to its end, and drops what it reads.
void waitUntilInputCloses();

//! When the file or its attributes last changed, in any unit. Unlike the time of modification, programs do
//! not set it back. Throws std::system_error.
int64_t statusChangeTime(const std::filesystem::path& file);

int64_t physicalMemory();
//! The most bytes by which the resident memory grows during the work. NaN where the system does not tell.
double peakMemoryOf(const std::function<void()>& work);

//! tryWindow opens and closes a window, and returns false or aborts if it cannot. It may run in a child
//! process.
bool hasDisplay(const std::function<bool()>& tryWindow);

//! The address of a symbol in a shared library, which stays loaded. Throws std::runtime_error.
void* loadSymbol(const char* library, const char* symbol);

} // namespace cli::os

#endif
