// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "../extras/extras.hpp"

namespace cli {

namespace {

class Camera final : public FrameSource
{
public:
    explicit Camera(int index)
        : FrameSource("camera " + std::to_string(index)), capture_(extras().openCamera(index))
    {
        if (!capture_)
            throw FileError(name_, "there is no such camera, or it is in use");
        setFrameRate(capture_->framesPerSecond());
        grabbed_ = capture_->grab();
    }

    std::vector<fs::path> files() const override { return {}; }

private:
    bool advance(cv::Mat* frame) override
    {
        if (!grabbed_)
            throw FileError(name_, "the camera gives no more frames");
        if (frame && !capture_->retrieve(*frame))
            throw FileError(name_, cv::format("frame %d cannot be decoded", position_));
        grabbed_ = capture_->grab();
        return true;
    }

    const std::unique_ptr<Extras::Capture> capture_;
    bool grabbed_ = false;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openCamera(int index)
{
    return std::make_unique<Camera>(index);
}

} // namespace cli
