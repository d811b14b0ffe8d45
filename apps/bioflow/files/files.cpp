// SPDX-License-Identifier: Apache-2.0

#include "files.hpp"
#include "../system/system.hpp"

#include <cerrno>
#include <cstring>

namespace cli {

namespace {

void mixInto(uint64_t& hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ull;
    hash ^= hash >> 29;
}

} // namespace

fs::path partialPath(const fs::path& path)
{
    return path.parent_path() / (".partial." + path.filename().string());
}

void writeFile(const fs::path& path, std::initializer_list<std::string_view> parts)
{
    const fs::path temporary = partialPath(path);
    std::ofstream file(temporary, std::ios::binary);
    for (const std::string_view part : parts)
        file.write(part.data(), std::streamsize(part.size()));
    if (file.is_open())
        file.close();
    if (!file)
    {
        const std::string cause = std::strerror(errno);
        std::error_code ignored;
        fs::remove(temporary, ignored);
        throw FileError(path, "cannot write: " + cause);
    }
    publish(temporary, path);
}

void publish(const fs::path& partial, const fs::path& path)
{
    std::error_code error, ignored;
    fs::rename(partial, path, error);
    if (!error)
        return;
    fs::remove(partial, ignored);
    throw FileError(path, "cannot write: " + error.message());
}

void createFolder(const fs::path& folder)
{
    std::error_code error;
    if (!folder.empty())
        fs::create_directories(folder, error);
    if (error)
        throw FileError(folder, "cannot create the folder: " + error.message());
}

std::ifstream openFile(const fs::path& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file || fs::is_directory(path))
        throw FileError(path, std::string("cannot read: ") + std::strerror(file ? EISDIR : errno));
    return file;
}

std::string readFile(const fs::path& path)
{
    std::ifstream file = openFile(path);
    return {std::istreambuf_iterator<char>(file), {}};
}

uint64_t streamLength(std::istream& stream)
{
    const std::streamoff length = stream.seekg(0, std::ios::end).tellg();
    stream.seekg(0);
    return uint64_t(std::max<std::streamoff>(length, 0));
}

uint64_t hashFile(const fs::path& path, uint64_t hash)
{
    const uint64_t blockBytes = 65536;
    std::ifstream file = openFile(path);
    const uint64_t length = streamLength(file);
    const auto mix = [&](uint64_t word) { mixInto(hash, word); };
    mix(length);
    for (uint64_t start = 0; start < length; start += blockBytes)
    {
        const uint64_t bytes = std::min(blockBytes, length - start);
        std::vector<uint64_t> block((bytes + 7) / 8);
        if (!file.read(reinterpret_cast<char*>(block.data()), std::streamsize(bytes)))
            throw FileError(path, std::string("cannot read: ") + std::strerror(errno));
        std::for_each(block.begin(), block.end(), mix);
    }
    return hash;
}

std::string fingerprintOf(const std::vector<fs::path>& files)
{
    uint64_t hash = 0;
    for (const fs::path& file : files)
        hash = hashFile(file, hash);
    return files.empty()
               ? ""
               : cv::format("%zu files, hash %016llx", files.size(), static_cast<unsigned long long>(hash));
}

std::string stampOf(const std::vector<fs::path>& files)
{
    uint64_t hash = 0;
    for (const fs::path& file : files)
        try
        {
            for (const int64_t word :
                 {int64_t(fs::file_size(file)), int64_t(fs::last_write_time(file).time_since_epoch().count()),
                  os::statusChangeTime(file)})
                mixInto(hash, uint64_t(word));
        }
        catch (const std::system_error& error)
        {
            throw FileError(file, "cannot read: " + error.code().message());
        }
    return files.empty() ? "" : cv::format("%016llx", static_cast<unsigned long long>(hash));
}

bool naturalLess(const std::string& a, const std::string& b)
{
    // Numbers are padded to one width, which no file name can exceed.
    const auto key = [](const std::string& name) {
        std::string padded;
        for (size_t i = 0; i < name.size();)
        {
            const size_t end = std::min(name.find_first_not_of("0123456789", i), name.size()),
                         digits = end - i;
            if (digits == 0)
                padded += char(std::tolower(uchar(name[i++])));
            else
                padded.append(40 - std::min<size_t>(digits, 40), '0').append(name, i, digits);
            i += digits;
        }
        return padded;
    };
    return std::pair(key(a), a) < std::pair(key(b), b);
}

std::vector<fs::path> listFolder(const fs::path& folder)
{
    std::vector<fs::path> entries;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error))
        if (entry.path().filename().string()[0] != '.')
            entries.push_back(entry.path());
    if (error)
        throw FileError(folder, "cannot read the folder: " + error.message());
    std::sort(entries.begin(), entries.end(), [](const fs::path& a, const fs::path& b) {
        return naturalLess(a.filename().string(), b.filename().string());
    });
    return entries;
}

std::string lowerExtension(const fs::path& path)
{
    std::string extension = path.extension().string();
    std::transform(extension.begin(), extension.end(), extension.begin(),
                   [](uchar c) { return char(std::tolower(c)); });
    return extension;
}

std::vector<fs::path> joined(std::vector<fs::path> first, const std::vector<fs::path>& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

} // namespace cli
