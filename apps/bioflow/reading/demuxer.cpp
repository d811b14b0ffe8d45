// SPDX-License-Identifier: Apache-2.0

#include "demuxer.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"

#include <utility>

namespace cli {

namespace {

//! As the ffmpeg program chooses: never a cover picture, and else the largest, or the one marked as default.
AVStream* mainVideoStream(const AVFormatContext& container)
{
    AVStream* best = nullptr;
    int64_t bestScore = -1;
    for (unsigned i = 0; i < container.nb_streams; i++)
    {
        AVStream* stream = container.streams[i];
        const AVCodecParameters& codec = *stream->codecpar;
        const int64_t score = int64_t(codec.width) * codec.height +
                              (stream->disposition & AV_DISPOSITION_DEFAULT ? 5000000 : 0) +
                              (ffmpeg::hasShownPackets(*stream) ? 100000000 : 0);
        if (codec.codec_type == AVMEDIA_TYPE_VIDEO && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) &&
            score > bestScore)
        {
            best = stream;
            bestScore = score;
        }
    }
    return best;
}

} // namespace

Demuxer::Demuxer(const fs::path& path)
{
    const bool piped = isPipe(path);
    if (!piped)
    {
        openFile(path);
        refuseForeignFormat(path);
    }
    std::string reason;
    const ffmpeg::ErrorListener listener([&](const void* sender, const std::string& message) {
        reason = reason.empty() ? message : reason;
        listen(sender, message);
    });
    AVFormatContext* opened = nullptr;
    int status = ffmpeg::openLocal(path, true, opened);
    // A recording that broke off in a fragment's header still gives the fragments before it, if read in
    // order.
    if (!piped && (status == AVERROR_EOF || status == AVERROR_INVALIDDATA) &&
        (status = ffmpeg::openLocal(path, false, opened)) >= 0)
        brokeOff_ = true;
    container_.reset(opened);
    // These draw any bytes as characters.
    if (opened && (isFormat("tty") || isFormat("bin") || isFormat("adf") || isFormat("idf")))
        refuseAsVideo(path, "it states no pictures");
    for (unsigned i = 0; status >= 0 && i < opened->nb_streams; i++)
    {
        // Before the streams are probed, which decodes frames and adds to the index.
        const AVStream& stream = *opened->streams[i];
        if (isTooLarge(stream.codecpar->width, stream.codecpar->height))
            throw FileError(path, TOO_LARGE);
        hasIndex_ = hasIndex_ || ffmpeg::indexLength(stream) > 1;
    }
    // Probing holds back seconds of a live stream, and its decoder finds out the same from the first frame.
    const AVStream* stated = status >= 0 && piped ? mainVideoStream(*opened) : nullptr;
    if (stated && stated->codecpar->codec_id != AV_CODEC_ID_NONE)
        opened->probesize = 32;
    if (status >= 0)
        status = avformat_find_stream_info(opened, nullptr);
    if (status < 0)
        refuseAsVideo(path, reason.empty() ? ffmpeg::errorText(status) : reason);
    stream_ = mainVideoStream(*opened);
    if (!stream_ && !piped)
        throw FileError(path, "the file has no video stream");
    if (!stream_ || (stream_->codecpar->codec_id == AV_CODEC_ID_RAWVIDEO && stream_->codecpar->width == 0))
        refuseAsVideo(path, "it states no pictures");
    if (isTooLarge(stream_->codecpar->width, stream_->codecpar->height))
        throw FileError(path, TOO_LARGE);
}

void Demuxer::listen(const void* sender, const std::string& message)
{
    // The last is what the reader of SMJPEG says behind the end of a sound file.
    if (!container_ || sender != container_.get() || !complaint_.empty() || message == "unknown chunk 0")
        return;
    // Probing reads ahead, so sound packets may still be on their way.
    complaint_ = message;
    complaintAt_ = container_->pb ? avio_tell(container_->pb) : 0;
}

Packet Demuxer::read()
{
    if (!returned_.empty())
    {
        Packet packet = std::move(returned_.front());
        returned_.pop_front();
        return packet;
    }
    const ffmpeg::ErrorListener listener(
        [&](const void* sender, const std::string& message) { listen(sender, message); });
    for (Packet packet = ffmpeg::own(av_packet_alloc());; av_packet_unref(packet.get()))
    {
        const int status = av_read_frame(container_.get(), packet.get());
        // Some readers, as that of multipart JPEG, give another error at their end.
        if (status == AVERROR_EOF ||
            (status < 0 && container_->pb && avio_feof(container_->pb) && !container_->pb->error))
        {
            if (!std::exchange(ended_, true))
                checkEnd();
            return nullptr;
        }
        if (status < 0)
            throw Damage(complaint_.empty() ? ffmpeg::errorText(status) : complaint_);
        lastWasCut_ = packet->flags & AV_PKT_FLAG_CORRUPT;
        if (packet->stream_index == stream_->index && packet->size > 0)
        {
            check(*packet);
            return packet;
        }
    }
}

