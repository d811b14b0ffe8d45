// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_EVALUATION_EXPERIMENTS_HPP
#define OPENCV_BIOFLOW_EVALUATION_EXPERIMENTS_HPP

// The experiments of the papers. Each may change the parameters of the model that it is given.

#include "../support/model_options.hpp"
#include "../drawing/plot.hpp"

namespace cli {

const cv::Size FIELD(128, 128);
const double DEGREE = CV_PI / 180;

//! Over the central square with this share of the side.
double centralMean(const cv::Mat& map, double share = 0.5);

//! A V1 and an MT cell that prefer rightward motion, under gratings and plaids.
Plot directionTuning(BioInspiredFlow& model);
//! The scores of those cells for pattern and for component motion.
Plot patternSelectivity(BioInspiredFlow& model);
//! This and the next two vary a grating before the cells for each rightward speed.
Plot speedTuning(BioInspiredFlow& model);
Plot frequencyTuning(BioInspiredFlow& model);
Plot contrastResponse(BioInspiredFlow& model);
//! All MT cells under dots that move at (0.3, 0.3).
Plot populationResponse(BioInspiredFlow& model);
//! The error on a dashed bar, against the number of scales.
Plot apertureProblem(BioInspiredFlow& model);
//! How uniformly unrelated dots follow a grating, against its phase shift.
Plot motionCapture(BioInspiredFlow& model);
//! A cell under its preferred motion, against the direction of the surround.
Plot surroundModulation(BioInspiredFlow& model);

} // namespace cli

#endif
