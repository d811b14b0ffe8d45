// SPDX-License-Identifier: Apache-2.0

#include "viewer.hpp"
#include "../extras/extras.hpp"
#include "../system/system.hpp"

namespace cli {

bool Viewer::isAvailable()
{
    return os::hasDisplay([] {
        try
        {
            extras().tryWindow();
            return true;
        }
        catch (const std::exception&)
        {
            return false;
        }
    });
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
