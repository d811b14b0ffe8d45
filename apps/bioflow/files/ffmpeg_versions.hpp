// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_FFMPEG_VERSIONS_HPP
#define OPENCV_BIOFLOW_FILES_FFMPEG_VERSIONS_HPP

// What differs between the versions of FFmpeg, from 4.3 to 8.

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

namespace cli::ffmpeg {

#if LIBAVFORMAT_VERSION_MAJOR >= 59

using OutputFormat = const AVOutputFormat;

inline int indexLength(const AVStream& stream)
{
    return avformat_index_get_entries_count(&stream);
}

inline AVIndexEntry indexEntry(AVStream& stream, int index)
{
    return *avformat_index_get_entry(&stream, index);
}

inline bool isProgressive(const AVCodecParameters& codec, const AVFrame& /*first*/)
{
    return codec.field_order == AV_FIELD_PROGRESSIVE;
}

const bool FRAMES_STATE_REVERSED_TURNS = false;

#else

using OutputFormat = AVOutputFormat;

inline int indexLength(const AVStream& stream)
{
    return stream.nb_index_entries;
}

inline AVIndexEntry indexEntry(AVStream& stream, int index)
{
    return stream.index_entries[index];
}

inline bool isProgressive(const AVCodecParameters& codec, const AVFrame& first)
{
    return codec.field_order == AV_FIELD_PROGRESSIVE ||
           (codec.field_order == AV_FIELD_UNKNOWN && !first.interlaced_frame);
}

//! The decoders of H.264 and HEVC give a display matrix that turns the wrong way.
const bool FRAMES_STATE_REVERSED_TURNS = true;

#endif

//! Whether probing has met a packet of the stream.
inline bool hasShownPackets(const AVStream& stream)
{
#ifdef AVSTREAM_EVENT_FLAG_NEW_PACKETS
    return stream.event_flags & AVSTREAM_EVENT_FLAG_NEW_PACKETS;
#else
    return stream.codec_info_nb_frames > 0;
#endif
}

//! Null if the stream states none.
inline const uint8_t* displayMatrixOf(const AVStream& stream)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    const AVPacketSideData* data = av_packet_side_data_get(
        stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    return data ? data->data : nullptr;
#else
    return av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
#endif
}

} // namespace cli::ffmpeg

#endif
