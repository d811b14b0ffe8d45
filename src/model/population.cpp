// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "population.hpp"

namespace cv {
namespace bioflow {

namespace {

const int DIRECTIONS = 16;

Mat filtered(const Mat& image, const Mat& alongX, const Mat& alongY)
{
    Mat result;
    sepFilter2D(image, result, CV_32F, alongX, alongY, Point(-1, -1), 0, BORDER_REPLICATE);
    return result;
}

} // namespace

std::vector<float> signedSpeeds(const std::vector<float>& positive)
{
    std::vector<float> speeds(1, 0.f);
    for (float speed : positive)
    {
        speeds.insert(speeds.begin(), -speed);
        speeds.push_back(speed);
    }
    return speeds;
}

void inspectRecurrent(const Mat& reference, const Mat& warped, const Mat& contrastChange,
                      const std::vector<Mat>& tensor, const QuadratureBank& bank, Inspection& inspection)
{
    inspection.speeds = signedSpeeds({0.4f, 0.6f, 0.9f});
    const Mat one(Matx<float, 1, 1>(1.f)), slope(Matx<float, 5, 1>(1, -8, 0, 8, -1) * (1.f / 12));
    const Mat envelope(Matx31f(bank.side, 1 - 2 * bank.side, bank.side));
    const Mat pair[2] = {Mat(Matx31f(-1, 2, -1) * bank.evenGain), Mat(Matx31f(-0.5f, 0, 0.5f))};
    const Mat mean = (reference + warped) / 2;
    const Mat derivatives[4] = {filtered(mean, slope, one), filtered(mean, one, slope), warped - reference,
                                mean};

    for (int axis = 0; axis < 2; axis++)
    {
        Mat z[2][4], contrast(mean.size(), CV_32F, Scalar(bank.semiSaturation * bank.semiSaturation));
        for (int phase = 0; phase < 2; phase++)
        {
            for (int d = 0; d < 4; d++)
                z[phase][d] = axis == 0 ? filtered(derivatives[d], pair[phase], envelope)
                                        : filtered(derivatives[d], envelope, pair[phase]);
            z[phase][2] -= contrastChange.mul(z[phase][3]);
            contrast += z[phase][0].mul(z[phase][0]) + z[phase][1].mul(z[phase][1]);
        }
        // The cell z_x - v z_t responds most to motion in the direction of v.
        for (float speed : inspection.speeds)
        {
            const Mat even = z[0][axis] - speed * z[0][2], odd = z[1][axis] - speed * z[1][2];
            inspection.v1.push_back((even.mul(even) + odd.mul(odd)) / (contrast * (1 + speed * speed)));
        }
    }

    inspection.v2 = (tensor[J_XX] + tensor[J_YY]) / 2;
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (float speed : inspection.speeds)
        {
            const Point2f v = unitVector(direction, DIRECTIONS) * speed;
            const Mat mismatch = tensor[J_XX] * (v.x * v.x) + tensor[J_XY] * (2 * v.x * v.y) +
                                 tensor[J_YY] * (v.y * v.y) + tensor[J_XT] * (2 * v.x) +
                                 tensor[J_YT] * (2 * v.y) + tensor[J_TT];
            Mat response;
            exp(-mismatch, response);
            inspection.mt.push_back(response);
        }
}

} // namespace bioflow
} // namespace cv
