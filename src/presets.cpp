// SPDX-License-Identifier: Apache-2.0

// The presets' values. doc/presets.md says which data they were tuned on.

#include "precomp.hpp"
#include "parameters.hpp"

namespace cv {
namespace bioflow {

namespace {

struct Named
{
    int value;
    const char* name;
};

const Named PRESETS[] = {{BioInspiredFlow::PRESET_ULTRAFAST, "ultrafast"}, {BioInspiredFlow::PRESET_FAST, "fast"}, {BioInspiredFlow::PRESET_MEDIUM, "medium"}, {BioInspiredFlow::PRESET_ACCURATE, "accurate"}, {BioInspiredFlow::PRESET_FFV1MT, "ffv1mt"}, {BioInspiredFlow::PRESET_FFV1MT_TF, "ffv1mt-tf"}, {BioInspiredFlow::PRESET_AMPD, "ampd"}, {BioInspiredFlow::PRESET_MULTIGRID, "multigrid"}};

const Named DECODERS[] = {{BioInspiredFlow::DECODER_LINEAR, "linear"}, {BioInspiredFlow::DECODER_IOC, "ioc"}, {BioInspiredFlow::DECODER_ML, "ml"}, {BioInspiredFlow::DECODER_LEARNED, "learned"}, {BioInspiredFlow::DECODER_NEURAL, "neural"}};

template <size_t N, typename Matches>
const Named& find(const Named (&table)[N], const char* kind, const String& given, const Matches& matches)
{
    String allowed;
    for (const Named& entry : table)
    {
        if (matches(entry))
            return entry;
        allowed += format("%s%s (%d)", allowed.empty() ? "" : ", ", entry.name, entry.value);
    }
    CV_Error_(Error::StsBadArg, ("%s is %s; it must be one of %s", kind, given.c_str(), allowed.c_str()));
}

struct Row
{
    const char* key;
    double values[4];
};

// clang-format off
const Row RECURRENT_PRESETS[] = {
    //                         ULTRAFAST      FAST    MEDIUM  ACCURATE
    {"numScales",             {      64,       64,       64,       64}},
    {"pyramidSigma",          {     0.7,      0.7,      0.8,      0.5}},
    {"finestScale",           {       2,        1,        0,        0}},
    {"scaleStep",             {     0.5,      0.5,      0.5,      0.7}},
    {"inputSigma",            {       0,        0,      0.4,        0}},
    {"warps",                 {       3,        3,        3,        4}},
    {"backwardWarps",         {       2,        2,        2,        2}},
    {"finestWarps",           {       2,        2,        2,        4}},
    {"reweightings",          {       1,        1,        1,        2}},
    {"sweeps",                {       5,        5,        5,        5}},
    {"overRelaxation",        {     1.8,      1.8,      1.8,      1.8}},
    {"quadratureSigma",       {     0.6,      0.6,      0.6,      0.6}},
    {"quadratureFrequency",   {    0.22,     0.22,     0.22,     0.22}},
    {"lowPassWeight",         {    0.05,     0.05,     0.05,     0.05}},
    {"semiSaturation",        {     0.8,      0.8,      0.8,      0.8}},
    {"dataEpsilon",           {     0.1,      0.1,      0.1,      0.1}},
    {"outlierResidual",       {     100,      100,        3,      100}},
    {"smoothness",            {     0.6,      0.6,      0.6,      0.6}},
    {"smoothnessGrowth",      {       1,        1,        1,        1}},
    {"smoothnessEpsilon",     {    0.02,     0.02,     0.02,     0.02}},
    {"epsilonGrowth",         {       1,        1,        2,        1}},
    {"edgeContrast",          {      10,       10,       10,       10}},
    {"edgeFloor",             {     0.1,      0.1,      0.1,      0.1}},
    {"damping",               {    0.01,     0.01,     0.01,     0.01}},
    {"trendSigma",            {       0,        0,        3,        0}},
    {"trendEdge",             {     0.1,      0.1,      0.1,      0.1}},
    {"trendEpsilon",          {    0.05,     0.05,     0.05,     0.05}},
    {"competitionLevel",      {       0,        0,        1,        0}},
    {"competitionReach",      {      16,       16,       16,       16}},
    {"competitionRounds",     {       1,        1,        1,        2}},
    {"competitionMargin",     {    0.03,     0.03,     0.03,     0.03}},
    {"competitionRatio",      {     0.8,      0.8,      0.8,      0.8}},
    {"competitionJump",       {     0.5,      0.5,      0.5,      0.5}},
    {"competitionSlope",      {    0.03,     0.03,     0.03,     0.03}},
    {"surroundSigma",         {     1.5,      1.5,      1.5,      1.5}},
    {"bandSaturation",        {       5,        5,        5,        5}},
    {"bandLuminance",         {   0.005,    0.005,    0.005,    0.005}},
    {"matchCeiling",          {       1,        1,        1,        1}},
    {"outsideCost",           {     0.4,      0.4,      0.4,      0.4}},
    {"searchSize",            {       0,       60,       90,      150}},
    {"searchRange",           {       8,        8,       10,       16}},
    {"searchMargin",          {     0.1,      0.1,      0.1,      0.1}},
    {"backwardLevel",         {      64,       64,        2,        2}},
    {"occlusionTolerance",    {       1,        1,        1,        1}},
    {"occlusionSlope",        {    0.05,     0.05,     0.05,     0.05}},
    {"fillSigma",             {       4,        4,        4,        4}},
    {"fillResistance",        {      20,       20,        5,       20}},
    {"medianRadius",          {       0,        2,        2,        3}},
    {"medianLevel",           {       0,        0,        0,        0}},
    {"medianSpacing",         {       2,        2,        3,        2}},
    {"medianInterval",        {      20,       20,       20,       20}},
    {"medianContrast",        {       8,        8,        8,        8}},
    {"medianJump",            {     0.3,      0.3,      0.3,      0.3}},
    {"reliableResidual",      {     0.7,      0.7,      0.7,      0.7}},
    {"reliableCompression",   {     0.3,      0.3,      0.3,      0.3}},
    {"pastPenalty",           {    0.05,     0.05,     0.05,     0.05}},
    {"futureBias",            {       3,        3,        3,        3}},
};

const Row FEEDFORWARD_PRESETS[] = {
    //                            FFV1MT FFV1MT_TF      AMPD
    {"numScales",             {       6,        6,        6}},
    {"pyramidSigma",          {       1,        1,        1}},
    {"gaborSigma",            {    2.27,     2.27,     2.27}},
    {"gaborRadius",           {       5,        5,        5}},
    {"spatialFrequency",      {    0.25,     0.25,     0.25}},
    {"timeConstant",          {     2.5,      2.5,      2.5}},
    {"temporalSupport",       {       5,        5,        5}},
    {"numOrientations",       {       8,        8,        8}},
    {"energyRoots",           {       2,        2,        2}},
    {"normalizationEpsilon",  {   1e-09,    1e-09,    1e-09}},
    {"poolingSigma",          {     0.9,      0.9,      0.9}},
    {"poolingRadius",         {       2,        2,        2}},
    {"responseGain",          {       1,        1,        1}},
    {"numDirections",         {      12,       12,       12}},
    {"passes",                {       3,        3,        3}},
    {"finestPasses",          {       1,        1,        1}},
    {"reliabilityThreshold",  {     0.1,      0.1,      0.1}},
    {"borderWidth",           {       5,        5,        5}},
    {"fillRadius",            {       7,        7,        7}},
    {"fillAlpha",             {     2.5,      2.5,      2.5}},
    {"fillGamma",             {   0.167,    0.167,    0.167}},
};

const Row TRILATERAL_PRESET[] = {
    {"trilateralIterations",  {       1}},
    {"trilateralAlpha",       {    1.83}},
    {"trilateralAlphaStep",   {   0.333}},
    {"trilateralBeta",        {   0.167}},
    {"trilateralGamma",       {   0.167}},
};

const Row AMPD_PRESET[] = {
    {"useAdaptivePooling",    {       1}},
    {"useLateralDiffusion",   {       1}},
    {"contrastThreshold",     {     0.2}},
    {"maxPoolingSigma",       {     2.5}},
    {"adaptivePoolingRadius", {       3}},
    {"poolingEta",            {       1}},
    {"anisotropySlope",       {       1}},
    {"anisotropyShift",       {       0}},
    {"gradientThreshold",     {     0.3}},
    {"diffusionIterations",   {       3}},
    {"diffusionRadius",       {       2}},
    {"diffusionSpacing",      {       3}},
    {"diffusionAlpha",        {       6}},
    {"diffusionBeta",         {       1}},
    {"diffusionGamma",        {    0.08}},
    {"confidenceRate",        {     0.3}},
};

const Row MULTIGRID_PRESET[] = {
    {"numScales",             {       6}},
    {"pyramidSigma",          {       1}},
    {"numGrids",              {      64}},
    {"networkIterations",     {      10}},
    {"networkSmoothness",     {       1}},
    {"synapseAlpha",          {    0.05}},
    {"synapseBeta",           {    0.05}},
    {"retinaSigma",           {     1.2}},
    {"edgeSaturation",        {     0.3}},
    {"channelWeight",         {     0.5}},
    {"useVeto",               {       1}},
    {"vetoSpeed",             {     1.5}},
    {"vetoSigma",             {       2}},
};
// clang-format on

template <size_t N>
void add(Parameters& parameters, int model, const Row (&rows)[N], int column = 0)
{
    parameters.models |= model;
    for (const Row& row : rows)
        parameters.set(row.key, row.values[column]);
}

} // namespace

const char* presetName(int preset)
{
    return find(PRESETS, "preset", std::to_string(preset), [&](const Named& entry) { return entry.value == preset; }).name;
}

const char* decoderName(int decoder)
{
    return find(DECODERS, "decoder", std::to_string(decoder), [&](const Named& entry) { return entry.value == decoder; }).name;
}

int presetNamed(const String& name)
{
    return find(PRESETS, "preset", "'" + name + "'", [&](const Named& entry) { return name == entry.name; }).value;
}

int decoderNamed(const String& name)
{
    return find(DECODERS, "decoder", "'" + name + "'", [&](const Named& entry) { return name == entry.name; }).value;
}

Parameters presetParameters(int preset)
{
    Parameters parameters;
    parameters.preset = presetNamed(presetName(preset));
    if (preset <= BioInspiredFlow::PRESET_ACCURATE)
        add(parameters, RECURRENT, RECURRENT_PRESETS, preset);
    else if (preset == BioInspiredFlow::PRESET_MULTIGRID)
        add(parameters, MULTIGRID, MULTIGRID_PRESET);
    else
    {
        add(parameters, FEEDFORWARD, FEEDFORWARD_PRESETS, preset - BioInspiredFlow::PRESET_FFV1MT);
        parameters.setSpeeds({0.4f, 0.6f, 0.9f});
    }
    if (preset == BioInspiredFlow::PRESET_FFV1MT_TF)
        add(parameters, TRILATERAL, TRILATERAL_PRESET);
    if (preset == BioInspiredFlow::PRESET_AMPD)
        add(parameters, AMPD, AMPD_PRESET);
    return parameters;
}

} // namespace bioflow
} // namespace cv
