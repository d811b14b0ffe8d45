// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_CPU_NETWORK_HPP
#define OPENCV_BIOFLOW_CPU_NETWORK_HPP

// The small networks, for a vector of pixels at once.

#include "../kernels/settings.hpp"
#include "vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! sums[unit] = start(unit) + the weighted inputs. Eight sums stay in registers.
template <typename Start>
CV_ALWAYS_INLINE void addInputs(const float* weights, int units, const Vec* inputs, int count,
                                const Start& start, Vec* sums)
{
    for (int block = 0; block < units; block += LAYER_STEP)
    {
        Vec held[LAYER_STEP];
        for (int unit = 0; unit < LAYER_STEP; unit++)
            held[unit] = start(block + unit);
        const float* row = weights + block;
        for (int i = 0; i < count; i++, row += units)
            for (int unit = 0; unit < LAYER_STEP; unit++)
                held[unit] = fma(inputs[i], row[unit], held[unit]);
        for (int unit = 0; unit < LAYER_STEP; unit++)
            sums[block + unit] = held[unit];
    }
}

//! A network whose first inputs may be shared by several evaluations.
class NetworkLanes
{
public:
    explicit NetworkLanes(const Network& network) : shape_(network.shape), weights_(network.weights.row(0)) {}

    BIOFLOW_FLATTEN void share(const Vec* inputs, int count)
    {
        shared_ = count;
        addInputs(
            weights_ + shape_.first, shape_.first, inputs, count,
            [&](int unit) { return Vec(weights_[unit]); }, sums_);
    }

    //! The inputs that follow the shared ones.
    BIOFLOW_FLATTEN Vec output(const Vec* inputs) const
    {
        Vec first[MOST_UNITS], second[MOST_UNITS];
        addInputs(
            weights_ + (1 + shared_) * shape_.first, shape_.first, inputs, shape_.inputs - shared_,
            [&](int unit) { return sums_[unit]; }, first);
        for (int unit = 0; unit < shape_.first; unit++)
            first[unit] = max(first[unit], 0.f);
        const float *layer = weights_ + shape_.secondStart(), *last = weights_ + shape_.outputStart();
        addInputs(
            layer + shape_.second, shape_.second, first, shape_.first,
            [&](int unit) { return Vec(layer[unit]); }, second);
        Vec sum = last[0];
        for (int unit = 0; unit < shape_.second; unit++)
            sum = fma(max(second[unit], 0.f), last[1 + unit], sum);
        return sum;
    }

private:
    const NetworkShape shape_;
    const float* weights_;
    int shared_ = 0;
    Vec sums_[MOST_UNITS];
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
