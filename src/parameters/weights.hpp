// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_WEIGHTS_HPP
#define OPENCV_BIOFLOW_PARAMETERS_WEIGHTS_HPP

// Trained weights and their files. doc/formats.md describes the format.

#include "parameters.hpp"

#include <map>

namespace cv {
namespace bioflow {

enum
{
    NETWORK_ORIENTATIONS = 12,
    NETWORK_UNITS = 400
};

//! The weights for windows of one length. Learned linear weights have only an output.
struct LayerWeights
{
    Mat hidden; //!< [unit][scale, orientation, speed]
    Mat bias;   //!< [unit]
    Mat output; //!< the network's [x, y][unit], or the [cell][x, y] of Readout::weights
};

struct DecoderWeights
{
    int decoder = 0;
    String source;                 //!< for messages
    String text;                   //!< that they were parsed from, which a copy in another process needs
    std::map<String, double> bank; //!< the parameters that shaped the responses
    std::map<int, LayerWeights> windows; //!< by the number of frames

    static std::map<String, double> bankOf(const Parameters& parameters);
    //! Throws, naming the first parameter that differs.
    void checkBank(const Parameters& parameters) const;
    const LayerWeights& forFrames(int frames) const;
};

String serializeDecoderWeights(const DecoderWeights& weights);
CV_EXPORTS std::shared_ptr<const DecoderWeights> parseDecoderWeights(const String& text,
                                                                     const String& source);
std::shared_ptr<const DecoderWeights> loadDecoderWeights(const String& path);
//! The user's weights or the shipped ones, checked against the filter bank.
std::shared_ptr<const DecoderWeights> weightsFor(const Parameters& parameters);

inline int networkInputs(const Parameters& parameters)
{
    return parameters.numScales * parameters.numOrientations * (2 * int(parameters.speeds.size()) + 1);
}

} // namespace bioflow
} // namespace cv

#endif
