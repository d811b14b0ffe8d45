// SPDX-License-Identifier: Apache-2.0

#include "progress.hpp"
#include "../system/system.hpp"

#include <iostream>

namespace cli {

Progress::Progress(int total, const char* unit)
    : total_(total), unit_(unit), visible_(os::errorsGoToTerminal())
{
}

void Progress::clear()
{
    if (drawnAt_ >= 0)
        std::cerr << '\r' << std::string(widest_, ' ') << '\r';
    drawnAt_ = -1;
}

void Progress::step()
{
    done_++;
    const double seconds = double(cv::getTickCount() - start_) / cv::getTickFrequency(),
                 rate = done_ / seconds;
    if (!visible_ || seconds < drawnAt_ + 0.1)
        return;
    drawnAt_ = seconds;
    std::string line = cv::format("%d %s  %.1f/s", done_, unit_, rate);
    if (done_ <= total_)
    {
        const int width = 24, filled = int(int64(width) * done_ / total_),
                  left = cvRound((total_ - done_) / rate);
        line =
            cv::format("[%-*s] %d/%d %s  %.1f/s  %d:%02d:%02d left", width, std::string(filled, '#').c_str(),
                       done_, total_, unit_, rate, left / 3600, left / 60 % 60, left % 60);
    }
    // Spaces cover the last line, since not every console of Windows has escape sequences.
    widest_ = std::max(widest_, line.size());
    line.resize(widest_, ' ');
    std::cerr << '\r' + line << std::flush;
}

} // namespace cli
