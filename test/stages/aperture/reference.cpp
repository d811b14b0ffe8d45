// SPDX-License-Identifier: Apache-2.0

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! Each row has the two slopes, the residual of the shift, that of the own flow, the own speed times the
//! texture, and the texture.
Mat1d samplesOf(const Planes& first, const Planes& flow, const Planes& warped, const Planes& shifted,
                double gain)
{
    Mat1d samples;
    for (int i = 0; i < APERTURE_COLUMNS * APERTURE_ROWS; i++)
    {
        const int x = apertureStart(i / APERTURE_RUN, 0, shifted.width()) + i % APERTURE_RUN,
                  y = apertureStart(i / APERTURE_RUN, 1, shifted.height());
        Vec2d slope;
        for (int side = -1; side <= 1; side++)
            slope += Vec2d(slopeAt(first, x, y + side)[0], slopeAt(first, x + side, y)[1]) *
                     (side == 0 ? 10 : 3) * gain / 16;
        const double expected = gain * at(first, x, y);
        samples.push_back(Mat(
            Matx<double, 1, 6>(slope[0], slope[1], at(shifted, x, y) - expected, at(warped, x, y) - expected,
                               norm(vectorAt(flow, x, y)) * slope.dot(slope), slope.dot(slope))));
    }
    return samples;
}

} // namespace

void aperture(const Planes& first, const Planes& next, const WarpKernel& kernel, const Planes& own,
              const Planes& warped, int reduction, const Planes& scene)
{
    const Size size = first.size();
    const Planes flow = hostMaps(size, 2), shifted = hostMaps(size, 1);
    Vec2d shift;
    double atRest = 0;
    for (int round = 1; hasAperture(size.width, size.height) && norm(shift) <= APERTURE_MARGIN; round++)
    {
        define(flow, [&](int, int, int map) { return shift[map]; });
        warp(next, kernel, flow, shifted);
        Mat1d covariance, means;
        calcCovarMatrix(samplesOf(first, own, warped, shifted, 1 + at(scene, SCENE_GAIN, 0)), covariance,
                        means, COVAR_NORMAL | COVAR_ROWS | COVAR_SCALE);
        const Matx22d texture = covariance(Rect(0, 0, 2, 2));
        const Vec2d pull(-covariance(0, 2), -covariance(1, 2)),
            step = (texture + Matx22d::eye() * (APERTURE_RIDGE * trace(texture) + 1e-6)).inv() * pull;
        const double residual = covariance(2, 2);
        atRest = round == 1 ? residual : atRest;
        if (step.dot(pull) > APERTURE_PROGRESS * residual && round < APERTURE_ROUNDS)
        {
            shift += step;
            continue;
        }
        if (residual >= std::min(APERTURE_REST_SHARE * atRest,
                                 APERTURE_OWN_FACTOR * covariance(3, 3) + APERTURE_SLACK * atRest) ||
            (determinant(texture) >= ONE_ORIENTATION * squared(trace(texture)) &&
             means(4) / (means(5) + 1e-9) <= FASTER_FACTOR * norm(shift + step) + FASTER_MARGIN))
            return;
        float* values = scene.row(0);
        std::fill(values + SCENE_HOMOGRAPHY, values + SCENE_VALUES, 0.f);
        values[SCENE_HOMOGRAPHY] = float(shift[0] / reduction);
        values[SCENE_HOMOGRAPHY + 3] = float(shift[1] / reduction);
        values[SCENE_TRUST] = values[SCENE_UNSETTLED] = 1;
        values[SCENE_SUPPORT] = 0;
        return;
    }
}

} // namespace reference
} // namespace opencv_test
