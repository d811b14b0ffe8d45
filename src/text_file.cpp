// SPDX-License-Identifier: Apache-2.0

#include "precomp.hpp"
#include "text_file.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>

namespace cv {
namespace bioflow {

namespace {

const size_t LARGEST_FILE = size_t(64) << 20;
const int DEEPEST_NESTING = 200;

[[noreturn]] void refuseText(const String& source, const String& reason)
{
    CV_Error_(Error::StsParseError, ("'%s': %s", source.c_str(), reason.c_str()));
}

bool startsWith(const String& text, const char* prefix)
{
    return text.compare(0, std::strlen(prefix), prefix) == 0;
}

bool isDigit(char c)
{
    return c >= '0' && c <= '9';
}

//! FileStorage's parsers recurse without a limit, so deep nesting would overflow the stack.
void checkNesting(const String& text, const String& source)
{
    int brackets = 0, onLine = 0;
    for (size_t i = 0; i < text.size(); i++)
    {
        const char c = text[i], next = i + 1 < text.size() ? text[i + 1] : '\n';
        if (c == '[' || c == '{' || (c == '<' && next != '/' && next != '!'))
            brackets++;
        else if (c == ']' || c == '}' || (c == '<' && next == '/'))
            brackets = std::max(brackets - 1, 0);
        onLine = c == '\n' ? 0 : onLine + int(c == ':' || (c == '-' && !isDigit(next)));
        if (brackets + onLine > DEEPEST_NESTING)
            refuseText(source, "the nesting is too deep");
    }
}

//! The text with spaces in place of its comments and quoted strings.
String withoutProse(String text)
{
    for (size_t i = 0; (i = text.find_first_of("#\"'<", i)) != String::npos; i++)
    {
        size_t end = i;
        if (text[i] != '<')
            end = text.find_first_of(text[i] == '#' ? "\n" : text[i] == '"' ? "\"\n" : "'\n", i + 1);
        else if (text.compare(i, 4, "<!--") == 0)
            end = text.find("-->", i);
        end = std::min(end, text.size());
        std::fill(&text[i], &text[0] + end, ' ');
        i = end;
    }
    return text;
}

//! FileStorage reads 010 as octal, wraps whole numbers at 32 bits, and has no word for a decimal comma.
void checkNumbers(const String& text, const String& source)
{
    const String code = withoutProse(text) + "\n";
    const char separators[] = " \t\n:,[]{}<>";
    for (size_t end = 0, start = 0; (start = code.find_first_not_of(separators, end)) != String::npos;)
    {
        end = code.find_first_of(separators, start);
        const size_t first = start + size_t(code[start] == '-' || code[start] == '+'), digits = end - first;
        if (digits == 0 || !std::all_of(&code[first], &code[end], isDigit))
            continue;
        const size_t before = start == 0 ? String::npos : code.find_last_not_of(" \t", start - 1);
        const bool alone = before != String::npos && (code[before] == ':' || code[before] == '>');
        if (digits > 9 || (digits > 1 && code[first] == '0') ||
            (alone && code[end] == ',' && isDigit(code[end + 1])))
        {
            const size_t lineStart = text.rfind('\n', start) + 1;
            refuseText(source, "'" + text.substr(lineStart, text.find('\n', start) - lineStart) +
                                   "' needs a number of at most 9 digits, without a leading zero or a comma");
        }
    }
}

} // namespace

String readTextFile(const String& path)
{
    std::ifstream file(path, std::ios::binary);
    String bytes;
    char block[4096];
    while (file.read(block, sizeof(block)) || file.gcount() > 0)
    {
        bytes.append(block, size_t(file.gcount()));
        if (bytes.size() > LARGEST_FILE)
            refuseText(path, "the file is larger than 64 MB");
    }
    if (!file.eof())
        refuseText(path, String("cannot read the file: ") + std::strerror(errno));
    return decodeText(bytes, path);
}

String decodeText(const String& bytes, const String& source)
{
    if (bytes.find('\0') != String::npos)
        refuseText(source, "the file is UTF-16 or binary; save it as UTF-8");
    String text;
    for (size_t i = startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0; i < bytes.size(); i++)
        if (bytes[i] != '\r')
            text += bytes[i];
        else if (i + 1 == bytes.size() || bytes[i + 1] != '\n')
            text += '\n';
    return text;
}

FileStorage parseStorage(const String& text, const String& source)
{
    const size_t start = text.find_first_not_of(" \t\n");
    if (start == String::npos)
        refuseText(source, "the file is empty");
    checkNesting(text, source);
    checkNumbers(text, source);
    String document = text.substr(start) + "\n";
    if (!startsWith(document, "%YAML") && !startsWith(document, "<?xml") && !startsWith(document, "{"))
        document = "%YAML:1.0\n" + text + "\n";
    FileStorage storage;
    try
    {
        storage.open(document, FileStorage::READ | FileStorage::MEMORY);
    }
    catch (const Exception& error)
    {
        // FileStorage puts the line and the cause where the function's name belongs.
        const size_t cause = error.func.rfind("): ");
        refuseText(source,
                   "syntax error: " + (cause == String::npos ? error.err : error.func.substr(cause + 3)));
    }
    catch (const std::exception& error)
    {
        refuseText(source, String("syntax error: ") + error.what());
    }
    if (!storage.isOpened() || !storage.root().isMap())
        refuseText(source, "the file must hold a map of keys and values");
    return storage;
}

} // namespace bioflow
} // namespace cv
