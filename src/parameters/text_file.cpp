// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "text_file.hpp"

#include <cerrno>
#include <codecvt>
#include <cstdio>
#include <cstring>
#include <locale>

namespace cv {
namespace bioflow {

namespace {

const size_t LARGEST_FILE = size_t(64) << 20;

// C++17 deprecates these conversions, and has no others.
CV_SUPPRESS_DEPRECATED_START

//! Windows PowerShell writes this. The bytes start with their byte-order mark.
String fromUtf16(const String& bytes, const String& source)
{
    std::wstring_convert<std::codecvt_utf16<char32_t, 0x10FFFF, std::consume_header>, char32_t> utf16("",
                                                                                                      U"");
    const std::u32string text = utf16.from_bytes(bytes);
    if (utf16.converted() != bytes.size())
        refuseText(source, "the UTF-16 text is truncated or corrupt");
    return std::wstring_convert<std::codecvt_utf8<char32_t>, char32_t>().to_bytes(text);
}

FILE* openForReading(const String& path)
{
#ifdef _WIN32
    // Python and parameter files give UTF-8, and other programs their own code page.
    const std::wstring wide =
        std::wstring_convert<std::codecvt_utf8_utf16<wchar_t>>("", L"").from_bytes(path);
    if (FILE* file = _wfopen(wide.c_str(), L"rb"))
        return file;
#endif
    return std::fopen(path.c_str(), "rb");
}

CV_SUPPRESS_DEPRECATED_END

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
