// SPDX-License-Identifier: Apache-2.0

// The first stage of the multiscale network: component cells, and the veto between their channels.

#include "../precomp.hpp"
#include "multigrid.hpp"
#include "multigrid_rows.hpp"

namespace cv {
namespace bioflow {

void MultigridModel::filter(Pyramid& pyramid)
{
    for (Level& level : pyramid)
    {
        const Size size = level.luminance.size();
        backend_->blur(level.luminance, Taps::gaussian(parameters_.retinaSigma), sized(wide_, size, 1));
        level.responses.create(size, 1, Memory::Host);
        forRows({&level.responses}, [&](int y) {
            const float *above = wide_.row(y - 1), *centre = wide_.row(y), *below = wide_.row(y + 1);
            float* row = level.responses.row(y);
            BIOFLOW_INDEPENDENT
            for (int x = 0, width = size.width; x < width; x++)
                row[x] = above[x] + below[x] + centre[x - 1] + centre[x + 1] - 4 * centre[x];
        });
    }
}

// The component cell along the gradient n has the speed u = -I_t / |grad I|. Equation 2 is then e n (u - V .
// n).
void MultigridModel::measure(const Planes& first, const Planes& second, int level)
{
    const Size size = first.size();
    const Point2f pixel = pixelSize(size);
    const float saturation = parameters_.edgeSaturation * parameters_.edgeSaturation;
    const float weight = float(std::pow(parameters_.channelWeight, level));
    const float change = parameters_.changeWeight, turn = parameters_.turnWeight / 4;
    Planes& data = grids_[level].data;
    data.create(size, DATA_MAPS, Memory::Host);
    forRows({&data}, [&](int y) {
        const Row out(data, y), followed(flow_, y);
        const float *a[5], *b[5];
        for (int i = 0; i < 5; i++)
        {
            a[i] = first.row(y + i - 2);
            b[i] = second.row(y + i - 2);
        }
        BIOFLOW_INDEPENDENT
        for (int x = 0, width = size.width; x < width; x++)
        {
            const auto both = [&](int row, int offset) { return a[row][x + offset] + b[row][x + offset]; };
            const float dx = (both(2, 1) - both(2, -1)) / 3 + (both(2, -2) - both(2, 2)) / 24;
            const float dy = (both(3, 0) - both(1, 0)) / 3 + (both(0, 0) - both(4, 0)) / 24;
            const float dt = b[2][x] - a[2][x];
            const float turnX = (b[2][x + 1] - b[2][x - 1]) - (a[2][x + 1] - a[2][x - 1]),
                        turnY = (b[3][x] - b[1][x]) - (a[3][x] - a[1][x]);
            // An edge that is faint, or is not the same edge in both frames, drives the cell weakly.
            const float strength = weight / (dx * dx + dy * dy + change * dt * dt +
                                             turn * (turnX * turnX + turnY * turnY) + saturation);
            out(A_XX, x) = strength * dx * dx;
            out(A_XY, x) = strength * dx * dy;
            out(A_YY, x) = strength * dy * dy;
            const float advance = dx * followed(0, x) + dy * followed(1, x) - dt;
            out(B_X, x) = strength * dx * advance * pixel.x;
            out(B_Y, x) = strength * dy * advance * pixel.y;
            out(RESIDUAL, x) = strength * dt * dt;
        }
    });
}

Point2f MultigridModel::pixelSize(Size size) const
{
    return {float(frameSize().width) / float(size.width), float(frameSize().height) / float(size.height)};
}

// A gradient cell is linear only well below its range. Following its own pooled velocity makes it so
// throughout.
void MultigridModel::track(int level)
{
    const Planes& data = grids_[level].data;
    backend_->blur(data, Taps::gaussian(parameters_.channelSigma), sized(pooled_, data.size(), DATA_MAPS));
    const Point2f pixel = pixelSize(data.size());
    const float weight = float(std::pow(parameters_.channelWeight, level));
    forRows({&flow_}, [&](int y) {
        const Row pooled(pooled_, y), followed(flow_, y);
        BIOFLOW_INDEPENDENT
        for (int x = 0, width = data.width(); x < width; x++)
        {
            const Point2f own = pooled.velocity(x, weight);
            followed.set(x, Point2f(own.x / pixel.x, own.y / pixel.y));
        }
    });
}

// speed_ carries the finest reliable measurement so far down the channels.
void MultigridModel::veto(int level, bool coarsest)
{
    const Planes& data = grids_[level].data;
    sized(coarser_, data.size(), 1);
    if (coarsest)
        backend_->clear(coarser_);
    else
        resize(speed_, coarser_);
    backend_->blur(data, Taps::gaussian(parameters_.vetoSigma), sized(pooled_, data.size(), DATA_MAPS));
    sized(speed_, data.size(), 1);
    const float range = std::ldexp(parameters_.vetoSpeed, level),
                weight = float(std::pow(parameters_.channelWeight, level));
    forRows({&data, &speed_}, [&](int y) {
        const Row cells(data, y), pooled(pooled_, y), above(coarser_, y), speed(speed_, y);
        BIOFLOW_INDEPENDENT
        for (int x = 0, width = data.width(); x < width; x++)
        {
            const float excess = above(0, x) * above(0, x) / (range * range),
                        open = 1 / (1 + excess * excess * excess * excess);
            const Point2f own = pooled.velocity(x, weight);
            const float edges = pooled(A_XX, x) + pooled(A_YY, x);
            // A channel that sees only noise measures a speed too, but must not silence one that sees motion.
            const float doubt =
                            (0.1f * weight + parameters_.vetoDoubt * pooled(RESIDUAL, x)) / (edges + 1e-6f),
                        vote = 1 / (1 + doubt * doubt);
            speed(0, x) = above(0, x) + open * vote * (std::sqrt(own.dot(own)) - above(0, x));
            for (int map = 0; map < DATA_MAPS; map++)
                cells(map, x) *= open;
        }
    });
}

} // namespace bioflow
} // namespace cv
