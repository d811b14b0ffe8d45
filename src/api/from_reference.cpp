// SPDX-License-Identifier: Apache-2.0

// The flow from one fixed frame, for a displacement that grows through a series.

#include "../precomp.hpp"
#include "from_reference.hpp"
#include "../jobs/exact_warp.hpp"
#include "input.hpp"

namespace cv {
namespace bioflow {

namespace {

//! The flow cannot correct errors of the guide that are finer than its own resolution, so they would add up.
const double GUIDE_SIGMA = 6;
//! The guide is smoothed at this reduction, and not across jumps of more than about so many pixels. It would
//! spread an object's motion into the ground around it, where the flow would take the soft error for noise.
const int GUIDE_REDUCTION = 3;
const double GUIDE_JUMP = 0.7;
//! In pixels. A smaller guide is estimated anew, so that the flow depends on the two frames alone.
const double LEAST_INHERITED = 0.75;
const int FIT_SAMPLES = 32;

Mat2f plane(Size size, const Matx23f& slopes)
{
    Mat2f values(size);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            values(y, x) = slopes * Vec3f(float(x), float(y), 1);
    return values;
}

//! By least distances, so that an object which moves by itself does not tilt it.
Matx23f affineFit(const Mat2f& flow)
{
    const int rounds = 8;
    const double slightMiss = 0.01;
    Matx23d fit;
    for (int round = 0; round < rounds; round++)
    {
        Matx33d normal = Matx33d::eye() * 1e-6;
        Matx32d right;
        for (int y = 0; y < flow.rows; y += divUp(flow.rows, FIT_SAMPLES))
            for (int x = 0; x < flow.cols; x += divUp(flow.cols, FIT_SAMPLES))
            {
                const Vec3d place(x, y, 1);
                const Vec2d value = flow(y, x);
                const double weight = round == 0 ? 1 : 1 / (norm(value - fit * place) + slightMiss);
                normal += place * place.t() * weight;
                right += place * value.t() * weight;
            }
        fit = normal.solve(right, DECOMP_SVD).t();
    }
    return fit;
}

//! A smooth form of the previous flow. Its mean strain is not blurred, which would flatten it at the borders.
Mat2f guideFrom(InputArray previous)
{
    Mat2f guide;
    previous.copyTo(guide);
    // As in an initial flow, a value that is not finite counts as 0.
    const Mat values = guide.reshape(1);
    const float farthest = 2.f * float(std::max(guide.rows, guide.cols));
    Mat(values).setTo(0, ~(abs(values) <= farthest));
    const Mat2f strain = plane(guide.size(), affineFit(guide));
    Mat small, parts[2];
    resize(guide - strain, small,
           Size(divUp(guide.cols, GUIDE_REDUCTION), divUp(guide.rows, GUIDE_REDUCTION)), 0, 0, INTER_AREA);
    split(small, parts);
    for (Mat& part : parts)
    {
        medianBlur(part, small, 5);
        bilateralFilter(small, part, 9, GUIDE_JUMP, GUIDE_SIGMA / GUIDE_REDUCTION);
    }
    merge(parts, 2, small);
    resize(small, guide, guide.size());
    return guide + strain;
}

} // namespace

void followFromReference(DenseOpticalFlow& method, InputArray reference, InputArray frame,
                         InputOutputArray flow)
{
    checkFrame(Image(reference), "reference");
    checkFrame(Image(frame), "frame");
    checkAlike(Image(frame), "frame", Image(reference), "reference");
    checkOutput(flow, "flow", CV_32FC2, reference.size());
    Mat2f guide;
    if (!flow.empty())
    {
        checkFlow(flow, "the previous flow", reference.size());
        guide = guideFrom(flow);
    }
    if (guide.empty() || norm(guide, NORM_INF) < LEAST_INHERITED)
    {
        flow.create(reference.size(), CV_32FC2);
        flow.setTo(0);
        method.calc(reference, frame, flow);
        if (norm(flow, NORM_INF) == 0)
            return;
        guide = guideFrom(flow);
    }

    const Mat2f pixels = plane(guide.size(), Matx23f::eye());
    const Mat warped = jobs::warpExactly(frame.getMat(), pixels + guide);
    Mat first, rest;
    reference.getMat().convertTo(first, CV_32F);
    if (flow.isUMat())
    {
        UMat onDevice;
        method.calc(first, warped, onDevice);
        onDevice.copyTo(rest);
    }
    else
        method.calc(first, warped, rest);
    Mat2f guided;
    remap(guide, guided, pixels + rest, noArray(), INTER_LINEAR, BORDER_REPLICATE);
    add(guided, rest, flow);
}

} // namespace bioflow
} // namespace cv
