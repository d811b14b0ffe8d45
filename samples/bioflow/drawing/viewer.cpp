// SPDX-License-Identifier: Apache-2.0

#include "viewer.hpp"
#include "../extras/extras.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace cli {

bool Viewer::isAvailable()
{
    if (!std::getenv("DISPLAY") && !std::getenv("WAYLAND_DISPLAY"))
        return false;
    // Qt aborts on a display that it cannot reach, as over ssh or in tmux, so a child process tries first.
    const pid_t child = fork();
    if (child == 0)
    {
        const rlimit noCoreFile{};
        setrlimit(RLIMIT_CORE, &noCoreFile);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        try
        {
            extras().openWindow("bioflow", {1, 1});
            _exit(0);
        }
        catch (const std::exception&)
        {
            _exit(1);
        }
    }
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

bool Viewer::show(const cv::Mat& picture)
{
    if (!opened_)
    {
        const double scale = std::min({1., 1600. / picture.cols, 900. / picture.rows});
        extras().openWindow(title_, {cvCeil(picture.cols * scale), cvCeil(picture.rows * scale)});
        opened_ = true;
    }
    extras().showInWindow(title_, picture);
    return extras().windowStaysOpen(title_, 1);
}

void Viewer::waitUntilClosed() const
{
    while (extras().windowStaysOpen(title_, 100))
        continue;
}

} // namespace cli
