// SPDX-License-Identifier: Apache-2.0

// Flow straight to the colours of a video, through a table.

#include "pictures.hpp"

#include <opencv2/core/hal/intrin.hpp>
#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

const int SIDE = 256, CENTRE = 128;
const float RADIUS = 127;

//! Y, U and V at bits 0, 10 and 20, so that four entries can be summed. The distance from the centre is the
//! saturation.
std::vector<uint32_t> makeWheel()
{
    // Each colour twice in each direction, since I420 halves the chroma.
    cv::Mat2f flow(2 * SIDE, 2 * SIDE);
    for (int y = 0; y < flow.rows; y++)
        for (int x = 0; x < flow.cols; x++)
        {
            const cv::Vec2f place = cv::Vec2f(cv::Vec2i(x / 2 - CENTRE, y / 2 - CENTRE)) / RADIUS;
            flow(y, x) = place * cv::norm(place);
        }
    const cv::Mat1b planes = VideoFrame::from(colorPicture(flow, 1)).planes;
    const uchar *u = planes[flow.rows], *v = u + ptrdiff_t(SIDE) * SIDE;
    std::vector<uint32_t> wheel(size_t(SIDE) * SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
        wheel[i] = planes(i / SIDE * 2, i % SIDE * 2) | u[i] << 10 | v[i] << 20;
    return wheel;
}

//! Four pixels' places in the wheel.
void locate(const float* flow, float maxSpeed, int* places)
{
    const auto all = cv::v_setall_f32;
    cv::v_float32x4 u, v;
    cv::v_load_deinterleave(flow, u, v);
    const cv::v_float32x4 speed = cv::v_magnitude(u, v);
    const cv::v_float32x4 gain =
        cv::v_muladd(cv::v_invsqrt(cv::v_muladd(speed, cv::v_max(speed, all(maxSpeed)), all(1e-20f))),
                     all(RADIUS), all(0));
    const auto whole = [&](const cv::v_float32x4& a) {
        return cv::v_cvt_f32(cv::v_round(cv::v_muladd(a, gain, all(CENTRE))));
    };
    cv::v_store(places, cv::v_round(cv::v_muladd(whole(v), all(SIDE), whole(u))));
}

} // namespace

VideoFrame colorFrame(const cv::Mat& flow, double maxSpeed)
{
    if (VideoFrame::sizeFor(flow.size()) != flow.size())
        return VideoFrame::from(colorPicture(flow, maxSpeed));
    static const std::vector<uint32_t> wheel = makeWheel();
    VideoFrame frame{flow.size(), cv::Mat(flow.rows * 3 / 2, flow.cols, CV_8U)};
    uchar *u = frame.planes.ptr(flow.rows), *v = u + flow.total() / 4;
    for (int y = 0; y < flow.rows; y += 2)
    {
        const float *upper = flow.ptr<float>(y), *lower = flow.ptr<float>(y + 1);
        uchar *upperLuma = frame.planes.ptr(y), *lowerLuma = frame.planes.ptr(y + 1);
        for (ptrdiff_t x = 0, width = flow.cols; x < width; x += 2)
        {
            float block[8];
            std::memcpy(block, upper + 2 * x, 4 * sizeof(float));
            std::memcpy(block + 4, lower + 2 * x, 4 * sizeof(float));
            int places[4];
            locate(block, float(maxSpeed), places);
            // The mask keeps flow that is not finite within the table.
            const auto color = [table = wheel.data(), &places](int i) {
                return table[places[i] & (SIDE * SIDE - 1)];
            };
            const uint32_t colors[4] = {color(0), color(1), color(2), color(3)};
            const uint32_t sum = colors[0] + colors[1] + colors[2] + colors[3] + (2 << 10 | 2 << 20);
            for (int i = 0; i < 2; i++)
            {
                upperLuma[x + i] = uchar(colors[i]);
                lowerLuma[x + i] = uchar(colors[2 + i]);
            }
            *u++ = uchar(sum >> 12);
            *v++ = uchar(sum >> 22);
        }
    }
    return frame;
}

} // namespace cli
