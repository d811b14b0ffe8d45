// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_RECURRENT_HPP
#define OPENCV_BIOFLOW_MODELS_RECURRENT_HPP

#include "long_range.hpp"
#include "third_frame.hpp"

namespace cv {
namespace bioflow {

//! The default model. doc/recurrent-model.md describes its stages.
class RecurrentModel final : public Model
{
public:
    RecurrentModel(const Parameters& parameters, std::unique_ptr<Backend> backend);
    void inSeries(const std::function<void()>& calls) override { backend_->inSeries(calls); }

private:
    void adapt(const Planes& grey, bool integerPixels, const Planes& luminance) override;
    void filter(Pyramid& pyramid) override;
    int start(const Window& window) override;
    void refine(const Window& window, int level) override;

    bool matches() const { return parameters_.searchSize > 0; }
    //! The level nearest to so many octaves below the frames' size.
    int levelAt(int octave, int levels) const;
    //! The third frame fills in an octave above the finest level, where it adds a tenth to the time.
    int recallLevel(const Window& window) const;
    LevelPair pairAt(const Window& window, int level);
    void revisitPreviousPair(const Window& window);
    void compete(const LevelPair& pair);
    void useThirdFrame(const Window& window, const LevelPair& pair);
    void gateByPresence();

    LongRangeSystem longRange_;
    ShortRangeSystem shortRange_;
    ThirdFrame thirdFrame_;
    Planes contrastChange_, levelPresence_, rivals_;
};

} // namespace bioflow
} // namespace cv

#endif
