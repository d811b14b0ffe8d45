// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_IN_BETWEEN_HPP
#define OPENCV_BIOFLOW_JOBS_IN_BETWEEN_HPP

#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

//! Makes the frames between two, at any times.
class InBetween
{
public:
    //! Pixels move along straight lines, which would make the picture collapse during a large turn.
    static bool canFollow(const Matx33d& camera);

    //! It reads both flows and the camera.
    InBetween(const Mat& first, const Mat& second, const PairMotion& motion);

    //! time is from 0 to 1.
    Mat at(float time) const;

private:
    struct End
    {
        Mat picture;   //!< in bytes or floats, and finite
        Mat1b missing; //!< empty if no pixel is
        FlowField flow;
        Mat1f nearness; //!< on the grid. Where several pixels arrive in one place, it is their weight
    };
    //! One reading of the motion at that time, on the grid.
    struct Passage
    {
        FlowField motion; //!< from the first frame to the second
        Mat1f firstShare;
    };
    struct Draft
    {
        Mat picture;
        Mat1f mismatch; //!< between the two frames that it blends
        Mat1b missing;
    };

    Mat1f mismatchOf(const Mat& a, const Mat& b) const;
    Mat1f nearnessOf(const End& end, const End& other, const Matx33d& camera) const;
    Mat4f arrivalsAt(float time) const;
    Passage passageOf(const Mat4f& arrivals, const Mat4f& fallback, float time) const;
    Draft draftOf(const Passage& passage, float time, int interpolation) const;
    Mat atFullSize(const Mat& map) const;

    const int depth_;
    const Size size_, grid_;
    End ends_[2];
    double greyLevelsPerUnit_;
};

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
