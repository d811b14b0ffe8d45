// SPDX-License-Identifier: Apache-2.0

#include "images.hpp"
#include "containers.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <set>

namespace cli {

namespace {

const int READ_FLAGS = cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR;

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

} // namespace

bool isImageFile(const fs::path& path)
{
    static const std::set<std::string> extensions = {".bmp", ".exr", ".hdr", ".jp2",  ".jpeg",
                                                     ".jpg", ".pbm", ".pfm", ".pgm",  ".png",
                                                     ".pnm", ".ppm", ".tif", ".tiff", ".webp"};
    return extensions.count(lowerExtension(path)) > 0 && !fs::is_directory(path);
}

cv::Mat readImage(const fs::path& path)
{
    const std::string truncation = truncationOf(path);
    if (!truncation.empty())
        throw FileError(path, truncation);
    cv::Mat image;
    SizeGuard::during(path, [&] { image = cv::imread(path.string(), READ_FLAGS); });
    if (image.empty())
        throw FileError(path, "the image is corrupt, or of an unknown format");
    return image;
}

std::vector<cv::Mat> readPages(const fs::path& path, int first, int count)
{
    std::vector<cv::Mat> pages;
    SizeGuard::during(path, [&] { cv::imreadmulti(path.string(), pages, first, count, READ_FLAGS); });
    return pages;
}

void writePng(const fs::path& path, const cv::Mat& image)
{
    std::vector<uchar> bytes;
    if (!cv::imencode(".png", image, bytes))
        throw FileError(path, "cannot encode the picture");
    writeFile(path, {{reinterpret_cast<const char*>(bytes.data()), bytes.size()}});
}

bool isTooLarge(int64 width, int64 height)
{
    return width > 16384 || height > 16384 || width * height > 64000000;
}

cv::Mat toGrey8(const cv::Mat& image, double fullScale)
{
    cv::Mat grey = image;
    if (image.depth() != CV_8U)
    {
        image.convertTo(grey, CV_32F);
        cv::patchNaNs(grey);
        grey.convertTo(grey, CV_8U,
                       255 / std::max(fullScale > 0 ? fullScale : cv::norm(grey, cv::NORM_INF), 1e-30));
    }
    if (grey.channels() > 1)
        cv::cvtColor(grey, grey, cv::COLOR_BGR2GRAY);
    return grey;
}

} // namespace cli
