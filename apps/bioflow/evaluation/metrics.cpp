// SPDX-License-Identifier: Apache-2.0

#include "metrics.hpp"

#include <opencv2/imgproc.hpp>

#include <numeric>

namespace cli {

Errors measureErrors(const cv::Mat& flow, const cv::Mat& truth)
{
    Errors sums;
    double known = 0;
    for (int y = 0; y < truth.rows; y++)
        for (int x = 0; x < truth.cols; x++)
        {
            const cv::Vec2d found = flow.at<cv::Vec2f>(y, x), expected = truth.at<cv::Vec2f>(y, x);
            if (std::isnan(expected[0]))
                continue;
            const double error = cv::norm(found - expected);
            const double cosine =
                (found.dot(expected) + 1) / std::sqrt((found.dot(found) + 1) * (expected.dot(expected) + 1));
            sums.endpoint += error;
            sums.angular += std::acos(std::min(cosine, 1.)) * 180 / CV_PI;
            sums.outliers += error > 3 && error > 0.05 * cv::norm(expected) ? 100 : 0;
            known++;
        }
    return {sums.endpoint / known, sums.angular / known, sums.outliers / known};
}

cv::Mat endpointErrors(const cv::Mat& flow, const cv::Mat& truth)
{
    cv::Mat components[2], errors;
    cv::split(flow - truth, components);
    cv::magnitude(components[0], components[1], errors);
    return errors;
}

double confidentError(const cv::Mat& flow, const cv::Mat& truth, const cv::Mat& confidence)
{
    const cv::Mat errors = endpointErrors(flow, truth);
    std::vector<int> known;
    for (int i = 0; i < int(errors.total()); i++)
        if (!std::isnan(errors.at<float>(i)))
            known.push_back(i);
    const auto half = known.begin() + ptrdiff_t(known.size() + 1) / 2;
    std::nth_element(known.begin(), half, known.end(),
                     [&](int a, int b) { return confidence.ptr<float>()[a] > confidence.ptr<float>()[b]; });
    return std::accumulate(known.begin(), half, 0.,
                           [&](double sum, int i) { return sum + errors.at<float>(i); }) /
           double(half - known.begin());
}

double percentBelow(const cv::Mat& flow, const cv::Mat& truth, const cv::Mat& bounds)
{
    const cv::Mat errors = endpointErrors(flow, truth);
    return 100. * cv::countNonZero(errors < bounds) / cv::countNonZero(errors >= 0);
}

double f1Score(const cv::Mat& mask, const cv::Mat& truth)
{
    const int marked = cv::countNonZero(mask) + cv::countNonZero(truth);
    return marked == 0 ? 1 : 2. * cv::countNonZero((mask != 0) & (truth != 0)) / marked;
}

double warpingError(const cv::Mat& first, const cv::Mat& second, const cv::Mat& flow)
{
    cv::Mat2f map = flow.clone();
    map.forEach(
        [](cv::Vec2f& position, const int* at) { position += cv::Vec2f(float(at[1]), float(at[0])); });
    cv::Mat warped;
    cv::remap(second, warped, map, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    return cv::norm(first, warped, cv::NORM_L1) / double(first.total());
}

double median(std::vector<double> values)
{
    CV_Assert(!values.empty());
    std::sort(values.begin(), values.end());
    return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

} // namespace cli
