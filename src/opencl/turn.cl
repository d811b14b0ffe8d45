// SPDX-License-Identifier: Apache-2.0

// The responses of the spiral cells, whose columns are spirals.

#include "../stages/turn/shared.hpp"

KERNEL void turnResponses(Maps templates, Maps following, Maps responses)
{
    AT_OWN_PIXELS(responses);
    const int width = following.width - SPIRAL_SHIFTS;
    Vec sum = 0.f, energy = LEAST_SPIRAL_ENERGY;
    for (int row = 0; row < following.height - SPIRAL_SHIFTS; row++)
    {
        __global const float* seen = rowOf(following, 0, row + y / SPIRAL_SHIFTS) + y % SPIRAL_SHIFTS;
        for (int column = 0; column < width; column++)
        {
            const Vec pattern = at(templates, 0, x, row * width + column);
            sum = vfma(pattern, seen[column], sum);
            energy = fma(pattern, pattern, energy);
        }
    }
    put(responses, 0, x, y, sum / sqrt(energy));
}
