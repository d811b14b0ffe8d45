// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "text_file.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>

namespace cv {
namespace bioflow {

namespace {

const size_t LARGEST_FILE = size_t(64) << 20;

//! Windows PowerShell writes this. The bytes start with their byte-order mark.
String fromUtf16(const String& bytes, const String& source)
{
    const size_t high = bytes[0] == '\xFE' ? 0 : 1;
    const auto unitAt = [&](size_t i) {
        return unsigned(uchar(bytes[i + high])) << 8 | uchar(bytes[i + 1 - high]);
    };
    if (bytes.size() % 2 != 0)
        refuseText(source, "the UTF-16 text is truncated");
    String text;
    for (size_t i = 2; i < bytes.size(); i += 2)
    {
        unsigned code = unitAt(i);
        if (code >> 10 == 0x36 && i + 2 < bytes.size() && unitAt(i + 2) >> 10 == 0x37)
        {
            i += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unitAt(i) & 0x3FF));
        }
        const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
        int following = int(code >= 0x80) + int(code >= 0x800) + int(code >= 0x10000);
        text += char(leads[following] | code >> 6 * following);
        while (following-- > 0)
            text += char(0x80 | (code >> 6 * following & 0x3F));
    }
    return text;
}

#ifdef _WIN32
//! Bytes that are not UTF-8 give some other name.
std::wstring utf16Of(const String& text)
{
    std::wstring units;
    for (size_t i = 0; i < text.size();)
    {
        unsigned code = uchar(text[i++]);
        int following = int(code >= 0xC0) + int(code >= 0xE0) + int(code >= 0xF0);
        code &= following > 0 ? 0x3Fu >> following : 0xFFu;
        for (; following > 0 && i < text.size(); following--)
            code = code << 6 | (uchar(text[i++]) & 0x3F);
        if (code >= 0x10000)
            units += wchar_t(0xD800 + ((code - 0x10000) >> 10));
        units += wchar_t(code >= 0x10000 ? 0xDC00 + (code & 0x3FF) : code);
    }
    return units;
}
#endif

FILE* openForReading(const String& path)
{
#ifdef _WIN32
    // Python and parameter files give UTF-8, and other programs their own code page.
    if (FILE* file = _wfopen(utf16Of(path).c_str(), L"rb"))
        return file;
#endif
    return std::fopen(path.c_str(), "rb");
}

} // namespace

void refuseText(const String& source, const String& reason)
{
    CV_Error_(Error::StsParseError, ("'%s': %s", source.c_str(), reason.c_str()));
}

bool startsWith(const String& text, const char* prefix)
{
    return text.compare(0, std::strlen(prefix), prefix) == 0;
}

String readTextFile(const String& path)
{
    const std::unique_ptr<FILE, int (*)(FILE*)> file(openForReading(path), std::fclose);
    String bytes;
    char block[4096];
    for (size_t count = 0; file && (count = std::fread(block, 1, sizeof(block), file.get())) > 0;)
    {
        bytes.append(block, count);
        if (bytes.size() > LARGEST_FILE)
            refuseText(path, "the file is larger than 64 MB");
    }
    if (!file || std::ferror(file.get()))
        refuseText(path, String("cannot read the file: ") + std::strerror(errno));
    return decodeText(bytes, path);
}

String decodeText(const String& encoded, const String& source)
{
    const bool wide = startsWith(encoded, "\xFF\xFE") || startsWith(encoded, "\xFE\xFF");
    const String bytes = wide ? fromUtf16(encoded, source) : encoded;
    if (bytes.find('\0') != String::npos)
        refuseText(source, "the file is binary, or UTF-16 without a byte-order mark; save it as UTF-8");
    String text;
    for (size_t i = startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0; i < bytes.size(); i++)
        if (bytes[i] != '\r')
            text += bytes[i];
        else if (i + 1 == bytes.size() || bytes[i + 1] != '\n')
            text += '\n';
    return text;
}

} // namespace bioflow
} // namespace cv
