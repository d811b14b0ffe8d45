// SPDX-License-Identifier: Apache-2.0

#include "arrays.hpp"

namespace binding {

cv::Mat matOf(const Pixels& array)
{
    const int depth = array.dtype() == nb::dtype<uint8_t>()    ? CV_8U
                      : array.dtype() == nb::dtype<uint16_t>() ? CV_16U
                                                               : CV_32F;
    CV_Assert(depth != CV_32F || array.dtype() == nb::dtype<float>());
    CV_Assert(array.ndim() == 2 || array.ndim() == 3);
    if (std::max(array.shape(0), array.shape(1)) > size_t(INT_MAX))
        CV_Error_(cv::Error::StsOutOfRange,
                  ("an array of %zux%zu is too large", array.shape(1), array.shape(0)));
    const int rows = int(array.shape(0)), columns = int(array.shape(1)),
              channels = array.ndim() == 3 ? int(array.shape(2)) : 1;
    // The stride of an axis with one element means nothing.
    CV_Assert((channels == 1 || array.stride(2) == 1) && (columns == 1 || array.stride(1) == channels));
    CV_Assert(rows == 1 || array.stride(0) >= int64_t(columns) * channels);
    return {rows, columns, CV_MAKETYPE(depth, channels), const_cast<void*>(array.data()),
            rows == 1 ? size_t(cv::Mat::AUTO_STEP) : array.stride(0) * array.itemsize()};
}

std::vector<cv::Mat> matsOf(const std::vector<Pixels>& arrays)
{
    std::vector<cv::Mat> mats(arrays.size());
    std::transform(arrays.begin(), arrays.end(), mats.begin(), matOf);
    return mats;
}

nb::object arrayOf(const cv::Mat& mat)
{
    CV_Assert(mat.isContinuous() && (mat.depth() == CV_8U || mat.depth() == CV_16U || mat.depth() == CV_32F));
    const nb::capsule owner(new cv::Mat(mat),
                            [](void* held) noexcept { delete static_cast<cv::Mat*>(held); });
    const size_t shape[] = {size_t(mat.rows), size_t(mat.cols), size_t(mat.channels())};
    return nb::cast(nb::ndarray<nb::numpy>(mat.data, mat.channels() > 1 ? 3 : 2, shape, owner, nullptr,
                                           mat.depth() == CV_8U    ? nb::dtype<uint8_t>()
                                           : mat.depth() == CV_16U ? nb::dtype<uint16_t>()
                                                                   : nb::dtype<float>()));
}

nb::list arraysOf(const std::vector<cv::Mat>& mats)
{
    nb::list arrays;
    for (const cv::Mat& mat : mats)
        arrays.append(arrayOf(mat));
    return arrays;
}

} // namespace binding
