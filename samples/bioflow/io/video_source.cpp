// SPDX-License-Identifier: Apache-2.0

// The frames of a video file or a camera.

#include "frame_source.hpp"
#include "containers.hpp"
#include "gaps.hpp"
#include "images.hpp"

#include <opencv2/videoio.hpp>

namespace cli {

namespace {

class Video final : public FrameSource
{
public:
    explicit Video(const fs::path& path) : FrameSource(path), truncation_(truncationOf(path))
    {
        // An absolute path cannot be taken for a URL or a pipeline.
        const std::string file = fs::absolute(path).string();
        if (!capture_.open(file, cv::CAP_FFMPEG) && (!truncation_.empty() || !capture_.open(file)))
            throw FileError(path,
                            truncation_.empty() ? "this is no video that OpenCV can decode" : truncation_);
        if (isTooLarge(int64(capture_.get(cv::CAP_PROP_FRAME_WIDTH)),
                       int64(capture_.get(cv::CAP_PROP_FRAME_HEIGHT))))
            throw FileError(path, TOO_LARGE);
        expectedFrames_ = int(std::clamp(capture_.get(cv::CAP_PROP_FRAME_COUNT), 0., double(INT_MAX)));
        std::ifstream bytes = openFile(path);
        gap_ = findGap(bytes);
        // Some writers break the rules of their format and lose nothing by it.
        if (gap_ && truncation_.empty() && framesThatDecode(file) >= expectedFrames_)
            gap_.reset();
        start();
    }

    explicit Video(int camera) : FrameSource("camera " + std::to_string(camera)), live_(true)
    {
        if (!capture_.open(camera))
            throw FileError(name_, "there is no such camera, or it is in use");
        start();
    }

    std::string fingerprint() const override { return live_ ? "" : fingerprintOf({name_}); }

private:
    static int64 framesThatDecode(const std::string& file)
    {
        int64 frames = 0;
        for (cv::VideoCapture capture(file, cv::CAP_FFMPEG); capture.grab();)
            frames++;
        return frames;
    }

    void start()
    {
        const double rate = capture_.get(cv::CAP_PROP_FPS);
        framesPerSecond_ = rate >= 1 && rate <= 1000 ? rate : framesPerSecond_;
        grabbed_ = capture_.grab();
    }

    // One frame is grabbed ahead, since the last frame of a truncated file may be only half there.
    bool advance(cv::Mat* frame) override
    {
        if (gap_ && position_ + 1 >= gap_->framesBefore)
            throw FileError(name_,
                            !truncation_.empty()
                                ? truncation_
                                : cv::format("the file is corrupt from frame %d on, near byte %llu",
                                             position_, static_cast<unsigned long long>(gap_->offset)));
        if (!grabbed_)
        {
            checkEnd();
            return false;
        }
        if (frame && !capture_.retrieve(*frame))
            throw FileError(name_, cv::format("frame %d cannot be decoded", position_));
        grabbed_ = capture_.grab();
        if (!grabbed_ && !truncation_.empty())
            checkEnd();
        return true;
    }

    //! grab() fails alike at the end and at a damaged frame, but only the latter has frames after it.
    void checkEnd()
    {
        if (live_ || !truncation_.empty())
            throw FileError(name_, live_ ? "the camera gives no more frames" : truncation_);
        // A header's count of frames may be too low, or far too high.
        for (int attempts = 100 + std::clamp(expectedFrames_ - position_, 0, 100000); attempts > 0;
             attempts--)
            if (capture_.grab())
                throw FileError(name_, cv::format("frame %d is corrupt", position_));
    }

    cv::VideoCapture capture_;
    std::string truncation_;
    std::optional<Gap> gap_;
    bool live_ = false, grabbed_ = false;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openVideo(const fs::path& path)
{
    return std::make_unique<Video>(path);
}

std::unique_ptr<FrameSource> FrameSource::openCamera(int index)
{
    return std::make_unique<Video>(index);
}

} // namespace cli
