// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODEL_LEVEL_PAIR_HPP
#define OPENCV_BIOFLOW_MODEL_LEVEL_PAIR_HPP

#include "model.hpp"

namespace cv {
namespace bioflow {

//! The two frames on one level.
struct LevelPair
{
    LevelPair(const Window& window, int level)
        : index(level), reference(window.at(0, level)), next(window.at(1, level))
    {
    }

    int index;
    const Level &reference, &next;
    CoarseMap contrastChange; //!< empty without the long-range system
    //! The competition sharpens the edges on this level or a finer one, and needs the traces of thin things.
    bool feedsCompetition = false;

    bool isRough = false; //!< half of the warps suffice
    StillBlocks still{};
};

} // namespace bioflow
} // namespace cv

#endif
