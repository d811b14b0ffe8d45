// SPDX-License-Identifier: Apache-2.0

#include "field_files.hpp"
#include "../drawing/pictures.hpp"
#include "../files/flow_files.hpp"
#include "../files/grey_jpeg.hpp"
#include "../files/images.hpp"

namespace cli {

namespace {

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

const std::vector<FileKind> FILE_KINDS = {
    {"flo", "flow_", ".flo", [](auto& path, auto& field, auto&) { writeFlo(path, field.flow); }},
    {"npy", "flow_", ".npy", [](auto& path, auto& field, auto&) { writeNpy(path, field.flow); }},
    {"kitti", "kitti_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, encodeKitti(field.flow)); }},
    {"xy", "x_", ".png", writeComponent<0>},
    {"xy", "y_", ".png", writeComponent<1>},
    // As denseflow names them. Its variants differ in the first number.
    {"xy-jpg", "flow_x_", ".jpg", writeJpegComponent<0>, 5},
    {"xy-jpg", "flow_y_", ".jpg", writeJpegComponent<1>, 5},
    {"frames", "img_", ".jpg",
     [](auto& path, auto& field, auto& settings) {
         writeImage(path, toBytes(field.frame, {0, settings.white}));
     },
     5},
    {"backward", "backward_", ".flo", [](auto& path, auto& field, auto&) { writeFlo(path, field.backward); }},
    {"occlusion", "occlusion_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, field.occlusion); }},
    {"uncertainty", "uncertainty_", ".npy",
     [](auto& path, auto& field, auto&) { writeNpy(path, field.uncertainty); }},
    {"camera", "camera_", ".txt", writeCamera},
    {"moving", "moving_", ".png", [](auto& path, auto& field, auto&) { writeImage(path, field.moving); }},
    {"registered", "registered_", ".tif",
     [](auto& path, auto& field, auto&) { writeImage(path, field.registered); }},
    {"region", "region_", ".png", nullptr},
    {"retimed", "frame_", ".png", nullptr},
    {"retimed", "frame_", ".tif", nullptr},
    {"confidence", "confidence_", ".png",
     [](auto& path, auto& field, auto&) { writeImage(path, cv::Mat1w(field.confidence * 65535)); }},
    {"color", "color_", ".png",
     [](auto& path, auto& field, auto& settings) {
         writeImage(path, colorPicture(field.flow, settings.maxSpeedFor(field)));
     }},
};

int firstNumberOf(const FileKind& kind, int firstJpegNumber)
{
    return kind.extension == std::string_view(".jpg") ? firstJpegNumber : 0;
}

//! The number behind the last of these characters in the name, if there is one.
int numberBehind(char mark, const std::string& name, int otherwise)
{
    const size_t at = name.rfind(mark);
    if (at == std::string::npos || !std::isdigit(uchar(name[at + 1])))
        return otherwise;
    return int(std::min<long long>(std::strtoll(name.c_str() + at + 1, nullptr, 10), INT_MAX - 1));
}

} // namespace

double OutputSettings::maxSpeedFor(const Field& field) const
{
    return maxSpeed > 0 ? maxSpeed : defaultMaxSpeed(field.flow.size());
}

std::string FileKind::name(int field, int firstJpegNumber) const
{
    return cv::format("%s%0*d%s", prefix, digits, field + firstNumberOf(*this, firstJpegNumber), extension);
}

const std::vector<FileKind>& fileKinds()
{
    return FILE_KINDS;
}

bool isVideoFormat(const std::string& format)
{
    return format == "video" || format == "arrows";
}

std::string seriesName(const std::string& format, cv::Range fields)
{
    std::string name = format == "video" ? "color" : format;
    if (fields.start > 0 || fields.end < INT_MAX)
        name +=
            cv::format("_%06d-", fields.start) + (fields.end < INT_MAX ? cv::format("%06d", fields.end) : "");
    return name + (isVideoFormat(format) ? ".mp4" : ".csv");
}

std::optional<OutputName> parseOutputName(const fs::path& file, int firstJpegNumber)
{
    const std::string name = file.filename().string();
    const int number = numberBehind('_', name, 0);
    for (const FileKind& kind : FILE_KINDS)
        if (const int field = number - firstNumberOf(kind, firstJpegNumber);
            field >= 0 && kind.name(field, firstJpegNumber) == name)
            return OutputName{kind.format, field};
    for (const char* format : {"video", "arrows", "summary", "tracks"})
        if (seriesName(format, {number, numberBehind('-', name, INT_MAX)}) == name)
            return OutputName{format, std::nullopt};
    return std::nullopt;
}

} // namespace cli
