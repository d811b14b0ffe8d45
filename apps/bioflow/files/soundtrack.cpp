// SPDX-License-Identifier: Apache-2.0

#include "soundtrack.hpp"

namespace cli {

Soundtrack::Soundtrack(const fs::path& input, double start) : name_(input), start_(start)
{
    AVFormatContext* opened = nullptr;
    int status = ffmpeg::openLocal(input, true, opened);
    input_.reset(opened);
    if (status < 0 || (status = avformat_find_stream_info(opened, nullptr)) < 0)
        throw FileError(input, "cannot read its sound: " + ffmpeg::errorText(status));
}

void Soundtrack::addTo(AVFormatContext& output, const fs::path& name)
{
    for (unsigned i = 0; i < input_->nb_streams; i++)
    {
        AVStream& stream = *input_->streams[i];
        const AVCodecParameters& codec = *stream.codecpar;
        // A transport stream may announce sound that it never carries.
        if (codec.codec_type != AVMEDIA_TYPE_AUDIO || codec.codec_id == AV_CODEC_ID_NONE ||
            codec.sample_rate == 0)
        {
            stream.discard = AVDISCARD_ALL;
            continue;
        }
        if (avformat_query_codec(output.oformat, codec.codec_id, FF_COMPLIANCE_NORMAL) == 0)
            throw FileError(name, std::string("this kind of video cannot hold the input's sound, which is ") +
                                      avcodec_get_name(codec.codec_id) +
                                      "; write .mkv or .mov, or give --no-sound");
        AVStream* copy = avformat_new_stream(&output, nullptr);
        if (!copy || avcodec_parameters_copy(copy->codecpar, &codec) < 0 ||
            av_dict_copy(&copy->metadata, stream.metadata, 0) < 0)
            throw std::bad_alloc();
        copy->codecpar->codec_tag = 0;
        copy->time_base = {1, codec.sample_rate};
        copy->disposition = stream.disposition;
        tracks_[int(i)] = {copy, INT64_MIN};
    }
}

int Soundtrack::copyUpTo(double seconds, AVFormatContext& output)
{
    // The first packets before the picture prime the decoder.
    const double earliest = -0.1;
    for (const auto packet = ffmpeg::own(av_packet_alloc()); reached_ < seconds;
         av_packet_unref(packet.get()))
    {
        if (const int status = av_read_frame(input_.get(), packet.get()); status == AVERROR_EOF)
            reached_ = HUGE_VAL;
        else if (status < 0)
            throw FileError(name_, "its sound is truncated or corrupt: " + ffmpeg::errorText(status));
        else if (const auto found = tracks_.find(packet->stream_index);
                 found != tracks_.end() && packet->dts != AV_NOPTS_VALUE)
        {
            Track& track = found->second;
            const AVRational unit = input_->streams[packet->stream_index]->time_base;
            packet->pts = packet->dts -= std::llround(start_ / av_q2d(unit));
            reached_ = double(packet->dts) * av_q2d(unit);
            if (reached_ < earliest)
                continue;
            av_packet_rescale_ts(packet.get(), unit, track.copy->time_base);
            // Where recordings are joined, the clock can jump back.
            if (packet->dts <= track.lastTime)
                packet->pts = packet->dts = track.lastTime + std::max<int64_t>(packet->duration, 1);
            track.lastTime = packet->dts;
            packet->stream_index = track.copy->index;
            if (const int written = av_interleaved_write_frame(&output, packet.get()); written < 0)
                return written;
        }
    }
    return 0;
}

} // namespace cli
