// SPDX-License-Identifier: Apache-2.0

// The backward flow: the inverse of the forward flow, wherever that leads to a pixel.

#include "../../kernels/reference.hpp"

namespace opencv_test {
namespace reference {

void backwardFlow(const Planes& forward, const Planes& guess, const Planes& target)
{
    define(target, [&](int x, int y, int map) {
        for (const bool isGuess : {true, false})
        {
            const Vec2d way = isGuess ? vectorAt(guess, x, y) : -vectorAt(forward, x, y);
            const Vec2d origin = Vec2d(x, y) + way,
                        back(-bilinear(forward, origin, 0), -bilinear(forward, origin, 1));
            if (isInside(forward.size(), origin) &&
                norm(back - way) < (isGuess ? GUESS_TOLERANCE : EVEN_TOLERANCE))
                return map == INVERSION_MISS ? 0 : back[map];
        }
        return map == INVERSION_MISS ? 1 : at(guess, x, y, map);
    });
}

} // namespace reference
} // namespace opencv_test
