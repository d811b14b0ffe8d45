// SPDX-License-Identifier: Apache-2.0

#include "methods.hpp"
#include "../extras/extras.hpp"
#include "../files/images.hpp"

#include <opencv2/core/ocl.hpp>
#include <opencv2/imgproc.hpp>

namespace cli {

Method::Method(const std::string& specification, bool opencl)
    : name_(specification), opencvMethod_(extras().createOpenCVMethod(specification)), opencl_(opencl)
{
    if (opencvMethod_)
        return;
    if (name_ == "deepflow" || name_ == "tvl1" || name_ == "rlof")
        throw UsageError(name_ + " needs OpenCV's contrib module optflow, which this build lacks");
    std::vector<std::string> parts = split(specification + ":", ':');
    if (("," + allNames() + ",").find("," + parts[0] + ",") == std::string::npos)
        throw UsageError("unknown method '" + parts[0] + "'; the methods are " + allNames());
    ours_ = cv::optflow::createOptFlow_BioInspired();
    parts[0] = "preset=" + parts[0];
    assignAll(*ours_, parts);
}

Method::Method(std::string name, const cv::Ptr<BioInspiredFlow>& model, bool opencl)
    : name_(std::move(name)), ours_(model), opencl_(opencl)
{
}

std::string Method::allNames()
{
    return "ultrafast,fast,medium,accurate,ffv1mt,ffv1mt-tf,ampd,multigrid,farneback,dis-ultrafast,dis-fast,"
           "dis-medium"
#ifdef BIOFLOW_CONTRIB_METHODS
        BIOFLOW_CONTRIB_METHODS
#endif
        ;
}

template <typename Image>
double Method::timed(const std::vector<Image>& frames, int reference, Image& flow)
{
    // DIS would take the last result as its initial flow.
    if (opencvMethod_)
        flow.release();
    if (opencl_)
        cv::ocl::finish();
    const int64 start = cv::getTickCount();
    if (opencvMethod_)
        opencvMethod_->calc(frames[reference], frames[reference + 1], flow);
    else
        ours_->calcSequence(frames, reference, flow);
    if (opencl_)
        cv::ocl::finish();
    return double(cv::getTickCount() - start) * 1000 / cv::getTickFrequency();
}

double Method::compute(std::vector<cv::Mat> frames, int reference, cv::Mat& flow)
{
    const bool takesColour = ours_ ? ours_->isRecurrent() : name_ == "rlof";
    const Levels levels = levelsOf({frames[reference], frames[reference + 1]});
    matchChannels(frames);
    for (cv::Mat& frame : frames)
    {
        frame = ours_ ? frame : toBytes(frame, levels);
        if (!takesColour)
            frame = withoutColour(frame);
        else if (!ours_ && frame.channels() == 1)
            cv::cvtColor(frame, frame, cv::COLOR_GRAY2BGR);
    }
    if (!opencl_ || name_ == "rlof")
        return timed(frames, reference, flow);
    std::vector<cv::UMat> onDevice(frames.size());
    for (size_t i = 0; i < frames.size(); i++)
        frames[i].copyTo(onDevice[i]);
    const double milliseconds = timed(onDevice, reference, deviceFlow_);
    deviceFlow_.copyTo(flow);
    if (ours_)
        fallback_.check(*ours_, name_);
    return milliseconds;
}

std::vector<Method> createMethods(const Options& options, const std::string& fallback, bool opencl)
{
    std::vector<Method> methods;
    if (options.has("params"))
        methods.emplace_back(fs::path(options.text("params")).filename().string(), createModel(options),
                             opencl);
    for (const std::string& name : options.list("methods", methods.empty() ? fallback : ""))
        methods.emplace_back(name, opencl);
    return methods;
}

} // namespace cli
