// SPDX-License-Identifier: Apache-2.0

// The backward flow: the inverse of the forward flow, wherever that leads to a pixel.

// Replaces a way back by the opposite of the forward flow where it ends. Gives whether the two agree.
INLINE vint invertOnce(Maps forward, int x, int y, float tolerance, vfloat* u, vfloat* v)
{
    const Position origin = locate(columns(x) + *u, *v + (float)y, forward);
    const vfloat backU = 0.f - bilinear(forward, 0, origin), backV = 0.f - bilinear(forward, 1, origin);
    const vint agrees = norm2(backU - *u, backV - *v) < tolerance * tolerance;
    *u = backU;
    *v = backV;
    return agrees & origin.inside;
}

KERNEL void backwardFlow(MAPS(forward), MAPS(guess), MAPS(target))
{
    OPEN(forward);
    OPEN(guess);
    OPEN(target);
    FOR_PIXELS(target);
    const vfloat u = at(guess, 0, x, y), v = at(guess, 1, x, y);
    vfloat backU = u, backV = v, otherU = 0.f - at(forward, 0, x, y), otherV = 0.f - at(forward, 1, x, y);
    const vint first = invertOnce(forward, x, y, GUESS_TOLERANCE, &backU, &backV),
               second = invertOnce(forward, x, y, EVEN_TOLERANCE, &otherU, &otherV);
    put(target, INVERSION_U, x, y, first ? backU : second ? otherU : u);
    put(target, INVERSION_V, x, y, first ? backV : second ? otherV : v);
    put(target, INVERSION_MISS, x, y, masked(~(first | second), 1.f));
}
