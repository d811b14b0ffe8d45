// SPDX-License-Identifier: Apache-2.0

#include "system.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <csignal>
#include <fstream>
#include <system_error>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace cli::os {

namespace {

//! A line of Linux's /proc/self/status; NaN where there is none.
double statusBytes(const std::string& key)
{
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.rfind(key + ":", 0) == 0)
            return std::stod(line.substr(key.size() + 1)) * 1024;
    return NAN;
}

struct flock lockOn(int64_t start, int64_t length, bool exclusive)
{
    struct flock lock = {};
    lock.l_type = exclusive ? F_WRLCK : F_RDLCK;
    lock.l_whence = SEEK_SET;
    lock.l_start = off_t(start);
    lock.l_len = off_t(length);
    return lock;
}

} // namespace

void prepareProcess()
{
    // A write beyond a file size limit then fails with a cause, as on a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
}

void keepFreedMemory()
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

bool errorsGoToTerminal()
{
    return isatty(STDERR_FILENO) != 0;
}

void waitUntilInputCloses()
{
    char byte = 0;
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);)
        count = read(STDIN_FILENO, &byte, 1);
}

int64_t statusChangeTime(const std::filesystem::path& file)
{
    struct stat status = {};
    if (stat(file.c_str(), &status) != 0)
        throw std::system_error(errno, std::generic_category());
    return status.st_ctime;
}

std::error_code createNewFile(const std::filesystem::path& file)
{
    const int handle = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return {handle < 0 || close(handle) != 0 ? errno : 0, std::generic_category()};
}

LockFile::LockFile(const std::filesystem::path& file)
    : handle_(open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666))
{
    if (handle_ < 0)
        throw std::system_error(errno, std::generic_category(), file.string());
}

LockFile::~LockFile()
{
    close(int(handle_));
}

bool LockFile::tryLock(int64_t start, int64_t length, bool exclusive)
{
    struct flock lock = lockOn(start, length, exclusive);
    return fcntl(int(handle_), F_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

bool LockFile::isFree(int64_t start, int64_t length) const
{
    struct flock lock = lockOn(start, length, true);
    return fcntl(int(handle_), F_GETLK, &lock) != 0 || lock.l_type == F_UNLCK;
}

double peakMemoryOf(const std::function<void()>& work)
{
    // Writing 5 resets the peak of the resident set.
    std::ofstream("/proc/self/clear_refs") << "5";
    const double before = statusBytes("VmRSS");
    work();
    return statusBytes("VmHWM") - before;
}

bool hasDisplay(const std::function<bool()>& tryWindow)
{
#ifdef __APPLE__
    // Cocoa needs no DISPLAY, and does not work in a forked child.
    return tryWindow();
#else
    if (!std::getenv("DISPLAY") && !std::getenv("WAYLAND_DISPLAY"))
        return false;
    // Qt aborts on a display that it cannot reach, as over ssh or in tmux, so a child process tries first.
    const pid_t child = fork();
    if (child == 0)
    {
        const rlimit noCoreFile{};
        setrlimit(RLIMIT_CORE, &noCoreFile);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        _exit(tryWindow() ? 0 : 1);
    }
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
#endif
}

void* loadSymbol(const char* library, const char* symbol)
{
    void* handle = dlopen(library, RTLD_LAZY);
    void* address = handle ? dlsym(handle, symbol) : nullptr;
    if (!address)
        throw std::runtime_error(dlerror());
    return address;
}

} // namespace cli::os
