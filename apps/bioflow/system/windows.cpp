// SPDX-License-Identifier: Apache-2.0

#include "system.hpp"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace cli::os {

namespace {

UINT consoleCodePage = 0;

std::system_error windowsError(DWORD code)
{
    return {int(code), std::system_category()};
}

//! Gives false only if another process stands in the way.
bool lockBytes(intptr_t file, int64_t start, int64_t length, bool exclusive, bool keeps)
{
    const HANDLE handle = reinterpret_cast<HANDLE>(file);
    OVERLAPPED place{};
    place.Offset = DWORD(start);
    place.OffsetHigh = DWORD(start >> 32);
    const DWORD flags = LOCKFILE_FAIL_IMMEDIATELY | (exclusive ? LOCKFILE_EXCLUSIVE_LOCK : 0);
    if (!LockFileEx(handle, flags, 0, DWORD(length), DWORD(length >> 32), &place))
        return GetLastError() != ERROR_LOCK_VIOLATION;
    if (!keeps)
        UnlockFileEx(handle, 0, DWORD(length), DWORD(length >> 32), &place);
    return true;
}

} // namespace

void prepareProcess()
{
    // utf8.manifest makes all names UTF-8. The console outlives the command, and gets its code page back.
    consoleCodePage = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8))
        std::atexit([] { SetConsoleOutputCP(consoleCodePage); });
    // A video may come in, and programs that read the output get the same lines as on other systems.
    for (FILE* stream : {stdin, stdout, stderr})
        _setmode(_fileno(stream), _O_BINARY);
}

void keepFreedMemory() {}

bool errorsGoToTerminal()
{
    DWORD mode = 0;
    return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode);
}

void waitUntilInputCloses()
{
    char byte = 0;
    for (DWORD count = 0; ReadFile(GetStdHandle(STD_INPUT_HANDLE), &byte, 1, &count, nullptr) && count > 0;)
        continue;
}

int64_t statusChangeTime(const std::filesystem::path& file)
{
    const HANDLE handle = CreateFileW(file.c_str(), FILE_READ_ATTRIBUTES,
                                      FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                      OPEN_EXISTING, 0, nullptr);
    if (handle == INVALID_HANDLE_VALUE)
        throw windowsError(GetLastError());
    FILE_BASIC_INFO times{};
    const bool known = GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof(times));
    const DWORD error = GetLastError();
    CloseHandle(handle);
    if (!known)
        throw windowsError(error);
    return times.ChangeTime.QuadPart;
}

std::error_code createNewFile(const std::filesystem::path& file)
{
    const int handle = _wopen(file.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL, _S_IREAD | _S_IWRITE);
    return {handle < 0 || _close(handle) != 0 ? errno : 0, std::generic_category()};
}

LockFile::LockFile(const std::filesystem::path& file)
    : handle_(reinterpret_cast<intptr_t>(CreateFileW(file.c_str(), GENERIC_READ | GENERIC_WRITE,
                                                     FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                                     nullptr, OPEN_ALWAYS, 0, nullptr)))
{
    if (reinterpret_cast<HANDLE>(handle_) == INVALID_HANDLE_VALUE)
        throw windowsError(GetLastError());
}

LockFile::~LockFile()
{
    CloseHandle(reinterpret_cast<HANDLE>(handle_));
}

bool LockFile::tryLock(int64_t start, int64_t length, bool exclusive)
{
    return lockBytes(handle_, start, length, exclusive, true);
}

bool LockFile::isFree(int64_t start, int64_t length) const
{
    return lockBytes(handle_, start, length, true, false);
}

double peakMemoryOf(const std::function<void()>& work)
{
    // Windows keeps one peak for the whole life of a process.
    work();
    return NAN;
}

bool hasDisplay(const std::function<bool()>& tryWindow)
{
    return tryWindow();
}

void* loadSymbol(const char* library, const char* symbol)
{
    const HMODULE handle = LoadLibraryA(library);
    const FARPROC address = handle ? GetProcAddress(handle, symbol) : nullptr;
    if (!address)
        throw std::system_error(int(GetLastError()), std::system_category(), library);
    return reinterpret_cast<void*>(address);
}

} // namespace cli::os
