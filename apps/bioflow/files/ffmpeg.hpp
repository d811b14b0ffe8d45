// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_FFMPEG_HPP
#define OPENCV_BIOFLOW_FILES_FFMPEG_HPP

// Ownership, errors and messages of FFmpeg's libraries.

#include "ffmpeg_versions.hpp"
#include "files.hpp"

#include <functional>
#include <memory>

extern "C" {
#include <libswscale/swscale.h>
}

namespace cli::ffmpeg {

struct Release
{
    void operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
    void operator()(AVPacket* packet) const { av_packet_free(&packet); }
    void operator()(AVFrame* frame) const { av_frame_free(&frame); }
    void operator()(SwsContext* scaler) const { sws_freeContext(scaler); }
    void operator()(AVFormatContext* container) const;
};

template <typename T>
using Owned = std::unique_ptr<T, Release>;

//! Throws std::bad_alloc for null.
template <typename T>
Owned<T> own(T* allocated)
{
    if (!allocated)
        throw std::bad_alloc();
    return Owned<T>(allocated);
}

std::string errorText(int code);
//! A name that FFmpeg cannot take for a URL.
std::string localName(const fs::path& path);
//! Opens a file or a pipe, and nothing that lies on a network. Gives FFmpeg's status.
int openLocal(const fs::path& path, bool seeks, AVFormatContext*& container);

//! While it lives, it gets the error messages of this thread with the object that sent them. FFmpeg prints
//! nothing from the first listener on.
class ErrorListener
{
public:
    using Callback = std::function<void(const void* sender, const std::string& message)>;

    //! Without a callback, it drops them.
    explicit ErrorListener(Callback callback = [](const void*, const std::string&) {});
    ErrorListener(const ErrorListener&) = delete;
    ErrorListener& operator=(const ErrorListener&) = delete;
    ~ErrorListener();

private:
    static void log(void* sender, int level, const char* format, va_list arguments);

    Callback callback_;
    ErrorListener* outer_;
};

} // namespace cli::ffmpeg

#endif
