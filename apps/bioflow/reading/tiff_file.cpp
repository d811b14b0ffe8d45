// SPDX-License-Identifier: Apache-2.0

#include "tiff_file.hpp"
#include "../../../src/api/input.hpp"
#include "../files/file_kinds.hpp"
#include "../files/images.hpp"

#include <opencv2/imgproc.hpp>

// libtiff's old names for integers clash with OpenCV's.
#define TIFF_DISABLE_DEPRECATED
#include <tiffio.h>

#include <cstring>

namespace cli {

namespace {

//! No std::string, since MinGW destroys those of a thread after it has freed their memory.
thread_local char lastTiffError[200];

void noteTiffError(const char*, const char* format, va_list arguments)
{
    std::vsnprintf(lastTiffError, sizeof(lastTiffError), format, arguments);
}

template <typename T>
T tag(TIFF* file, uint32_t name, T otherwise)
{
    T value = otherwise;
    return TIFFGetFieldDefaulted(file, name, &value) ? value : otherwise;
}

//! How the current page stores its samples.
struct Layout
{
    explicit Layout(TIFF* file)
        : width(tag<uint32_t>(file, TIFFTAG_IMAGEWIDTH, 0)),
          height(tag<uint32_t>(file, TIFFTAG_IMAGELENGTH, 0)),
          bits(tag<uint16_t>(file, TIFFTAG_BITSPERSAMPLE, 1)),
          samples(tag<uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL, 1)),
          format(tag<uint16_t>(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
          photometric(tag<uint16_t>(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
          planar(tag<uint16_t>(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE),
          tiled(TIFFIsTiled(file)), blockWidth(tiled ? tag<uint32_t>(file, TIFFTAG_TILEWIDTH, 0) : width),
          blockHeight(tiled ? tag<uint32_t>(file, TIFFTAG_TILELENGTH, 0)
                            : std::min(tag<uint32_t>(file, TIFFTAG_ROWSPERSTRIP, height), height))
    {
    }

    int perPixel() const { return planar ? 1 : samples; }
    size_t rowBytes() const { return (size_t(blockWidth) * perPixel() * bits + 7) / 8; }
    bool isAbsurd() const
    {
        return isTooLarge(width, height) || isTooLarge(blockWidth, blockHeight) ||
               rowBytes() * blockHeight > (size_t(1) << 31);
    }
    bool isReadable() const
    {
        const bool whole =
            format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_INT || format == SAMPLEFORMAT_VOID;
        return blockWidth > 0 && blockHeight > 0 && samples > 0 &&
               (whole ? (bits >= 1 && bits <= 32) || bits == 64
                      : format == SAMPLEFORMAT_IEEEFP && (bits == 16 || bits == 32 || bits == 64));
    }
    int depth() const
    {
        return format == SAMPLEFORMAT_IEEEFP || format == SAMPLEFORMAT_INT || bits > 16 ? CV_32F
               : bits > 8                                                               ? CV_16U
                                                                                        : CV_8U;
    }

    uint32_t width, height;
    int bits, samples, format, photometric;
    bool planar, tiled;
    uint32_t blockWidth, blockHeight;
};

//! For the integers that OpenCV has no type for. libtiff turns whole bytes to the machine's order, and leaves
//! other widths as a stream of bits.
float integerAt(const Layout& layout, const uchar* row, size_t index)
{
    uint64_t value = 0;
    if (layout.bits % 8 == 0)
        std::memcpy(&value, row + index * layout.bits / 8, layout.bits / 8);
    else
        for (size_t bit = index * layout.bits; bit < (index + 1) * layout.bits; bit++)
            value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    const int spare = 64 - layout.bits;
    return layout.format == SAMPLEFORMAT_INT ? float(int64(value << spare) >> spare) : float(value);
}

//! Copies one sample of each pixel from a strip or a tile.
void readBlock(const Layout& layout, uchar* block, int sample, const cv::Mat& target)
{
    const int real = layout.bits == 16   ? CV_16F
                     : layout.bits == 32 ? CV_32F
                                         : CV_64F,
              sign = layout.format == SAMPLEFORMAT_INT,
              whole = layout.bits == 8    ? CV_8U + sign
                      : layout.bits == 16 ? CV_16U + sign
                                          : -1,
              depth = layout.format == SAMPLEFORMAT_IEEEFP ? real : whole;
    const size_t first = layout.planar ? 0 : sample, step = layout.perPixel(), bytes = layout.bits / 8;
    cv::Mat1f numbers(target.cols, 1);
    for (int y = 0; y < target.rows; y++, block += layout.rowBytes())
    {
        for (int x = 0; x < target.cols && depth < 0; x++)
            numbers(x) = integerAt(layout, block, first + x * step);
        const cv::Mat column = depth < 0
                                   ? cv::Mat(numbers)
                                   : cv::Mat(target.cols, 1, depth, block + first * bytes, step * bytes);
        column.convertTo(target.row(y).reshape(1, target.cols), target.depth());
    }
}

//! read(x, y, sample, block, bytes) gets the strip or tile that starts at a pixel, and gives its bytes. One
//! of none was left out, as GDAL does where there is no data, and gets the value absent. Empty if reading
//! fails.
template <typename Read>
cv::Mat readPlanes(const Layout& layout, const std::vector<int>& samples, double absent, const Read& read)
{
    const cv::Rect page(0, 0, int(layout.width), int(layout.height));
    std::vector<cv::Mat> planes(samples.size());
    for (cv::Mat& plane : planes)
        plane.create(page.size(), layout.depth());
    const std::unique_ptr<uchar[]> block(new uchar[layout.rowBytes() * layout.blockHeight]);
    tmsize_t got = 0;
    for (int y = 0; y < page.height; y += int(layout.blockHeight))
        for (int x = 0; x < page.width; x += int(layout.blockWidth))
            for (size_t i = 0; i < samples.size(); i++)
            {
                const cv::Rect area = cv::Rect(x, y, int(layout.blockWidth), int(layout.blockHeight)) & page;
                const tmsize_t wanted = tmsize_t(layout.rowBytes()) * area.height;
                if (layout.planar || i == 0)
                    got = read(x, y, layout.planar ? samples[i] : 0, block.get(), wanted);
                if (got == 0)
                    planes[i](area) = absent;
                else if (got < wanted)
                    return {};
                else
                    readBlock(layout, block.get(), samples[i], planes[i](area));
            }
    cv::Mat image = planes[0];
    if (planes.size() > 1)
        cv::merge(planes, image);
    return image;
}

//! For palettes and rare colour spaces. The rows stay in their stored order.
cv::Mat readAsColour(TIFF* file, const Layout& layout, int orientation)
{
    cv::Mat image(int(layout.height), int(layout.width), CV_8UC4);
    if (!TIFFReadRGBAImageOriented(file, layout.width, layout.height, image.ptr<uint32_t>(), orientation, 1))
        return {};
    cv::cvtColor(image, image, cv::COLOR_RGBA2BGR);
    return image;
}

//! libtiff applies palettes of up to 8 bits only.
cv::Mat throughPalette(TIFF* file, const cv::Mat1w& indices)
{
    uint16_t *red = nullptr, *green = nullptr, *blue = nullptr;
    if (!TIFFGetField(file, TIFFTAG_COLORMAP, &red, &green, &blue))
        return indices;
    cv::Mat3w colours(indices.size());
    std::transform(indices.begin(), indices.end(), colours.begin(),
                   [&](uint16_t i) { return cv::Vec3w(blue[i], green[i], red[i]); });
    return colours;
}

cv::Mat upright(cv::Mat image, int orientation)
{
    if (orientation >= ORIENTATION_LEFTTOP)
        image = image.t();
    if (const int mirror = (orientation - 1) % 4; mirror > 0)
        cv::flip(image, image, mirror == 1 ? 1 : mirror == 2 ? -1 : 0);
    return image;
}

} // namespace

TiffFile::TiffFile(const fs::path& path) : path_(path), file_(nullptr, TIFFClose), tags_(openFile(path))
{
    TIFFSetErrorHandler(noteTiffError);
    TIFFSetWarningHandler(nullptr);
    // Not mapped into memory, where a long stack would pile up.
    file_.reset(TIFFOpen(fs::absolute(path).string().c_str(), "rm"));
    TIFF* file = file_.get();
    refuseForeignFormat(path);
    if (!file)
        throw FileError(path, std::string("the file is truncated or corrupt, or is not a TIFF file: ") +
                                  lastTiffError);
    if (uint8_t* version = nullptr; TIFFGetField(file, TIFFTAG_DNGVERSION, &version))
        refuseFormat(path, "DNG");
    for (bool more = true; more; more = !TIFFLastDirectory(file) && !(cutShort_ = !TIFFReadDirectory(file)))
        if (!(tag<uint32_t>(file, TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)))
            directories_.push_back(TIFFCurrentDirOffset(file));
    if (directories_.empty() || !TIFFSetSubDirectory(file, directories_[0]))
        throw FileError(path, "the file holds only thumbnails");

    const Layout layout(file);
    if (layout.isAbsurd())
        throw FileError(path, TOO_LARGE);
    if (const auto slices = tag<uint32_t>(file, TIFFTAG_IMAGEDEPTH, 1); slices > 1)
        refuseFormat(path, cv::format("TIFF with a volume of %u slices in each page", slices));
    firstOrientation_ = tag<uint16_t>(file, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    char* end = nullptr;
    const std::string noData = tags_.first(TiffTags::GDAL_NO_DATA);
    if (const double value = std::strtod(noData.c_str(), &end); end != noData.c_str())
        noData_ = value;
    uint16_t extras = 0, *kinds = nullptr;
    TIFFGetFieldDefaulted(file, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    colour_ = layout.photometric != PHOTOMETRIC_MINISBLACK && layout.photometric != PHOTOMETRIC_MINISWHITE;
    hasAlpha_ = layout.samples > 1 && extras > 0 && kinds[extras - 1] != EXTRASAMPLE_UNSPECIFIED;
    samples_ = std::max(layout.samples - int(hasAlpha_), 1);
    // Zeiss calls two channels RGB.
    colour_ = colour_ && !(layout.photometric == PHOTOMETRIC_RGB && samples_ < 3);
    if (!layout.tiled && layout.perPixel() == layout.samples &&
        tag<uint16_t>(file, TIFFTAG_COMPRESSION, 1) == COMPRESSION_NONE)
    {
        plainStart_ = TIFFGetStrileOffset(file, 0);
        plainBytes_ = layout.rowBytes() * layout.height;
    }
}

int64 TiffFile::pagesWithoutDirectories() const
{
    const uint64_t length = fs::file_size(path_);
    return pages() == 1 && plainBytes_ > 0 && plainStart_ < length
               ? int64((length - plainStart_) / plainBytes_)
               : 0;
}

cv::Mat TiffFile::read(int64 page, std::optional<int> sample, bool appliesPalette)
{
    cv::Mat image = readStored(page, sample, appliesPalette);
    if (hasAlpha_ && !sample && image.channels() == samples_)
        if (const cv::Mat alpha = readStored(page, samples_, false); alpha.channels() == 1)
            image = asSeen(image, alpha);
    return noData_ ? cv::bioflow::withMissing(image, {}, *noData_) : image;
}

cv::Mat TiffFile::readStored(int64 page, std::optional<int> sample, bool appliesPalette)
{
    TIFF* file = file_.get();
    std::snprintf(lastTiffError, sizeof(lastTiffError), "the file ends before it");
    const bool bare = page >= pages();
    if ((bare && page >= pagesWithoutDirectories()) ||
        !TIFFSetSubDirectory(file, directories_[bare ? 0 : page]))
        fail(page);
    Layout layout(file);
    if (layout.isAbsurd())
        throw FileError(path_, TOO_LARGE);
    if (!layout.isReadable())
        throw FileError(path_, cv::format("page %d has samples of %d bits in TIFF's format %d, which are not "
                                          "real numbers that can be read",
                                          int(page), layout.bits, layout.format));
    if (layout.photometric == PHOTOMETRIC_YCBCR &&
        tag<uint16_t>(file, TIFFTAG_COMPRESSION, 1) == COMPRESSION_JPEG &&
        TIFFSetField(file, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        layout.photometric = PHOTOMETRIC_RGB;
    // Some writers state it on the first page alone.
    auto stated = uint16_t(firstOrientation_);
    const bool hasOwn = TIFFGetField(file, TIFFTAG_ORIENTATION, &stated);
    const int orientation = std::clamp<int>(stated, 1, 8);
    const bool hasDeepPalette = layout.photometric == PHOTOMETRIC_PALETTE && layout.depth() == CV_16U;
    const bool rgb = layout.photometric == PHOTOMETRIC_RGB && layout.samples >= 3,
               plain = rgb || layout.photometric <= PHOTOMETRIC_RGB || hasDeepPalette ||
                       (layout.photometric == PHOTOMETRIC_PALETTE && !appliesPalette);
    const std::vector<int> samples =
        rgb && !sample ? std::vector<int>{2, 1, 0} : std::vector<int>{sample.value_or(0)};
    if (samples[0] >= layout.samples)
        throw FileError(path_, cv::format("page %d has fewer samples per pixel than the first", int(page)));

    cv::Mat image;
    if (bare)
    {
        std::ifstream bytes = openFile(path_);
        bytes.seekg(std::streamoff(plainStart_ + plainBytes_ * page));
        image = readPlanes(layout, samples, 0, [&](int, int, int, uchar* block, tmsize_t count) {
            bytes.read(reinterpret_cast<char*>(block), count);
            for (int width = layout.bits / 8, i = 0;
                 TIFFIsByteSwapped(file) && layout.bits % 8 == 0 && i < count; i += width)
                std::reverse(block + i, block + i + width);
            return bytes ? count : -1;
        });
    }
    else if (plain)
        image = readPlanes(
            layout, samples, noData_.value_or(0), [&](int x, int y, int plane, uchar* block, tmsize_t count) {
                const uint32_t index = layout.tiled ? TIFFComputeTile(file, x, y, 0, uint16_t(plane))
                                                    : TIFFComputeStrip(file, y, uint16_t(plane));
                if (int error = 0; TIFFGetStrileByteCountWithErr(file, index, &error) == 0 && !error &&
                                   TIFFGetStrileOffset(file, index) == 0)
                    return tmsize_t(0);
                return layout.tiled ? TIFFReadEncodedTile(file, index, block, -1)
                                    : TIFFReadEncodedStrip(file, index, block, count);
            });
    else
        image = readAsColour(file, layout, hasOwn ? orientation : ORIENTATION_TOPLEFT);
    if (image.empty())
        fail(page);
    if (hasDeepPalette && appliesPalette)
        image = throughPalette(file, image);
    if (layout.photometric == PHOTOMETRIC_MINISWHITE)
        image = (image.depth() == CV_32F ? 0 : (1 << layout.bits) - 1) - image;
    return upright(image, orientation);
}

void TiffFile::fail(int64 page) const
{
    throw FileError(path_, cv::format("page %lld is truncated or corrupt: %s", static_cast<long long>(page),
                                      lastTiffError));
}

} // namespace cli
