// SPDX-License-Identifier: Apache-2.0

// Uses bioflow through OpenCV's common interface, in one program with contrib's optflow.

#include <opencv2/bioflow.hpp>
#include <opencv2/optflow.hpp>

#include <iostream>

int main()
{
    const std::vector<cv::Mat> frames = cv::optflow::stimuli::randomDots({96, 64}, 2, {1, 0.5f}, 1).frames;
    const cv::Ptr<cv::DenseOpticalFlow> methods[] = {cv::optflow::createOptFlow_BioInspired(),
                                                     cv::optflow::createOptFlow_DeepFlow()};
    for (const cv::Ptr<cv::DenseOpticalFlow>& method : methods)
    {
        cv::Mat flow;
        method->calc(frames[0], frames[1], flow);
        const cv::Scalar mean = cv::mean(flow);
        std::cout << "Mean flow: " << mean[0] << ", " << mean[1] << "\n";
        if (!(std::hypot(mean[0] - 1, mean[1] - 0.5) < 0.1))
            return 1;
    }
    return 0;
}
