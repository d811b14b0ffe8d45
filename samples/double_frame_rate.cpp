// SPDX-License-Identifier: Apache-2.0

// Doubles the frame rate of a video, with a new frame half way between each two.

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
    cv::Mat first, second;
    if (!input.read(first))
        throw std::runtime_error(std::string("cannot read ") + argv[1]);
    cv::VideoWriter output(argv[2], cv::VideoWriter::fourcc('M', 'J', 'P', 'G'),
                           2 * input.get(cv::CAP_PROP_FPS), first.size());
    if (!output.isOpened())
        throw std::runtime_error(std::string("cannot write ") + argv[2]);
    const cv::Ptr<cv::optflow::BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired();
    for (output.write(first); input.read(second); std::swap(first, second))
    {
        std::vector<cv::Mat> between;
        model->interpolate(first, second, {0.5f}, between);
        output.write(between[0]);
        output.write(second);
    }
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << "\n";
    return 1;
}
