// SPDX-License-Identifier: Apache-2.0

// A C interface that times one version of the library, so that compare.py can load two versions side by side.

#include <opencv2/bioflow.hpp>

struct Timer
{
    cv::Ptr<cv::optflow::BioInspiredFlow> method;
    cv::Mat flow;
};

extern "C" Timer* createTimer(int preset)
{
    return new Timer{cv::optflow::createOptFlow_BioInspired(preset), cv::Mat()};
}

extern "C" void destroyTimer(Timer* timer)
{
    delete timer;
}

//! The seconds that calc() takes for two 8-bit frames, or that push() takes if there is no earlier frame.
extern "C" double timeCall(Timer* timer, uchar* earlier, uchar* frame, int rows, int columns, int channels)
{
    const cv::Mat next(rows, columns, CV_8UC(channels), frame);
    cv::TickMeter clock;
    clock.start();
    if (earlier)
        timer->method->calc(cv::Mat(next.size(), next.type(), earlier), next, timer->flow);
    else
        timer->method->push(next, timer->flow);
    clock.stop();
    return clock.getTimeSec();
}
