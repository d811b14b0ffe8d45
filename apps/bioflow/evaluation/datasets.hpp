// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EVALUATION_DATASETS_HPP
#define OPENCV_BIOFLOW_EVALUATION_DATASETS_HPP

// Middlebury, Sintel and KITTI, in the layouts that they are shipped in.

#include "../files/files.hpp"

#include <opencv2/bioflow.hpp>

namespace cli {

using cv::optflow::stimuli::Sequence;

struct Sample
{
    std::string dataset, name;
    std::vector<fs::path> frames; //!< up to two before the reference, and up to two after it
    int reference;
    fs::path truth, occlusion = {}; //!< the mask is optional

    //! At most count frames at their own depth, with the reference pair in their middle.
    Sequence load(int count, bool keepsColour = false) const;
};

std::vector<fs::path> filesOf(const std::vector<Sample>& samples);
//! Each root is a data set, or a folder of data sets. Throws if one holds none.
std::vector<Sample> findSamples(const std::vector<std::string>& roots);

} // namespace cli

#endif
