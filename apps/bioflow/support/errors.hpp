// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SUPPORT_ERRORS_HPP
#define OPENCV_BIOFLOW_SUPPORT_ERRORS_HPP

#include <opencv2/core.hpp>

#include <filesystem>
#include <stdexcept>

namespace cli {

namespace fs = std::filesystem;

struct UsageError : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

struct FileError : std::runtime_error
{
    FileError(const fs::path& path, const std::string& cause)
        : std::runtime_error("'" + path.string() + "': " + cause)
    {
    }
};

//! The message, without OpenCV's source location.
inline std::string causeOf(const std::exception& error)
{
    const auto* fromOpenCV = dynamic_cast<const cv::Exception*>(&error);
    return fromOpenCV ? fromOpenCV->err : error.what();
}

} // namespace cli

#endif
