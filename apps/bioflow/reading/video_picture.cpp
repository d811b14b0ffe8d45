// SPDX-License-Identifier: Apache-2.0

#include "video_picture.hpp"
#include "../files/images.hpp"

#include <opencv2/imgproc.hpp>

extern "C" {
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
}

namespace cli {

namespace {

//! From stored to shown coordinates, without the scale.
cv::Matx22d linearPart(const uint8_t* bytes)
{
    int32_t m[9];
    std::memcpy(m, bytes, sizeof(m));
    const double x = std::hypot(m[0], m[3]), y = std::hypot(m[1], m[4]);
    return x > 0 && y > 0 ? cv::Matx22d(m[0] / x, m[3] / x, m[1] / y, m[4] / y) : cv::Matx22d::eye();
}

//! The sine of a degree: nearer turns count as right angles.
const double SQUARE = 0.0175;

bool swapsAxes(const cv::Matx22d& matrix)
{
    return std::abs(matrix(0, 0)) < SQUARE;
}

cv::Mat oriented(cv::Mat image, cv::Matx22d matrix)
{
    if (swapsAxes(matrix))
    {
        image = image.t();
        matrix = matrix * cv::Matx22d(0, 1, 1, 0);
    }
    cv::Mat result;
    if (std::abs(matrix(0, 1)) >= SQUARE)
    {
        const cv::Vec2d centre((image.cols - 1) / 2., (image.rows - 1) / 2.),
            shift = centre - matrix * centre;
        cv::warpAffine(
            image, result,
            cv::Matx23d(matrix(0, 0), matrix(0, 1), shift[0], matrix(1, 0), matrix(1, 1), shift[1]),
            image.size());
    }
    else if (matrix(0, 0) < 0 || matrix(1, 1) < 0)
        cv::flip(image, result, matrix(1, 1) > 0 ? 1 : matrix(0, 0) > 0 ? 0 : -1);
    return result.empty() ? image : result;
}

const AVPixFmtDescriptor& formatOf(const AVFrame& frame)
{
    return *av_pix_fmt_desc_get(AVPixelFormat(frame.format));
}

bool isFullRange(const AVFrame& frame)
{
    return frame.color_range == AVCOL_RANGE_JPEG || formatOf(frame).nb_components < 3 ||
           std::string_view(formatOf(frame).name).substr(0, 4) == "yuvj";
}

bool hasLumaPlaneOfBytes(const AVPixFmtDescriptor& format)
{
    return !(format.flags & ~uint64_t(AV_PIX_FMT_FLAG_PLANAR | AV_PIX_FMT_FLAG_ALPHA)) &&
           format.comp[0].depth == 8 && format.comp[0].step == 1;
}

//! One component, in the units of the file.
cv::Mat1f componentOf(const AVFrame& frame, int component)
{
    const AVPixFmtDescriptor& format = formatOf(frame);
    const bool isReal = format.flags & AV_PIX_FMT_FLAG_FLOAT,
               isHalf = isReal && format.comp[component].depth == 16;
    cv::Mat bits(frame.height, frame.width, isHalf ? CV_16F : isReal ? CV_32F : CV_32S);
    const uint8_t* planes[4] = {frame.data[0], frame.data[1], frame.data[2], frame.data[3]};
    for (int y = 0; y < frame.height; y++)
        av_read_image_line2(bits.ptr(y), planes, frame.linesize, &format, 0, y, component, frame.width, 0,
                            int(bits.elemSize()));
    cv::Mat1f values;
    bits.convertTo(values, CV_32F);
    return values;
}

//! FFmpeg's scaler would clip these at 0 and 1, and round them to 16 bits.
cv::Mat floatPixels(const AVFrame& frame, bool inColour)
{
    const bool isRgb = formatOf(frame).flags & AV_PIX_FMT_FLAG_RGB;
    cv::Mat image = componentOf(frame, 0);
    if (isRgb)
        cv::merge(std::vector<cv::Mat>{componentOf(frame, 2), componentOf(frame, 1), image}, image);
    if (isRgb != inColour)
        cv::cvtColor(image, image, isRgb ? cv::COLOR_BGR2GRAY : cv::COLOR_GRAY2BGR);
    return image;
}

//! Unlike the scaler's, this colour has the luma as its grey, whatever the video's matrix and the processor.
cv::Mat withChroma(const cv::Mat& luma, const AVFrame& frame)
{
    const AVPixFmtDescriptor& format = formatOf(frame);
    const cv::Size size(AV_CEIL_RSHIFT(frame.width, format.log2_chroma_w),
                        AV_CEIL_RSHIFT(frame.height, format.log2_chroma_h));
    const double gain = isFullRange(frame) ? 1 : 255. / 224;
    std::vector<cv::Mat> planes = {luma};
    for (const int plane : {2, 1})
    {
        cv::Mat chroma, whole;
        cv::Mat(size, CV_8U, frame.data[plane], frame.linesize[plane])
            .convertTo(chroma, CV_8U, gain, 128 * (1 - gain));
        cv::resize(chroma, whole, cv::Size(), 1 << format.log2_chroma_w, 1 << format.log2_chroma_h,
                   cv::INTER_NEAREST);
        planes.push_back(whole(cv::Rect({}, luma.size())));
    }
    cv::Mat image;
    cv::merge(planes, image);
    cv::cvtColor(image, image, cv::COLOR_YCrCb2BGR);
    return image;
}

cv::Mat alphaOf(const AVFrame& frame)
{
    if (frame.format != AV_PIX_FMT_PAL8)
        return componentOf(frame, formatOf(frame).nb_components - 1);
    cv::Mat alphas, values;
    cv::extractChannel(cv::Mat(1, 256, CV_8UC4, frame.data[1]), alphas, 3);
    cv::LUT(cv::Mat(frame.height, frame.width, CV_8U, frame.data[0], frame.linesize[0]), alphas, values);
    return values;
}

} // namespace

VideoPictures::VideoPictures(const AVStream& stream, const AVFrame& first,
                             std::function<void(const std::string&)> notify)
    : notify_(std::move(notify)), lastDecodedSize_(first.width, first.height)
{
    if (const uint8_t* matrix = ffmpeg::displayMatrixOf(stream))
        usualMatrix_ = linearPart(matrix);
    usualMatrix_ = displayMatrix(first);
    size_ = isSideways() ? cv::Size(first.height, first.width) : lastDecodedSize_;
    depth_ = formatOf(first).flags & AV_PIX_FMT_FLAG_FLOAT ? CV_32F
             : formatOf(first).comp[0].depth > 8           ? CV_16U
                                                           : CV_8U;
    hasColour_ = formatOf(first).nb_components > 2 || first.format == AV_PIX_FMT_PAL8;
    turned_ = displayMatrix(first) != cv::Matx22d::eye();
}

bool VideoPictures::isSideways() const
{
    return swapsAxes(usualMatrix_);
}

cv::Matx22d VideoPictures::displayMatrix(const AVFrame& frame) const
{
    const AVFrameSideData* own = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
    if (!own)
        return usualMatrix_;
    return ffmpeg::FRAMES_STATE_REVERSED_TURNS ? linearPart(own->data).t() : linearPart(own->data);
}

cv::Mat VideoPictures::convert(const AVFrame& frame, bool keepsColour)
{
    const cv::Matx22d matrix = displayMatrix(frame);
    const cv::Size decoded(frame.width, frame.height),
        wanted = swapsAxes(matrix) ? cv::Size(size_.height, size_.width) : size_;
    if (decoded != lastDecodedSize_ && decoded != wanted)
        notify_(cv::format("The frames change to %dx%d, and are scaled to the first size, %dx%d",
                           decoded.width, decoded.height, wanted.width, wanted.height));
    lastDecodedSize_ = decoded;
    const bool inColour = keepsColour && hasColour_;
    cv::Mat image = formatOf(frame).flags & AV_PIX_FMT_FLAG_FLOAT ? floatPixels(frame, inColour)
                                                                  : pixels(frame, wanted, inColour);
    if (!image.empty() && formatOf(frame).flags & AV_PIX_FMT_FLAG_ALPHA && isUniform(image))
        if (const cv::Mat alpha = alphaOf(frame); !isUniform(alpha))
            alpha.convertTo(image, image.depth(),
                            image.depth() == CV_8U && formatOf(frame).comp[0].depth > 8 ? 1. / 257 : 1);
    if (!image.empty() && inColour && image.channels() == 1)
        cv::cvtColor(image, image, cv::COLOR_GRAY2BGR);
    if (!image.empty() && image.size() != wanted)
        cv::resize(image, image, wanted, 0, 0, cv::INTER_CUBIC);
    return image.empty() ? image : oriented(image, matrix);
}

cv::Mat VideoPictures::pixels(const AVFrame& frame, cv::Size size, bool inColour)
{
    cv::Mat image;
    const AVPixFmtDescriptor& format = formatOf(frame);
    const bool hasChromaPlanes =
        format.nb_components > 2 && format.comp[1].plane == 1 && format.comp[2].plane == 2;
    // The usual case, several times as fast as the scaler.
    if (depth_ == CV_8U && size == lastDecodedSize_ && hasLumaPlaneOfBytes(format) && frame.linesize[0] > 0 &&
        (!inColour || hasChromaPlanes))
    {
        const double gain = isFullRange(frame) ? 1 : 255. / 219;
        cv::Mat(size, CV_8U, frame.data[0], frame.linesize[0])
            .convertTo(image, CV_8U, gain, isFullRange(frame) ? 0 : -16 * gain);
        return inColour ? withChroma(image, frame) : image;
    }
    // Whole numbers after floats stay grey.
    const int channels = inColour && depth_ != CV_32F ? 3 : 1;
    const int target = depth_ == CV_8U    ? (inColour ? AV_PIX_FMT_BGR24 : AV_PIX_FMT_GRAY8)
                       : depth_ == CV_16U ? (inColour ? AV_PIX_FMT_BGR48 : AV_PIX_FMT_GRAY16)
                                          : AV_PIX_FMT_GRAYF32;
    const std::array<int, 7> settings = {frame.width, frame.height, frame.format, isFullRange(frame),
                                         size.width,  size.height,  target};
    if (settings != scalerSettings_)
    {
        scaler_ = ffmpeg::own(sws_alloc_context());
        const char* names[] = {"srcw", "srch", "src_format", "src_range", "dstw", "dsth", "dst_format"};
        for (size_t i = 0; i < settings.size(); i++)
            av_opt_set_int(scaler_.get(), names[i], settings[i], 0);
        av_opt_set_int(scaler_.get(), "dst_range", 1, 0);
        av_opt_set_int(scaler_.get(), "sws_flags", SWS_BICUBIC, 0);
        if (sws_init_context(scaler_.get(), nullptr, nullptr) < 0)
            return {};
        scalerSettings_ = settings;
    }
    // The scaler writes whole vectors.
    image = cv::Mat(size.height + 1, int(cv::alignSize(size.width, 64)) + 64,
                    CV_MAKETYPE(depth_, channels))(cv::Rect({}, size));
    uint8_t* const planes[4] = {image.data};
    const int steps[4] = {int(image.step)};
    return sws_scale(scaler_.get(), frame.data, frame.linesize, 0, frame.height, planes, steps) < 0
               ? cv::Mat()
               : image.clone();
}

} // namespace cli
