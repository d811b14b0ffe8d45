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
