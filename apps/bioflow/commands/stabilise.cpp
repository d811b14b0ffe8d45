// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/images.hpp"
#include "../job/film.hpp"
#include "../support/progress.hpp"

#include <opencv2/bioflow.hpp>

#include <deque>
#include <iostream>
#include <utility>

namespace cli {

void stabiliseCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow stabilise INPUT -o VIDEO  [OPTIONS]",
        {{{"output", "VIDEO", "the steady video"},
          {"crop", "SHARE", "the share of the width and the height that is cut off (default: 0.1)"},
          {"lookahead", "N", "the frames to plan ahead; more are calmer (default: 1.25 seconds, 15 to 120)"},
          Film::soundOption()},
         Clip::options()});
    const std::string output = options.required("output");
    const double crop = options.number("crop", 0.1, 0.01, 0.5);
    Clip clip(options);
    const int lookahead =
        options.integer("lookahead", std::clamp(cvRound(1.25 * clip.framesPerSecond()), 15, 120), 2, 120);
    const cv::Mat colour(1, 1, CV_MAKETYPE(clip.first().depth(), 3));
    requireMemory(double(lookahead) * double(clip.first().total() * colour.elemSize()),
                  "the frames of --lookahead");
    Film film(options, clip, clip.framesPerSecond(), true);

    const auto stabiliser = cv::optflow::BioInspiredStabiliser::create(clip.preset(), crop, lookahead);
    Progress progress(clip.source().expectedFrames(), "frames");
    std::deque<double> times;
    cv::Mat steady;
    const auto write = [&] {
        // The encoder keeps the image.
        film.write(std::exchange(steady, {}), times.front());
        times.pop_front();
        progress.step();
    };
    const std::exception_ptr damage = clip.forEach([&](const TimedFrame& frame) {
        // A folder may mix grey and colour files.
        std::vector<cv::Mat> inColour = {frame.image, colour};
        matchChannels(inColour);
        times.push_back(frame.time);
        if (stabiliser->push(inColour[0], steady))
            write();
    });
    if (damage)
        std::rethrow_exception(damage);
    while (stabiliser->flush(steady))
        write();
    film.finish();
    progress.clear();
    std::cout << "Wrote '" << output << "'\n";
}

} // namespace cli
