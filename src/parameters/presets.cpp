// SPDX-License-Identifier: Apache-2.0

// The presets' values. doc/presets.md says which data they were tuned on.

#include "../precomp.hpp"
#include "parameters.hpp"

namespace cv {
namespace bioflow {

namespace {

struct Named
{
    int value;
    const char* name;
};

const Named PRESETS[] = {
    {BioInspiredFlow::PRESET_ULTRAFAST, "ultrafast"}, {BioInspiredFlow::PRESET_FAST, "fast"},
    {BioInspiredFlow::PRESET_MEDIUM, "medium"},       {BioInspiredFlow::PRESET_ACCURATE, "accurate"},
    {BioInspiredFlow::PRESET_FFV1MT, "ffv1mt"},       {BioInspiredFlow::PRESET_FFV1MT_TF, "ffv1mt-tf"},
    {BioInspiredFlow::PRESET_AMPD, "ampd"},           {BioInspiredFlow::PRESET_MULTIGRID, "multigrid"}};

const Named DECODERS[] = {{BioInspiredFlow::DECODER_LINEAR, "linear"},
                          {BioInspiredFlow::DECODER_IOC, "ioc"},
                          {BioInspiredFlow::DECODER_ML, "ml"},
                          {BioInspiredFlow::DECODER_LEARNED, "learned"},
                          {BioInspiredFlow::DECODER_NEURAL, "neural"}};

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

//! The papers and the enums write FFV1MT-TF and FFV1MT_TF.
bool isNamed(const Named& entry, String name)
{
    for (char& c : name)
        c = c == '_' ? '-' : c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c;
    return name == entry.name;
}

struct PresetRow
{
    const char* key;
    double values[4];
};

// clang-format off
const PresetRow RECURRENT_PRESETS[] = {
    //                         ULTRAFAST      FAST    MEDIUM  ACCURATE
    {"numScales",             {      64,       64,       64,       64}},
    {"smallestSide",          {       6,        6,        6,        6}},
    {"pyramidSigma",          {    1.08,     1.05,     0.95,      0.7}},
    {"finestScale",           {       2,        1,        0,        0}},
    {"scaleStep",             {     0.5,      0.5,      0.5,     0.75}},
    {"inputSigma",            {    0.61,    0.598,     0.69,     0.63}},
    {"warps",                 {       2,        2,        2,        4}},
    {"finestWarps",           {       2,        1,        1,        6}},
    {"reweightings",          {       1,        1,        1,        3}},
    {"sweeps",                {       4,        6,        6,        5}},
    {"overRelaxation",        {     1.8,     1.82,      1.9,     1.88}},
    {"quadratureSigma",       {   0.552,    0.528,    0.543,     0.55}},
    {"quadratureFrequency",   {   0.244,    0.276,     0.24,     0.22}},
    {"semiSaturation",        {   0.345,     0.67,    0.593,      0.8}},
    {"dataEpsilon",           {  0.0608,   0.0391,   0.0487,    0.049}},
    {"outlierResidual",       {    3.87,     4.26,      2.7,     1.25}},
    {"smoothness",            {    0.35,    0.433,    0.436,     0.78}},
    {"smoothnessGrowth",      {    1.04,     1.15,        1,    0.988}},
    {"smoothnessEpsilon",     {   0.015,   0.0178,   0.0112,    0.005}},
    {"epsilonGrowth",         {    1.97,     1.88,     1.63,      2.6}},
    {"edgeContrast",          {    9.65,     5.01,     6.77,       12}},
    {"edgeFloor",             {     0.5,   0.0834,     0.04,    0.065}},
    {"damping",               {  0.0106,   0.0137,  0.00906,     0.02}},
    {"trendSigma",            {       0,        0,        0,        5}},
    {"trendEdge",             {   0.107,    0.107,    0.107,    0.085}},
    {"trendEpsilon",          {    0.05,     0.05,     0.05,     0.05}},
    {"competitionMargin",     {     0.4,    0.624,     0.52,      0.3}},
    {"competitionJump",       {       1,        1,      0.5,      0.4}},
    {"searchSize",            {      40,       40,       40,       40}},
    {"searchRange",           {      12,       12,       12,       12}},
    {"occlusionTolerance",    {     1.7,      1.7,      1.7,      1.7}},
    {"occlusionSlope",        {    0.02,     0.02,     0.02,     0.02}},
    {"fillSigma",             {       5,     4.59,        4,      4.5}},
    {"medianRadius",          {       2,        2,        2,        2}},
    {"medianLevel",           {       0,        0,        0,        0}},
    {"medianSpacing",         {       1,        1,        2,        2}},
    {"finalMedianSpacing",    {       2,        2,        3,        1}},
    {"medianInterval",        {      20,       20,       20,        2}},
    {"medianContrast",        {       8,       12,      7.5,       12}},
    {"medianJump",            {     0.2,      0.3,    0.169,     0.08}},
    {"reliableResidual",      {    3.24,     1.44,      1.1,        1}},
    {"reliableCompression",   {    0.22,    0.338,     0.48,    0.141}},
    {"useDominantMotion",     {       1,        1,        1,        1}},
    {"pastReach",             {      64,       64,       64,      256}},
    {"pastSigma",             {     1.3,      1.3,      1.3,        2}},
};

const int MATCHED_OCTAVES[]  = {       3,        2,        1,        1};
const int HANDOVER_OCTAVES[] = {       4,        3,        2,        2};
const int SEED_SPACINGS[]    = {       3,        4,        3,        3};

const RowSteps ROW_STEPS[]   = {{2, 2, 1}, {2, 2, 2}, {1, 1, 1}, {1, 1, 1}};
const double FINEST_COMPETING_OCTAVES[]   = {3, 3, 1, 0.4};
const double COARSEST_COMPETING_OCTAVES[] = {3, 3, 1, 1.6};

const PresetRow FEEDFORWARD_PRESETS[] = {
    //                            FFV1MT FFV1MT_TF      AMPD
    {"numScales",             {       6,        6,        6}},
    {"smallestSide",          {       7,        7,        7}},
    {"pyramidSigma",          {       1,        1,        1}},
    {"gaborSigma",            {    2.27,     2.27,     2.27}},
    {"gaborRadius",           {       5,        5,        5}},
    {"spatialFrequency",      {    0.25,     0.25,     0.25}},
    {"timeConstant",          {     2.5,      2.5,      2.5}},
    {"temporalSupport",       {       5,        5,        5}},
    {"numOrientations",       {       8,        8,        8}},
    {"energyRoots",           {       2,        2,        2}},
    {"normalizationEpsilon",  {   1e-09,    1e-09,    1e-09}},
    {"poolingSigma",          {    1.67,     1.67,     1.67}},
    {"poolingRadius",         {       3,        3,        3}},
    {"responseGain",          {       1,        1,        1}},
    {"numDirections",         {      12,       12,       12}},
    {"passes",                {       3,        3,        3}},
    {"finestPasses",          {       1,        1,        1}},
    {"numFineLevels",         {       2,        2,        1}},
    {"reliabilityThreshold",  {     0.1,      0.1,      0.1}},
    {"borderWidth",           {       5,        5,        5}},
    {"fillRadius",            {       5,        5,        5}},
    {"fillAlpha",             {     2.5,      2.5,      2.5}},
    {"fillGamma",             {   0.167,    0.167,    0.167}},
};

const PresetRow TRILATERAL_PRESET[] = {
    {"trilateralIterations",  {       1}},
    {"trilateralAlpha",       {    1.83}},
    {"trilateralAlphaStep",   {   0.333}},
    {"trilateralBeta",        {   0.167}},
    {"trilateralGamma",       {   0.167}},
};

const PresetRow AMPD_PRESET[] = {
    {"useAdaptivePooling",    {       1}},
    {"useLateralDiffusion",   {       1}},
    {"contrastThreshold",     {  0.0923}},
    {"maxPoolingSigma",       {    3.39}},
    {"adaptivePoolingRadius", {       3}},
    {"poolingEta",            {   0.968}},
    {"anisotropySlope",       {    1.26}},
    {"anisotropyShift",       {       0}},
    {"gradientThreshold",     {   0.268}},
    {"diffusionIterations",   {       5}},
    {"diffusionRadius",       {       2}},
    {"diffusionSpacing",      {       3}},
    {"diffusionAlpha",        {    6.83}},
    {"diffusionBeta",         {   0.886}},
    {"diffusionGamma",        {  0.0513}},
    {"confidenceRate",        {   0.267}},
};

const PresetRow MULTIGRID_PRESET[] = {
    {"numScales",             {       8}},
    {"smallestSide",          {       8}},
    {"pyramidSigma",          {   0.975}},
    {"numGrids",              {      64}},
    {"networkIterations",     {      14}},
    {"networkSmoothness",     {   0.551}},
    {"synapseAlpha",          {     0.3}},
    {"synapseBeta",           {     0.3}},
    {"retinaSigma",           {     1.1}},
    {"edgeSaturation",        {   0.105}},
    {"changeWeight",          {     0.6}},
    {"turnWeight",            {     0.3}},
    {"channelPasses",         {       3}},
    {"channelSigma",          {     2.5}},
    {"channelWeight",         {   0.765}},
    {"useVeto",               {       1}},
    {"vetoSpeed",             {     2.2}},
    {"vetoSigma",             {    3.83}},
    {"vetoDoubt",             {       3}},
};
// clang-format on

template <size_t N>
void addModel(Parameters& parameters, int model, const PresetRow (&rows)[N], int column = 0)
{
    parameters.models |= model;
    for (const PresetRow& row : rows)
        parameters.set(row.key, row.values[column]);
}

} // namespace

const char* presetName(int preset)
{
    return find(PRESETS, "preset", std::to_string(preset),
                [&](const Named& entry) { return entry.value == preset; })
        .name;
}

const char* decoderName(int decoder)
{
    return find(DECODERS, "decoder", std::to_string(decoder),
                [&](const Named& entry) { return entry.value == decoder; })
        .name;
}

int presetNamed(const String& name)
{
    return find(PRESETS, "preset", "'" + name + "'", [&](const Named& entry) { return isNamed(entry, name); })
        .value;
}

int decoderNamed(const String& name)
{
    return find(DECODERS, "decoder", "'" + name + "'",
                [&](const Named& entry) { return isNamed(entry, name); })
        .value;
}

Parameters presetParameters(int preset)
{
    Parameters parameters;
    parameters.preset = presetNamed(presetName(preset));
    if (preset <= BioInspiredFlow::PRESET_ACCURATE)
    {
        addModel(parameters, RECURRENT, RECURRENT_PRESETS, preset);
        parameters.matchedOctave = MATCHED_OCTAVES[preset];
        parameters.handoverOctave = HANDOVER_OCTAVES[preset];
        parameters.seedSpacing = SEED_SPACINGS[preset];
        parameters.rowSteps = ROW_STEPS[preset];
        parameters.competingOctaves =
            Vec2d(FINEST_COMPETING_OCTAVES[preset], COARSEST_COMPETING_OCTAVES[preset]);
        parameters.alwaysCompetes = preset != BioInspiredFlow::PRESET_ULTRAFAST;
        parameters.competesInFull = preset == BioInspiredFlow::PRESET_ACCURATE;
    }
    else if (preset == BioInspiredFlow::PRESET_MULTIGRID)
        addModel(parameters, MULTIGRID, MULTIGRID_PRESET);
    else
    {
        addModel(parameters, FEEDFORWARD, FEEDFORWARD_PRESETS, preset - BioInspiredFlow::PRESET_FFV1MT);
        parameters.setSpeeds({0.4f, 0.6f, 0.9f});
    }
    if (preset == BioInspiredFlow::PRESET_FFV1MT_TF)
        addModel(parameters, TRILATERAL, TRILATERAL_PRESET);
    if (preset == BioInspiredFlow::PRESET_AMPD)
        addModel(parameters, AMPD, AMPD_PRESET);
    return parameters;
}

} // namespace bioflow
} // namespace cv
