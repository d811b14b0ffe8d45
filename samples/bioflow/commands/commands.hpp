// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_COMMANDS_COMMANDS_HPP
#define OPENCV_BIOFLOW_COMMANDS_COMMANDS_HPP

// Each command takes its own name and its arguments, and throws when it fails.

#include <string>
#include <vector>

namespace cli {

void flowCommand(const std::vector<std::string>& words);
void countCommand(const std::vector<std::string>& words);
void compareCommand(const std::vector<std::string>& words);
void evalCommand(const std::vector<std::string>& words);
void benchCommand(const std::vector<std::string>& words);
void generateCommand(const std::vector<std::string>& words);
void trainCommand(const std::vector<std::string>& words);
void experimentCommand(const std::vector<std::string>& words);
void paramsCommand(const std::vector<std::string>& words);

} // namespace cli

#endif
