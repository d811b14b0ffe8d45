// SPDX-License-Identifier: Apache-2.0

#include "model_options.hpp"
#include "../../common/resources.hpp"

#include <opencv2/core/ocl.hpp>

#include <iostream>

namespace cli {

namespace {

//! The library validates the key and the value.
void assign(BioInspiredFlow& model, const std::string& key, const std::string& value)
{
    const auto isPlain = [](const std::string& text) {
        return !text.empty() && text.size() < 100 && std::all_of(text.begin(), text.end(), [](uchar c) {
            return std::isalnum(c) || c == '.' || c == '-';
        });
    };
    if (!isPlain(key) || !isPlain(value))
        throw UsageError("'" + key + "=" + value + "' is not a parameter with a value");
    char* end = nullptr;
    const double number = std::strtod(value.c_str(), &end);
    try
    {
        if (key == "speeds" && !*end)
            model.setSpeeds({float(number)});
        else if (!*end)
            model.setParameter(key, number);
        else
            model.read(cv::FileStorage("%YAML:1.0\n" + key + ": \"" + value + "\"\n",
                                       cv::FileStorage::READ | cv::FileStorage::MEMORY)
                           .root());
    }
    catch (const cv::Exception& error)
    {
        throw UsageError(key + "=" + value + ": " + error.err);
    }
}

} // namespace

void assignAll(BioInspiredFlow& model, const std::vector<std::string>& assignments)
{
    for (const std::string& assignment : assignments)
    {
        const size_t equals = std::min(assignment.find('='), assignment.size());
        const std::string key = assignment.substr(0, equals),
                          value = assignment.substr(std::min(equals + 1, assignment.size()));
        if (key == "decoderWeights")
            model.loadDecoderWeights(value);
        else if (key == "competitionWeights")
            model.loadCompetitionWeights(value);
        else
            assign(model, key, value);
    }
}

std::vector<Option> modelOptions()
{
    return {{"preset", "NAME", "ultrafast, fast, medium, accurate, ffv1mt, ffv1mt-tf, ampd or multigrid"},
            {"decoder", "NAME", "linear, ioc, ml, learned or neural; for ffv1mt, ffv1mt-tf and ampd"},
            {"weights", "FILE", "weights of the competition or a decoder, from `bioflow train`"},
            {"params", "FILE", "load a parameter file"},
            {"set", "KEY=VALUE,...", "set single parameters; `bioflow params` lists them"}};
}

std::vector<Option> runtimeOptions()
{
    return {{"opencl", nullptr, "compute with OpenCL"},
            {"threads", "N", "CPU threads (default: all that the process may use)"}};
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
    if (options.has("weights") && model->isRecurrent())
        model->loadCompetitionWeights(options.text("weights"));
    else if (options.has("weights"))
    {
        const int decoder = model->getDecoder();
        model->loadDecoderWeights(options.text("weights"));
        if (options.has("decoder") && model->getDecoder() != decoder)
            throw UsageError("'" + options.text("weights") + "' is for another decoder than " +
                             options.text("decoder"));
    }
    return model;
}

std::string parameterText(const BioInspiredFlow& model, const std::string& extension)
{
    cv::FileStorage storage(extension == ".json" || extension == ".xml" ? extension : ".yml",
                            cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    model.write(storage);
    return storage.releaseAndGetString();
}

std::vector<fs::path> filesOf(const BioInspiredFlow& model, const Options& options)
{
    const cv::FileStorage storage(parameterText(model), cv::FileStorage::READ | cv::FileStorage::MEMORY);
    return {options.text("params"), options.text("weights"), storage["decoderWeights"].string(),
            storage["competitionWeights"].string()};
}

bool setUpRuntime(const Options& options)
{
    if (options.has("threads"))
        cv::setNumThreads(options.integer("threads", 1, 1, 1024));
    else if (cv::getNumThreads() > availableCpus())
        cv::setNumThreads(availableCpus());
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

} // namespace cli
