// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "containers.hpp"
#include "images.hpp"

#include <opencv2/imgcodecs.hpp>

#include <functional>
#include <iostream>
#include <map>

namespace cli {

namespace {

bool isTiff(const fs::path& path)
{
    return lowerExtension(path) == ".tif" || lowerExtension(path) == ".tiff";
}

class ImageList final : public FrameSource
{
public:
    ImageList(const fs::path& name, std::vector<fs::path> files) : FrameSource(name), files_(std::move(files))
    {
        expectedFrames_ = int(files_.size());
    }
    std::string fingerprint() const override { return fingerprintOf(files_); }

private:
    bool advance(cv::Mat* frame) override
    {
        if (position_ >= expectedFrames_)
            return false;
        if (frame)
            *frame = readImage(currentFile());
        if (frame && isTiff(currentFile()) && cv::imcount(currentFile().string()) > 1)
            throw FileError(currentFile(), "it has several pages; give a stack as the only input");
        return true;
    }
    fs::path currentFile() const override { return files_[position_]; }

    std::vector<fs::path> files_;
};

class TiffStack final : public FrameSource
{
public:
    explicit TiffStack(const fs::path& path) : FrameSource(path), truncation_(truncationOf(path))
    {
        expectedFrames_ = int(cv::imcount(path.string()));
        if (expectedFrames_ == 0)
            throw FileError(path, truncation_.empty() ? "the image is corrupt, or is no TIFF" : truncation_);
    }
    std::string fingerprint() const override { return fingerprintOf({name_}); }

private:
    bool advance(cv::Mat* frame) override
    {
        if (position_ >= expectedFrames_)
        {
            if (!truncation_.empty())
                throw FileError(name_, truncation_);
            return false;
        }
        if (!frame)
            return true;
        // Each call walks the file from its first page, so pages are read in batches of about 64 MB.
        if (position_ >= first_ + int(pages_.size()))
        {
            const size_t pageBytes = pages_.empty() ? SIZE_MAX : pages_[0].total() * pages_[0].elemSize();
            first_ = position_;
            pages_ = readPages(
                name_, first_,
                int(std::clamp<size_t>((size_t(64) << 20) / pageBytes, 1, expectedFrames_ - first_)));
        }
        if (pages_.empty())
            throw FileError(name_, cv::format("page %d is corrupt or truncated", position_));
        *frame = pages_[position_ - first_];
        return true;
    }

    std::string truncation_;
    std::vector<cv::Mat> pages_;
    int first_ = 0;
};

//! The name with # for each number, so that frame2 and Frame10 are alike.
std::string patternOf(const fs::path& file)
{
    std::string pattern;
    for (const uchar c : file.stem().string())
        if (!std::isdigit(c))
            pattern += char(std::tolower(c));
        else if (pattern.empty() || pattern.back() != '#')
            pattern += '#';
    return pattern;
}

//! The images of a folder. Beside numbered frames, an image is a stray if it has no number, or if it is
//! named like no other while most are named alike.
std::vector<fs::path> framesIn(const fs::path& folder)
{
    std::vector<fs::path> images = listFolder(folder), frames, strays;
    images.erase(std::remove_if(images.begin(), images.end(), std::not_fn(isImageFile)), images.end());
    std::map<std::string, size_t> counts;
    size_t most = 0;
    for (const fs::path& image : images)
        most = std::max(most, ++counts[patternOf(image)]);
    const auto isNumbered = [](const fs::path& image) {
        return patternOf(image).find('#') != std::string::npos;
    };
    const bool hasSeries = std::count_if(images.begin(), images.end(), isNumbered) >= 2,
               hasMajority = most >= 2 && 2 * most > images.size();
    for (const fs::path& image : images)
    {
        const bool stray =
            hasSeries && (!isNumbered(image) || (hasMajority && counts[patternOf(image)] == 1));
        (stray ? strays : frames).push_back(image);
    }
    if (!strays.empty())
        std::cerr << "Skipping " << strays.size() << " of the images for names unlike the frames', such as '"
                  << strays[0].string() << "'\n";
    return frames;
}

} // namespace

std::string FrameSource::fingerprintOf(const std::vector<fs::path>& files)
{
    uint64_t hash = 0;
    for (const fs::path& file : files)
        hash = hashFile(file, hash);
    return cv::format("%zu files, hash %016llx", files.size(), static_cast<unsigned long long>(hash));
}

std::unique_ptr<FrameSource> FrameSource::open(const std::vector<std::string>& inputs)
{
    const fs::path first = inputs.at(0);
    if (inputs.size() == 1 && fs::is_directory(first))
        return std::make_unique<ImageList>(first, framesIn(first));
    if (inputs.size() == 1 && isTiff(first))
        return std::make_unique<TiffStack>(first);
    if (inputs.size() == 1 && !isImageFile(first))
        return openVideo(first);
    return std::make_unique<ImageList>(first, std::vector<fs::path>(inputs.begin(), inputs.end()));
}

cv::Mat FrameSource::read()
{
    cv::Mat frame;
    if (!advance(&frame))
        return {};
    const std::string shape = cv::format("%dx%d ", frame.cols, frame.rows) + cv::typeToString(frame.type());
    if (!shape_.empty() && shape != shape_)
        throw FileError(currentFile(), cv::format("frame %d is %s, but the frames before it are %s",
                                                  position_, shape.c_str(), shape_.c_str()));
    shape_ = shape;
    position_++;
    return frame;
}

bool FrameSource::skip()
{
    const bool skipped = advance(nullptr);
    position_ += int(skipped);
    return skipped;
}

} // namespace cli
