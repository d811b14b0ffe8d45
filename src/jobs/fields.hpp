// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_JOBS_FIELDS_HPP
#define OPENCV_BIOFLOW_JOBS_FIELDS_HPP

// What the jobs share. They work on the host, on the public results of the model.

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include <vector>

namespace cv {
namespace bioflow {
namespace jobs {

using FlowField = Mat_<Point2f>;

//! The public results for one pair of frames. A job says which of them it reads.
struct PairMotion
{
    FlowField forward, backward;
    Mat1b hidden; //!< the pixels of the first frame that the second does not show
    Mat1f uncertainty;
    Matx33d camera;
};

//! Calls visit(x, y) for each pixel, with the rows shared among the threads.
template <typename Visit>
void forPixels(Size size, const Visit& visit)
{
    const double pixelsOfAStripe = 1 << 15;
    parallel_for_(
        Range(0, size.height),
        [&](const Range& rows) {
            for (int y = rows.start; y < rows.end; y++)
                for (int x = 0; x < size.width; x++)
                    visit(x, y);
        },
        std::max(size.area() / pixelsOfAStripe, 1.));
}

template <typename Value, typename Formula>
Mat_<Value> mapOf(Size size, const Formula& formula)
{
    Mat_<Value> map(size);
    forPixels(size, [&](int x, int y) { map(y, x) = formula(x, y); });
    return map;
}

inline float lengthOf(const Point2f& vector)
{
    return std::sqrt(vector.dot(vector));
}

inline float within(float value, float low, float high)
{
    return std::min(std::max(value, low), high);
}

inline Point2f pixelAt(int x, int y)
{
    return {float(x), float(y)};
}

//! A place outside the frame gives the pixel at its border.
inline Point nearestIn(Size size, const Point2f& place)
{
    return {int(within(place.x, 0, float(size.width - 1)) + 0.5f),   // NOLINT(bugprone-incorrect-roundings)
            int(within(place.y, 0, float(size.height - 1)) + 0.5f)}; // NOLINT(bugprone-incorrect-roundings)
}

inline bool liesIn(Size size, const Point2f& place)
{
    return Rect2f(Point2f(-0.5f, -0.5f), Size2f(size)).contains(place);
}

//! Bilinear. Result is the map's type in floats.
template <typename Result, typename Value>
Result valueAt(const Mat_<Value>& map, const Point2f& place)
{
    const float x = within(place.x, 0, float(map.cols - 1)), y = within(place.y, 0, float(map.rows - 1));
    const int left = int(x), top = int(y), right = std::min(left + 1, map.cols - 1);
    const auto inRow = [&](const Value* row) -> Result {
        return Result(row[left]) + (Result(row[right]) - Result(row[left])) * (x - float(left));
    };
    const Result above = inRow(map[top]);
    return above + (inRow(map[std::min(top + 1, map.rows - 1)]) - above) * (y - float(top));
}

//! The flow that a homography gives a place.
inline Point2f shiftUnder(const Matx33f& h, const Point2f& place)
{
    const Point3f to = h * place;
    return Point2f(to.x, to.y) * (1 / std::max(to.z, 1e-3f)) - place;
}

//! How far the flow from a pixel and the opposite flow from there fail to lead back.
inline float roundTripMiss(const FlowField& flow, const FlowField& opposite, int x, int y)
{
    return lengthOf(flow(y, x) + valueAt<Point2f>(opposite, pixelAt(x, y) + flow(y, x)));
}

//! The jobs' distances are for frames of up to about 854x480. This is the factor on them for larger ones.
inline float scaleFor(Size frame)
{
    return std::max(std::sqrt(float(frame.area())) / 640, 1.f);
}

//! The value that this share of the values lies below.
float quantileOf(std::vector<float> values, double share);
//! A Gaussian blur that is made at a lower resolution where it is wide.
Mat widelyBlurred(const Mat& map, double sigma);
//! The image at the places that the flow, times the gain, leads to.
Mat fetched(const Mat& image, const FlowField& flow, float gain, int interpolation);
//! 255 at the pixels of the second frame that the first does not show. It reads both flows and hidden.
Mat1b revealedPixels(const PairMotion& motion);

} // namespace jobs
} // namespace bioflow
} // namespace cv

#endif
