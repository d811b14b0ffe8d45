// SPDX-License-Identifier: Apache-2.0

#include "extras.hpp"

#include <opencv2/highgui.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/videoio.hpp>
#ifdef BIOFLOW_CONTRIB_METHODS
#include <opencv2/optflow.hpp>
#endif

namespace cli {

namespace {

struct OpenCVCapture final : Extras::Capture
{
    double framesPerSecond() const override { return capture.get(cv::CAP_PROP_FPS); }
    bool grab() override { return capture.grab(); }
    bool retrieve(cv::Mat& frame) override { return capture.retrieve(frame); }

    cv::VideoCapture capture;
};

class OpenCVExtras final : public Extras
{
public:
    bool readsImage(const std::string& path) const override { return cv::haveImageReader(path); }
    cv::Mat readImage(const std::string& path, bool keepsAlpha) const override
    {
        return cv::imread(path,
                          keepsAlpha ? cv::IMREAD_UNCHANGED : cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR);
    }

    bool encodeImage(const std::string& extension, const cv::Mat& image,
                     std::vector<uchar>& bytes) const override
    {
        // Without this, colour in floats gets a lossy compression.
        const std::vector<int> plain = {cv::IMWRITE_TIFF_COMPRESSION, 1};
        return cv::imencode(extension, image, bytes, extension == ".tif" ? plain : std::vector<int>());
    }

    std::unique_ptr<Capture> openCamera(int index) const override
    {
        auto camera = std::make_unique<OpenCVCapture>();
        return camera->capture.open(index) ? std::move(camera) : nullptr;
    }

    void tryWindow() const override
    {
        cv::namedWindow("bioflow");
        cv::destroyWindow("bioflow");
    }
    void openWindow(const std::string& title, cv::Size size) const override
    {
        cv::namedWindow(title, cv::WINDOW_NORMAL | cv::WINDOW_GUI_NORMAL);
        cv::resizeWindow(title, size);
    }
    void showInWindow(const std::string& title, const cv::Mat& picture) const override
    {
        cv::imshow(title, picture);
    }
    bool windowStaysOpen(const std::string& title, int milliseconds) const override
    {
        const int key = cv::waitKey(milliseconds), escape = 27;
        // A closed window is invisible under Qt, and has no properties under GTK.
        return key != 'q' && key != escape && cv::getWindowProperty(title, cv::WND_PROP_VISIBLE) != 0 &&
               cv::getWindowProperty(title, cv::WND_PROP_AUTOSIZE) >= 0;
    }

    cv::Ptr<cv::DenseOpticalFlow> createOpenCVMethod(const std::string& name) const override
    {
        if (name == "farneback")
            return cv::FarnebackOpticalFlow::create();
        if (name == "dis-ultrafast")
            return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_ULTRAFAST);
        if (name == "dis-fast")
            return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_FAST);
        if (name == "dis-medium")
            return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_MEDIUM);
#ifdef BIOFLOW_CONTRIB_METHODS
        if (name == "deepflow")
            return cv::optflow::createOptFlow_DeepFlow();
        if (name == "tvl1")
            return cv::optflow::createOptFlow_DualTVL1();
        if (name == "rlof")
            return cv::optflow::createOptFlow_DenseRLOF();
#endif
        return nullptr;
    }
};

} // namespace

} // namespace cli

extern "C" const cli::Extras* bioflowExtras()
{
    static const cli::OpenCVExtras instance;
    return &instance;
}
