// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_HPP
#define OPENCV_BIOFLOW_JOBS_HPP

#include "flow.hpp"

namespace cv {
namespace optflow {

//! @addtogroup bioflow
//! @{

/** @brief Follows points and labelled regions through a video, frame by frame.

Frames are as for BioInspiredFlow, and a UMat selects OpenCL for the flow. Memory does not grow with the
number of frames. At a cut, the points become hidden and the regions empty. They return only if the scene does
within five frames, as after a flash.
*/
class CV_EXPORTS_W BioInspiredTracker : public Algorithm
{
public:
    /** @brief Creates a tracker.
    @param preset from BioInspiredFlow::PRESET_ULTRAFAST to BioInspiredFlow::PRESET_ACCURATE
    */
    CV_WRAP static Ptr<BioInspiredTracker> create(int preset = BioInspiredFlow::PRESET_MEDIUM);

    /** @brief Carries the points and the regions into the next frame. clear() starts another video.
    @param frame of the size and type of the first; it is copied
    */
    CV_WRAP virtual void push(InputArray frame) = 0;

    /** @brief Adds points to those that are followed.
    @param points N x 2, or a vector of points, within the last frame pushed
    */
    CV_WRAP virtual void addPoints(InputArray points) = 0;

    /** @brief Replaces the regions that are followed.
    @param labels CV_8UC1 of the size of the last frame pushed. Each value but 0 is a region
    */
    CV_WRAP virtual void setRegions(InputArray labels) = 0;

    /** @brief The points in the last frame pushed, in the order in which they were added.
    @param points N x 2 of CV_32F, or a vector of Point2f. The place of a point that is not visible is a guess
    @param visible N x 1 of CV_8U: 1, or 0 if the point is hidden, lost or outside the frame
    */
    CV_WRAP virtual void getPoints(OutputArray points, OutputArray visible = noArray()) const = 0;

    /** @brief The regions in the last frame pushed.
    @param labels CV_8UC1, with the values that setRegions() was given
    */
    CV_WRAP virtual void getRegions(OutputArray labels) const = 0;
};

/** @brief Takes the shake out of a video, and keeps its pans, turns and zooms.

The steady frames have the size and type of the input. They show a part of it that never reaches beyond its
borders. Each shot between two cuts is smoothed by itself.
*/
class CV_EXPORTS_W BioInspiredStabiliser : public Algorithm
{
public:
    /** @brief Creates a stabiliser.
    @param preset from BioInspiredFlow::PRESET_ULTRAFAST to BioInspiredFlow::PRESET_ACCURATE
    @param crop the share of the width and of the height that is cut off, from 0.01 to 0.5. Shake that exceeds
    it remains
    @param lookahead the number of frames that are held back, from 2 to 120. More give a calmer picture
    */
    CV_WRAP static Ptr<BioInspiredStabiliser> create(int preset = BioInspiredFlow::PRESET_MEDIUM,
                                                     double crop = 0.1, int lookahead = 30);

    /** @brief Adds a frame. N frames through push() and flush() give N steady frames in order.
    @param frame of the size and type of the first; it is copied
    @param steady the next steady frame, if one is ready
    @return whether steady was written
    */
    CV_WRAP virtual bool push(InputArray frame, OutputArray steady) = 0;

    /** @brief After the last frame, returns the next remaining one. Call it until it returns false.
    @param steady the next steady frame
    @return whether steady was written
    */
    CV_WRAP virtual bool flush(OutputArray steady) = 0;
};

/** @brief Warps a frame back along a flow field, onto the grid of the field's first frame.

With the flow of BioInspiredFlow::calcFromReference(), this registers a series. It interpolates with cubic
splines, and does not round the places as remap() does.
@param frame the field's second frame
@param flow CV_32FC2 of its size
@param warped of its size and type. What is missing or lies outside the frame is NaN in floats, and else 0
*/
CV_EXPORTS_W void warpByFlow(InputArray frame, InputArray flow, OutputArray warped);

//! @}

} // namespace optflow
} // namespace cv

#endif
