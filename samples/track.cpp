// SPDX-License-Identifier: Apache-2.0

// Finds what moves between the first two frames of a video, and follows it and the frame's centre to the end.

#include <opencv2/bioflow.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

int main(int argc, char** argv)
try
{
    if (argc != 2)
    {
        std::cerr << "Usage: " << argv[0] << " VIDEO\n";
        return 2;
    }
    cv::VideoCapture input(argv[1]);
    cv::Mat first, frame, flow, mask;
    if (!input.read(first) || !input.read(frame))
        throw std::runtime_error(std::string("cannot read two frames of ") + argv[1]);
    const cv::Ptr<cv::optflow::BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired();
    model->calc(first, frame, flow);
    model->getMovingMask(mask);

    std::vector<cv::Point2f> points = {cv::Point(first.size() / 2)};
    std::vector<uchar> visible;
    cv::Ptr<cv::optflow::BioInspiredTracker> tracker = cv::optflow::BioInspiredTracker::create();
    tracker->push(first);
    tracker->setRegions(mask);
    tracker->addPoints(points);
    do
    {
        tracker->push(frame);
        tracker->getRegions(mask);
        tracker->getPoints(points, visible);
        std::cout << cv::countNonZero(mask) << " pixels; " << points[0] << (visible[0] ? "\n" : " hidden\n");
    } while (input.read(frame));
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << "\n";
    return 1;
}
