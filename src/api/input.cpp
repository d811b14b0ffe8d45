// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "input.hpp"

namespace cv {
namespace bioflow {

namespace {

const int MAX_SIDE = 16384;
const int64 MAX_PIXELS = 64000000;
//! Fewer are copied before another thread has woken.
const size_t BYTES_PER_THREAD = 500000;

String describe(Size size, int type)
{
    return format("%dx%d %s", size.width, size.height, typeToString(type).c_str());
}

} // namespace

Image::Image(InputArray array, int index)
{
    if (array.isUMat() || array.isUMatVector())
        device_ = array.getUMat(index);
    else
        host_ = array.getMat(index);
}

void Image::copyFrom(const Image& other, int depth)
{
    if (other.device_.empty())
    {
        device_.release();
        const Mat& source = other.host_;
        host_.create(source.size(), depth < 0 ? source.type() : CV_MAKETYPE(depth, source.channels()));
        const auto copy = [&](const Range& rows) {
            source.rowRange(rows).convertTo(host_.rowRange(rows), depth);
        };
        parallel_for_(
            Range(0, source.rows), copy,
            std::min(getNumThreads(), 1 + int(source.total() * source.elemSize() / BYTES_PER_THREAD)));
    }
    else
    {
        if (isOtherContext(context_))
            device_.release();
        other.device_.convertTo(device_, depth);
        context_ = ocl::OpenCLExecutionContext::getCurrentRef();
    }
}

void Image::leaveOtherContext()
{
    if (device_.empty() || !isOtherContext(context_))
        return;
    const ocl::OpenCLExecutionContextScope scope(context_);
    device_.copyTo(host_);
    device_.release();
}

bool isOtherContext(const ocl::OpenCLExecutionContext& context)
{
    if (context.empty())
        return false;
    const ocl::OpenCLExecutionContext& current = ocl::OpenCLExecutionContext::getCurrentRef();
    return current.empty() || current.getContext().ptr() != context.getContext().ptr();
}

const Image& Image::readable(Image& converted) const
{
    const int depth = CV_MAT_DEPTH(type());
    if (depth == CV_8U || depth == CV_16U || depth == CV_32F)
        return *this;
    converted.copyFrom(*this, CV_32F);
    return converted;
}

void checkFrame(const Image& frame, const String& name)
{
    if (frame.empty())
        CV_Error_(Error::StsBadArg,
                  ("%s is empty (0x0); a frame must have at least one pixel", name.c_str()));
    if (frame.array().dims() > 2)
        CV_Error_(Error::StsBadArg,
                  ("%s has %d dimensions; a frame must have 2", name.c_str(), frame.array().dims()));
    const Size size = frame.size();
    if (std::max(size.width, size.height) > MAX_SIDE || int64(size.width) * size.height > MAX_PIXELS)
        CV_Error_(Error::StsOutOfRange, ("%s is %dx%d; the limits are %d pixels a side and 64 megapixels",
                                         name.c_str(), size.width, size.height, MAX_SIDE));
    const int channels = CV_MAT_CN(frame.type());
    if (channels != 1 && channels != 3 && channels != 4)
        CV_Error_(Error::StsUnsupportedFormat,
                  ("%s has %d channels; it must have 1 (grey), 3 (BGR) or 4 (BGRA)", name.c_str(), channels));
}

void checkAlike(const Image& frame, const String& name, const Image& other, const String& otherName,
                const char* advice)
{
    if (frame.size() != other.size() || frame.type() != other.type())
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%s is %s but %s is %s; frames must have one size and type%s", name.c_str(),
                   describe(frame.size(), frame.type()).c_str(), otherName.c_str(),
                   describe(other.size(), other.type()).c_str(), advice));
}

void checkFlow(InputArray flow, const char* name, Size size)
{
    if (flow.dims() > 2 || flow.size() != size || flow.type() != CV_32FC2)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%s is %s; it must be %s", name, describe(flow.size(), flow.type()).c_str(),
                   describe(size, CV_32FC2).c_str()));
}

void checkOutput(OutputArray output, const char* name, int type, Size size)
{
    if (!output.isMat() && !output.isUMat())
        CV_Error_(Error::StsBadArg, ("%s must be a Mat or a UMat", name));
    if ((output.fixedType() && output.type() != type) || (output.fixedSize() && output.size() != size))
        CV_Error_(Error::StsBadArg,
                  ("%s is fixed as %s; it must be able to hold %s", name,
                   describe(output.size(), output.type()).c_str(), describe(size, type).c_str()));
}

std::vector<Image> sequenceFrames(InputArrayOfArrays frames, int reference)
{
    if (!frames.isMatVector() && !frames.isUMatVector() && frames.kind() != _InputArray::STD_ARRAY_MAT)
        CV_Error(Error::StsBadArg, "frames must be a vector of Mat or of UMat");
    const int count = int(frames.total());
    if (count < 2)
        CV_Error_(Error::StsBadArg, ("frames has %d frames; it must have 2 or more", count));
    if (reference < 0 || reference > count - 2)
        CV_Error_(Error::StsOutOfRange,
                  ("reference is %d; with %d frames it must be from 0 to %d", reference, count, count - 2));
    std::vector<Image> images;
    for (int i = 0; i < count; i++)
    {
        images.emplace_back(frames, i);
        const String name = format("frames[%d]", i);
        checkFrame(images[i], name);
        checkAlike(images[i], name, images[0], "frames[0]");
    }
    return images;
}

Mat withMissing(const Mat& frame, const Mat& outside, double value)
{
    Mat floats, marked;
    frame.convertTo(floats, CV_32F);
    if (!std::isnan(value))
    {
        const double mark = float(std::min<double>(std::max<double>(value, -FLT_MAX), FLT_MAX));
        inRange(floats, Scalar(mark, mark, mark, -FLT_MAX), Scalar(mark, mark, mark, FLT_MAX), marked);
        floats.setTo(Scalar::all(NAN), marked);
    }
    return outside.empty() ? floats : floats.setTo(Scalar::all(NAN), outside);
}

} // namespace bioflow
} // namespace cv
