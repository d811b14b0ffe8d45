// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_COLLAGE_HPP
#define OPENCV_BIOFLOW_STIMULI_COLLAGE_HPP

#include "sequence.hpp"

namespace cv {
namespace bioflow {

//! Takes a point of the first frame to the second: a homography, and waves that bend the surface.
struct SurfaceMotion
{
    struct Wave
    {
        Point2f frequency, amplitude;
        float phase;
    };

    Point2f flowAt(Point2f point) const;

    Matx33f homography = Matx33f::eye();
    std::vector<Wave> waves;
};

//! Two frames of moving surfaces, which are pasted from the farthest to the nearest.
class Collage
{
public:
    //! The shutter is open for this share of the time between the frames. In the truth, each surface reaches
    //! halo pixels beyond its outline.
    Collage(Size size, float shutter, int halo);

    //! The picture and its opacity lie as in the second frame, with their corner at the given point. Without
    //! an opacity the picture is mirrored without end.
    void paste(const Mat3f& picture, const Mat1b& opacity, Point2f corner, const SurfaceMotion& motion);
    //! Darkens what is there, and leaves its flow as it is.
    void shade(const Mat1b& depth, Point2f corner, const SurfaceMotion& motion);

    //! Fills in the sequence's occlusion.
    void findOcclusion();

    //! The frames are CV_32FC3.
    optflow::stimuli::Sequence sequence;

private:
    void add(const Mat4f& layer, Point2f corner, const SurfaceMotion& motion, int border, bool hasFlow);
    Rect reachOf(const Rect2f& box, const SurfaceMotion& motion) const;

    float shutter_;
    int halo_;
    Mat1i surfaces_[2]; //!< for each frame, the number of the surface that each pixel shows
    int pasted_ = 0;
};

} // namespace bioflow
} // namespace cv

#endif
