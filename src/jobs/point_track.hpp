// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_POINT_TRACK_HPP
#define OPENCV_BIOFLOW_JOBS_POINT_TRACK_HPP

#include "fields.hpp"

#include <array>

namespace cv {
namespace bioflow {
namespace jobs {

//! What the points need of two frames in a row.
struct PointScene
{
    //! The frames are as smoothedForPoints() gives them. It reads both flows, hidden and the camera.
    PointScene(const PairMotion& between, const Mat3b& first, const Mat3b& second);

    const PairMotion& motion;
    const Mat3b before, after;
    float gain; //!< on the luminance, from one frame to the other
};

Mat3b smoothedForPoints(const Mat3b& appearance);

//! Follows one point from frame to frame.
class PointTrack
{
public:
    PointTrack(const Point2f& place, const Mat3b& frame);

    void advance(const PointScene& scene);

    const Point2f& place() const { return place_; }
    bool isVisible() const { return hiddenFor_ == 0; }

private:
    //! A pixel at a fixed offset from the point.
    struct Companion
    {
        Vec3f colour;
        float loyalty; //!< from 0 to 1: how much it has moved with the point
    };
    struct Match
    {
        Point2f place;
        float cost;
    };
    static const int COMPANIONS = 96;

    Point2f offsetOf(int companion) const;
    float costAt(const Mat3b& frame, const Point2f& place, int companions) const;
    Point2f surroundsMotion(const PointScene& scene) const;
    Match bestNear(const PointScene& scene, const Point2f& expected, float reach) const;
    float strangeMotion(const PointScene& scene, const Point2f& place, const Point2f& expected) const;
    void learn(const PointScene& scene, const Point2f& place);

    Point2f place_, velocity_;
    float scale_;
    std::array<Companion, COMPANIONS> companions_;
    float usualCost_;
    int hiddenFor_ = 0, seenFor_ = 0; //!< frames in a row, and in all
};

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
