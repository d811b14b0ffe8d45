// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_CAMERA_PATH_HPP
#define OPENCV_BIOFLOW_JOBS_CAMERA_PATH_HPP

#include <opencv2/core.hpp>

#include <complex>
#include <deque>

namespace cv {
namespace bioflow {
namespace jobs {

//! Plans a smooth view that stays inside the frames of one shot.
class CameraPath
{
public:
    //! The view shows all but the share crop of a frame's width and height. It smooths over about so many
    //! frames.
    CameraPath(Size frame, double crop, double smoothing);

    //! Adds a frame, with the homography from the one before it.
    void add(const Matx33d& camera);
    //! Takes the oldest frame, and gives the map from the steady picture into it. The first frame is there
    //! from the start.
    Matx23d takeView();
    bool empty() const { return steps_.empty(); }

private:
    using Complex = std::complex<double>;
    //! About the frame's centre, z becomes exp(spin) z + shift.
    struct Similarity
    {
        Complex spin, shift;
    };

    using Series = std::vector<Complex>;

    Series smoothest(const Series& steps, const Series& limits, const Complex& lastStep) const;
    Complex reachOf(const Complex& spin) const;

    Complex half_; //!< of the frame
    double crop_, smoothing_;
    std::deque<Similarity> steps_; //!< of the camera, into each frame that has no view yet
    //! Of the last view, and of the steady picture's last step; the first frame has neither.
    Similarity view_{}, steadyStep_{};
    int64 taken_ = 0;
};

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
