// SPDX-License-Identifier: Apache-2.0

#include "run_folder.hpp"
#include "../files/flow_files.hpp"
#include "../files/grey_jpeg.hpp"
#include "../files/images.hpp"
#include "manifest.hpp"
#include "../support/options.hpp"
#include "../drawing/pictures.hpp"

namespace cli {

namespace {

const char MANIFEST[] = "bioflow-run.txt";
const char VERSION_LINE[] = "formatVersion: 1\n";

struct FileKind
{
    const char *format, *prefix, *extension;
    void (*write)(const fs::path&, const Field&, const OutputSettings&);
    int digits = 6;

    int firstNumber(const OutputSettings& settings) const
    {
        return extension == std::string_view(".jpg") ? settings.firstJpegNumber : 0;
    }
    std::string name(int number) const { return cv::format("%s%0*d%s", prefix, digits, number, extension); }
    fs::path path(const OutputSettings& settings, int index) const
    {
        return settings.folder / name(index + firstNumber(settings));
    }
};

double maxSpeedFor(const Field& field, const OutputSettings& settings)
{
    return settings.maxSpeed > 0 ? settings.maxSpeed : defaultMaxSpeed(field.flow.size());
}

template <int COMPONENT>
void writeComponent(const fs::path& path, const Field& field, const OutputSettings&)
{
    writeImage(path, field.components[COMPONENT]);
}

template <int COMPONENT>
void writeJpegComponent(const fs::path& path, const Field& field, const OutputSettings&)
{
    writeFile(path, {encodeGreyJpeg(field.components[COMPONENT])});
}

void writeCamera(const fs::path& path, const Field& field, const OutputSettings&)
{
    std::string text;
    for (int row = 0; row < 3; row++)
        text += cv::format("%.10g %.10g %.10g\n", field.camera(row, 0), field.camera(row, 1),
                           field.camera(row, 2));
    writeFile(path, {text});
}

const FileKind FILE_KINDS[] = {
    {"flo", "flow_", ".flo", [](auto& path, auto& field, auto&) { writeFlo(path, field.flow); }},
    {"npy", "flow_", ".npy", [](auto& path, auto& field, auto&) { writeNpy(path, field.flow); }},
    {"kitti", "kitti_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, encodeKitti(field.flow)); }},
    {"xy", "x_", ".png", writeComponent<0>},
    {"xy", "y_", ".png", writeComponent<1>},
    // As denseflow names them. Its variants differ in the first number.
    {"xy-jpg", "flow_x_", ".jpg", writeJpegComponent<0>, 5},
    {"xy-jpg", "flow_y_", ".jpg", writeJpegComponent<1>, 5},
    {"frames", "img_", ".jpg", [](auto& path, auto& field, auto&) { writeImage(path, toBytes(field.frame)); },
     5},
    {"backward", "backward_", ".flo", [](auto& path, auto& field, auto&) { writeFlo(path, field.backward); }},
    {"occlusion", "occlusion_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, field.occlusion); }},
    {"uncertainty", "uncertainty_", ".npy",
     [](auto& path, auto& field, auto&) { writeNpy(path, field.uncertainty); }},
    {"camera", "camera_", ".txt", writeCamera},
    {"confidence", "confidence_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, cv::Mat1w(field.confidence * 65535)); }},
    {"color", "color_", ".png",
     [](auto& path, auto& field, auto& settings) {
         writeImage(path, colorPicture(field.flow, maxSpeedFor(field, settings)));
     }},
};

bool isVideoFormat(const std::string& format)
{
    return format == "video" || format == "arrows";
}

//! The number in the name of a file of this kind, or -1.
int numberOf(const fs::path& file, const FileKind& kind)
{
    const std::string name = file.filename().string();
    if (name.rfind(kind.prefix, 0) != 0)
        return -1;
    const long number = std::strtol(name.c_str() + std::string_view(kind.prefix).size(), nullptr, 10);
    return number >= 0 && number < INT_MAX - 1 && kind.name(int(number)) == name ? int(number) : -1;
}

bool isOurVideo(const fs::path& file)
{
    const std::string stem = file.stem().string(), base = stem.substr(0, stem.find('_'));
    return file.extension() == ".mp4" && (base == "color" || base == "arrows") &&
           stem.find_first_not_of("0123456789-_", base.size()) == std::string::npos;
}

} // namespace

RunFolder::RunFolder(OutputSettings settings, const std::vector<fs::path>& input, const std::string& job,
                     Existing existing)
    : settings_(std::move(settings)), firstToCompute_(settings_.fields.start)
{
    std::string formats;
    for (const std::string& format : settings_.formats)
    {
        if (isVideoFormat(format))
            videos_.try_emplace(format, videoPath(format, settings_.fields), settings_.framesPerSecond,
                                format == "video" ? VideoContent::Flow : VideoContent::Footage);
        else if (std::none_of(std::begin(FILE_KINDS), std::end(FILE_KINDS),
                              [&](const FileKind& kind) { return format == kind.format; }))
            throw UsageError("unknown format '" + format + "'; the formats are " + FORMAT_NAMES);
        formats += " " + format;
    }
    for (auto& video : videos_)
        video.second.setPixelAspect(settings_.pixelAspect);
    createFolder(settings_.folder);
    claim(VERSION_LINE + cv::format("formats:%s\nbound: %.9g\nmaxSpeed: %.9g\n", formats.c_str(),
                                    settings_.bound, settings_.maxSpeed),
          input, job, existing);
    if (existing == Existing::Resume)
        findResumePoint();
}

void RunFolder::claim(const std::string& head, const std::vector<fs::path>& input, const std::string& job,
                      Existing existing) const
{
    const fs::path path = settings_.folder / MANIFEST;
    // Listed first: a run beside this one writes its manifest before any field.
    const std::vector<fs::path> files = listFolder(settings_.folder);
    const bool known = fs::exists(path);
    const std::string stored = known ? readFile(path) : "", manifest = head + inputLines(input, stored) + job;
    const std::string difference = known ? firstDifference(stored, manifest) : "";
    const bool same = known && difference.empty();
    if (known && !same && existing != Existing::Overwrite)
        throw FileError(path, "the folder holds another run: " + difference +
                                  "; choose another folder, or --overwrite");

    std::vector<fs::path> stale;
    for (const fs::path& file : files)
    {
        bool ours = isOurVideo(file), inTheWay = false;
        for (const auto& video : videos_)
            inTheWay = inTheWay || file == videoPath(video.first, settings_.fields);
        for (const FileKind& kind : FILE_KINDS)
        {
            const int number = numberOf(file, kind), index = number - kind.firstNumber(settings_);
            ours = ours || number >= 0;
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
    if (stored != manifest)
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
            files.push_back(kind.path(settings_, index));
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
    const fs::path flo = FILE_KINDS[0].path(settings_, index);
    return wants("flo") && fs::exists(flo) && fs::file_size(flo) > 0 ? readFlow(flo) : cv::Mat();
}

void RunFolder::store(Field& field) const
{
    const fs::path flo = FILE_KINDS[0].path(settings_, field.index);
    if (field.stored)
        field.flow = readFlow(flo);
    if (field.flow.size() != field.frame.size())
        throw FileError(flo, "its size is not that of the frames");
    if (!field.stored && (wants("xy") || wants("xy-jpg")))
        field.components = encodeComponents(field.flow, settings_.bound);
    for (const FileKind& kind : FILE_KINDS)
        if (!field.stored && wants(kind.format))
            kind.write(kind.path(settings_, field.index), field, settings_);
    const double maxSpeed = maxSpeedFor(field, settings_);
    for (const auto& video : videos_)
        field.pictures[video.first] = video.first == "video"
                                          ? colorFrame(field.flow, maxSpeed)
                                          : VideoFrame::from(arrowPicture(field.frame, field.flow, maxSpeed));
    field.frame = field.flow = field.confidence = field.backward = field.occlusion = field.uncertainty =
        cv::Mat();
    field.components.clear();
}

void RunFolder::encodeInVideos(const Field& field)
{
    for (auto& [format, video] : videos_)
        video.write(field.pictures.at(format));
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
