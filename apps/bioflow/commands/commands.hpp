// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_COMMANDS_COMMANDS_HPP
#define OPENCV_BIOFLOW_COMMANDS_COMMANDS_HPP

// Each command takes its own name and its arguments, and throws when it fails.

#include <string>
#include <vector>

namespace cli {

void flowCommand(const std::vector<std::string>& arguments);
void trackCommand(const std::vector<std::string>& arguments);
void retimeCommand(const std::vector<std::string>& arguments);
void stabiliseCommand(const std::vector<std::string>& arguments);
void countCommand(const std::vector<std::string>& arguments);
void compareCommand(const std::vector<std::string>& arguments);
void evalCommand(const std::vector<std::string>& arguments);
void benchCommand(const std::vector<std::string>& arguments);
void generateCommand(const std::vector<std::string>& arguments);
void trainCommand(const std::vector<std::string>& arguments);
void experimentCommand(const std::vector<std::string>& arguments);
void paramsCommand(const std::vector<std::string>& arguments);

} // namespace cli

#endif
