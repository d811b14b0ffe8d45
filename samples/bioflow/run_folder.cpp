// SPDX-License-Identifier: Apache-2.0

#include "run_folder.hpp"
#include "io/flow_files.hpp"
#include "io/images.hpp"
#include "manifest.hpp"
#include "options.hpp"
#include "pictures.hpp"

namespace cli {

namespace {

const char MANIFEST[] = "bioflow-run.txt";
const char VERSION_LINE[] = "formatVersion: 1\n";

struct FileKind
{
    const char *format, *prefix, *extension;
    void (*write)(const fs::path&, const Field&, const OutputSettings&);

    fs::path path(const fs::path& folder, int index) const
    {
        return folder / cv::format("%s%06d%s", prefix, index, extension);
    }
};

double maxSpeedFor(const Field& field, const OutputSettings& settings)
{
    return settings.maxSpeed > 0 ? settings.maxSpeed : defaultMaxSpeed(field.flow.size());
}

const FileKind FILE_KINDS[] = {
    {"flo", "flow_", ".flo", [](auto& path, auto& field, auto&) { writeFlo(path, field.flow); }},
    {"npy", "flow_", ".npy", [](auto& path, auto& field, auto&) { writeNpy(path, field.flow); }},
    {"kitti", "kitti_", ".png",
     [](auto& path, auto& field, auto&) { writePng(path, encodeKitti(field.flow)); }},
    {"xy", "x_", ".png",
     [](auto& path, auto& field, auto& settings) {
         writePng(path, encodeComponent(field.flow, 0, settings.bound));
     }},
    {"xy", "y_", ".png",
     [](auto& path, auto& field, auto& settings) {
         writePng(path, encodeComponent(field.flow, 1, settings.bound));
     }},
    {"confidence", "confidence_", ".png",
     [](auto& path, auto& field, auto&) { writePng(path, cv::Mat1w(field.confidence * 65535)); }},
    {"color", "color_", ".png",
     [](auto& path, auto& field, auto& settings) {
         writePng(path, colorPicture(field.flow, maxSpeedFor(field, settings)));
     }},
};

bool isVideoFormat(const std::string& format)
{
    return format == "video" || format == "arrows";
}

//! The field that a file of this kind holds, or -1.
int indexOf(const fs::path& file, const FileKind& kind)
{
    const std::string name = file.filename().string();
    if (name.rfind(kind.prefix, 0) != 0)
        return -1;
    const long index = std::strtol(name.c_str() + std::string_view(kind.prefix).size(), nullptr, 10);
    return index >= 0 && index < INT_MAX && kind.path({}, int(index)) == name ? int(index) : -1;
}

bool isOurVideo(const fs::path& file)
{
    const std::string stem = file.stem().string(), base = stem.substr(0, stem.find('_'));
    return file.extension() == ".mp4" && (base == "color" || base == "arrows") &&
           stem.find_first_not_of("0123456789-_", base.size()) == std::string::npos;
}

} // namespace

RunFolder::RunFolder(OutputSettings settings, const std::string& job, Existing existing)
    : settings_(std::move(settings)), firstToCompute_(settings_.fields.start)
{
    std::string formats;
    for (const std::string& format : settings_.formats)
    {
        if (isVideoFormat(format))
            videos_.try_emplace(format, videoPath(format, settings_.fields), settings_.framesPerSecond);
        else if (std::none_of(std::begin(FILE_KINDS), std::end(FILE_KINDS),
                              [&](const FileKind& kind) { return format == kind.format; }))
            throw UsageError("unknown format '" + format +
                             "'; the formats are flo, npy, kitti, xy, confidence, color, video and arrows");
        formats += " " + format;
    }
    createFolder(settings_.folder);
    claim(VERSION_LINE +
              cv::format("formats:%s\nbound: %.9g\nmaxSpeed: %.9g\n", formats.c_str(), settings_.bound,
                         settings_.maxSpeed) +
              job,
          existing);
    if (existing == Existing::Resume)
        findResumePoint();
}

void RunFolder::claim(const std::string& manifest, Existing existing) const
{
    const fs::path path = settings_.folder / MANIFEST;
    // Listed first: a run beside this one writes its manifest before any field.
    const std::vector<fs::path> files = listFolder(settings_.folder);
    const bool known = fs::exists(path);
    const std::string difference = known ? firstDifference(readFile(path), manifest) : "";
    const bool same = known && difference.empty();
    if (known && !same && existing != Existing::Overwrite)
        throw FileError(path, "the folder holds another run:  " + difference +
                                  "; choose another folder, or --overwrite");

    std::vector<fs::path> stale;
    for (const fs::path& file : files)
    {
        bool ours = isOurVideo(file), inTheWay = false;
        for (const auto& video : videos_)
            inTheWay = inTheWay || file == videoPath(video.first, settings_.fields);
        for (const FileKind& kind : FILE_KINDS)
        {
            const int index = indexOf(file, kind);
            ours = ours || index >= 0;
            // Without a manifest, a later --resume would take any such file for this job's.
            inTheWay =
                inTheWay || (index >= 0 && wants(kind.format) &&
                             (!known || (index >= settings_.fields.start && index < settings_.fields.end)));
        }
        if (inTheWay && (existing == Existing::Refuse || (existing == Existing::Resume && !known)))
            throw FileError(file,
                            known ? "the file exists; --resume continues the run, and --overwrite replaces it"
                                  : "the file exists and belongs to no run here; --overwrite replaces it");
        if (existing == Existing::Overwrite && (inTheWay || (ours && known && !same)))
            stale.push_back(file);
    }
    for (const fs::path& file : stale)
        fs::remove(file);
    if (!same)
        writeFile(path, {manifest}, partialPath(path).concat(std::to_string(settings_.fields.start)));
}

void RunFolder::findResumePoint()
{
    for (auto video = videos_.begin(); video != videos_.end();)
        video =
            fs::exists(videoPath(video->first, settings_.fields)) ? videos_.erase(video) : std::next(video);
    const auto isStored = [&](int index) {
        const std::vector<fs::path> files = filesOf(index);
        // A power cut can leave a renamed file empty.
        return std::all_of(files.begin(), files.end(),
                           [](const fs::path& file) { return fs::exists(file) && fs::file_size(file) > 0; });
    };
    // A video cannot be continued. It is made again from the .flo files, or else from the frames.
    if (!videos_.empty() && !wants("flo"))
        return;
    if (filesOf(0).empty())
        firstToCompute_ = settings_.fields.end;
    while (firstToCompute_ < settings_.fields.end && isStored(firstToCompute_))
        firstToCompute_++;
}

std::vector<fs::path> RunFolder::filesOf(int index) const
{
    std::vector<fs::path> files;
    for (const FileKind& kind : FILE_KINDS)
        if (wants(kind.format))
            files.push_back(kind.path(settings_.folder, index));
    return files;
}

fs::path RunFolder::videoPath(const std::string& format, cv::Range fields) const
{
    std::string name = format == "video" ? "color" : format;
    if (fields.start > 0 || fields.end < INT_MAX)
        name +=
            cv::format("_%06d-", fields.start) + (fields.end < INT_MAX ? cv::format("%06d", fields.end) : "");
    return settings_.folder / (name + ".mp4");
}

cv::Mat RunFolder::storedFlow(int index) const
{
    return readFlow(FILE_KINDS[0].path(settings_.folder, index));
}

void RunFolder::write(const Field& field)
{
    for (const FileKind& kind : FILE_KINDS)
        if (!field.stored && wants(kind.format))
            kind.write(kind.path(settings_.folder, field.index), field, settings_);
    if (field.flow.size() != field.frame.size())
        throw FileError(FILE_KINDS[0].path(settings_.folder, field.index),
                        "its size is not that of the frames");
    const double maxSpeed = maxSpeedFor(field, settings_);
    for (auto& [format, video] : videos_)
        video.write(format == "video" ? colorPicture(field.flow, maxSpeed)
                                      : arrowPicture(field.frame, field.flow, maxSpeed));
}

void RunFolder::finish(bool complete)
{
    const int start = settings_.fields.start;
    for (auto& [format, video] : videos_)
    {
        const fs::path path =
            videoPath(format, complete ? settings_.fields : cv::Range(start, start + video.frames()));
        if (complete || !fs::exists(path))
            video.finish(path);
    }
}

} // namespace cli
