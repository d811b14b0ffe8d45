// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_IMAGES_HPP
#define OPENCV_BIOFLOW_FILES_IMAGES_HPP

#include "files.hpp"

namespace cli {

bool isImageFile(const fs::path& path);
bool isTiff(const fs::path& path);
//! With the file's own depth, as grey or BGR. A picture that is only in alpha takes the place of the colour.
cv::Mat readImage(const fs::path& path);
//! Whether all pixels are the same.
bool isUniform(const cv::Mat& image);
//! In the format of the path's extension.
void writeImage(const fs::path& path, const cv::Mat& image);

inline const int64 MOST_PIXELS = 64000000;
//! Whether the library would refuse a frame of this size.
bool isTooLarge(int64 width, int64 height);
inline const char TOO_LARGE[] = "the header claims a size beyond 16384 pixels a side or 64 megapixels";
//! Grey 8-bit, as OpenCV's other flow methods need. Deeper images are divided by fullScale.
cv::Mat toGrey8(const cv::Mat& image, double fullScale = 0);
//! The same with its colour.
cv::Mat toBytes(const cv::Mat& image, double fullScale = 0);

} // namespace cli

#endif
