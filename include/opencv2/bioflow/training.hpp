// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TRAINING_HPP
#define OPENCV_BIOFLOW_TRAINING_HPP

#include "opencv2/bioflow/flow.hpp"

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief Makes weights for BioInspiredFlow::DECODER_LEARNED or BioInspiredFlow::DECODER_NEURAL. */
class CV_EXPORTS_W BioInspiredDecoderTrainer
{
public:
    virtual ~BioInspiredDecoderTrainer();

    /** @brief Creates a trainer.
    @param model gives the decoder to train and the filter bank that the weights are for
    @param seed the random seed of the sampling and of the network's first weights
    */
    CV_WRAP static Ptr<BioInspiredDecoderTrainer> create(const Ptr<BioInspiredFlow>& model, int seed = 1);

    /** @brief Adds the responses to one sequence to the training set.
    @param frames as for BioInspiredFlow::calcSequence()
    @param reference the frame that the truth starts from
    @param truth CV_32FC2; NaN or a magnitude above 1e6 marks an unknown pixel
    @param stride the network takes every stride-th pixel
    */
    CV_WRAP virtual void addSequence(InputArrayOfArrays frames, int reference, InputArray truth,
                                     int stride = 30) = 0;

    /** @brief Fits the weights.
    @param epochs passes of the network over the training set; ridge regression needs none
    @param augment whether the network also sees each sample turned and flipped, which helps it to generalise
    @return the mean endpoint error on the training set, in pixels
    */
    CV_WRAP virtual double train(int epochs = 16, bool augment = true) = 0;

    /** @brief The trained weights, as the text of a file for BioInspiredFlow::loadDecoderWeights(). */
    CV_WRAP virtual String serialize() const = 0;
};

//! @}

} // namespace optflow
} // namespace cv

#endif
