// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_TIFF_FILE_HPP
#define OPENCV_BIOFLOW_READING_TIFF_FILE_HPP

#include "../files/files.hpp"
#include "tiff_tags.hpp"

#include <memory>
#include <optional>
#include <vector>

struct tiff;

namespace cli {

//! The pages of a TIFF file, without its thumbnails, one at a time.
class TiffFile
{
public:
    explicit TiffFile(const fs::path& path);

    //! Those that have a directory.
    int64 pages() const { return int64(directories_.size()); }
    //! Whether the chain of directories breaks before its end.
    bool isCutShort() const { return cutShort_; }
    //! Those that would fit behind the first, as ImageJ stores a large stack; 0 unless that one is plain.
    int64 pagesWithoutDirectories() const;
    const TiffTags& tags() const { return tags_; }
    //! Of a pixel, without transparency.
    int samples() const { return samples_; }
    bool isColour() const { return colour_; }

    //! Grey or BGR, or else one sample. A palette is applied unless it only colours intensities. Pixels with
    //! GDAL's value for no data are NaN, and what lies under an alpha of 0 is not seen.
    cv::Mat read(int64 page, std::optional<int> sample, bool appliesPalette);

private:
    cv::Mat readStored(int64 page, std::optional<int> sample, bool appliesPalette);
    [[noreturn]] void fail(int64 page) const;

    fs::path path_;
    std::unique_ptr<tiff, void (*)(tiff*)> file_;
    std::vector<uint64_t> directories_;
    TiffTags tags_;
    std::optional<double> noData_;
    uint64_t plainStart_ = 0, plainBytes_ = 0;
    int samples_ = 1, firstOrientation_ = 1;
    bool cutShort_ = false, colour_ = false, hasAlpha_ = false;
};

} // namespace cli

#endif
