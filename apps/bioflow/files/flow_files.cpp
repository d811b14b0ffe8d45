// SPDX-License-Identifier: Apache-2.0

#include "flow_files.hpp"
#include "images.hpp"

// MSVC does not define this macro, and all of its targets are little-endian.
#ifdef __BYTE_ORDER__
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              ".flo and .npy files are written in the machine's byte order");
#endif

namespace cli {

namespace {

const cv::Vec2f UNKNOWN(NAN, NAN);

struct FloHeader
{
    char magic[4];
    int32_t width, height;
};

std::string_view bytesOf(const cv::Mat& flow)
{
    CV_Assert(flow.depth() == CV_32F && flow.isContinuous());
    return {flow.ptr<char>(), flow.total() * flow.elemSize()};
}

} // namespace

cv::Mat parseFlo(std::istream& file, const fs::path& name)
{
    const uint64_t length = streamLength(file);
    FloHeader header{};
    if (!file.read(reinterpret_cast<char*>(&header), sizeof(header)) ||
        std::string_view(header.magic, 4) != "PIEH")
        throw FileError(name, "this is not a .flo file: it does not start with PIEH and a size");
    if (header.width < 1 || header.height < 1 || isTooLarge(header.width, header.height))
        throw FileError(
            name,
            cv::format("the header claims %dx%d; the limits are 1 to 16384 pixels a side and 64 megapixels",
                       header.width, header.height));
    const uint64_t bytes = uint64_t(header.width) * header.height * sizeof(cv::Vec2f);
    if (length != sizeof(header) + bytes)
        throw FileError(name, cv::format("the file is corrupt: it has %zu bytes, and %dx%d needs %zu",
                                         size_t(length), header.width, header.height,
                                         size_t(sizeof(header) + bytes)));
    cv::Mat2f flow(header.height, header.width);
    if (!file.read(flow.ptr<char>(), std::streamsize(bytes)))
        throw FileError(name, "cannot read the flow");
    for (cv::Vec2f& vector : flow)
        if (!(std::abs(vector[0]) <= 1e9f && std::abs(vector[1]) <= 1e9f))
            vector = UNKNOWN;
    return flow;
}

void writeFlo(const fs::path& path, const cv::Mat& flow)
{
    const FloHeader header{{'P', 'I', 'E', 'H'}, flow.cols, flow.rows};
    writeFile(path, {{reinterpret_cast<const char*>(&header), sizeof(header)}, bytesOf(flow)});
}

cv::Mat decodeKitti(const cv::Mat& image, const fs::path& name)
{
    if (image.type() != CV_16UC3)
        throw FileError(name, "KITTI flow must be a 16-bit RGB image, and this is " +
                                  cv::typeToString(image.type()));
    cv::Mat2f flow(image.size());
    std::transform(image.begin<cv::Vec3w>(), image.end<cv::Vec3w>(), flow.begin(), [](const cv::Vec3w& bgr) {
        return bgr[0] ? cv::Vec2f(float(bgr[2] - 32768), float(bgr[1] - 32768)) / 64 : UNKNOWN;
    });
    return flow;
}

cv::Mat encodeKitti(const cv::Mat& flow)
{
    cv::Mat3w image(flow.size());
    std::transform(
        flow.begin<cv::Vec2f>(), flow.end<cv::Vec2f>(), image.begin(), [](const cv::Vec2f& vector) {
            const auto code = [](float value) { return cv::saturate_cast<ushort>(value * 64. + 32768); };
            return std::abs(vector[0]) < 512 && std::abs(vector[1]) < 512
                       ? cv::Vec3w(1, code(vector[1]), code(vector[0]))
                       : cv::Vec3w();
        });
    return image;
}

void writeNpy(const fs::path& path, const cv::Mat& map)
{
    // Version 1.0: ten bytes, then 118 of text, so that the data starts at a multiple of 64.
    const std::string text = cv::format("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d%s), }",
                                        map.rows, map.cols, map.channels() == 2 ? ", 2" : "");
    writeFile(path, {{"\x93NUMPY\x01\x00\x76\x00", 10}, cv::format("%-117s\n", text.c_str()), bytesOf(map)});
}

std::vector<cv::Mat> encodeComponents(const cv::Mat& flow, double bound)
{
    cv::Mat both;
    flow.convertTo(both, CV_8U, 127.5 / bound, 127.5);
    std::vector<cv::Mat> components;
    cv::split(both, components);
    return components;
}

cv::Mat readFlow(const fs::path& path)
{
    if (lowerExtension(path) == ".png")
        return decodeKitti(readImage(path), path);
    std::ifstream file = openFile(path);
    return parseFlo(file, path);
}

} // namespace cli
