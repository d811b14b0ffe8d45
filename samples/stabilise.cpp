// SPDX-License-Identifier: Apache-2.0

// Takes the shake out of a video, and keeps the camera's slow turns.

#include <opencv2/bioflow.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 4)
    {
        std::cerr << "Usage: " << argv[0] << " VIDEO OUTPUT.avi [SECONDS]\n"
                  << "The view follows the camera within about so many seconds (default: 3).\n";
        return 2;
    }
    cv::VideoCapture input(argv[1]);
    cv::Mat frame, flow, steady;
    if (!input.read(frame))
        throw std::runtime_error(std::string("cannot read ") + argv[1]);
    const double rate = input.get(cv::CAP_PROP_FPS), seconds = argc > 3 ? std::stod(argv[3]) : 3;
    cv::VideoWriter output(argv[2], cv::VideoWriter::fourcc('M', 'J', 'P', 'G'), rate, frame.size());
    if (!output.isOpened())
        throw std::runtime_error(std::string("cannot write ") + argv[2]);
    const double following = 1 / std::max(seconds * rate, 1.);

    cv::Ptr<cv::optflow::BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired();
    cv::Matx33d view = cv::Matx33d::eye(); // from the steady picture to the frame
    do
    {
        if (model->push(frame, flow))
            view = model->getCameraMotion() * view;
        view = view * ((1 - following) / view(2, 2)) + cv::Matx33d::eye() * following;
        cv::warpPerspective(frame, steady, view, frame.size(), cv::INTER_CUBIC | cv::WARP_INVERSE_MAP,
                            cv::BORDER_REPLICATE);
        output.write(steady);
    } while (input.read(frame));
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << "\n";
    return 1;
}
