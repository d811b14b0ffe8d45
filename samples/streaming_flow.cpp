// SPDX-License-Identifier: Apache-2.0

// Streaming, confidence, OpenCL and inspection, on generated dots. Fails if the motion is not found.

#include <opencv2/bioflow.hpp>

#include <iostream>

using cv::optflow::BioInspiredFlow;

int main()
{
    const std::vector<cv::Mat> frames = cv::optflow::stimuli::randomDots({160, 120}, 6, {1.5f, 0}, 1).frames;
    int rightFields = 0;
    const auto use = [&](const cv::Mat& field) {
        rightFields += int(std::abs(cv::mean(field)[0] - 1.5) < 0.1);
    };

    cv::Ptr<BioInspiredFlow> model = cv::optflow::createOptFlow_BioInspired(BioInspiredFlow::PRESET_FAST);
    cv::Mat flow;
    for (const cv::Mat& frame : frames)
        if (model->push(frame, flow))
            use(flow);
    while (model->flush(flow))
        use(flow);

    cv::Mat confidence;
    model->getConfidence(confidence);
    const cv::Scalar trusted = cv::mean(flow, confidence > 0.5);
    std::cout << "Flow of the confident pixels: " << trusted[0] << ", " << trusted[1] << "\n";

    cv::UMat onDevice;
    model->calc(frames[0], frames[1], onDevice);
    std::cout << (model->usedOpenCL() ? "OpenCL" : "The CPU") << " computed the flow\n";

    model = cv::optflow::createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD);
    model->setDecoder(BioInspiredFlow::DECODER_IOC);
    model->setInspectionScale(1);
    model->calcSequence(frames, 2, flow);
    std::vector<cv::Mat> cells;
    model->getMTResponses(cells);
    std::cout << cells.size() << " MT maps of " << cells[0].size() << "\n";
    return rightFields == 5 ? 0 : 1;
}
