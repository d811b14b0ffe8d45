// SPDX-License-Identifier: Apache-2.0

#include "images.hpp"
#include "file_kinds.hpp"
#include "../extras/extras.hpp"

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
    cv::Mat image;
    SizeGuard::during(path, [&] { image = extras().readImage(path.string()); });
    if (image.empty())
    {
        refuseForeignFormat(path);
        throw FileError(path, "the image is corrupt, or of an unknown format");
    }
    cv::Mat alpha;
    if (isUniform(image))
        SizeGuard::during(path, [&] { alpha = extras().readAlpha(path.string()); });
    if (alpha.size() == image.size() && alpha.depth() == image.depth() && !isUniform(alpha))
        cv::merge(std::vector<cv::Mat>(image.channels(), alpha), image);
    return image;
}

bool isUniform(const cv::Mat& image)
{
    const size_t pixel = image.elemSize(), rest = pixel * (image.cols - 1);
    for (int y = 0; y < image.rows; y++)
        if (std::memcmp(image.ptr(y), image.ptr(), pixel) != 0 ||
            std::memcmp(image.ptr(y), image.ptr(y) + pixel, rest) != 0)
            return false;
    return true;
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

cv::Mat toBytes(const cv::Mat& image, double fullScale)
{
    if (image.depth() == CV_8U)
        return image;
    cv::Mat bytes;
    image.convertTo(bytes, CV_32F);
    cv::patchNaNs(bytes);
    bytes.convertTo(bytes, CV_8U,
                    255 / std::max(fullScale > 0 ? fullScale : cv::norm(bytes, cv::NORM_INF), 1e-30));
    return bytes;
}

cv::Mat toGrey8(const cv::Mat& image, double fullScale)
{
    cv::Mat grey = toBytes(image, fullScale);
    if (grey.channels() > 1)
        cv::cvtColor(grey, grey, cv::COLOR_BGR2GRAY);
    return grey;
}

} // namespace cli
