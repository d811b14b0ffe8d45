// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EXTRAS_EXTRAS_HPP
#define OPENCV_BIOFLOW_EXTRAS_EXTRAS_HPP

#include <opencv2/opencv_modules.hpp>
#include <opencv2/video/tracking.hpp>

#include <memory>

#if defined(HAVE_OPENCV_OPTFLOW) && __has_include(<opencv2/optflow.hpp>)
#define BIOFLOW_CONTRIB_METHODS ",deepflow,tvl1,rlof"
#endif

namespace cli {

/** What the command takes from imgcodecs, videoio, highgui and the flow modules.

They lie in a library that is loaded on first use. With all that they depend on, they take three times as long
to load as the rest of the command, and as long as the flow of a short clip. That holds for Linux's shared
libraries. Elsewhere, and with a static OpenCV, they are linked in.
*/
class Extras
{
public:
    class Capture
    {
    public:
        virtual ~Capture() = default;
        virtual double framesPerSecond() const = 0;
        virtual bool grab() = 0;
        virtual bool retrieve(cv::Mat& frame) = 0;
    };

    virtual ~Extras() = default;

    //! Whether this build of OpenCV has a decoder for the file.
    virtual bool readsImage(const std::string& path) const = 0;
    //! With the file's own depth, as grey or BGR, and with any alpha behind. Empty if it cannot be read.
    virtual cv::Mat readImage(const std::string& path, bool keepsAlpha) const = 0;
    virtual bool encodeImage(const std::string& extension, const cv::Mat& image,
                             std::vector<uchar>& bytes) const = 0;
    //! Null if there is none.
    virtual std::unique_ptr<Capture> openCamera(int index) const = 0;
    //! Opens a window and closes it. All window functions must run on the main thread, as macOS demands.
    virtual void tryWindow() const = 0;
    virtual void openWindow(const std::string& title, cv::Size size) const = 0;
    virtual void showInWindow(const std::string& title, const cv::Mat& picture) const = 0;
    //! False once the user has closed the window, or pressed q or Escape.
    virtual bool windowStaysOpen(const std::string& title, int milliseconds) const = 0;
    //! One of OpenCV's other flow methods, or null if this build has none of that name.
    virtual cv::Ptr<cv::DenseOpticalFlow> createOpenCVMethod(const std::string& name) const = 0;
};

//! Throws if the library cannot be loaded.
const Extras& extras();

} // namespace cli

//! The entry point of that library.
extern "C" const cli::Extras* bioflowExtras();

#endif
