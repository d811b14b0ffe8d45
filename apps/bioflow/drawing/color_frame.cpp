// SPDX-License-Identifier: Apache-2.0

// Flow straight to the colours of a video, through a table.

#include "pictures.hpp"

#include <opencv2/imgproc.hpp>

// The loops below have a fixed length, so that the compiler makes vectors of them for each processor.
#if defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define BIOFLOW_CLONED __attribute__((target_clones("avx2", "default")))
#else
#define BIOFLOW_CLONED
#endif

namespace cli {

namespace {

const int SIDE = 256, CENTRE = 128, BLOCK = 64;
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

//! The place in the wheel is the flow times RADIUS (speed^2 max(speed, maxSpeed)^2)^(-1/4).
inline uint32_t placeOf(float u, float v, float maxSpeed)
{
    const float squared = u * u + v * v, most = maxSpeed * maxSpeed;
    // A guess from the exponent's bits and a Newton step: within 0.3%, and the same on every processor.
    Cv32suf power, guess, x, y;
    power.f = squared * (squared > most ? squared : most) + 1e-30f;
    guess.u = 0x4F58CAE5 - (power.u >> 2);
    const float square = guess.f * guess.f,
                gain = guess.f * (1.25f * RADIUS - power.f * square * (square * (0.25f * RADIUS)));
    // Adding 2^23 leaves the rounded number in the low bits. Flow that is not finite stays within the table.
    x.f = u * gain + (0x1p23f + CENTRE);
    y.f = v * gain + (0x1p23f + CENTRE);
    return y.u % SIDE * SIDE + x.u % SIDE;
}

//! Of two rows.
BIOFLOW_CLONED void colorBlock(const float* __restrict flow, ptrdiff_t width, float maxSpeed,
                               const uint32_t* __restrict wheel, uchar* __restrict luma, uchar* __restrict u,
                               uchar* __restrict v)
{
    uint32_t colors[2][BLOCK];
    for (ptrdiff_t row = 0; row < 2; row++)
    {
        const float* pairs = flow + 2 * row * width;
        for (ptrdiff_t x = 0; x < BLOCK; x++)
            colors[row][x] = placeOf(pairs[2 * x], pairs[2 * x + 1], maxSpeed);
    }
    for (ptrdiff_t row = 0; row < 2; row++)
    {
        for (uint32_t& color : colors[row])
            color = wheel[color];
        for (ptrdiff_t x = 0; x < BLOCK; x++)
            luma[row * width + x] = uchar(colors[row][x]);
    }
    for (ptrdiff_t x = 0; x < BLOCK / 2; x++)
    {
        const uint32_t sum = colors[0][2 * x] + colors[0][2 * x + 1] + colors[1][2 * x] +
                             colors[1][2 * x + 1] + (2 << 10 | 2 << 20);
        u[x] = uchar(sum >> 12);
        v[x] = uchar(sum >> 22);
    }
}

} // namespace

VideoFrame colorFrame(const cv::Mat& flow, double maxSpeed)
{
    if (VideoFrame::sizeFor(flow.size()) != flow.size() || flow.cols < BLOCK || !flow.isContinuous())
        return VideoFrame::from(colorPicture(flow, maxSpeed));
    static const std::vector<uint32_t> wheel = makeWheel();
    VideoFrame frame{flow.size(), cv::Mat(flow.rows * 3 / 2, flow.cols, CV_8U)};
    uchar *u = frame.planes.ptr(flow.rows), *v = u + flow.total() / 4;
    for (int y = 0; y < flow.rows; y += 2, u += flow.cols / 2, v += flow.cols / 2)
        for (int next = 0; next < flow.cols; next += BLOCK)
        {
            // The last block may overlap the one before it.
            const int x = std::min(next, flow.cols - BLOCK);
            colorBlock(flow.ptr<float>(y, x), flow.cols, float(maxSpeed), wheel.data(),
                       frame.planes.ptr(y, x), u + x / 2, v + x / 2);
        }
    return frame;
}

} // namespace cli
