// SPDX-License-Identifier: Apache-2.0

// The frames of a video file or a pipe.

#include "frame_source.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "key_frames.hpp"
#include "video_picture.hpp"

namespace cli {

namespace {

using Picture = ffmpeg::Owned<AVFrame>;

class Decoder
{
public:
    explicit Decoder(const fs::path& path) : demuxer(path)
    {
        const AVStream& stream = demuxer.stream();
        const AVCodecID id = stream.codecpar->codec_id;
        const AVCodec* codec = avcodec_find_decoder(id);
        if (!codec)
            throw FileError(path, std::string("FFmpeg has no decoder for ") + avcodec_get_name(id));
        codec_ = ffmpeg::own(avcodec_alloc_context3(codec));
        int status = avcodec_parameters_to_context(codec_.get(), stream.codecpar);
        codec_->pkt_timebase = stream.time_base;
        codec_->max_pixels = 2 * MOST_PIXELS;
        // With more threads, damage is reported late or not at all.
        codec_->thread_count = 1;
        // These mark the frames that they have mended, and would stop at harmless flaws.
        const bool marksDamage = id == AV_CODEC_ID_H264 || id == AV_CODEC_ID_MPEG4 ||
                                 id == AV_CODEC_ID_MPEG2VIDEO || id == AV_CODEC_ID_MPEG1VIDEO;
        codec_->err_recognition = marksDamage ? 0 : AV_EF_EXPLODE;
        if (status < 0 || (status = avcodec_open2(codec_.get(), codec, nullptr)) < 0)
            throw FileError(path, "the decoder does not start: " + ffmpeg::errorText(status));
    }

    //! Null at the true end. Until a first frame has come, errors are expected: a recording may start in the
    //! middle of a group of frames. Frames before the given time are dropped in that phase too.
    Picture next(int64_t earliest = INT64_MIN)
    {
        for (Picture picture = ffmpeg::own(av_frame_alloc());;)
        {
            int status = avcodec_receive_frame(codec_.get(), picture.get());
            if (status == AVERROR_EOF)
                return nullptr;
            if (status == 0 && picture->pts < earliest)
                continue;
            if (status == 0)
                return accept(std::move(picture));
            if (status == AVERROR(EAGAIN))
                status = feed();
            else if (drained_ && !started_)
                return nullptr;
            if (status < 0 && started_)
                throw Damage("a frame does not decode: " + ffmpeg::errorText(status));
        }
    }

    Demuxer demuxer;

private:
    int feed()
    {
        const Packet packet = demuxer.read();
        drained_ = !packet;
        // Were a key frame's errors passed over too, all later frames would get wrong numbers.
        const int status = avcodec_send_packet(codec_.get(), packet.get());
        if (status < 0 && packet && packet->flags & AV_PKT_FLAG_KEY)
            started_ = true;
        return status;
    }

    Picture accept(Picture picture)
    {
        if (picture->decode_error_flags)
            throw Damage("a frame is damaged");
        if (isTooLarge(picture->width, picture->height))
            throw Damage(TOO_LARGE);
        started_ = true;
        return picture;
    }

    ffmpeg::Owned<AVCodecContext> codec_;
    bool started_ = false, drained_ = false;
};

class Video final : public FrameSource
{
public:
    explicit Video(const fs::path& path) : FrameSource(path), decoder_(std::make_unique<Decoder>(path))
    {
        expectedFrames_ = decoder_->demuxer.expectedFrames();
        setFrameRate(decoder_->demuxer.framesPerSecond());
        ahead_ = decode();
        if (!ahead_)
            throw FileError(
                name_,
                "the file is truncated or corrupt: no frame of it decodes" +
                    std::string(isPipe(path) ? "; through a pipe, an MP4 needs its index at the start" : ""));
        firstTime_ = ahead_->pts;
        progressive_ = ffmpeg::isProgressive(*decoder_->demuxer.stream().codecpar, *ahead_);
        pictures_.emplace(decoder_->demuxer.stream(), *ahead_,
                          [this](const std::string& notice) { notify(notice); });
        pixelAspect_ = std::pow(decoder_->demuxer.pixelAspect(*ahead_), pictures_->isSideways() ? -1 : 1);
        // A palette may come with any earlier frame.
        mayJump_ = !isPipe(path) && ahead_->format != AV_PIX_FMT_PAL8;
    }

    std::vector<fs::path> files() const override
    {
        return isPipe(name_) ? std::vector<fs::path>() : FrameSource::files();
    }
    double pixelAspect() const override { return pixelAspect_; }

    std::string reading() const override
    {
        return pictures_->isTurnedOrDeep() ? "as shown, at full depth" : "";
    }

private:
    cv::Size size() const override { return pictures_->size(); }

    Picture decode()
    {
        try
        {
            return decoder_->next();
        }
        catch (const Damage& damage)
        {
            throw FileError(name_, cv::format("the file is truncated or corrupt from frame %d on: %s",
                                              position_, damage.what()));
        }
    }

    // One frame is decoded ahead, since damage may begin unseen in the frame before the one that shows it.
    bool advance(cv::Mat* frame) override
    {
        if (!ahead_)
            return false;
        if (frame && (*frame = pictures_->convert(*ahead_, colour_ == Colour::Kept)).empty())
            throw FileError(name_, cv::format("FFmpeg cannot convert the pixels of frame %d", position_));
        ahead_ = decode();
        return true;
    }

    // A second decoder tries, so that the first can go on if the jump proves inexact.
    void jumpTowards(int frame) override
    {
        const int worthwhile = 32;
        if (!mayJump_ || frame - worthwhile < position_)
            return;
        try
        {
            auto scout = std::make_unique<Decoder>(name_);
            const std::optional<KeyFrame> key = findKeyFrame(scout->demuxer, frame, firstTime_, progressive_);
            Picture picture = key && key->index > position_ ? scout->next(key->time) : nullptr;
            if (!picture || picture->pts != key->time || picture->pict_type != AV_PICTURE_TYPE_I ||
                picture->flags & AV_FRAME_FLAG_CORRUPT)
                return;
            decoder_ = std::move(scout);
            ahead_ = std::move(picture);
            position_ = key->index;
        }
        catch (const Damage&)
        {
            // Decoding from the start finds it again, with its place.
        }
    }

    std::unique_ptr<Decoder> decoder_;
    std::optional<VideoPictures> pictures_;
    Picture ahead_;
    int64_t firstTime_ = 0;
    double pixelAspect_ = 1;
    bool progressive_ = false, mayJump_ = false;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openVideo(const fs::path& path)
{
    return std::make_unique<Video>(path);
}

} // namespace cli
