// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "fields.hpp"

namespace cv {
namespace bioflow {
namespace jobs {

float quantileOf(std::vector<float> values, double share)
{
    const auto chosen = values.begin() + std::ptrdiff_t(share * double(values.size() - 1));
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

Mat widelyBlurred(const Mat& map, double sigma)
{
    const int reduction = std::max(int(sigma / 1.5), 1);
    Mat small, blurred;
    resize(map, small, Size(divUp(map.cols, reduction), divUp(map.rows, reduction)), 0, 0, INTER_AREA);
    GaussianBlur(small, small, Size(), sigma / reduction);
    resize(small, blurred, map.size());
    return blurred;
}

Mat fetched(const Mat& image, const FlowField& flow, float gain, int interpolation)
{
    const FlowField places =
        mapOf<Point2f>(flow.size(), [&](int x, int y) { return pixelAt(x, y) + flow(y, x) * gain; });
    Mat result;
    remap(image, result, places, noArray(), interpolation, BORDER_REPLICATE);
    return result;
}

Mat1b revealedPixels(const PairMotion& motion)
{
    const float leastMiss = 1.5f, missPerSpeed = 0.02f;
    const Size size = motion.backward.size();
    return mapOf<uchar>(size, [&](int x, int y) -> uchar {
        const Point2f back = motion.backward(y, x), source = pixelAt(x, y) + back;
        // Nothing that the second frame shows comes from a pixel that it hides.
        const bool isNew =
            !liesIn(size, source) || motion.hidden(nearestIn(size, source)) ||
            roundTripMiss(motion.backward, motion.forward, x, y) > leastMiss + missPerSpeed * lengthOf(back);
        return isNew ? 255 : 0;
    });
}

} // namespace jobs
} // namespace bioflow
} // namespace cv
