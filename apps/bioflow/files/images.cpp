// SPDX-License-Identifier: Apache-2.0

#include "images.hpp"
#include "file_kinds.hpp"
#include "../extras/extras.hpp"
#include "../support/notices.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

//! imread() has no way to ask for the size first, so an allocator refuses what a header claims.
class SizeGuard : public cv::MatAllocator
{
public:
    template <typename Read>
    static void during(const fs::path& path, const Read& read)
    {
        static const bool installed = (cv::Mat::setDefaultAllocator(new SizeGuard), true);
        active = installed;
        std::string cause;
        try
        {
            read();
        }
        catch (const std::exception& error)
        {
            cause = causeOf(error);
        }
        active = false;
        if (cause.find("CV_IO_MAX_IMAGE") != std::string::npos)
            cause = TOO_LARGE;
        if (!cause.empty())
            throw FileError(path, cause);
    }

    cv::UMatData* allocate(int dims, const int* sizes, int type, void* data, size_t* step,
                           cv::AccessFlag flags, cv::UMatUsageFlags usage) const override
    {
        if (active && dims == 2 && sizes[0] > 1 && sizes[1] > 1 && isTooLarge(sizes[1], sizes[0]))
            CV_Error(cv::Error::StsOutOfRange, "CV_IO_MAX_IMAGE_PIXELS");
        return cv::Mat::getStdAllocator()->allocate(dims, sizes, type, data, step, flags, usage);
    }
    bool allocate(cv::UMatData* data, cv::AccessFlag flags, cv::UMatUsageFlags usage) const override
    {
        return cv::Mat::getStdAllocator()->allocate(data, flags, usage);
    }
    void deallocate(cv::UMatData* data) const override { cv::Mat::getStdAllocator()->deallocate(data); }

private:
    static inline thread_local bool active = false;
};

//! libjpeg makes up the rest of a picture that is cut short, and imread() does not tell.
bool isTruncatedJpeg(const fs::path& path)
{
    std::ifstream file = openFile(path);
    if (file.get() != 0xFF || file.get() != 0xD8)
        return false;
    const std::string bytes = readFile(path);
    const auto byte = [&](size_t at) { return at < bytes.size() ? size_t(uchar(bytes[at])) : 0; };
    // Segments are skipped by their length, since a thumbnail has an end marker of its own.
    size_t at = 2;
    while (byte(at) == 0xFF && byte(at + 1) != 0xDA)
        at += byte(at + 1) == 0xFF ? 1 : 2 + (byte(at + 2) << 8 | byte(at + 3));
    return bytes.find("\xFF\xD9", at) == std::string::npos;
}

bool mayHaveExif(const fs::path& path)
{
    const std::string bytes = readFile(path);
    return bytes.find("eXIf") != std::string::npos || bytes.find("EXIF") != std::string::npos;
}

} // namespace

bool isImageFile(const fs::path& path)
{
    return (hasExtension(path, IMAGE_EXTENSIONS) || isTiff(path)) && !fs::is_directory(path);
}

bool isTiff(const fs::path& path)
{
    return hasExtension(path, TIFF_EXTENSIONS);
}

cv::Mat readImage(const fs::path& path)
{
    if (isTruncatedJpeg(path))
        throw FileError(path, "the file is truncated: it ends before the end of its picture");
    // OpenCV would decode the preview of some of these.
    refuseForeignFormat(path);
    const bool mayHaveAlpha = hasExtension(path, " .bmp .exr .jp2 .png .webp ");
    cv::Mat image;
    SizeGuard::during(path, [&] { image = extras().readImage(path.string(), mayHaveAlpha); });
    if (image.empty())
        throw FileError(path,
                        isImageFile(path) ? "the image is corrupt" : "it is no image that the command reads");
    if (image.channels() % 2 == 0)
    {
        std::vector<cv::Mat> planes;
        cv::split(image, planes);
        const cv::Mat alpha = planes.back();
        cv::merge(planes.data(), planes.size() - 1, image);
        // Many writers of BMP leave the fourth byte 0.
        if (cv::norm(alpha, cv::NORM_INF) == 0 && hasExtension(path, " .bmp "))
            return image;
        if (cv::Mat seen = asSeen(image, alpha); seen.data != image.data)
            return seen;
    }
    // imread() gives either the alpha, or the turn that Exif states.
    if (mayHaveAlpha && mayHaveExif(path))
        SizeGuard::during(path, [&] { image = extras().readImage(path.string(), false); });
    return image;
}

