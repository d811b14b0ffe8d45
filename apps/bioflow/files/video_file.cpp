// SPDX-License-Identifier: Apache-2.0

#include "video_file.hpp"

#include <opencv2/imgproc.hpp>

#include <iostream>

extern "C" {
#include <libavutil/imgutils.h>
#include <libavutil/opt.h>
}

namespace cli {

namespace {

//! What H.264's level 5.2 allows, which is where hardware players end.
const double LONGEST_SIDE = 4096, LARGEST_AREA = 4096 * 2304;

double shrinkage(cv::Size size)
{
    return std::min(
        {1., LONGEST_SIDE / std::max(size.width, size.height), std::sqrt(LARGEST_AREA / size.area())});
}

//! OpenCV converts only 8 bits to this layout.
cv::Mat tenBitPlanes(const cv::Mat& picture)
{
    const cv::Matx34d toYuv(24.966, 128.553, 65.481, 16 * 65535, 112, -74.203, -37.797, 128 * 65535, -18.214,
                            -93.786, 112, 128 * 65535);
    cv::Mat yuv, parts[3], planes(picture.rows * 3 / 2, picture.cols, CV_16U);
    cv::transform(picture, yuv, toYuv * (4. / 65535));
    cv::split(yuv, parts);
    parts[0].copyTo(planes.rowRange(0, picture.rows));
    const cv::Size half = picture.size() / 2;
    for (int i = 0; i < 2; i++)
        cv::resize(parts[i + 1], cv::Mat(half, CV_16U, planes.ptr<ushort>(picture.rows) + i * half.area()),
                   half, 0, 0, cv::INTER_AREA);
    return planes;
}

} // namespace

cv::Size VideoFrame::sizeFor(cv::Size picture)
{
    const double factor = shrinkage(picture);
    const auto even = [&](int side) {
        return factor < 1 ? std::max(int(side * factor) & ~1, 2) : side + side % 2;
    };
    return {even(picture.width), even(picture.height)};
}

VideoFrame VideoFrame::from(const cv::Mat& picture)
{
    const cv::Size size = sizeFor(picture.size());
    cv::Mat fitted = picture;
    if (shrinkage(picture.size()) < 1)
        cv::resize(picture, fitted, size, 0, 0, cv::INTER_AREA);
    else if (size != picture.size())
        cv::copyMakeBorder(picture, fitted, 0, picture.rows % 2, 0, picture.cols % 2, cv::BORDER_REPLICATE);
    VideoFrame frame{picture.size(), {}};
    if (picture.depth() == CV_16U)
        frame.planes = tenBitPlanes(fitted);
    else
        cv::cvtColor(fitted, frame.planes, cv::COLOR_BGR2YUV_I420);
    return frame;
}

VideoFile::VideoFile(const fs::path& path, double framesPerSecond, VideoContent content)
    : path_(path), partial_(fs::absolute(partialPath(path))), framesPerSecond_(framesPerSecond),
      content_(content)
{
}

VideoFile::~VideoFile()
{
    container_.reset();
    std::error_code ignored;
    fs::remove(partial_, ignored);
}

void VideoFile::setTraits(const VideoTraits& traits, const fs::path& sound)
{
    const ffmpeg::ErrorListener quiet;
    traits_ = traits;
    if (!sound.empty())
        sound_.emplace(sound, traits.start);
}

int VideoFile::openEncoder(const AVCodec& codec, const AVOutputFormat& format, cv::Size size, bool isDeep)
{
    const bool isOpenH264 = codec.name == std::string_view("libopenh264");
    // It would open, and then refuse each frame.
    if (isOpenH264 && std::min(size.width, size.height) < 16)
        return AVERROR(EINVAL);
    encoder_ = ffmpeg::own(avcodec_alloc_context3(&codec));
    AVCodecContext& encoder = *encoder_;
    encoder.width = size.width;
    encoder.height = size.height;
    const bool jpeg = codec.id == AV_CODEC_ID_MJPEG;
    encoder.pix_fmt = isDeep ? AV_PIX_FMT_YUV420P10 : jpeg ? AV_PIX_FMT_YUVJ420P : AV_PIX_FMT_YUV420P;
    encoder.color_range = jpeg ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    encoder.colorspace = AVCOL_SPC_SMPTE170M;
    encoder.color_primaries = traits_.primaries;
    encoder.color_trc = traits_.transfer;
    // MPEG-4 has 16 bits for each part of the rate.
    encoder.framerate = av_d2q(std::clamp(framesPerSecond_, 1e-3, 65535.), 65535);
    encoder.time_base = av_inv_q(encoder.framerate);
    const bool isFilm = content_ == VideoContent::Film;
    // A finer clock, since phones and screen recorders vary their rate. AVI cannot.
    if (isFilm && !jpeg)
        encoder.time_base = {1, 65535 / encoder.framerate.num * encoder.framerate.num};
    // More threads make the bytes depend on their number, which the files of a run must not.
    encoder.thread_count = isFilm && codec.id == AV_CODEC_ID_H264 ? std::min(cv::getNumThreads(), 16) : 1;
    encoder.bit_rate = isOpenH264 ? int64_t(size.area() * framesPerSecond_ / 4) : 0;
    encoder.flags |= format.flags & AVFMT_GLOBALHEADER ? AV_CODEC_FLAG_GLOBAL_HEADER : 0;
    if (codec.id == AV_CODEC_ID_H264)
    {
        av_opt_set(encoder.priv_data, "preset", isFilm ? "veryfast" : "ultrafast", 0);
        if (content_ != VideoContent::Flow)
            av_opt_set(encoder.priv_data, "crf", isFilm ? "17" : "20", 0);
        else
        {
            // A field predicts the next too poorly to pay for the search, which doubles the time.
            encoder.gop_size = 1;
            av_opt_set(encoder.priv_data, "qp", "23", 0);
        }
    }
    else
    {
        encoder.flags |= AV_CODEC_FLAG_QSCALE;
        encoder.global_quality = 3 * FF_QP2LAMBDA;
    }
    if (pixelAspect_ != 1)
        encoder.sample_aspect_ratio = av_d2q(pixelAspect_, 255);
    return avcodec_open2(&encoder, &codec, nullptr);
}

void VideoFile::start(const VideoFrame& first)
{
    const cv::Size original = first.original, size = VideoFrame::sizeFor(original);
    if (size != original)
        std::cerr << cv::format("The video is %s from %dx%d to %dx%d\n",
                                shrinkage(original) < 1 ? "scaled down" : "padded", original.width,
                                original.height, size.width, size.height);
    const std::string name = ffmpeg::localName(partial_);
    ffmpeg::OutputFormat* format =
        av_guess_format(nullptr, ("video" + lowerExtension(path_)).c_str(), nullptr);
    if (format && format->name == std::string_view("avi"))
        encoders_ = {"mjpeg"};
    int status = AVERROR_ENCODER_NOT_FOUND;
    for (const char* encoder : encoders_)
        if (const AVCodec* codec = avcodec_find_encoder_by_name(encoder);
            status < 0 && codec && format && !(format->flags & AVFMT_NOFILE) &&
            avformat_query_codec(format, codec->id, FF_COMPLIANCE_NORMAL) != 0)
            if (first.planes.depth() == CV_8U || (status = openEncoder(*codec, *format, size, true)) < 0)
                status = openEncoder(*codec, *format, size, false);
    if (status == AVERROR_ENCODER_NOT_FOUND)
        throw FileError(path_, "cannot write this kind of video; .mp4, .mkv, .mov and .avi work");
    check(status);
    if (first.planes.depth() != CV_8U && encoder_->pix_fmt != AV_PIX_FMT_YUV420P10)
        std::cerr << "The video has 8 bits, since its encoder has no more\n";
    AVFormatContext* container = nullptr;
    check(avformat_alloc_output_context2(&container, format, nullptr, name.c_str()));
    container_.reset(container);
    container->flags |= AVFMT_FLAG_BITEXACT;
    // The index comes first, so that a browser plays while it loads.
    av_opt_set(container, "movflags", "+faststart", AV_OPT_SEARCH_CHILDREN);

    AVStream* stream = avformat_new_stream(container, nullptr);
    check(stream ? avcodec_parameters_from_context(stream->codecpar, encoder_.get()) : AVERROR(ENOMEM));
    stream->sample_aspect_ratio = encoder_->sample_aspect_ratio;
    stream->time_base = encoder_->time_base;
    stream->avg_frame_rate = encoder_->framerate;
    if (sound_)
        sound_->addTo(*container, path_);
    check(avio_open(&container->pb, name.c_str(), AVIO_FLAG_WRITE));
    check(avformat_write_header(container, nullptr));
}

void VideoFile::write(const VideoFrame& frame, std::optional<double> time)
{
    const ffmpeg::ErrorListener quiet;
    if (frames_ == 0)
        start(frame);
    cv::Mat planes = frame.planes;
    if (planes.depth() != CV_8U && encoder_->pix_fmt != AV_PIX_FMT_YUV420P10)
        planes.convertTo(planes, CV_8U, 0.25);
    if (encoder_->color_range == AVCOL_RANGE_JPEG)
    {
        planes = planes.clone();
        cv::Mat luma = planes.rowRange(0, encoder_->height),
                chroma = planes.rowRange(encoder_->height, planes.rows);
        luma.convertTo(luma, CV_8U, 255. / 219, -16 * 255. / 219);
        chroma.convertTo(chroma, CV_8U, 255. / 224, 128 - 128 * 255. / 224);
    }
    const ffmpeg::Owned<AVFrame> picture = ffmpeg::own(av_frame_alloc());
    picture->width = encoder_->width;
    picture->height = encoder_->height;
    picture->format = encoder_->pix_fmt;
    picture->quality = encoder_->global_quality;
    const double seconds = time.value_or(frames_ / av_q2d(encoder_->framerate));
    picture->pts = lastTime_ =
        std::max<int64_t>(std::llround(seconds / av_q2d(encoder_->time_base)), lastTime_ + 1);
    frames_++;
    check(av_image_fill_arrays(picture->data, picture->linesize, planes.data, encoder_->pix_fmt,
                               picture->width, picture->height, 1));
    encode(picture.get());
    if (sound_)
        check(sound_->copyUpTo(seconds, *container_));
}

void VideoFile::encode(const AVFrame* frame)
{
    check(avcodec_send_frame(encoder_.get(), frame));
    const ffmpeg::Owned<AVPacket> packet = ffmpeg::own(av_packet_alloc());
    for (int status = 0; (status = avcodec_receive_packet(encoder_.get(), packet.get())) != AVERROR(EAGAIN) &&
                         status != AVERROR_EOF;)
    {
        check(status);
        packet->duration = av_rescale_q(1, av_inv_q(encoder_->framerate), encoder_->time_base);
        av_packet_rescale_ts(packet.get(), encoder_->time_base, container_->streams[0]->time_base);
        check(av_interleaved_write_frame(container_.get(), packet.get()));
    }
}

void VideoFile::finish(const fs::path& path)
{
    if (frames_ == 0)
        return;
    const ffmpeg::ErrorListener quiet;
    encode(nullptr);
    if (sound_)
        check(sound_->copyUpTo(HUGE_VAL, *container_));
    check(av_write_trailer(container_.get()));
    check(avio_closep(&container_->pb));
    publish(partial_, path.empty() ? path_ : path);
}

void VideoFile::check(int status) const
{
    if (status < 0)
        throw FileError(path_, "cannot write: " + ffmpeg::errorText(status));
}

} // namespace cli
