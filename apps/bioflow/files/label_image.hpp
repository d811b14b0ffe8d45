// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_LABEL_IMAGE_HPP
#define OPENCV_BIOFLOW_FILES_LABEL_IMAGE_HPP

#include "files.hpp"

namespace cli {

//! A picture in which each grey level or colour is a region. Black is the background, or else transparent is.
class LabelImage
{
public:
    explicit LabelImage(const fs::path& path);

    //! The regions by their numbers, from 1.
    const cv::Mat1b& labels() const { return labels_; }
    //! Such numbers in the picture's own values.
    cv::Mat painted(const cv::Mat1b& labels) const;

private:
    cv::Mat1b labels_;
    cv::Mat palette_; //!< a row for each number
};

} // namespace cli

#endif
