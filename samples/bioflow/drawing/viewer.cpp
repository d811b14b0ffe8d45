// SPDX-License-Identifier: Apache-2.0

#include "viewer.hpp"

#include <opencv2/highgui.hpp>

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
            cv::namedWindow("bioflow");
            _exit(0);
        }
        catch (const cv::Exception&)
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
        cv::namedWindow(title_, cv::WINDOW_NORMAL | cv::WINDOW_GUI_NORMAL);
        cv::resizeWindow(title_, cvCeil(picture.cols * scale), cvCeil(picture.rows * scale));
        opened_ = true;
    }
    cv::imshow(title_, picture);
    return staysOpenFor(1);
}

void Viewer::waitUntilClosed() const
{
    while (staysOpenFor(100))
        continue;
}

bool Viewer::staysOpenFor(int milliseconds) const
{
    const int key = cv::waitKey(milliseconds), escape = 27;
    // A closed window is invisible under Qt, and has no properties under GTK.
    return key != 'q' && key != escape && cv::getWindowProperty(title_, cv::WND_PROP_VISIBLE) != 0 &&
           cv::getWindowProperty(title_, cv::WND_PROP_AUTOSIZE) >= 0;
}

} // namespace cli
