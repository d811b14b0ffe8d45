// SPDX-License-Identifier: Apache-2.0

// Doubles the frame rate of a video, with a new frame half way between each two.

#include <opencv2/bioflow.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>

#include <iostream>

namespace {

//! For each pixel of the new frame, the whole motion that passes through it, and how well that is known.
struct Halfway
{
    explicit Halfway(cv::Size size) : motion(size, cv::Point2f()), doubt(size, FLT_MAX), share(size, 0.5f) {}

    //! direction is 1 for the first frame, and -1 for the second.
    void add(const cv::Mat3b& own, const cv::Mat3b& other, const cv::Mat_<cv::Point2f>& flow,
             const cv::Mat1b& hidden, float direction)
    {
        const cv::Rect frame(cv::Point(), flow.size());
        for (int y = 0; y < flow.rows; y++)
            for (int x = 0; x < flow.cols; x++)
            {
                const cv::Point2f pixel(cv::Point(x, y)), middle = pixel + flow(y, x) / 2;
                const cv::Point end = pixel + flow(y, x);
                // What both frames show is in front of what only one does.
                const bool isHidden = hidden(y, x) || !frame.contains(end);
                const float cost =
                    isHidden ? 1000
                             : float(cv::norm(cv::Vec3i(own(y, x)) - cv::Vec3i(other(end)), cv::NORM_L1));
                for (int i = 0; i < 4; i++)
                {
                    const cv::Point at(cvFloor(middle.x) + i % 2, cvFloor(middle.y) + i / 2);
                    if (!frame.contains(at) || cost >= doubt(at))
                        continue;
                    motion(at) = flow(y, x) * direction;
                    doubt(at) = cost;
                    share(at) = isHidden || cost > 60 ? (1 + direction) / 2 : 0.5f;
                }
            }
    }

    cv::Mat_<cv::Point2f> motion;
    cv::Mat1f doubt;
    cv::Mat1f share; //!< of the first frame in the blend
};

cv::Mat movedBy(const cv::Mat& frame, const cv::Mat& flow)
{
    cv::Mat places = flow.clone(), moved;
    places.forEach<cv::Point2f>(
        [](cv::Point2f& place, const int* at) { place += cv::Point2f(cv::Point(at[1], at[0])); });
    cv::remap(frame, moved, places, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
    return moved;
}

cv::Mat between(cv::optflow::BioInspiredFlow& model, const cv::Mat& first, const cv::Mat& second)
{
    cv::Mat forward, backward, hidden, confidence;
    model.calc(first, second, forward);
    model.getBackwardFlow(backward);
    model.getOcclusion(hidden);
    model.getConfidence(confidence);
    // At a cut nothing matches, and there is nothing in between.
    if (cv::mean(confidence)[0] < 0.1)
        return first;

    cv::Mat parts[2], miss;
    cv::split(backward + movedBy(forward, backward), parts);
    cv::magnitude(parts[0], parts[1], miss);
    Halfway halfway(first.size());
    halfway.add(first, second, forward, hidden, 1);
    halfway.add(second, first, backward, miss > 1.5, -1);
    cv::medianBlur(halfway.motion, halfway.motion, 5);
    cv::medianBlur(halfway.share, halfway.share, 5);
    cv::Mat blend;
    cv::blendLinear(movedBy(first, halfway.motion * -0.5), movedBy(second, halfway.motion * 0.5),
                    halfway.share, 1 - halfway.share, blend);
    return blend;
}

} // namespace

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
        output.write(between(*model, first, second));
        output.write(second);
    }
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << "\n";
    return 1;
}
