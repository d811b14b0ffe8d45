// SPDX-License-Identifier: Apache-2.0

#include "ffmpeg.hpp"

#include <utility>

namespace cli::ffmpeg {

namespace {

thread_local ErrorListener* innermostListener = nullptr;

} // namespace

void Release::operator()(AVFormatContext* container) const
{
    if (container->iformat)
        return avformat_close_input(&container);
    avio_closep(&container->pb);
    avformat_free_context(container);
}

std::string errorText(int code)
{
    char text[AV_ERROR_MAX_STRING_SIZE] = {};
    av_strerror(code, text, sizeof(text));
    return text;
}

std::string localName(const fs::path& path)
{
    return "file:" + fs::absolute(path).string();
}

int openLocal(const fs::path& path, bool seeks, AVFormatContext*& container)
{
    AVDictionary* options = nullptr;
    // A single image is no pattern, even with a % in its name.
    av_dict_set(&options, "pattern_type", "none", 0);
    // This also binds the files that a playlist names.
    av_dict_set(&options, "protocol_whitelist", path == "-" ? "pipe" : "file", 0);
    // A recording whose playlist has no end is read from its start, and not waited for.
    av_dict_set(&options, "live_start_index", "0", 0);
    av_dict_set(&options, "m3u8_hold_counters", "2", 0);
    if (!seeks)
        av_dict_set(&options, "seekable", "0", 0);
    const int status =
        avformat_open_input(&container, path == "-" ? "pipe:0" : localName(path).c_str(), nullptr, &options);
    av_dict_free(&options);
    return status;
}

ErrorListener::ErrorListener(Callback callback)
    : callback_(std::move(callback)), outer_(std::exchange(innermostListener, this))
{
    [[maybe_unused]] static const bool installed = (av_log_set_callback(log), true);
}

ErrorListener::~ErrorListener()
{
    innermostListener = outer_;
}

void ErrorListener::log(void* sender, int level, const char* format, va_list arguments)
{
    if (!innermostListener || (level & 0xFF) > AV_LOG_ERROR)
        return;
    char text[200] = {};
    std::vsnprintf(text, sizeof(text), format, arguments);
    const std::string message = text;
    innermostListener->callback_(sender, message.substr(0, message.find_last_not_of(".\n") + 1));
}

} // namespace cli::ffmpeg
