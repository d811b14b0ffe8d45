// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_PICTURE_FOLDER_HPP
#define OPENCV_BIOFLOW_JOB_PICTURE_FOLDER_HPP

#include "clip.hpp"
#include "../output/folder_claim.hpp"

namespace cli {

//! The folder of --output for track and retime. It is guarded as that of `flow` is.
class PictureFolder
{
public:
    //! job is a text that differs whenever the results do. More inputs than the clip may be named.
    PictureFolder(const Options& options, const Clip& clip, const std::set<std::string>& formats,
                  const std::string& job, const std::vector<fs::path>& more = {});

    const fs::path& path() const { return settings_.folder; }
    //! Before a file for this frame is written.
    void claim(int frame);
    //! Beside the caller. The frames come in order.
    void write(const std::string& format, int frame, const cv::Mat& picture);
    void finish();

private:
    const OutputSettings settings_;
    FolderClaim claim_;
    Errands writing_;
};

} // namespace cli

#endif
