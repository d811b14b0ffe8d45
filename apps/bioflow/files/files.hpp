// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_FILES_HPP
#define OPENCV_BIOFLOW_FILES_FILES_HPP

#include "../support/errors.hpp"

#include <fstream>
#include <string_view>

namespace cli {

//! Where a file lies until it is whole.
fs::path partialPath(const fs::path& path);

//! The file appears whole or not at all.
void writeFile(const fs::path& path, std::initializer_list<std::string_view> parts);
//! Moves a finished partial file into place.
void publish(const fs::path& partial, const fs::path& path);
void createFolder(const fs::path& folder);

std::ifstream openFile(const fs::path& path);
std::string readFile(const fs::path& path);
uint64_t streamLength(std::istream& stream);

//! Mixes a file's whole content into a hash. Samples would miss an edited page of an uncompressed stack.
uint64_t hashFile(const fs::path& path, uint64_t hash = 0);

//! Identifies the content of files.
std::string fingerprintOf(const std::vector<fs::path>& files);
//! Identifies their sizes and times of change, without reading them. Empty for no files.
std::string stampOf(const std::vector<fs::path>& files);

//! frame2 comes before frame10, whatever the case.
bool naturalLess(const std::string& a, const std::string& b);
//! In natural order, without hidden entries.
std::vector<fs::path> listFolder(const fs::path& folder);
std::string lowerExtension(const fs::path& path);
std::vector<fs::path> joined(std::vector<fs::path> first, const std::vector<fs::path>& second);

} // namespace cli

#endif
