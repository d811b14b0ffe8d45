// SPDX-License-Identifier: Apache-2.0

// The complex cells of the published models: warping, motion energy and divisive normalisation.
// SPEEDS and FRAMES are constants of the program, which keeps the sums in registers.

// Where the flow takes these pixels in the given time.
INLINE Position followFor(Maps flow, int x, int y, float time)
{
    return locate(vfma(at(flow, 0, x, y), time, columns(x)), vfma(at(flow, 1, x, y), time, (float)y), flow);
}

INLINE Vec compress(Vec energy, int roots)
{
    if (roots < 2)
        return roots ? sqrt(energy) : energy;
    const Vec y = fromBits(0x4F58CAE5 - (bitsOf(energy) >> 2)), square = y * y;
    const Vec scaled = energy * square, r = scaled * square;
    return (scaled * y) * vfma(vfma(vfma(r, -0.577909f, 2.398268f), r, -3.813042f), r, 2.992668f);
}

INLINE void warpResponses(Maps responses, int orientations, int k, Position p, Vec* z)
{
    const int step = 2 * orientations;
#pragma unroll
    for (int i = 0; i < 4; i++)
    {
        Vec corner[4];
        gather(rowOf(responses, 0, 0) + 4 * k + i % 2 * step, rowIndex(p, i / 2, responses) + p.x * step,
               corner);
        const Vec weight = (i % 2 ? p.fx : 1.f - p.fx) * (i / 2 ? p.fy : 1.f - p.fy);
#pragma unroll
        for (int c = 0; c < 4; c++)
            z[c] = i == 0 ? corner[c] * weight : fma(corner[c], weight, z[c]);
    }
}

enum
{
    CELLS,
    OPPONENT,
    DRIVE
};

INLINE void rescale(Maps maps, int plane, int x, int y, Vec gain)
{
    put(maps, plane, x, y, at(maps, plane, x, y) * gain);
}

// The maps of single orientations are written as they are found, and normalised once their sum is known.
KERNEL void motionEnergy(Maps frame0, Maps frame1, Maps frame2, Maps frame3, Maps frame4, Maps flow,
                         __constant EnergyBank* bank, int output, Maps target, Maps reliable)
{
    AT_OWN_PIXELS(target);
    const Maps frames[MAX_WINDOW] = {frame0, frame1, frame2, frame3, frame4};
    const int border = bank->border, slowest = output == CELLS ? 0 : 1;
    IntVec trusted =
        (RAMP + x >= border) & (RAMP + x < (min(y, flow.height - 1 - y) >= border ? flow.width - border : 0));
    Vec energy = 0.f, total[SPEEDS + 1] = {(Vec)(0.f)}, driveX[SPEEDS + 1] = {(Vec)(0.f)},
        driveY[SPEEDS + 1] = {(Vec)(0.f)};
    for (int k = 0; k < bank->orientations / 2; k++)
    {
        Vec z[FRAMES][4];
        for (int t = 0; t < FRAMES; t++)
            if (t == bank->reference)
            {
                loadResponses(frames[t], bank->orientations, k, x, y, z[t]);
                energy += norm2(z[t][0], z[t][1]) + norm2(z[t][2], z[t][3]);
            }
            else
            {
                const Position p = followFor(flow, x, y, (float)(t - bank->reference));
                trusted &= p.inside;
                warpResponses(frames[t], bank->orientations, k, p, z[t]);
            }
        for (int speed = slowest; speed <= SPEEDS; speed++)
#pragma unroll
            for (int i = 0; i < 4; i += 2)
            {
                Vec c[2] = {(Vec)(0.f)}, s[2] = {(Vec)(0.f)};
#pragma unroll
                for (int j = 0; j < 2 * FRAMES; j++)
                {
                    c[j % 2] = vfma(z[j / 2][i + j % 2], bank->cosT[speed][j / 2], c[j % 2]);
                    s[j % 2] = vfma(z[j / 2][i + j % 2], bank->sinT[speed][j / 2], s[j % 2]);
                }
                const int theta = i == 0 ? k : partnerOf(k, bank->orientations);
                const Vec with = compress(norm2(c[0] - s[1], c[1] + s[0]), bank->roots),
                          against = compress(norm2(c[0] + s[1], c[1] - s[0]), bank->roots);
                total[speed] += with + against;
                driveX[speed] = vfma(with - against, bank->cosTheta[theta], driveX[speed]);
                driveY[speed] = vfma(with - against, bank->sinTheta[theta], driveY[speed]);
                if (output == OPPONENT)
                    store(rowOf(target, theta * SPEEDS + speed - 1, y) + x, with - against);
                if (output == CELLS)
                {
                    store(rowOf(target, theta * (2 * SPEEDS + 1) + SPEEDS - speed, y) + x, against);
                    store(rowOf(target, theta * (2 * SPEEDS + 1) + SPEEDS + speed, y) + x, with);
                }
            }
    }
    put(reliable, 0, x, y, masked(trusted & (energy > bank->threshold * (float)bank->orientations), 1.f));

    for (int speed = slowest; speed <= SPEEDS; speed++)
    {
        const Vec gain = 1.f / (total[speed] + bank->epsilon);
        if (output == DRIVE)
        {
            put(target, 2 * speed - 2, x, y, driveX[speed] * gain);
            put(target, 2 * speed - 1, x, y, driveY[speed] * gain);
        }
        for (int theta = 0; output != DRIVE && theta < bank->orientations; theta++)
        {
            rescale(target,
                    output == OPPONENT ? theta * SPEEDS + speed - 1
                                       : theta * (2 * SPEEDS + 1) + SPEEDS + speed,
                    x, y, gain);
            if (output == CELLS && speed > 0)
                rescale(target, theta * (2 * SPEEDS + 1) + SPEEDS - speed, x, y, gain);
        }
    }
}
