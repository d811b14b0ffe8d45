// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STIMULI_HPP
#define OPENCV_BIOFLOW_STIMULI_HPP

#include <opencv2/core.hpp>

#include <vector>

namespace cv {
namespace optflow {
//! Seeded stimuli with exact flow. Angles are in radians, from the x axis towards y, which points down.
namespace stimuli {

//! @addtogroup bioflow
//! @{

//! Frames, with the true flow from frames[reference] to the next.
struct Sequence
{
    std::vector<Mat> frames; //!< scenes are of 8 or 16 bits, and patterns CV_32FC1 of about 0 to 255
    int reference = 0;       //!< (frames.size() - 1) / 2
    Mat truth;               //!< CV_32FC2
    Mat occlusion;           //!< CV_8UC1, not 0 where the next frame does not show a pixel; empty if unknown
};

//! What layeredScene() puts in. Each scene draws its own values up to these.
struct SceneOptions
{
    Size size{512, 384};          //!< of the frames
    int frames = 5;               //!< two or more
    int objects = 8;              //!< in front of the background; about a quarter are thin
    float speed = 12.f;           //!< of the layers, in pixels per frame
    float deformation = 0.03f;    //!< zoom, rotation and shear, per frame
    float acceleration = 0.1f;    //!< as a share of a layer's speed, per frame
    float blur = 1.f;             //!< sigma, in pixels
    float noise = 2.f;            //!< sigma, in grey levels
    float exposureChange = 0.05f; //!< as a share of the brightness, per frame
};

//! Textured layers that shift, zoom, rotate and hide each other.
CV_EXPORTS Sequence layeredScene(int seed, const SceneOptions& options = SceneOptions());

//! A camera that drives over a plane towards a wall. Uses the size, frames and noise of the options, and
//! their speed for the bottom of the frame.
CV_EXPORTS Sequence groundPlane(int seed, const SceneOptions& options = SceneOptions());

//! Two frames such as the competition is trained on: loose objects, bodies with limbs, a still life, a road
//! or particles, through a camera with blur, noise and compression. Most are CV_8UC3, and the others CV_8UC1.
CV_EXPORTS Sequence variedScene(int seed, Size size);

//! The kinds of everydayScene(), such as "repeated-frame", "caption", "chequers" and "ball".
CV_EXPORTS std::vector<String> everydayKinds();

//! Three frames of a kind of footage that misleads flow methods. The truth is NaN where it does not count.
CV_EXPORTS Sequence everydayScene(const String& kind, int seed, Size size);

//! A sinusoid of the given cycles per pixel that drifts along its normal. In this and the next four, the
//! contrast is from 0 to 1. Here it is Michelson's, about a mean of 128.
CV_EXPORTS Sequence grating(Size size, int frames, double direction, double speed, double frequency,
                            double contrast = 100. / 128);

//! Two gratings whose normals lie halfAngle to each side of the direction in which the pattern moves. Each
//! has half of the contrast.
CV_EXPORTS Sequence plaid(Size size, int frames, double direction, double speed, double frequency,
                          double halfAngle, double contrast = 100. / 128);

//! Light and dark dots that move together. The contrast is Weber's, of one dot on a ground of 128. Dots that
//! overlap add up.
CV_EXPORTS Sequence randomDots(Size size, int frames, Point2f velocity, int seed,
                               double contrast = 60. / 128);

//! Such dots in a central disc that move over other dots.
CV_EXPORTS Sequence centreSurround(Size size, int frames, float radius, Point2f centre, Point2f surround,
                                   int seed, double contrast = 60. / 128);

//! A light diagonal bar, broken into dashes of growing length. The contrast is Michelson's, about 127.5. The
//! truth is NaN off the bar.
CV_EXPORTS Sequence dashedBar(Size size, int frames, Point2f velocity, double contrast = 1);

//! Two frames of unrelated dots under a grating that shifts to the right. The truth is the grating's.
CV_EXPORTS Sequence motionCapture(Size size, double frequency, double phaseShift, int seed);

//! @}

} // namespace stimuli
} // namespace optflow
} // namespace cv

#endif
