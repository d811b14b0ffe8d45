// SPDX-License-Identifier: Apache-2.0

// The frames of a video file or a pipe.

#include "frame_source.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"
#include "../files/playlists.hpp"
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
        // H.264's decoder waits for a key frame itself, and these would make up what came before.
        awaitsKey_ = id != AV_CODEC_ID_H264 && avcodec_descriptor_get(id)->props & AV_CODEC_PROP_REORDER;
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

    //! Goes on behind the damage that next() has thrown, with the next frame that does not build on it.
    void recover()
    {
        demuxer.forgive();
        if (!drained_)
            avcodec_flush_buffers(codec_.get());
        awaitsKey_ = true;
    }

    //! At the end: those that were passed over, or that have given no picture.
    int framesSkipped(bool progressive) const
    {
        return int(showsOneFrameAPacket(*demuxer.stream().codecpar, progressive) ? packets_ - pictures_
                                                                                 : passedOver_);
    }
    double framesPerSecond() const { return av_q2d(codec_->framerate); }

    Demuxer demuxer;

private:
    int feed()
    {
        const Packet packet = demuxer.read();
        drained_ = !packet;
        packets_ += int(packet && !(packet->flags & AV_PKT_FLAG_DISCARD));
        awaitsKey_ = awaitsKey_ && packet && !(packet->flags & AV_PKT_FLAG_KEY);
        passedOver_ += int(awaitsKey_);
        if (awaitsKey_)
            return 0;
        // HEVC's decoder only logs a reference frame that it lacks, and makes one up.
        bool lacksReference = false;
        const ffmpeg::ErrorListener listener([&](const void*, const std::string& message) {
            lacksReference = lacksReference || message.rfind("Could not find ref", 0) == 0;
        });
        // Were a key frame's errors passed over too, all later frames would get wrong numbers.
        const int status = avcodec_send_packet(codec_.get(), packet.get());
        if (status < 0 && packet && packet->flags & AV_PKT_FLAG_KEY)
            started_ = true;
        if (lacksReference && started_)
            throw Damage("a frame builds on one that is lost");
        return status;
    }

    Picture accept(Picture picture)
    {
        if (picture->decode_error_flags || picture->flags & AV_FRAME_FLAG_CORRUPT)
            throw Damage("a frame is damaged");
        if (isTooLarge(picture->width, picture->height))
            throw Damage(TOO_LARGE);
        started_ = true;
        pictures_++;
        return picture;
    }

    ffmpeg::Owned<AVCodecContext> codec_;
    bool started_ = false, drained_ = false, awaitsKey_ = false;
    int64 packets_ = 0, pictures_ = 0, passedOver_ = 0;
};

class Video final : public FrameSource
{
public:
    Video(const fs::path& path, bool skipsDamage)
        : FrameSource(path), isLive_(isPipe(path)), skipsDamage_(skipsDamage && isLive_),
          files_(isLive_ ? std::vector<fs::path>() : joined({path}, membersOfPlaylist(path))),
          decoder_(std::make_unique<Decoder>(path))
    {
        expectedFrames_ = decoder_->demuxer.expectedFrames();
        ahead_ = decode();
        if (!ahead_)
            throw FileError(
                name_,
                std::string("no frame of it decodes: it has no key frame, or is truncated or corrupt") +
                    (isLive_ ? "; through a pipe, an MP4 needs its index at the start" : ""));
        setFrameRate(decoder_->framesPerSecond());
        setFrameRate(decoder_->demuxer.framesPerSecond());
        firstTime_ = ahead_->pts;
        const double start = secondsOf(*ahead_);
        traits_ = {decoder_->demuxer.hasSound(), std::isnan(start) ? 0 : start, ahead_->color_primaries,
                   ahead_->color_trc};
        progressive_ = ffmpeg::isProgressive(*decoder_->demuxer.stream().codecpar, *ahead_);
        pictures_.emplace(decoder_->demuxer.stream(), *ahead_, decoder_->demuxer.isFormat("avi"));
        pixelAspect_ = std::pow(decoder_->demuxer.pixelAspect(*ahead_), pictures_->isSideways() ? -1 : 1);
        // A palette may come with any earlier frame.
        mayJump_ = !isLive_ && ahead_->format != AV_PIX_FMT_PAL8;
    }

    std::vector<fs::path> files() const override { return files_; }
    double pixelAspect() const override { return pixelAspect_; }
    double statedWhite() const override { return pictures_->white(); }
    std::string reading() const override { return pictures_->reading(); }
    VideoTraits traits() const override { return traits_; }

private:
    cv::Size size() const override { return pictures_->size(); }

    double secondsOf(const AVFrame& picture) const
    {
        const int64_t time = picture.best_effort_timestamp;
        return time == AV_NOPTS_VALUE ? NAN : double(time) * av_q2d(decoder_->demuxer.stream().time_base);
    }

    Picture decode()
    {
        const int mostFailures = 1000;
        for (int failures = 0;; failures++)
            try
            {
                Picture picture = decoder_->next();
                if (const int skipped = decoder_->framesSkipped(progressive_); !picture && skipped > 0)
                    notify(cv::format("Frames that lack their key frame or do not decode are left out: %d",
                                      skipped));
                return picture;
            }
            catch (const Damage& damage)
            {
                if (!skipsDamage_ || failures == mostFailures)
                    throw FileError(name_, cv::format("the file is truncated or corrupt from frame %d on: %s",
                                                      position_, damage.what()));
                if (failures == 0)
                    notify(
                        cv::format("Skipping damaged frames before frame %d: %s", position_, damage.what()));
                decoder_->recover();
            }
    }

    // A file is decoded one frame ahead, since damage may begin unseen in the frame before the one that shows
    // it.
    bool advance(cv::Mat* frame) override
    {
        if (!ahead_ && (!isLive_ || !(ahead_ = decode())))
            return false;
        if (frame && (*frame = pictures_->convert(*ahead_, colour_ == Colour::Kept)).empty())
            throw FileError(name_, cv::format("FFmpeg cannot convert the pixels of frame %d", position_));
        stamp_ = secondsOf(*ahead_) - traits_.start;
        ahead_ = isLive_ ? nullptr : decode();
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

    const bool isLive_, skipsDamage_;
    const std::vector<fs::path> files_;
    std::unique_ptr<Decoder> decoder_;
    std::optional<VideoPictures> pictures_;
    Picture ahead_;
    VideoTraits traits_;
    int64_t firstTime_ = 0;
    double pixelAspect_ = 1;
    bool progressive_ = false, mayJump_ = false;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openVideo(const fs::path& path, bool skipsDamage)
{
    return std::make_unique<Video>(path, skipsDamage);
}

} // namespace cli