cv::Mat asSeen(const cv::Mat& image, const cv::Mat& alpha)
{
    const Levels cover = levelsOf({alpha});
    const double opaque = alpha.depth() == CV_8U ? 255 : std::max(cover.white, 1e-9);
    if (cover.black >= opaque)
        return image;
    if (cover.white == 0)
        notify("Some frames have an alpha of 0 all over, and so show nothing");
    const double white = image.depth() == CV_8U ? 255 : image.depth() == CV_16U ? 65535 : 1;
    cv::Mat share, values, seen;
    alpha.convertTo(share, CV_32F, 1 / opaque);
    cv::merge(std::vector<cv::Mat>(image.channels(), share), share);
    image.convertTo(values, CV_32F);
    values.reshape(1).setTo(0, share.reshape(1) == 0);
    // Ink of the backdrop's own grey shows over black.
    for (const double backdrop : {0.75 * white, 0.})
    {
        cv::Mat((values - cv::Scalar::all(backdrop)).mul(share) + cv::Scalar::all(backdrop))
            .convertTo(seen, image.depth());
        if (const Levels shown = levelsOf({seen});
            cover.white == 0 || shown.white - shown.black > 0.1 * white)
            break;
    }
    return seen;
}

void writeImage(const fs::path& path, const cv::Mat& image)
{
    std::vector<uchar> bytes;
    if (!extras().encodeImage(lowerExtension(path), image, bytes))
        throw FileError(path, "cannot encode the picture");
    writeFile(path, {{reinterpret_cast<const char*>(bytes.data()), bytes.size()}});
}

bool isTooLarge(int64 width, int64 height)
{
    return width > 16384 || height > 16384 || width * height > MOST_PIXELS;
}

void matchChannels(std::vector<cv::Mat>& frames)
{
    if (std::none_of(frames.begin(), frames.end(), [](const cv::Mat& frame) { return frame.channels() > 1; }))
        return;
    for (cv::Mat& frame : frames)
        if (const cv::Mat grey = frame; grey.channels() == 1)
            cv::merge(std::vector<cv::Mat>(3, grey), frame);
}

Levels levelsOf(const std::vector<cv::Mat>& images)
{
    Levels all{DBL_MAX, -DBL_MAX};
    for (const cv::Mat& image : images)
    {
        const cv::Mat values = image.reshape(1),
                      finite = image.depth() < CV_32F ? cv::Mat() : cv::Mat(cv::abs(values) <= FLT_MAX);
        Levels own{};
        cv::minMaxIdx(values, &own.black, &own.white, nullptr, nullptr, finite);
        all = {std::min(all.black, own.black), std::max(all.white, own.white)};
    }
    return all;
}

cv::Mat toBytes(const cv::Mat& image, Levels levels)
{
    if (image.depth() == CV_8U)
        return image;
    cv::Mat bytes;
    image.convertTo(bytes, CV_32F);
    cv::patchNaNs(bytes, levels.black);
    const double gain = 255 / std::max(levels.white - levels.black, 1e-30);
    bytes.convertTo(bytes, CV_8U, gain, -gain * levels.black);
    return bytes;
}

cv::Mat withoutColour(cv::Mat image)
{
    if (image.channels() > 1 && image.depth() != CV_8U && image.depth() != CV_16U)
        image.convertTo(image, CV_32F);
    if (image.channels() > 1)
        cv::cvtColor(image, image, cv::COLOR_BGR2GRAY);
    return image;
}

cv::Mat toGrey8(const cv::Mat& image, Levels levels)
{
    return withoutColour(toBytes(image, levels));
}

} // namespace cli
