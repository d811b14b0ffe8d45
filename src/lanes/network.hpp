// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_NETWORK_HPP
#define OPENCV_BIOFLOW_LANES_NETWORK_HPP

// The small networks, for a vector of pixels at once.
//
// They stay in floats. With AVX2, 16-bit integers made the pooling's kernels at most a tenth faster and the
// others no faster, since each product then needs a separate addition.

#include "../kernels/settings.hpp"
#include "vec.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! sums[i][unit] = finish(start(unit) + the weighted inputs[i]), for several sets of inputs that share each
//! read of a weight. Eight or twelve sums stay in registers.
template <int SETS, typename Start, typename Finish>
CV_ALWAYS_INLINE void addInputs(const float* weights, int units, const Vec* inputs, int setStep, int count,
                                const Start& start, const Finish& finish, Vec* sums)
{
    const int STEP = SETS == 1 ? LAYER_STEP : LAYER_STEP / 2;
    for (int block = 0; block < units; block += STEP)
    {
        Vec held[SETS][STEP];
        for (int unit = 0; unit < STEP; unit++)
            for (int set = 0; set < SETS; set++)
                held[set][unit] = start(block + unit);
        const float* row = weights + block;
        for (const Vec* input = inputs; input < inputs + count; input++, row += units)
            for (int unit = 0; unit < STEP; unit++)
                for (int set = 0; set < SETS; set++)
                    held[set][unit] = vfma(input[set * setStep], row[unit], held[set][unit]);
        for (int unit = 0; unit < STEP; unit++)
            for (int set = 0; set < SETS; set++)
                sums[set * MOST_UNITS + block + unit] = finish(held[set][unit]);
    }
}

//! A network whose first inputs may be shared by several evaluations.
class NetworkLanes
{
public:
    NetworkLanes(const Network& network) : shape_(network.shape), weights_(network.weights.row(0))
    {
        share(nullptr, 0);
    }

    BIOFLOW_FLATTEN void share(const Vec* inputs, int count)
    {
        shared_ = count;
        addInputs<1>(
            weights_ + shape_.first, shape_.first, inputs, 0, count,
            [&](int unit) { return Vec(weights_[unit]); }, [](const Vec& sum) { return sum; }, sums_);
    }

    //! From the inputs that follow the shared ones.
    void outputs(const Vec* inputs, Vec* results) const { evaluate<1, 0>(inputs, results); }

    //! The same for several sets of inputs, which takes less time for each. The network must have one output.
    template <int INPUTS>
    void outputs(const Vec (*inputs)[INPUTS], int count, Vec* results) const
    {
        for (; count > 4 || count == 3; count -= 3, inputs += 3, results += 3)
            evaluate<3, INPUTS>(*inputs, results);
        for (; count >= 2; count -= 2, inputs += 2, results += 2)
            evaluate<2, INPUTS>(*inputs, results);
        if (count == 1)
            evaluate<1, 0>(*inputs, results);
    }

private:
    template <int SETS, int SET_STEP>
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void evaluate(const Vec* inputs, Vec* results) const
    {
        Vec first[SETS * MOST_UNITS], second[SETS * MOST_UNITS];
        const auto rectify = [](const Vec& sum) { return vmax(sum, 0.f); };
        addInputs<SETS>(
            weights_ + (1 + shared_) * shape_.first, shape_.first, inputs, SET_STEP, shape_.inputs - shared_,
            [&](int unit) { return sums_[unit]; }, rectify, first);
        const float *layer = weights_ + shape_.secondStart(), *last = weights_ + shape_.outputStart();
        addInputs<SETS>(
            layer + shape_.second, shape_.second, first, MOST_UNITS, shape_.first,
            [&](int unit) { return Vec(layer[unit]); }, rectify, second);
        const int outputs = SETS > 1 ? 1 : shape_.outputs;
        const auto bias = [&](int output) { return Vec(last[output]); };
        if (outputs % LAYER_STEP == 0)
            return addInputs<1>(
                last + outputs, outputs, second, 0, shape_.second, bias, [](const Vec& sum) { return sum; },
                results);
        for (int output = 0; output < outputs; output++)
        {
            Vec sums[SETS];
            std::fill_n(sums, SETS, bias(output));
            for (int unit = 0; unit < shape_.second; unit++)
                for (int set = 0; set < SETS; set++)
                    sums[set] =
                        vfma(second[set * MOST_UNITS + unit], last[(1 + unit) * outputs + output], sums[set]);
            std::copy_n(sums, SETS, results + output);
        }
    }

    const NetworkShape shape_;
    const float* weights_;
    int shared_ = 0;
    Vec sums_[MOST_UNITS];
};

//! The network of a shared kernel. A device also needs to know the sizes of the two arrays.
using Layers = const NetworkLanes&;
inline void networkOutputs(Layers network, const Vec* inputs, int, Vec* outputs, int)
{
    network.outputs(inputs, outputs);
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
