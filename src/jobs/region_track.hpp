// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_REGION_TRACK_HPP
#define OPENCV_BIOFLOW_JOBS_REGION_TRACK_HPP

#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

//! Follows one region from frame to frame. Frames are given as appearanceOf() makes them.
class RegionTrack
{
public:
    //! The region is where the labels have this value, which must be somewhere.
    RegionTrack(const Mat1b& labels, uchar label, const Mat3b& frame);

    //! It reads both flows, hidden and the camera.
    void advance(const PairMotion& motion, const Mat3b& frame);
    //! Labels the pixels where the region's share exceeds the best one so far, and raises that.
    void claim(Mat1f& best, Mat1b& labels) const;
    //! Gives up the pixels that have another label.
    void yield(const Mat1b& labels);

private:
    //! What is known of a pixel.
    struct Carried
    {
        Mat1f share; //!< of the pixel that shows the region
        Mat1f whole; //!< the same with the parts that have been hidden lately
        //! From each pixel to the place that its values hold for. Interpolating would wear the outline away.
        FlowField offsets;
    };

    void judgeByMotion(const PairMotion& motion);
    void followVelocity(const PairMotion& motion);
    Rect nextWindow(const PairMotion& motion) const;
    Carried carriedInto(const Rect& window, const FlowField& backward) const;
    void judgeByColour(const Mat3b& frame, const Mat1f& doubt, const Mat1f& unrest);
    void learnColours(const Mat3b& frame, float ownRate, float surroundRate);

    uchar label_;
    float scale_;
    Rect window_; //!< the part of the frame that the maps cover
    Carried maps_;
    Point2f velocity_;
    Mat1f ownColours_, surroundColours_; //!< histograms
};

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
