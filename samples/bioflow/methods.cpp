// SPDX-License-Identifier: Apache-2.0

#include "methods.hpp"

#include <opencv2/core/ocl.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/opencv_modules.hpp>
#if defined(HAVE_OPENCV_OPTFLOW) && __has_include(<opencv2/optflow.hpp>)
#include <opencv2/optflow.hpp>
#define BIOFLOW_CONTRIB_PEERS ",deepflow,tvl1,rlof"
#endif

#include <iostream>

namespace cli {

namespace {

cv::Ptr<cv::DenseOpticalFlow> createPeer(const std::string& name)
{
    if (name == "farneback")
        return cv::FarnebackOpticalFlow::create();
    if (name == "dis-ultrafast")
        return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_ULTRAFAST);
    if (name == "dis-fast")
        return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_FAST);
    if (name == "dis-medium")
        return cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_MEDIUM);
#ifdef BIOFLOW_CONTRIB_PEERS
    if (name == "deepflow")
        return cv::optflow::createOptFlow_DeepFlow();
    if (name == "tvl1")
        return cv::optflow::createOptFlow_DualTVL1();
    if (name == "rlof")
        return cv::optflow::createOptFlow_DenseRLOF();
#else
    if (name == "deepflow" || name == "tvl1" || name == "rlof")
        throw UsageError(name + " needs OpenCV's contrib module optflow, which this build lacks");
#endif
    return nullptr;
}

//! The library validates the key and the value.
void assign(BioInspiredFlow& model, const std::string& key, const std::string& value)
{
    const auto isPlain = [](const std::string& text) {
        return !text.empty() && text.size() < 100 && std::all_of(text.begin(), text.end(), [](uchar c) {
            return std::isalnum(c) || c == '.' || c == '-';
        });
    };
    if (!isPlain(key) || !isPlain(value))
        throw UsageError("'" + key + "=" + value + "' is no parameter and value");
    // As a real number, since FileStorage reads 010 as octal and wraps large whole numbers.
    char* end = nullptr;
    const double number = std::strtod(value.c_str(), &end);
    const std::string text = *end ? '"' + value + '"' : cv::format("%.17e", number);
    try
    {
        const cv::FileStorage storage("%YAML:1.0\n" + key + ": " + text + "\n",
                                      cv::FileStorage::READ | cv::FileStorage::MEMORY);
        model.read(storage.root());
    }
    catch (const cv::Exception& error)
    {
        throw UsageError(key + "=" + value + ": " + error.err);
    }
}

void assignAll(BioInspiredFlow& model, const std::vector<std::string>& assignments)
{
    for (const std::string& assignment : assignments)
    {
        const size_t equals = std::min(assignment.find('='), assignment.size());
        const std::string key = assignment.substr(0, equals),
                          value = assignment.substr(std::min(equals + 1, assignment.size()));
        if (key == "decoderWeights")
            model.loadDecoderWeights(value);
        else
            assign(model, key, value);
    }
}

} // namespace

std::vector<Option> modelOptions()
{
    return {{"preset", "NAME", "ultrafast, fast, medium, accurate, ffv1mt, ffv1mt-tf, ampd or multigrid"},
            {"decoder", "NAME", "linear, ioc, ml, learned or neural; for ffv1mt, ffv1mt-tf and ampd"},
            {"weights", "FILE", "decoder weights from `bioflow train`"},
            {"params", "FILE", "a parameter file"},
            {"set", "KEY=VALUE,...", "single parameters"}};
}

std::vector<Option> runtimeOptions()
{
    return {{"opencl", nullptr, "compute with OpenCL"}, {"threads", "N", "CPU threads (default: all)"}};
}

cv::Ptr<BioInspiredFlow> createModel(const Options& options, const std::string& defaultPreset)
{
    cv::Ptr<BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired();
    assign(*model, "preset", options.text("preset", defaultPreset));
    const int asked = model->getPreset();
    if (options.has("params"))
        model->loadParameters(options.text("params"));
    if (options.has("preset") && model->getPreset() != asked)
        throw UsageError("'" + options.text("params") + "' is for another preset than --preset " +
                         options.text("preset"));
    if (options.has("decoder"))
        assign(*model, "decoder", options.text("decoder"));
    assignAll(*model, options.list("set", ""));
    if (options.has("weights"))
    {
        const int decoder = model->getDecoder();
        model->loadDecoderWeights(options.text("weights"));
        if (options.has("decoder") && model->getDecoder() != decoder)
            throw UsageError("'" + options.text("weights") + "' is for another decoder than " +
                             options.text("decoder"));
    }
    return model;
}

std::string parameterText(const BioInspiredFlow& model)
{
    cv::FileStorage storage(".yml", cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    model.write(storage);
    return storage.releaseAndGetString();
}

bool setUpRuntime(const Options& options)
{
    if (options.has("threads"))
        cv::setNumThreads(options.integer("threads", 1, 1, 1024));
    if (!options.has("opencl"))
        return false;
    std::cerr << "OpenCL device: "
              << (cv::ocl::useOpenCL() ? cv::ocl::Device::getDefault().name()
                                       : "none (OPENCV_OPENCL_DEVICE selects one)")
              << "\n";
    return true;
}

void FallbackNotice::check(const BioInspiredFlow& model, const std::string& name)
{
    if (shown_ || model.usedOpenCL())
        return;
    std::cerr << name << " fell back from OpenCL to the CPU\n";
    shown_ = true;
}

Method::Method(const std::string& specification, bool opencl)
    : name_(specification), peer_(createPeer(specification)), opencl_(opencl)
{
    if (peer_)
        return;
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
#ifdef BIOFLOW_CONTRIB_PEERS
        BIOFLOW_CONTRIB_PEERS
#endif
        ;
}

template <typename Image>
double Method::timed(const std::vector<Image>& frames, int reference, Image& flow)
{
    // DIS would take the last result as its initial flow.
    if (peer_)
        flow.release();
    if (opencl_)
        cv::ocl::finish();
    const int64 start = cv::getTickCount();
    if (peer_)
        peer_->calc(frames[reference], frames[reference + 1], flow);
    else
        ours_->calcSequence(frames, reference, flow);
    if (opencl_)
        cv::ocl::finish();
    return double(cv::getTickCount() - start) * 1000 / cv::getTickFrequency();
}

double Method::compute(const std::vector<cv::Mat>& frames, int reference, cv::Mat& flow)
{
    if (name_ == "rlof")
    {
        std::vector<cv::Mat> colour(2);
        for (int i = 0; i < 2; i++)
            cv::cvtColor(frames[reference + i], colour[i], cv::COLOR_GRAY2BGR);
        return timed(colour, 0, flow);
    }
    if (!opencl_)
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
