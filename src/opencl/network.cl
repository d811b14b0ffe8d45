// SPDX-License-Identifier: Apache-2.0

// The networks of kernels/network.hpp, for one pixel. Units go in batches of LAYER_STEP, and loops of a fixed
// length keep the sums in registers.

typedef struct
{
    NetworkShape shape;
    __global const float* weights;
} Layers;

#define Layers_ARGUMENTS(name) NetworkShape name##Shape, Maps_ARGUMENTS(name)
#define Layers_FROM(name)                                                                                    \
    {                                                                                                        \
        name##Shape, name##Data + name##Origin                                                               \
    }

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

// The first layer's biases and its first inputs, which several calls of outputsAfter() may share.
INLINE void shareInputs(Layers network, const float* inputs, int count, Batch* shared)
{
    __global const Batch* layer = (__global const Batch*)network.weights;
    const int batches = network.shape.first / LAYER_STEP;
    for (int batch = 0; batch < batches; batch++)
        shared[batch] = withInputs(layer[batch], layer + batches + batch, batches, inputs, count);
}

// With the last inputs, or with all of them if nothing is shared. outputs has room for mostOutputs.
INLINE void outputsAfter(Layers network, const Batch* shared, const float* inputs, int count, float* outputs,
                         int mostOutputs)
{
    const int firstBatches = network.shape.first / LAYER_STEP,
              secondBatches = network.shape.second / LAYER_STEP;
    __global const Batch *firstLayer = (__global const Batch*)network.weights,
                         *secondLayer = firstLayer + (1 + network.shape.inputs) * firstBatches;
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
    __global const float* last =
        (__global const float*)(secondLayer + (1 + network.shape.first) * secondBatches);
#pragma unroll
    for (int output = 0; output < mostOutputs; output++)
        outputs[output] = output < network.shape.outputs ? last[output] : 0.f;
    for (int unit = 0; unit < network.shape.second; unit++)
#pragma unroll
        for (int output = 0; output < mostOutputs; output++)
            if (output < network.shape.outputs)
                outputs[output] =
                    fma(units[unit], last[(1 + unit) * network.shape.outputs + output], outputs[output]);
}

INLINE void networkOutputs(Layers network, const float* inputs, int count, float* outputs, int mostOutputs)
{
    outputsAfter(network, 0, inputs, count, outputs, mostOutputs);
}
