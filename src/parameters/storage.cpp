// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "storage.hpp"
#include "text_file.hpp"

#include <cctype>
#include <cstring>
#include <sstream>

namespace cv {
namespace bioflow {

namespace {

const int DEEPEST_NESTING = 200;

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

//! FileStorage reads 010 as octal, wraps whole numbers at 32 bits, and does not report a decimal comma.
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

//! FileStorage takes a comment after a name for a part of that name.
String withoutYamlComments(const String& text)
{
    String code;
    char quote = 0, before = '\n';
    bool inComment = false;
    for (const char c : text)
    {
        const bool startsWord = std::strchr(" \t\n[{,", before) != nullptr;
        if (c == '\n' || (c == quote && before != '\\'))
            quote = 0;
        else if (!quote && startsWord && (c == '"' || c == '\''))
            quote = c;
        inComment = c != '\n' && (inComment || (c == '#' && startsWord && !quote));
        if (!inComment)
            code += c;
        before = c;
    }
    return code;
}

//! FileStorage takes whatever follows the first map for another document, and ignores it or never returns.
void checkSingleYamlMap(const String& document, const String& source, int addedLines)
{
    std::istringstream lines(document);
    size_t mapIndent = String::npos;
    bool started = false, ended = false;
    int number = -addedLines;
    for (String line; std::getline(lines, line);)
    {
        number++;
        const size_t indent = line.find_first_not_of(' ');
        if (indent == String::npos || (!started && line[0] == '%'))
            continue;
        const String content = line.substr(indent, line.find_last_not_of(' ') + 1 - indent);
        bool fits =
            !ended && indent >= mapIndent && !startsWith(content, "...") && !startsWith(content, "---");
        if (mapIndent != String::npos && content == "..." && indent == 0)
            fits = ended = true;
        else if (mapIndent == String::npos && !started && content == "---")
            fits = true;
        else if (mapIndent == String::npos)
        {
            mapIndent = indent;
            fits = std::isalpha(uchar(content[0])) != 0;
        }
        started = true;
        if (!fits)
            refuseText(source, format("syntax error in line %d: the file must be one map of keys and values, "
                                      "all indented alike",
                                      number));
    }
}

//! FileStorage gives "(line): cause", in OpenCV 4 where the function's name belongs.
String describeSyntaxError(const Exception& error, int addedLines)
{
    for (const String& text : {error.func, error.err})
    {
        const size_t close = text.rfind("): "), open = text.rfind('(', close);
        if (close != String::npos && open != String::npos)
            return format("syntax error in line %d: ", std::atoi(&text[open + 1]) - addedLines) +
                   text.substr(close + 3);
    }
    return "syntax error: " + error.err;
}

} // namespace

FileStorage parseStorage(const String& text, const String& source)
{
    const size_t start = text.find_first_not_of(" \t\n");
    if (start == String::npos)
        refuseText(source, "the file is empty");
    checkNesting(text, source);
    checkNumbers(text, source);
    String document = text.substr(start) + "\n";
    int addedLines = -int(std::count(&text[0], &text[start], '\n'));
    if (!startsWith(document, "<?xml") && !startsWith(document, "{"))
    {
        if (!startsWith(document, "%YAML"))
        {
            document = "%YAML:1.0\n" + text + "\n";
            addedLines = 1;
        }
        document = withoutYamlComments(document);
        checkSingleYamlMap(document, source, addedLines);
    }

    FileStorage storage;
    try
    {
        storage.open(document, FileStorage::READ | FileStorage::MEMORY);
    }
    catch (const Exception& error)
    {
        refuseText(source, describeSyntaxError(error, addedLines));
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
