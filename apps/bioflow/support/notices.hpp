// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SUPPORT_NOTICES_HPP
#define OPENCV_BIOFLOW_SUPPORT_NOTICES_HPP

#include <string>

namespace cli {

//! Prints a line on standard error. The footage may be opened several times, so each text appears only once.
void notify(const std::string& notice);

} // namespace cli

#endif
