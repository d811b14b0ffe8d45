// SPDX-License-Identifier: Apache-2.0

#include "input_options.hpp"

namespace cli {

std::vector<Option> planeOptions()
{
    return {{"channel", "N", "the channel to read from a TIFF stack or a folder, counted from 0"},
            {"slice", "N", "the slice to read from a TIFF stack or a folder, counted from 0"},
            {"interleave", "K", "the frames alternate between K channels; --channel chooses one"},
            {"assume-series", nullptr, "skip the checks that the frames are one series in time"}};
}

PlaneChoice chosenPlanes(const Options& options)
{
    return {options.givenInteger("channel", 0, INT_MAX), options.givenInteger("slice", 0, INT_MAX),
            options.integer("interleave", 1, 1, 10000), options.has("assume-series"), options.has("pairs")};
}

std::vector<Option> inputOptions()
{
    std::vector<Option> options = planeOptions();
    options.push_back({"resize", "WxH", "resize the frames to this size first"});
    options.push_back({"short-side", "N", "resize the frames so that their shorter side has N pixels"});
    options.push_back({"missing", "VALUE", "pixels with this value have no reading, as 0 in a depth image"});
    options.push_back({"grey", nullptr, "ignore colour, which is faster and less accurate"});
    return options;
}

std::unique_ptr<FrameSource> openInput(const Options& options, bool wantsColour)
{
    if (options.has("resize") && options.has("short-side"))
        throw UsageError("--resize and --short-side exclude each other");
    const Scaling scaling{options.size("resize", {}), options.integer("short-side", 0, 1, 16384)};
    const PlaneChoice choice = chosenPlanes(options);
    const bool live = options.has("camera");
    const std::vector<std::string>& inputs = live ? options.inputs(0, 0) : options.inputs(1, SIZE_MAX);
    if (live && choice.interleaved > 1)
        throw UsageError("--interleave is not for a camera");
    if (live)
        refuseChoice(choice, "a camera");
    std::unique_ptr<FrameSource> source =
        live ? FrameSource::openCamera(options.integer("camera", 0, 0, 99), !choice.isPaired)
             : FrameSource::open(inputs, choice);
    // From the start, whatever the range, so that every part of a run gets the same answer. The two pulses of
    // a pair may well look different.
    if (!source->files().empty() && !choice.assumesSeries && !choice.isPaired)
        refuseTurns(*FrameSource::open(inputs, choice));
    if (options.has("missing"))
        source->setMissing(options.number("missing", 0, -DBL_MAX, DBL_MAX));
    source->setScaling(scaling);
    source->setColour(options.has("grey") ? Colour::Dropped
                      : wantsColour       ? Colour::Kept
                                          : Colour::AsIsCheapest);
    return source;
}

std::string describeInputOptions(const Options& options)
{
    std::string lines;
    for (const Option& option : inputOptions())
        if (option.value && options.has(option.name))
            lines += std::string(option.name) + ": " + options.text(option.name) + "\n";
    return options.has("grey") ? lines + "grey: 1\n" : lines;
}

} // namespace cli
