// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOB_RUN_FOLDER_HPP
#define OPENCV_BIOFLOW_JOB_RUN_FOLDER_HPP

#include "../files/video_file.hpp"

#include <map>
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
    cv::Mat backward = {}, occlusion = {}, uncertainty = {};
    cv::Matx33d camera = {};
    bool isWanted = true; //!< false if it was computed only as a start for the next
};

struct OutputSettings
{
    fs::path folder;
    std::set<std::string> formats;
    double bound, maxSpeed; //!< a maxSpeed of 0 follows the frame size
    cv::Range fields;       //!< the end is INT_MAX for all that follow
    double framesPerSecond, pixelAspect = 1;
    int firstJpegNumber = 1;
};

enum class Existing
{
    Refuse,
    Resume,
    Overwrite
};

inline const char FORMAT_NAMES[] = "flo, npy, kitti, xy, xy-jpg, frames, confidence, backward, occlusion, "
                                   "uncertainty, camera, color, video, arrows";

//! The output folder of `bioflow flow`. Runs of one job on different ranges may share it.
class RunFolder
{
public:
    //! job is a text that differs whenever the parameters do.
    RunFolder(OutputSettings settings, const std::vector<fs::path>& input, const std::string& job,
              Existing existing);

    //! The first field that this run has to compute; the range's end if there is none.
    int firstToCompute() const { return firstToCompute_; }
    //! The first field that store() has to see. Those before firstToCompute() are stored ones.
    int firstToWrite() const { return videos_.empty() ? firstToCompute_ : settings_.fields.start; }
    bool wants(const std::string& format) const { return settings_.formats.count(format) > 0; }
    //! From the .flo file of this job; empty if there is none.
    cv::Mat storedFlow(int index) const;

    //! Writes the field's files, and leaves only its pictures in it. Several threads may do so at once.
    void store(Field& field) const;
    //! Adds the pictures of the next field to the videos.
    void encodeInVideos(const Field& field);
    //! Closes the videos. Those of a broken run are named after the fields that they hold.
    void finish(bool complete);

private:
    void claim(const std::string& head, const std::vector<fs::path>& input, const std::string& job,
               Existing existing) const;
    void findResumePoint();
    std::vector<fs::path> filesOf(int index) const;
    fs::path videoPath(const std::string& format, cv::Range fields) const;

    const OutputSettings settings_;
    std::map<std::string, VideoFile> videos_;
    int firstToCompute_;
};

} // namespace cli

#endif
