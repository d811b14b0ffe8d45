// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "collage.hpp"

namespace cv {
namespace bioflow {

namespace {

const int MOST_EXPOSURES = 7;

Point2f mappedBy(const Matx33f& homography, Point2f point)
{
    const Vec3f mapped = homography * Vec3f(point.x, point.y, 1);
    return Point2f(mapped[0], mapped[1]) / std::max(mapped[2], 0.2f);
}

//! The colours are multiplied by the opacity, so that they can be interpolated at the outline.
Mat4f layerOf(const Mat3f& picture, const Mat1b& opacity)
{
    Mat4f layer(picture.size());
    for (int y = 0; y < layer.rows; y++)
        for (int x = 0; x < layer.cols; x++)
        {
            const Vec3f& colour = picture(y, x);
            layer(y, x) = Vec4f(colour[0], colour[1], colour[2], 1) *
                          (opacity.empty() ? 1 : float(opacity(y, x)) / 255);
        }
    return layer;
}

} // namespace

Point2f SurfaceMotion::flowAt(Point2f point) const
{
    Point2f flow = mappedBy(homography, point) - point;
    for (const Wave& wave : waves)
        flow += wave.amplitude * std::sin(wave.frequency.dot(point) + wave.phase);
    return flow;
}

Collage::Collage(Size size, float shutter, int halo)
    : sequence(emptySequence(size, 2)), shutter_(shutter), halo_(halo)
{
    sequence.truth = Scalar();
    for (Mat& frame : sequence.frames)
        frame = Mat::zeros(size, CV_32FC3);
    for (Mat1i& surfaces : surfaces_)
        surfaces = Mat1i(size, 0);
}

void Collage::paste(const Mat3f& picture, const Mat1b& opacity, Point2f corner, const SurfaceMotion& motion)
{
    pasted_++;
    add(layerOf(picture, opacity), corner, motion, opacity.empty() ? BORDER_REFLECT : BORDER_CONSTANT, true);
}

void Collage::shade(const Mat1b& depth, Point2f corner, const SurfaceMotion& motion)
{
    add(layerOf(Mat3f(depth.size(), Vec3f()), depth), corner, motion, BORDER_CONSTANT, false);
}

void Collage::findOcclusion()
{
    Mat1b hidden(sequence.truth.size());
    for (int y = 0; y < hidden.rows; y++)
        for (int x = 0; x < hidden.cols; x++)
        {
            // Later surfaces are nearer.
            const Point there = Point2f(Point(x, y)) + sequence.truth.at<Point2f>(y, x);
            hidden(y, x) =
                Rect(Point(), hidden.size()).contains(there) && surfaces_[1](there) <= surfaces_[0](y, x)
                    ? 0
                    : 255;
        }
    sequence.occlusion = hidden;
}

//! The pixels of either frame that a box of the second frame may cover.
Rect Collage::reachOf(const Rect2f& box, const SurfaceMotion& motion) const
{
    std::vector<Point2f> corners;
    float margin = float(2 + halo_);
    for (const Point2f& corner : {box.tl(), box.br(), Point2f(box.x, box.br().y), Point2f(box.br().x, box.y)})
    {
        const Point2f origin = mappedBy(motion.homography.inv(), corner), blur = (corner - origin) * shutter_;
        corners.insert(corners.end(), {corner + blur, origin - blur});
    }
    for (const SurfaceMotion::Wave& wave : motion.waves)
        margin += 2 * float(norm(wave.amplitude));
    const Point border(cvCeil(margin), cvCeil(margin));
    const Rect reach = boundingRect(corners);
    return Rect(reach.tl() - border, reach.br() + border) & Rect(Point(), sequence.truth.size());
}

void Collage::add(const Mat4f& layer, Point2f corner, const SurfaceMotion& motion, int border, bool hasFlow)
{
    const Rect area = border == BORDER_CONSTANT ? reachOf(Rect2f(corner, Size2f(layer.size())), motion)
                                                : Rect(Point(), sequence.truth.size());
    if (area.empty())
        return;
    Mat2f flow(area.size()), pixels(area.size());
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
        {
            const Point2f point = area.tl() + Point(x, y);
            flow(y, x) = motion.flowAt(point);
            pixels(y, x) = point - corner;
        }
    const int exposures = std::min(1 + int(norm(flow, NORM_INF) * shutter_ / 1.5), MOST_EXPOSURES);
    Mat4f seen;
    for (int time = 0; time < 2; time++)
    {
        Mat4f sum(area.size(), Vec4f());
        for (int i = 0; i < exposures; i++)
        {
            const double moment = time + shutter_ * ((i + 0.5) / exposures - 0.5);
            remap(layer, seen, pixels + flow * (1 - moment), noArray(),
                  exposures == 1 ? INTER_CUBIC : INTER_LINEAR, border);
            scaleAdd(seen, 1. / exposures, sum, sum);
        }
        if (hasFlow)
        {
            Mat opacity;
            remap(layer, seen, pixels + flow * (1 - time), noArray(), INTER_LINEAR, border);
            extractChannel(seen, opacity, 3);
            surfaces_[time](area).setTo(pasted_, opacity > 0.5);
            if (time == 0 && halo_ > 0)
                dilate(opacity, opacity, getStructuringElement(MORPH_ELLIPSE, Size(1, 1) * (2 * halo_ + 1)));
            if (time == 0)
                flow.copyTo(sequence.truth(area), opacity > 0.5);
        }
        Mat3f frame = sequence.frames[time](area);
        for (int y = 0; y < area.height; y++)
            for (int x = 0; x < area.width; x++)
                frame(y, x) = frame(y, x) * (1 - sum(y, x)[3]) + Vec3f(sum(y, x).val);
    }
}

} // namespace bioflow
} // namespace cv
