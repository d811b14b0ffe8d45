// SPDX-License-Identifier: Apache-2.0

// Computes the flow between two images and writes it as a .flo file.

#include <opencv2/bioflow.hpp>
#include <opencv2/imgcodecs.hpp>

#include <iostream>

int main(int argc, char** argv)
try
{
    if (argc != 4)
    {
        std::cerr << "Usage: " << argv[0] << " FIRST SECOND OUTPUT.flo\n";
        return 2;
    }
    const cv::Mat first = cv::imread(argv[1]), second = cv::imread(argv[2]);
    cv::Mat flow;

    cv::Ptr<cv::DenseOpticalFlow> method = cv::optflow::createOptFlow_BioInspired();
    method->calc(first, second, flow);

    const cv::Scalar mean = cv::mean(flow);
    std::cout << "Mean flow: " << mean[0] << ", " << mean[1] << "\n";
    return cv::writeOpticalFlow(argv[3], flow) ? 0 : 1;
}
catch (const std::exception& error)
{
    std::cerr << error.what();
    return 1;
}
