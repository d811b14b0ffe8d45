// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_IMAGES_HPP
#define OPENCV_BIOFLOW_FILES_IMAGES_HPP

#include "files.hpp"

namespace cli {

bool isImageFile(const fs::path& path);
bool isTiff(const fs::path& path);
//! With the file's own depth, as grey or BGR, and as it is seen.
cv::Mat readImage(const fs::path& path);
//! What a viewer sees of an image with this alpha: the image over light grey, which shows black and white
//! ink alike. The alpha has the image's size, and is opaque at 255 if it has 8 bits, and else at its maximum.
cv::Mat asSeen(const cv::Mat& image, const cv::Mat& alpha);
//! In the format of the path's extension.
void writeImage(const fs::path& path, const cv::Mat& image);

inline const int64 MOST_PIXELS = 64000000;
//! Whether the library would refuse a frame of this size.
bool isTooLarge(int64 width, int64 height);
inline const char TOO_LARGE[] = "the header claims a size beyond 16384 pixels a side or 64 megapixels";

cv::Mat withoutColour(cv::Mat image);
//! Grey frames become BGR if any of the frames has colour.
void matchChannels(std::vector<cv::Mat>& frames);

//! The values of a deep image that stand for black and white.
struct Levels
{
    double black, white;
};
//! The least and the greatest finite value in the images.
Levels levelsOf(const std::vector<cv::Mat>& images);
//! An image of 8 bits stays as it is. Missing pixels become black.
cv::Mat toBytes(const cv::Mat& image, Levels levels);
cv::Mat toGrey8(const cv::Mat& image, Levels levels);

} // namespace cli

#endif
