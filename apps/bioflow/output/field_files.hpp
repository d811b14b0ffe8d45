// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OUTPUT_FIELD_FILES_HPP
#define OPENCV_BIOFLOW_OUTPUT_FIELD_FILES_HPP

// The files that `bioflow flow` writes: their names, and how a field becomes them.

#include "../files/video_file.hpp"

#include <map>
#include <optional>
#include <set>

namespace cli {

//! One flow field, with what else the formats need of it.
struct Field
{
    int index = 0;
    cv::Mat frame, flow, confidence;
    bool stored = false;                        //!< by an earlier run, so that only the videos need it
    std::map<std::string, VideoFrame> pictures; //!< for each video
    std::vector<cv::Mat> components = {};       //!< u and v in bytes, while it is being stored
    cv::Mat backward = {}, occlusion = {}, uncertainty = {}, moving = {}, registered = {};
    cv::Matx33d camera = {};
    bool isWanted = true; //!< false if it was computed only as a start for the next
    bool isCut = false;   //!< its two frames have nothing in common
    double time = NAN;    //!< of its first frame, in seconds
    std::string row = {}; //!< of the summary
};

struct OutputSettings
{
    fs::path folder;
    std::set<std::string> formats;
    double bound, maxSpeed; //!< a maxSpeed of 0 follows the frame size
    cv::Range fields;       //!< the end is INT_MAX for all that follow
    int expectedFields;     //!< in the whole footage, as its header tells; INT_MAX if it does not
    double framesPerSecond, pixelAspect = 1;
    int firstJpegNumber = 1;
    double white = 255; //!< the value of the frames that pictures show as white
    bool isResumable = true;

    double maxSpeedFor(const Field& field) const;
};

inline const char FORMAT_NAMES[] = "flo, npy, kitti, xy, xy-jpg, frames, confidence, backward, occlusion, "
                                   "uncertainty, camera, moving, registered, summary, color, video, arrows";

//! Each field has one file of each kind that is asked for.
struct FileKind
{
    const char *format, *prefix, *extension;
    //! Null for the files of other commands than `flow`.
    void (*write)(const fs::path&, const Field&, const OutputSettings&);
    int digits = 6;

    std::string name(int field, int firstJpegNumber) const;
};

//! The first is that of the .flo files.
const std::vector<FileKind>& fileKinds();
bool isVideoFormat(const std::string& format);
//! Of a video or a table, which holds all these fields.
std::string seriesName(const std::string& format, cv::Range fields);

struct OutputName
{
    std::string format;
    std::optional<int> field; //!< none for a video or a table
};

//! Nothing unless a run could have written exactly this name.
std::optional<OutputName> parseOutputName(const fs::path& file, int firstJpegNumber);

} // namespace cli

#endif
