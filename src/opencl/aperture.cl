// SPDX-License-Identifier: Apache-2.0

// The slowest shift that fits the whole frame. One work-group does it all.

KERNEL void aperture(MAPS(reference), MAPS(following), __constant WarpKernel* cubic, MAPS(flow), MAPS(warped),
                     int reduction, MAPS(columnSums), MAPS(scene))
{
    OPEN(reference);
    OPEN(following);
    OPEN(flow);
    OPEN(warped);
    OPEN(columnSums);
    OPEN(scene);
    __local float shared[APERTURE_SUMS];
    const float gain = 1 + scene.data[SCENE_GAIN];
    SlowestShift shift = {0.f, 0.f, 0.f, 0, !hasAperture(reference.width, reference.height), 0};
    // Every item must reach the barriers, so the rounds after the last sum no rows.
    for (int round = 0; round < APERTURE_ROUNDS; round++)
    {
        for (int column = ITEM * LANES; column < APERTURE_COLUMNS; column += GROUP_ITEMS * LANES)
        {
            vfloat sums[APERTURE_SUMS] = {(vfloat)(0.f)};
            for (int row = 0; row < (shift.isDone ? 0 : APERTURE_ROWS); row++)
            {
                const int run = (row * APERTURE_COLUMNS + column) / APERTURE_RUN,
                          x = apertureStart(run, 0, reference.width) + column % APERTURE_RUN,
                          y = apertureStart(run, 1, reference.height);
                const Position p = locate(columns(x) + shift.u, (float)y + shift.v, following);
                const vfloat expected = at(reference, 0, x, y) * gain,
                             dx = vfma(slopeX(reference, 0, x, y - 1) + slopeX(reference, 0, x, y + 1),
                                       APERTURE_SIDE, slopeX(reference, 0, x, y) * (1 - 2 * APERTURE_SIDE)) *
                                  gain,
                             dy = vfma(slopeY(reference, 0, x - 1, y) + slopeY(reference, 0, x + 1, y),
                                       APERTURE_SIDE, slopeY(reference, 0, x, y) * (1 - 2 * APERTURE_SIDE)) *
                                  gain,
                             t = bicubic(following, cubic, p) - expected,
                             own = at(warped, 0, x, y) - expected,
                             speed = sqrt(norm2(at(flow, 0, x, y), at(flow, 1, x, y))) * norm2(dx, dy);
                const vfloat values[APERTURE_SUMS] = {dx,      dy,     t,      own,   dx * dx,   dx * dy,
                                                      dy * dy, dx * t, dy * t, t * t, own * own, speed};
                for (int i = 0; i < APERTURE_SUMS; i++)
                    sums[i] += values[i];
            }
            keepColumns(columnSums, column, sums, APERTURE_SUMS);
        }
        float totals[APERTURE_SUMS];
        addColumns(columnSums, shift.isDone ? 0 : APERTURE_COLUMNS, APERTURE_SUMS, shared, totals);
        if (!shift.isDone)
            shift = advanced(shift, totals);
    }
    for (int value = 0; ITEM == 0 && shift.wins && value < SCENE_VALUES; value++)
        scene.data[value] =
            shiftedValue(value, scene.data[value], shift.u / (float)reduction, shift.v / (float)reduction);
}