void Demuxer::check(const AVPacket& packet)
{
    if (!complaint_.empty() && packet.pos + packet.size > complaintAt_)
        throw Damage(complaint_);
    // Transport streams are also flagged where two sound ones were joined, so only missing time counts there.
    const bool isFlagged = packet.flags & AV_PKT_FLAG_CORRUPT,
               joinable = isFormat("mpegts") || isFormat("hls") || isFormat("concat");
    if (isFlagged && !joinable)
        throw Damage("a packet is incomplete");
    if (mayHaveLost_ && lastDuration_ > 0 && packet.dts != AV_NOPTS_VALUE && lastTime_ != AV_NOPTS_VALUE &&
        packet.dts - lastTime_ > lastDuration_ * 3 / 2)
        throw Damage("packets are lost");
    mayHaveLost_ = isFlagged;
    // AVI's reader goes on behind a broken chunk silently, and counts as if nothing were lost.
    if (hasIndex_ && isFormat("avi"))
    {
        const int index = av_index_search_timestamp(stream_, packet.dts, AVSEEK_FLAG_ANY);
        const AVIndexEntry entry = index < 0 ? AVIndexEntry() : ffmpeg::indexEntry(*stream_, index);
        if (index >= 0 && entry.timestamp == packet.dts && packet.pos > entry.pos + entry.size + 8)
            throw Damage("packets are lost");
    }
    lastTime_ = packet.dts;
    lastDuration_ = packet.duration;
}

void Demuxer::checkEnd() const
{
    if (!complaint_.empty())
        throw Damage(complaint_);
    if (lastWasCut_ || brokeOff_)
        throw Damage("the last packet is incomplete");
    if (!isFormat("avi"))
        return;
    // A writer that could not go back to the header leaves this in place of the length.
    const int64_t unknownLength = 1 << 30;
    const int entries = ffmpeg::indexLength(*stream_);
    if (hasIndex_ ? entries > 0 && ffmpeg::indexEntry(*stream_, entries - 1).timestamp > lastTime_
                  : stream_->nb_frames < unknownLength && stream_->nb_frames > lastTime_ + 2)
        throw Damage("it ends before its last frame");
}

bool Demuxer::isFormat(std::string_view name) const
{
    const std::string_view names = container_->iformat->name;
    return names.substr(0, names.find(',')) == name;
}

std::optional<int> Demuxer::jumpTowards(int frame, const KeyCheck& startsAfresh)
{
    const int entries = isFormat("mov") ? ffmpeg::indexLength(*stream_) : 0;
    const auto entry = [&](int i) { return ffmpeg::indexEntry(*stream_, i); };
    // The last key frames before the frame. The oldest is far enough back for any reordering.
    std::deque<int> keys;
    for (int i = 0, shown = 0; i < entries && shown <= frame; i++)
    {
        if (entry(i).flags & AVINDEX_DISCARD_FRAME)
            continue;
        shown++;
        if (entry(i).flags & AVINDEX_KEYFRAME)
            keys.push_back(i);
        // One that damage has wiped tells nothing, and the jump passes over it.
        if (entry(i).flags & AVINDEX_KEYFRAME && startsAfresh)
            if (const std::string start = peek(entry(i));
                start.find_first_not_of('\0') < 4 && !startsAfresh(start))
                return -1;
        if (keys.size() > 3)
            keys.pop_front();
    }
    if (keys.size() < 3)
        return std::nullopt;
    if (av_seek_frame(container_.get(), stream_->index, entry(keys.front()).timestamp, AVSEEK_FLAG_BACKWARD) <
        0)
        return -1;
    Packet packet = read();
    for (int i = 0, shown = 0; packet && i <= keys[1]; i++)
    {
        if (entry(i).pos == packet->pos && entry(i).timestamp == packet->dts)
        {
            returned_.push_back(std::move(packet));
            return shown;
        }
        shown += int(!(entry(i).flags & AVINDEX_DISCARD_FRAME));
    }
    return -1;
}

//! The first bytes of a packet. The reader of MP4 seeks to each packet, so its place may change.
std::string Demuxer::peek(const AVIndexEntry& entry)
{
    std::string bytes(std::min<int>(entry.size, 8192), '\0');
    const int count =
        avio_seek(container_->pb, entry.pos, SEEK_SET) < 0
            ? 0
            : avio_read(container_->pb, reinterpret_cast<uint8_t*>(bytes.data()), int(bytes.size()));
    bytes.resize(std::max(count, 0));
    return bytes;
}

double Demuxer::pixelAspect(AVFrame& frame) const
{
    const AVRational ratio = av_guess_sample_aspect_ratio(container_.get(), stream_, &frame);
    return ratio.num > 0 && ratio.den > 0 ? av_q2d(ratio) : 1;
}

bool Demuxer::hasSound() const
{
    return std::any_of(
        container_->streams, container_->streams + container_->nb_streams,
        [](const AVStream* stream) { return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO; });
}

double Demuxer::framesPerSecond() const
{
    const AVRational mean = stream_->avg_frame_rate;
    return av_q2d(mean.num > 0 && mean.den > 0 ? mean
                                               : av_guess_frame_rate(container_.get(), stream_, nullptr));
}

int Demuxer::expectedFrames() const
{
    const double frames = stream_->nb_frames > 0
                              ? double(stream_->nb_frames)
                              : double(container_->duration) / AV_TIME_BASE * framesPerSecond();
    return frames > 0 && frames < 1e9 ? cvRound(frames) : 0;
}

} // namespace cli
