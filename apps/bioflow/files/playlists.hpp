// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_PLAYLISTS_HPP
#define OPENCV_BIOFLOW_FILES_PLAYLISTS_HPP

#include "files.hpp"

namespace cli {

//! The files that an HLS, DASH or ffconcat playlist names, also through other playlists. None for any other
//! file. Throws if a segment is missing, which FFmpeg would pass over.
std::vector<fs::path> membersOfPlaylist(const fs::path& playlist);

} // namespace cli

#endif
