// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_API_INPUT_HPP
#define OPENCV_BIOFLOW_API_INPUT_HPP

// The input contract, for every preset and back end.

#include <opencv2/core.hpp>
#include <opencv2/core/ocl.hpp>

#include <vector>

namespace cv {
namespace bioflow {

//! A caller's image, in whichever memory it lies.
class Image
{
public:
    Image() = default;
    //! Shares the pixels of the array, or of its element index.
    explicit Image(InputArray array, int index = -1);

    _InputArray array() const { return device_.empty() ? _InputArray(host_) : _InputArray(device_); }
    Size size() const { return array().size(); }
    int type() const { return array().type(); }
    bool empty() const { return array().empty(); }

    //! Copies the pixels into this image's own storage.
    void copyFrom(const Image& other, int depth = -1);
    //! This image, or a copy in converted, with a depth that the kernels read.
    const Image& readable(Image& converted) const;

    //! Takes a copy that was made under another OpenCL context to the host.
    void leaveOtherContext();

private:
    Mat host_;
    UMat device_;
    ocl::OpenCLExecutionContext context_; //!< of a copy on the device
};

//! Whether a context that is not empty differs from this thread's.
bool isOtherContext(const ocl::OpenCLExecutionContext& context);

//! The checks throw an error that uses the given name.
void checkFrame(const Image& frame, const String& name);
void checkAlike(const Image& frame, const String& name, const Image& other, const String& otherName,
                const char* advice = "");
void checkFlow(InputArray flow, const char* name, Size size);
void checkOutput(OutputArray output, const char* name, int type, Size size);

//! All the frames of a sequence, checked.
std::vector<Image> sequenceFrames(InputArrayOfArrays frames, int reference);

//! The frame in floats, with NaN where outside is not 0, and where all colours have the value. outside may be
//! empty, and the value NaN.
CV_EXPORTS Mat withMissing(const Mat& frame, const Mat& outside, double value = NAN);

} // namespace bioflow
} // namespace cv

#endif
