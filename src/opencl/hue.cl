// SPDX-License-Identifier: Apache-2.0

// The addition of the opponent cells' response.

#include "../stages/hue/shared.hpp"

KERNEL void hueAdd(Maps response, Maps luminance)
{
    AT_OWN_PIXELS(luminance);
    put(luminance, 0, x, y,
        at(luminance, 0, x, y) + resampled(response, 0, x, y, (float4)(0.5f, 0.5f, 1.f, 1.f)));
}
