// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "retired.hpp"

#include <opencv2/core/utils/logger.hpp>

#include <mutex>

namespace cv {
namespace bioflow {

namespace {

struct RetiredKey
{
    const char* key;
    double values[4]; //!< that a release gave the presets
};

// clang-format off
const RetiredKey RETIRED_KEYS[] = {
    //                         ULTRAFAST      FAST    MEDIUM  ACCURATE
    {"backwardWarps",         {       2,        1,        1,        2}},
    {"lowPassWeight",         { 0.00681,   0.0148,   0.0089,   0.0089}},
    {"competitionLevel",      {       1,        2,        2,        1}},
    {"competitionReach",      {       8,        8,       16,       16}},
    {"competitionRounds",     {       1,        1,        1,        2}},
    {"competitionRatio",      {   0.614,    0.691,    0.729,      0.6}},
    {"surroundSigma",         {    1.18,    0.914,    0.671,    0.765}},
    {"bandSaturation",        {    1.86,     1.62,     2.27,     1.83}},
    {"matchCeiling",          {       1,        1,        1,        1}},
    {"outsideCost",           {    0.55,     0.55,     0.55,     0.55}},
    {"competitionSlope",      {    0.03,     0.03,     0.03,     0.03}},
    {"bandLuminance",         { 0.00314,  0.00314,  0.00314,  0.00314}},
    {"searchMargin",          {  0.0203,   0.0461,   0.0199,   0.0199}},
    {"backwardLevel",         {      64,        3,        3,        5}},
    {"fillResistance",        {    3.81,     3.81,     3.81,     3.81}},
    {"pastPenalty",           {     0.1,     0.02,    0.025,     0.02}},
    {"pastWarps",             {       0,        0,        1,        0}},
    {"pastSmoothness",        {       1,        1,      0.6,      0.7}},
    {"futureBias",            {     100,       10,       25,       10}},
    // Release 1 had other values for these.
    {"competitionRatio",      {   0.693,     0.68,    0.796,    0.796}},
    {"surroundSigma",         {   0.765,    0.765,    0.765,    0.765}},
    {"bandSaturation",        {    1.83,     1.83,     1.83,     1.83}},
    {"outsideCost",           {   0.622,    0.452,    0.554,    0.554}},
};
// clang-format on

bool wasChanged(const FileNode& entry, int preset)
{
    return std::none_of(std::begin(RETIRED_KEYS), std::end(RETIRED_KEYS), [&](const RetiredKey& row) {
        return entry.name() == row.key && float(entry.real()) == float(row.values[preset]);
    });
}

} // namespace

bool isRetired(const String& key)
{
    return std::any_of(std::begin(RETIRED_KEYS), std::end(RETIRED_KEYS),
                       [&](const RetiredKey& row) { return key == row.key; });
}

void reportRetired(const FileNode& node, int preset)
{
    String changed;
    for (const FileNode& entry : node)
        if (isRetired(entry.name()) && wasChanged(entry, preset))
            changed += (changed.empty() ? "" : ", ") + entry.name();
    // A program may read one file for each of its threads.
    static std::mutex mutex;
    static String reported;
    const std::lock_guard<std::mutex> lock(mutex);
    if (changed.empty() || changed == reported)
        return;
    reported = changed;
    CV_LOG_WARNING(
        nullptr,
        "bioflow: these parameters no longer exist, and their changed values are skipped: " << changed);
}

} // namespace bioflow
} // namespace cv
