// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_DEMUXER_HPP
#define OPENCV_BIOFLOW_READING_DEMUXER_HPP

#include "../files/ffmpeg.hpp"

#include <deque>
#include <optional>

namespace cli {

using Packet = ffmpeg::Owned<AVPacket>;

//! The footage ends here, before its true end.
struct Damage : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

//! Is given the first bytes of a key frame's packet.
using KeyCheck = std::function<bool(std::string_view)>;

//! The packets of the video stream of a local file or a pipe.
class Demuxer
{
public:
    explicit Demuxer(const fs::path& path);

    //! Null at the true end. Throws Damage where packets are cut short or lost.
    Packet read();
    //! Goes on behind the damage that read() has thrown.
    void forgive()
    {
        complaint_.clear();
        mayHaveLost_ = false;
    }
    //! These come before any other.
    void putBack(std::deque<Packet> packets)
    {
        returned_.insert(returned_.begin(), std::make_move_iterator(packets.begin()),
                         std::make_move_iterator(packets.end()));
    }
    //! Jumps to a key frame well before the given frame, where the container lists its packets. Gives the
    //! number of shown frames before the next packet, or -1 if that is now unknown. Gives nothing if it
    //! stays. Each key frame on the way must pass the check, unless that is null.
    std::optional<int> jumpTowards(int frame, const KeyCheck& startsAfresh);

    const AVStream& stream() const { return *stream_; }
    bool isFormat(std::string_view name) const;
    bool hasSound() const;
    double framesPerSecond() const;
    double pixelAspect(AVFrame& frame) const;
    //! 0 if the header does not tell.
    int expectedFrames() const;

private:
    void listen(const void* sender, const std::string& message);
    void check(const AVPacket& packet);
    void checkEnd() const;
    std::string peek(const AVIndexEntry& entry);

    ffmpeg::Owned<AVFormatContext> container_;
    AVStream* stream_ = nullptr;
    std::deque<Packet> returned_;
    std::string complaint_; //!< the demuxer's first error, which it met at this byte:
    int64_t complaintAt_ = 0;
    bool hasIndex_ = false, lastWasCut_ = false, brokeOff_ = false, mayHaveLost_ = false, ended_ = false;
    int64_t lastTime_ = AV_NOPTS_VALUE, lastDuration_ = 0;
};

} // namespace cli

#endif
