// SPDX-License-Identifier: Apache-2.0

// From the caller's pixels to maps.

#define IMAGE __global const uchar *image, int step, int offset, int rows, int cols

INLINE float element(__global const uchar* row, int index, int bytes)
{
    return bytes == 1   ? row[index]
           : bytes == 2 ? ((__global const ushort*)row)[index]
                        : ((__global const float*)row)[index];
}

INLINE Vec greyPixels(__global const uchar* row, int x, int cols, int bytes, int channels, bool rounds)
{
    if (channels == 1 && bytes == 1 && x >= 0 && x + LANES <= cols)
        return toFloat(load(row + x));
    float grey[LANES];
    for (int i = 0; i < LANES; i++)
    {
        const int first = clampIndex(x + i, 0, cols - 1) * channels;
        grey[i] = element(row, first, bytes);
        if (channels > 1 && bytes == 1 && rounds)
            grey[i] = BIOFLOW_SCALED_GREY(row[first], row[first + 1], row[first + 2]) >> 8;
        else if (channels > 1)
        {
            const float g = element(row, first + 1, bytes);
            grey[i] = fma(element(row, first + 2, bytes) - g, 0.299f, fma(grey[i] - g, 0.114f, g));
        }
    }
    return load(grey);
}

// The pixels from (x, y) on, which are replicated beyond the frame, with specks held back.
static Vec limitedPixels(IMAGE, int bytes, int channels, bool rounds, int x, int y)
{
    Vec value = 0.f, low = FLT_MAX, high = -FLT_MAX, magnitude = 0.f;
    const float black = bytes == 2 ? element(image + offset, 0, 2) : 0.f;
    y = clampIndex(y, 0, rows - 1);
    for (int i = 0; i < 9; i++)
    {
        const Vec pixel = greyPixels(image + offset + (long)clampIndex(y + i / 3 - 1, 0, rows - 1) * step,
                                     x + i % 3 - 1, cols, bytes, channels, rounds) -
                          black;
        magnitude += fabs(pixel);
        if (i == 4)
            value = pixel;
        else
        {
            low = vmin(low, pixel);
            high = vmax(high, pixel);
        }
    }
    const Vec allowed = (high - low) * (float)SPECK_RANGES;
    return ((high > low) & (magnitude <= LARGEST_PIXEL)) ? vclamp(value, low - allowed, high + allowed)
                                                         : value;
}

// The columns from x on, summed under the tent of row y.
INLINE Vec tentColumns(IMAGE, int bytes, int channels, int reduction, int x, int y)
{
    Vec up[2] = {(Vec)(0.f), (Vec)(0.f)}, all = 0.f;
    for (int i = 0; i < 2 * reduction; i++)
    {
        const Vec value = limitedPixels(image, step, offset, rows, cols, bytes, channels, true, x,
                                        y * reduction - reduction / 2 + i);
        if (i < reduction)
            up[0] = vfma(value, (float)(2 * i + 1), up[0]);
        else
        {
            up[1] = vfma(value, (float)(2 * (i - reduction) + 1), up[1]);
            all += value;
        }
    }
    return up[0] + vfma(all, 2.f * reduction, 0.f - up[1]);
}

// The mean of the present pixels under the tent, if they have half of its weight.
static float reducedAroundGaps(IMAGE, int channels, int reduction, int x, int y)
{
    float sum = 0.f, weight = 0.f;
    for (int j = 0; j < 2 * reduction; j++)
        for (int i = 0; i < 2 * reduction; i++)
        {
            __global const float* pixel =
                (__global const float*)(image + offset +
                                        (long)clampIndex(reduction * y - reduction / 2 + j, 0, rows - 1) *
                                            step) +
                clampIndex(reduction * x - reduction / 2 + i, 0, cols - 1) * channels;
            const float light =
                channels == 1 ? pixel[0]
                              : (pixel[2] - pixel[1]) * 0.299f + ((pixel[0] - pixel[1]) * 0.114f + pixel[1]);
            const float tent =
                (2 * min(i, 2 * reduction - 1 - i) + 1) * (2 * min(j, 2 * reduction - 1 - j) + 1);
            if (fabs(light) <= LARGEST_PIXEL)
            {
                sum += light * tent;
                weight += tent;
            }
        }
    return weight >= 2 * reduction * reduction * reduction * reduction ? sum / weight : NAN;
}

KERNEL void reduceFrame(IMAGE, int bytes, int channels, int reduction, int limitsSpecks, Maps raw)
{
    AT_OWN_PIXELS(raw);
    if (reduction == 1)
    {
        put(raw, 0, x, y,
            limitsSpecks ? limitedPixels(image, step, offset, rows, cols, bytes, channels, false, x, y)
                         : greyPixels(image + offset + (long)y * step, x, cols, bytes, channels, false));
        return;
    }
    float sums[4 * (LANES + 1) + LANES], pixels[LANES];
    for (int part = 0; part * LANES < (LANES + 1) * reduction; part++)
        store(sums + part * LANES, tentColumns(image, step, offset, rows, cols, bytes, channels, reduction,
                                               x * reduction - reduction / 2 + part * LANES, y));
    for (int lane = 0; lane < LANES; lane++)
    {
        const float* tent = sums + lane * reduction;
        float sum = 0.f;
        for (int i = 0; i < reduction; i++)
            sum = fma(tent[i] + tent[2 * reduction - 1 - i], (float)(2 * i + 1), sum);
        pixels[lane] = sum * (0.25f / (reduction * reduction * reduction * reduction));
        if (!(fabs(pixels[lane]) <= LARGEST_PIXEL))
            pixels[lane] =
                reducedAroundGaps(image, step, offset, rows, cols, channels, reduction, x + lane, y);
    }
    put(raw, 0, x, y, load(pixels));
}

KERNEL void hueOpponents(IMAGE, int bytes, int channels, int rowStep, Maps target)
{
    AT_OWN_PIXELS(target);
    const int top = rowStep * y + rowStep / 2 - 1;
    __global const uchar *first = image + offset + (long)min(top, rows - 1) * step,
                         *second = image + offset + (long)min(top + 1, rows - 1) * step;
    float lanes[OPPONENT_MAPS][LANES];
    for (int i = 0; i < LANES; i++)
    {
        const int left = min(2 * (x + i), cols - 1) * channels,
                  right = min(2 * (x + i) + 1, cols - 1) * channels;
        float means[3];
        for (int c = 0; c < 3; c++)
            means[c] = ((element(first, left + c, bytes) + element(second, left + c, bytes)) +
                        (element(first, right + c, bytes) + element(second, right + c, bytes))) *
                       0.25f;
        const float blue = means[0] - means[1], red = means[2] - means[1];
        lanes[OPPONENT_BLUE][i] = blue;
        lanes[OPPONENT_RED][i] = red;
        lanes[OPPONENT_GREY][i] = fma(red, 0.299f, fma(blue, 0.114f, means[1]));
    }
    for (int map = 0; map < OPPONENT_MAPS; map++)
        put(target, map, x, y, masked(fabs(load(lanes[map])) <= LARGEST_PIXEL, load(lanes[map])));
}

KERNEL void loadImage(IMAGE, int channels, Maps target)
{
    AT_OWN_PIXELS(target);
    for (int plane = 0; plane < channels; plane++)
    {
        float lanes[LANES];
        for (int i = 0; i < LANES; i++)
            lanes[i] = element(image + offset + (long)y * step, min(x + i, cols - 1) * channels + plane, 4);
        put(target, plane, x, y, masked(fabs(load(lanes)) <= LARGEST_FLOW, load(lanes)));
    }
}
