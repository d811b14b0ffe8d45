// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_PARAMETERS_HPP
#define OPENCV_BIOFLOW_PARAMETERS_PARAMETERS_HPP

#include "opencv2/bioflow/flow.hpp"
#include "parameter_list.hpp"
#include "../kernels/settings.hpp"

namespace cv {
namespace bioflow {

using optflow::BioInspiredFlow;

enum Models
{
    RECURRENT = 1,
    FEEDFORWARD = 2,
    TRILATERAL = 4,
    AMPD = 8,
    MULTIGRID = 16,
    ALL_MODELS = 31
};

struct CompetitionWeights;
struct PoolingWeights;
struct DecoderWeights;
struct Parameters;

//! A row of parameter_list.hpp.
struct ParameterInfo
{
    const char* key;
    int models;
    double low, high;
    bool isWhole;
    const char* meaning;
    double (*get)(const Parameters&);
    void (*set)(Parameters&, double);
};

CV_EXPORTS const std::vector<ParameterInfo>& allParameters();

//! How densely the recurrent model computes. Each step is 1, or 2 if only every second row is computed.
struct RowSteps
{
    int median;
    int earlyWarps; //!< of the motion tensor, before a level's last warp
    int finalWarp;  //!< the same in the finest level's last warp; coarser levels end on every row
};

struct Parameters
{
    int preset = 0;
    int models = 0; //!< the Models that the preset is composed of

#define BIOFLOW_FIELD(Type, key, models, low, high, meaning) Type key = Type();
    BIOFLOW_PARAMETERS(BIOFLOW_FIELD)
#undef BIOFLOW_FIELD

    // Constants of the recurrent presets. Octaves count from the frames' size.
    int matchedOctave = 0;  //!< the finest that the long-range system matches
    int handoverOctave = 0; //!< where the short-range system takes over
    int seedSpacing = 0;
    RowSteps rowSteps{};
    Vec2d competingOctaves;      //!< the finest and the coarsest
    bool alwaysCompetes = false; //!< and not only against an initial flow
    bool competesInFull = false; //!< on every row, with the larger networks

    bool showsRawInput = false; //!< to the cells, without adaptation; only probeCells() does

    std::vector<float> speeds;
    int decoder = BioInspiredFlow::DECODER_LINEAR;
    std::shared_ptr<const DecoderWeights> weights;                //!< null for the shipped ones
    std::shared_ptr<const CompetitionWeights> competitionWeights; //!< the same
    std::shared_ptr<const PoolingWeights> poolingWeights;         //!< only the trainer has its own
    String weightsPath;                                           //!< of whichever the preset has

    //! The number of levels of the recurrent model's pyramid that span about this many octaves.
    int levelsIn(double octaves) const;
    //! The level that lies nearest to this many octaves below the frames' size, in a pyramid of the given
    //! depth.
    int levelAt(double octave, int levels) const;
    //! The level an octave above the finest, or that of the last competition if that is finer.
    int lastCoarseLevel(int levels) const;
    int framesBefore() const;
    int framesAfter() const;
    //! The frames of a sequence that the flow from the reference depends on.
    Range windowAround(int reference, int count) const;

    //! Throws unless the preset has this scalar parameter.
    const ParameterInfo& info(const String& key) const;
    //! Throws unless the preset has this parameter.
    void require(const char* key, int ofModels) const;

    // These validate, and change nothing when they throw.
    void set(const String& key, double value);
    void setSpeeds(const std::vector<float>& values);
    void setDecoder(int value);
    void loadWeights(const String& path);
    void loadCompetitionWeights(const String& path);
};

CV_EXPORTS Parameters presetParameters(int preset);
//! The parameters of an object made by this module.
Parameters parametersOf(const BioInspiredFlow& flow);
void setParametersOf(BioInspiredFlow& flow, const Parameters& parameters);

const char* presetName(int preset);
const char* decoderName(int decoder);
int presetNamed(const String& name);
int decoderNamed(const String& name);

void writeParameters(FileStorage& storage, const Parameters& parameters);
//! Keys that the node lacks keep the values of its preset, or of current if it names none.
Parameters readParameters(const FileNode& node, const Parameters& current);

} // namespace bioflow
} // namespace cv

#endif
