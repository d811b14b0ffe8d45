// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_HELPERS_HPP
#define OPENCV_BIOFLOW_TEST_HELPERS_HPP

#include "test_precomp.hpp"

#include <fstream>

namespace opencv_test {

inline Mat flowOf(BioInspiredFlow& model, const stimuli::Sequence& sequence)
{
    Mat flow;
    model.calcSequence(sequence.frames, sequence.reference, flow);
    return flow;
}

inline Mat distances(const Mat& a, const Mat& b)
{
    Mat components[2], lengths;
    split(a - b, components);
    magnitude(components[0], components[1], lengths);
    return lengths;
}

//! Over the pixels where the truth is not NaN. NaN if the flow is not finite.
inline double endpointError(const Mat& flow, const Mat& truth)
{
    const Mat lengths = distances(flow, truth);
    return checkRange(flow) ? mean(lengths, lengths >= 0)[0] : NAN;
}

inline double meanSpeed(const Mat& flow)
{
    return endpointError(flow, Mat::zeros(flow.size(), CV_32FC2));
}

inline bool sameBits(const Mat& a, const Mat& b)
{
    return !a.empty() && a.size() == b.size() && a.type() == b.type() &&
           std::memcmp(a.clone().data, b.clone().data, a.total() * a.elemSize()) == 0;
}

/** The promise of doc/building.md for a flow field from OpenCL.

A device that rounds as a CPU with AVX2 does must give the recurrent presets' very bits, and the published
models' flow within 0.00001 pixels. Any other must stay within the given mean distance.
*/
inline testing::AssertionResult agreesWithCpu(const Mat& onDevice, const Mat& onHost, int preset,
                                              double otherwise)
{
    const int exact = ocl::Device::FP_FMA | ocl::Device::FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
    const bool roundsAlike = (ocl::Device::getDefault().singleFPConfig() & exact) == exact &&
                             checkHardwareSupport(CV_CPU_AVX2) && checkHardwareSupport(CV_CPU_FMA3);
    const double distance = endpointError(onDevice, onHost);
    const bool agrees = !roundsAlike                                 ? distance <= otherwise
                        : preset <= BioInspiredFlow::PRESET_ACCURATE ? sameBits(onDevice, onHost)
                                                                     : distance < 1e-5;
    return testing::AssertionResult(agrees)
           << "the mean distance is " << distance << " pixels, on a device that rounds "
           << (roundsAlike ? "like the CPU" : "differently");
}

//! The central part, without a margin on each side.
inline Mat inner(const Mat& image, int margin)
{
    return image(Rect(margin, margin, image.cols - 2 * margin, image.rows - 2 * margin));
}

//! Dots that every preset can follow, as 8-bit frames.
inline stimuli::Sequence movingDots(Size size, int frames = 2, Point2f velocity = Point2f(1.2f, -0.7f),
                                    int seed = 1)
{
    stimuli::Sequence sequence = stimuli::randomDots(size, frames, velocity, seed);
    const stimuli::Sequence coarse =
        stimuli::randomDots(Size(divUp(size.width, 4), divUp(size.height, 4)), frames, velocity / 4, seed);
    for (int t = 0; t < frames; t++)
    {
        Mat blobs;
        resize(coarse.frames[t], blobs, Size(), 4, 4, INTER_CUBIC);
        Mat(sequence.frames[t] * 0.4 + blobs(Rect(Point(), size)) * 0.6).convertTo(sequence.frames[t], CV_8U);
    }
    return sequence;
}

//! Passes if the call throws a cv::Exception whose message holds each of the words.
inline testing::AssertionResult refuses(const std::function<void()>& call, const std::vector<String>& words)
{
    try
    {
        call();
    }
    catch (const cv::Exception& error)
    {
        for (const String& word : words)
            if (error.err.find(word) == String::npos)
                return testing::AssertionFailure() << "'" << word << "' is not in: " << error.err;
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

struct TemporaryFile
{
    explicit TemporaryFile(const String& content) { std::ofstream(path, std::ios::binary) << content; }
    TemporaryFile(const TemporaryFile&) = delete;
    ~TemporaryFile() { std::remove(path.c_str()); }

    const String path = tempfile(".yml");
};

} // namespace opencv_test

#endif
