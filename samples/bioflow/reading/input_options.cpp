// SPDX-License-Identifier: Apache-2.0

#include "input_options.hpp"
#include "../files/images.hpp"

namespace cli {

namespace {

std::optional<int> givenInteger(const Options& options, const std::string& name, int low, int high)
{
    return options.has(name) ? std::optional(options.integer(name, 0, low, high)) : std::nullopt;
}

} // namespace

std::vector<Option> planeOptions()
{
    return {{"channel", "N", "of a TIFF stack that has several, counted from 0"},
            {"slice", "N", "the same for slices in depth"}};
}

PlaneChoice chosenPlanes(const Options& options)
{
    return {givenInteger(options, "channel", 0, INT_MAX), givenInteger(options, "slice", 0, INT_MAX)};
}

std::vector<Option> inputOptions()
{
    std::vector<Option> options = planeOptions();
    options.push_back({"resize", "WxH", "scale the frames to this size before the flow"});
    options.push_back({"short-side", "N", "or so that their shorter side has N pixels"});
    return options;
}

std::unique_ptr<FrameSource> openInput(const Options& options)
{
    if (options.has("resize") && options.has("short-side"))
        throw UsageError("--resize and --short-side exclude each other");
    const Scaling scaling{options.size("resize", {}), options.integer("short-side", 0, 1, 16384)};
    if (isTooLarge(scaling.size.width, scaling.size.height))
        throw UsageError("--resize is '" + options.text("resize") + "'; the limit is 64 megapixels");
    const PlaneChoice choice = chosenPlanes(options);
    const bool live = options.has("camera");
    const std::vector<std::string>& inputs = live ? options.inputs(0, 0) : options.inputs(1, SIZE_MAX);
    if (live)
        refuseChoice(choice, "a camera");
    std::unique_ptr<FrameSource> source = live ? FrameSource::openCamera(options.integer("camera", 0, 0, 99))
                                               : FrameSource::open(inputs, choice);
    source->setScaling(scaling);
    return source;
}

std::string describeInputOptions(const Options& options)
{
    std::string lines;
    for (const Option& option : inputOptions())
        if (options.has(option.name))
            lines += std::string(option.name) + ": " + options.text(option.name) + "\n";
    return lines;
}

} // namespace cli
