// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_SEARCH_STEP_HPP
#define OPENCV_BIOFLOW_STAGES_SEARCH_STEP_HPP

#include "../../model/level_pair.hpp"

namespace cv {
namespace bioflow {

//! Matches complex cells across the frame in both directions of time, and fills in between the matches.
class LongRangeSystem
{
public:
    LongRangeSystem(const Parameters& parameters, Workspace& workspace);

    bool isOn() const { return parameters_.searchSize > 0; }
    //! The first small level of those that are matched.
    int coarsestLevel(const Pyramid& pyramid) const;
    //! Gives complex cells to one level per octave, from the finest matched level to the coarsest.
    void filter(Pyramid& pyramid);
    //! Matches all levels but the finest, or the only one. initial, a flow of any size, may be empty.
    void startSearch(const Pyramid& reference, const Pyramid& next, const Planes& initial);
    void finishSearch(const Pyramid& reference, const Pyramid& next);

    //! Turns the last match into that of the opposite direction of time.
    void reverse();

    //! The last match, at the target's size.
    void flow(const Planes& target) const;
    //! One VoteMap map of its matches.
    void votes(int map, const Planes& target) const;
    //! Adds the last matches to a pair that has its flow.
    void addSeeds(PairEvidence& pair) const;

    //! The two frames on a level, with the change of contrast that the last match found.
    LevelPair pairAt(const Window& window, int level) const;
    //! 0 where nothing matches, and 1 where something does; empty if the system is off.
    CoarseMap presence(Size level) const;

private:
    //! One level. The backward direction of time follows the forward one in each stack.
    struct Layer
    {
        Size level;
        Planes seeds, interpolated;
    };

    //! The level that lies this many octaves above the finest matched one. It may lie beyond the pyramid.
    int levelAbove(const Pyramid& pyramid, int octaves) const;
    //! Starts from the last result, and replaces it.
    void searchLevel(const Pyramid& reference, const Pyramid& next, int index);
    void interpolate(Layer& layer, int directions);
    const Layer& layerOf(const Planes& initial, Size level);
    Resampling spreading(Size level) const;
    Point2f growthTo(Size size) const;

    const Parameters& parameters_;
    Workspace& workspace_;
    const ComplexCells cells_;
    const Search search_;
    const Agreement agreement_;
    const Interpolation interpolation_;
    std::vector<Layer> layers_; //!< by pyramid level
    const Layer* result_ = nullptr;
    Layer given_, reversed_;
    Planes votes_, pooledVotes_;
};

} // namespace bioflow
} // namespace cv

#endif
