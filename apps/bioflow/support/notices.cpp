// SPDX-License-Identifier: Apache-2.0

#include "notices.hpp"

#include <iostream>
#include <mutex>
#include <set>

namespace cli {

void notify(const std::string& notice)
{
    // A live run has no end, and its memory must stay flat.
    const size_t mostKept = 1000;
    static std::mutex mutex;
    static std::set<std::string> shown;
    const std::lock_guard<std::mutex> lock(mutex);
    if (shown.size() >= mostKept)
        shown.clear();
    if (shown.insert(notice).second)
        std::cerr << notice + "\n";
}

} // namespace cli
