// SPDX-License-Identifier: Apache-2.0

#include "video_picture.hpp"
#include "../files/images.hpp"
#include "../support/notices.hpp"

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

//! FFmpeg takes BT.601 for a matrix that is not stated.
bool hasOtherMatrix(const AVFrame& frame)
{
    return formatOf(frame).nb_components > 2 && !(formatOf(frame).flags & AV_PIX_FMT_FLAG_RGB) &&
           sws_getCoefficients(frame.colorspace)[0] != sws_getCoefficients(SWS_CS_ITU601)[0];
}

//! Unlike the scaler's, this colour is the same on every processor.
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
    // V to red, U to blue, and U and V to green, for the limited range and in units of 2^-16.
    const cv::Vec4d k = cv::Vec4d(cv::Vec4i(sws_getCoefficients(frame.colorspace))) * (224. / 255 / 65536);
    if (hasOtherMatrix(frame))
        cv::transform(image, image,
                      cv::Matx34d(1, 0, k[1], -128 * k[1], 1, -k[3], -k[2], 128 * (k[2] + k[3]), 1, k[0], 0,
                                  -128 * k[0]));
    else
        cv::cvtColor(image, image, cv::COLOR_YCrCb2BGR);
    return image;
}

cv::Mat alphaOf(const AVFrame& frame)
{
    if (frame.format != AV_PIX_FMT_PAL8)
    {
        const int last = formatOf(frame).nb_components - 1;
        const cv::Mat1f alpha = componentOf(frame, last);
        return formatOf(frame).comp[last].depth == 8 ? cv::Mat(cv::Mat1b(alpha)) : cv::Mat(alpha);
    }
    cv::Mat alphas, values;
    cv::extractChannel(cv::Mat(1, 256, CV_8UC4, frame.data[1]), alphas, 3);
    cv::LUT(cv::Mat(frame.height, frame.width, CV_8U, frame.data[0], frame.linesize[0]), alphas, values);
    return values;
}

} // namespace

VideoPictures::VideoPictures(const AVStream& stream, const AVFrame& first, bool mayPadAlpha)
    : lastDecodedSize_(first.width, first.height)
{
    if (const uint8_t* matrix = ffmpeg::displayMatrixOf(stream))
        usualMatrix_ = linearPart(matrix);
    usualMatrix_ = displayMatrix(first);
    isSideways_ = swapsAxes(usualMatrix_);
    size_ = isSideways_ ? cv::Size(first.height, first.width) : lastDecodedSize_;
    const AVPixFmtDescriptor& format = formatOf(first);
    // The components of a Bayer format share the bits of one sample.
    const bool isBayer = format.flags & AV_PIX_FMT_FLAG_BAYER;
    depth_ = format.flags & AV_PIX_FMT_FLAG_FLOAT                                    ? CV_32F
             : (isBayer ? av_get_bits_per_pixel(&format) : format.comp[0].depth) > 8 ? CV_16U
                                                                                     : CV_8U;
    hasColour_ = format.nb_components > 2 || first.format == AV_PIX_FMT_PAL8;
    hasAlpha_ =
        format.flags & AV_PIX_FMT_FLAG_ALPHA && !(mayPadAlpha && cv::countNonZero(alphaOf(first)) == 0);
    if (displayMatrix(first) != cv::Matx22d::eye() || depth_ != CV_8U)
        reading_ = "as shown, at full depth";
    if (hasOtherMatrix(first))
        reading_ += reading_.empty() ? "by their matrix" : ", by their matrix";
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
        notify(cv::format("The frames change to %dx%d, and are scaled to the first size, %dx%d",
                          decoded.width, decoded.height, wanted.width, wanted.height));
    lastDecodedSize_ = decoded;
    const bool inColour = keepsColour && hasColour_;
    cv::Mat image = formatOf(frame).flags & AV_PIX_FMT_FLAG_FLOAT ? floatPixels(frame, inColour)
                                                                  : pixels(frame, wanted, inColour);
    if (image.empty())
        return image;
    if (cv::Mat alpha; hasAlpha_ && formatOf(frame).flags & AV_PIX_FMT_FLAG_ALPHA)
    {
        cv::resize(alphaOf(frame), alpha, image.size());
        image = asSeen(image, alpha);
    }
    if (image.size() != wanted)
        cv::resize(image, image, wanted, 0, 0, cv::INTER_CUBIC);
    return oriented(image, matrix);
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
    const std::array<int, 8> settings = {frame.width, frame.height, frame.format, isFullRange(frame),
                                         size.width,  size.height,  target,       frame.colorspace};
    if (settings != scalerSettings_)
    {
        scaler_ = ffmpeg::own(sws_alloc_context());
        const char* names[] = {"srcw", "srch", "src_format", "src_range", "dstw", "dsth", "dst_format"};
        for (size_t i = 0; i < std::size(names); i++)
            av_opt_set_int(scaler_.get(), names[i], settings[i], 0);
        av_opt_set_int(scaler_.get(), "dst_range", 1, 0);
        av_opt_set_int(scaler_.get(), "sws_flags", SWS_BICUBIC, 0);
        if (sws_init_context(scaler_.get(), nullptr, nullptr) < 0)
            return {};
        if (const int* matrix = sws_getCoefficients(frame.colorspace); inColour && hasOtherMatrix(frame))
            sws_setColorspaceDetails(scaler_.get(), matrix, isFullRange(frame), matrix, 1, 0, 1 << 16,
                                     1 << 16);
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
