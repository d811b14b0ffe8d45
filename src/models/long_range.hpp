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
    void presence(const Planes& target) const;
    void rivals(const Planes& flow, const Planes& target) const;

private:
    //! One direction of time on one level.
    struct Layer
    {
        Size level;
        Planes seeds, templates;
    };

    void search(const Level& from, const Level& to, const Layer& coarser, bool coarsest, Layer& layer);
    void fill(Layer& layer, const Layer& opposite);
    const Layer& layerOf(const Planes& initial, Size level);
    Point2f growthTo(Size size) const;
    void spread(const Planes& maps, bool isFlow, const Planes& target) const;

    const Parameters& parameters_;
    Workspace& workspace_;
    const CellBank cells_;
    const Search search_;
    const Agreement agreement_;
    const Filling filling_;
    std::vector<Layer> forward_, backward_; //!< by pyramid level
    const Layer* result_ = nullptr;
    Layer given_;
    Planes energy_, finerEnergy_, votes_, pooledVotes_;
};

} // namespace bioflow
} // namespace cv

#endif
