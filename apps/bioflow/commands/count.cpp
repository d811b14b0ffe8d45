// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/file_kinds.hpp"
#include "../reading/input_options.hpp"

#include <iostream>

namespace cli {

void countCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow count VIDEO | FOLDER | STACK.tif ...  [OPTIONS]",
        {planeOptions(),
         {{"extensions", nullptr, "print the file extensions of videos, stacks and images instead"}}});
    if (options.has("extensions"))
    {
        std::cout << "videos" << VIDEO_EXTENSIONS << "\nstacks" << TIFF_EXTENSIONS << "\nimages"
                  << IMAGE_EXTENSIONS << FFMPEG_IMAGE_EXTENSIONS.substr(1) << "\n";
        return;
    }
    const PlaneChoice choice = chosenPlanes(options);
    int failures = 0;
    for (const std::string& input : options.inputs(1, SIZE_MAX))
    {
        int frames = 0;
        try
        {
            frames = FrameSource::open({input}, choice)->expectedFrames();
        }
        catch (const std::exception& error)
        {
            std::cerr << "bioflow: " << causeOf(error) << "\n";
            failures++;
        }
        std::cout << frames << "\n" << std::flush;
    }
    if (failures > 0)
        throw std::runtime_error(cv::format("%d of the inputs cannot be read", failures));
}

} // namespace cli
