// SPDX-License-Identifier: Apache-2.0

#include "video_file.hpp"
#include "containers.hpp"

#include <cerrno>
#include <cstring>
#include <iostream>

namespace cli {

namespace {

//! VideoWriter reports no errors, so the cause is found by writing to the file again.
std::string writeFailure(const fs::path& path)
{
    std::ofstream file(path, std::ios::binary | std::ios::app);
    file << std::string(65536, '\0') << std::flush;
    return file ? "the encoder failed" : std::strerror(errno);
}

} // namespace

VideoFile::VideoFile(const fs::path& path, double framesPerSecond)
    : path_(path), partial_(fs::absolute(partialPath(path))), framesPerSecond_(framesPerSecond)
{
}

VideoFile::~VideoFile()
{
    writer_.release();
    std::error_code ignored;
    fs::remove(partial_, ignored);
}

void VideoFile::write(const cv::Mat& picture)
{
    cv::Mat even;
    cv::copyMakeBorder(picture, even, 0, picture.rows % 2, 0, picture.cols % 2, cv::BORDER_REPLICATE);
    if (frames_ == 0)
    {
        if (even.size() != picture.size())
            std::cerr << cv::format("The video is padded from %dx%d to %dx%d\n", picture.cols, picture.rows,
                                    even.cols, even.rows);
        const int codec = lowerExtension(path_) == ".avi" ? cv::VideoWriter::fourcc('M', 'J', 'P', 'G')
                                                          : cv::VideoWriter::fourcc('m', 'p', '4', 'v');
        if (!writer_.open(partial_.string(), cv::CAP_FFMPEG, codec, framesPerSecond_, even.size()))
            throw FileError(path_, "cannot write: " + writeFailure(partial_));
    }
    writer_.write(even);
    frames_++;
}

void VideoFile::finish(const fs::path& path)
{
    if (frames_ == 0)
        return;
    writer_.release();
    if (!truncationOf(partial_).empty() ||
        cvRound(cv::VideoCapture(partial_.string(), cv::CAP_FFMPEG).get(cv::CAP_PROP_FRAME_COUNT)) != frames_)
        throw FileError(path_, "cannot write: " + writeFailure(partial_));
    publish(partial_, path.empty() ? path_ : path);
}

} // namespace cli
