// SPDX-License-Identifier: Apache-2.0

// Takes the shake out of a video, and keeps the camera's pans.

#include <opencv2/bioflow.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

int main(int argc, char** argv)
try
{
    if (argc != 3)
    {
        std::cerr << "Usage: " << argv[0] << " VIDEO OUTPUT.avi\n";
        return 2;
    }
    cv::VideoCapture input(argv[1]);
    cv::Mat frame, steady;
    if (!input.read(frame))
        throw std::runtime_error(std::string("cannot read ") + argv[1]);
    const double rate = input.get(cv::CAP_PROP_FPS);
    cv::VideoWriter output(argv[2], cv::VideoWriter::fourcc('M', 'J', 'P', 'G'), rate, frame.size());
    if (!output.isOpened())
        throw std::runtime_error(std::string("cannot write ") + argv[2]);

    cv::Ptr<cv::optflow::BioInspiredStabiliser> stabiliser = cv::optflow::BioInspiredStabiliser::create();
    do
    {
        if (stabiliser->push(frame, steady))
            output.write(steady);
    } while (input.read(frame));
    while (stabiliser->flush(steady))
        output.write(steady);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << "\n";
    return 1;
}
