// SPDX-License-Identifier: Apache-2.0

#include "frame_source.hpp"
#include "../extras/extras.hpp"

namespace cli {

namespace {

class Camera final : public FrameSource
{
public:
    Camera(int index, bool skipsDamage)
        : FrameSource("camera " + std::to_string(index)), capture_(extras().openCamera(index)),
          skipsDamage_(skipsDamage)
    {
        if (!capture_)
            throw FileError(name_, "there is no such camera, or it is in use");
        setFrameRate(capture_->framesPerSecond());
        grabbed_ = capture_->grab();
    }

    std::vector<fs::path> files() const override { return {}; }
    double statedWhite() const override { return 255; }

private:
    bool advance(cv::Mat* frame) override
    {
        // Either call can fail on one damaged frame, and grab() always does once the camera is gone.
        const int mostFailedGrabs = 3;
        for (int failedGrabs = 0;; grabbed_ = capture_->grab())
        {
            if (grabbed_ && (!frame || capture_->retrieve(*frame)))
                break;
            if (!skipsDamage_ || (!grabbed_ && ++failedGrabs > mostFailedGrabs))
                throw FileError(name_,
                                grabbed_ ? "a frame cannot be decoded" : "the camera gives no more frames");
            if (grabbed_)
                notify(cv::format("Skipping damaged frames before frame %d", position_));
        }
        grabbed_ = capture_->grab();
        return true;
    }

    const std::unique_ptr<Extras::Capture> capture_;
    const bool skipsDamage_;
    bool grabbed_ = false;
};

} // namespace

std::unique_ptr<FrameSource> FrameSource::openCamera(int index, bool skipsDamage)
{
    return std::make_unique<Camera>(index, skipsDamage);
}

} // namespace cli
