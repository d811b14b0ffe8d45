// SPDX-License-Identifier: Apache-2.0

// The networks of kernels/network.hpp, for one pixel. Units go in batches of LAYER_STEP, and loops of a fixed
// length keep the sums in registers.

typedef float8 Batch;
#define MOST_BATCHES (MOST_UNITS / LAYER_STEP)

// Adds inputs to a batch. weights points at those of the first input, and a layer has so many batches.
INLINE Batch withInputs(Batch sums, __global const Batch* weights, int batches, const float* inputs,
                        int count)
{
#pragma unroll
    for (int i = 0; i < count; i++)
        sums = fma((Batch)(inputs[i]), weights[i * batches], sums);
    return sums;
}

// The first layer's biases and its first inputs, which several calls of networkOutputs() may share.
INLINE void shareInputs(__constant NetworkShape* shape, __global const float* weights, const float* inputs,
                        int count, Batch* shared)
{
    __global const Batch* layer = (__global const Batch*)weights;
    const int batches = shape->first / LAYER_STEP;
    for (int batch = 0; batch < batches; batch++)
        shared[batch] = withInputs(layer[batch], layer + batches + batch, batches, inputs, count);
}

// With the last inputs, or with all of them if nothing is shared. outputs has room for mostOutputs.
INLINE void networkOutputs(__constant NetworkShape* shape, __global const float* weights, const Batch* shared,
                           const float* inputs, int count, float* outputs, int mostOutputs)
{
    const int firstBatches = shape->first / LAYER_STEP, secondBatches = shape->second / LAYER_STEP;
    __global const Batch *firstLayer = (__global const Batch*)weights,
                         *secondLayer = firstLayer + (1 + shape->inputs) * firstBatches;
    Batch second[MOST_BATCHES];
#pragma unroll
    for (int k = 0; k < MOST_BATCHES; k++)
        second[k] = k < secondBatches ? secondLayer[k] : (Batch)(0.f);
    for (int batch = 0; batch < firstBatches; batch++)
    {
        float units[LAYER_STEP];
        vstore8(fmax(withInputs(shared ? shared[batch] : firstLayer[batch],
                                secondLayer - count * firstBatches + batch, firstBatches, inputs, count),
                     0.f),
                0, units);
#pragma unroll
        for (int k = 0; k < MOST_BATCHES; k++)
            if (k < secondBatches)
                second[k] = withInputs(second[k], secondLayer + (1 + batch * LAYER_STEP) * secondBatches + k,
                                       secondBatches, units, LAYER_STEP);
    }

    float units[MOST_UNITS];
#pragma unroll
    for (int k = 0; k < MOST_BATCHES; k++)
        if (k < secondBatches)
            vstore8(fmax(second[k], 0.f), k, units);
    __global const float* last = (__global const float*)(secondLayer + (1 + shape->first) * secondBatches);
#pragma unroll
    for (int output = 0; output < mostOutputs; output++)
        outputs[output] = output < shape->outputs ? last[output] : 0.f;
    for (int unit = 0; unit < shape->second; unit++)
#pragma unroll
        for (int output = 0; output < mostOutputs; output++)
            if (output < shape->outputs)
                outputs[output] =
                    fma(units[unit], last[(1 + unit) * shape->outputs + output], outputs[output]);
}
