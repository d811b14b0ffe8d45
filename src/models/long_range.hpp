// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_LONG_RANGE_HPP
#define OPENCV_BIOFLOW_MODELS_LONG_RANGE_HPP

#include "model.hpp"

namespace cv {
namespace bioflow {

//! Matches complex cells across the frame in both directions of time, and fills in between the matches.
class LongRangeSystem
{
public:
    LongRangeSystem(const Parameters& parameters, Workspace& workspace);

    //! Gives complex cells to one level an octave, from the finest matched level to a small one.
    void filter(Pyramid& pyramid, int finestLevel);
    //! initial, a flow of any size, may be empty.
    void match(const Pyramid& reference, const Pyramid& next, const Planes& initial);

    // These read the last match at the target's size.
    void flow(const Planes& target) const;
    void contrastChange(const Planes& target) const;
    void rivals(const Planes& flow, const Planes& target) const;

    //! On the seeds' grid, from which spreading() takes it to a level.
    Planes presence() const { return result_->templates.slice(TEMPLATE_PRESENCE); }
    Resampling spreading(Size level) const;

private:
    //! One level. The backward direction of time follows the forward one in each stack.
    struct Layer
    {
        Size level;
        Planes seeds, templates;
    };

    void search(const Level& reference, const Level& next, const Layer& coarser, bool coarsest, Layer& layer);
    void fill(Layer& layer, int directions);
    const Layer& layerOf(const Planes& initial, Size level);
    Point2f growthTo(Size size) const;

    const Parameters& parameters_;
    Workspace& workspace_;
    const CellBank cells_;
    const Search search_;
    const Agreement agreement_;
    const Filling filling_;
    std::vector<Layer> layers_; //!< by pyramid level
    const Layer* result_ = nullptr;
    Layer given_;
    Planes votes_, pooledVotes_;
};

} // namespace bioflow
} // namespace cv

#endif
