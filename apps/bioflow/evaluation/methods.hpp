// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EVALUATION_METHODS_HPP
#define OPENCV_BIOFLOW_EVALUATION_METHODS_HPP

// Our presets and OpenCV's other flow methods, by name.

#include "../support/model_options.hpp"

namespace cli {

class Method
{
public:
    //! specification names an OpenCV method, or a preset with optional changes: "medium:warps=3:sweeps=2".
    Method(const std::string& specification, bool opencl);
    Method(std::string name, const cv::Ptr<BioInspiredFlow>& model, bool opencl);

    //! Returns the milliseconds spent computing. Other methods than ours use two of the frames, and get them
    //! in grey unless they take colour. They need 8 bits, so for them deep frames are stretched to that
    //! range.
    double compute(std::vector<cv::Mat> frames, int reference, cv::Mat& flow);

    const std::string& name() const { return name_; }
    //! Null for OpenCV's other methods.
    const cv::Ptr<BioInspiredFlow>& ours() const { return ours_; }

    static std::string allNames();

private:
    template <typename Image>
    double timed(const std::vector<Image>& frames, int reference, Image& flow);

    std::string name_;
    cv::Ptr<cv::DenseOpticalFlow> opencvMethod_;
    cv::Ptr<BioInspiredFlow> ours_;
    bool opencl_;
    cv::UMat deviceFlow_;
    FallbackNotice fallback_;
};

//! --methods, and the model of --params if there is one.
std::vector<Method> createMethods(const Options& options, const std::string& fallback, bool opencl);

} // namespace cli

#endif
