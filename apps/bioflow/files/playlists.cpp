// SPDX-License-Identifier: Apache-2.0

#include "playlists.hpp"
#include "file_kinds.hpp"
#include "../support/options.hpp"

#include <set>

extern "C" {
#include <libavutil/avstring.h>
#include <libavutil/mem.h>
}

namespace cli {

namespace {

//! The values of its attributes, and the text between its tags.
std::vector<std::string> quotedIn(std::string text)
{
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == '<' || c == '>'; }, '"');
    return split(text, '"');
}

//! FFmpeg's own rules for quotes and escapes apply.
std::string firstToken(const char* text)
{
    char* token = av_get_token(&text, " \t");
    std::string result = token ? token : "";
    av_free(token);
    return result;
}

//! A template like chunk-$Number$.m4s stands for every file with its start and its end.
void addMatches(const fs::path& pattern, std::vector<fs::path>& files)
{
    const std::string name = pattern.filename().string();
    const size_t first = name.find('$');
    if (std::error_code ignored;
        first == std::string::npos || !fs::is_directory(pattern.parent_path(), ignored))
        return files.push_back(pattern);
    const std::string start = name.substr(0, first), end = name.substr(name.rfind('$') + 1);
    for (const fs::path& file : listFolder(pattern.parent_path()))
        if (const std::string own = file.filename().string(); own.size() > start.size() + end.size() &&
                                                              own.rfind(start, 0) == 0 &&
                                                              own.substr(own.size() - end.size()) == end)
            files.push_back(file);
}

std::vector<fs::path> namedIn(const fs::path& playlist)
{
    const size_t longest = size_t(64) << 20;
    std::string text = fs::file_size(playlist) < longest && isText(playlist) ? readFile(playlist) : "";
    std::replace(text.begin(), text.end(), '\r', '\n');
    const bool isHls = text.rfind("#EXTM3U", 0) == 0, isConcat = text.rfind("ffconcat", 0) == 0,
               isDash = text.find("<MPD") != std::string::npos;
    const fs::path folder = playlist.has_parent_path() ? playlist.parent_path() : ".";
    std::vector<fs::path> files;
    for (std::string line : split(text, '\n'))
    {
        line.erase(line.find_last_not_of(" \t") + 1).erase(0, line.find_first_not_of(" \t"));
        if (isConcat && line.rfind("file ", 0) == 0)
            files.push_back(folder / firstToken(line.c_str() + 5));
        else if (isDash || (isHls && line[0] == '#'))
            for (const std::string& value : quotedIn(line))
                addMatches(folder / value, files);
        else if (isHls && !line.empty() && !fs::exists(files.emplace_back(folder / line)))
            throw FileError(playlist, "its segment '" + line + "' is no file here");
    }
    return files;
}

} // namespace

std::vector<fs::path> membersOfPlaylist(const fs::path& playlist)
{
    if (!fs::is_regular_file(playlist))
        return {};
    std::vector<fs::path> all = {playlist};
    std::set<fs::path> seen = {fs::canonical(playlist)};
    for (size_t i = 0; i < all.size(); i++)
        for (const fs::path& file : namedIn(all[i]))
            if (std::error_code ignored;
                fs::is_regular_file(file, ignored) && seen.insert(fs::canonical(file)).second)
                all.push_back(file);
    return {all.begin() + 1, all.end()};
}

} // namespace cli
