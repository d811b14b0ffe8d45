// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "multigrid.hpp"
#include "population.hpp"

// The maps of one stack lie in one buffer, so the compiler cannot see that they do not overlap.
#if defined(__GNUC__) && !defined(__clang__)
#define BIOFLOW_INDEPENDENT _Pragma("GCC ivdep")
#else
#define BIOFLOW_INDEPENDENT
#endif

namespace cv {
namespace bioflow {

namespace {

enum DataMap
{
    A_XX,
    A_XY,
    A_YY,
    B_X,
    B_Y,
    RESIDUAL,
    DATA_MAPS
};

//! body(y) writes row y of the targets, whose padding is then renewed.
template <typename Body>
void forRows(std::initializer_list<const Planes*> targets, const Body& body)
{
    const Size size = (*targets.begin())->size();
    parallel_for_(
        Range(0, size.height),
        [&](const Range& rows) {
            for (int y = rows.start; y < rows.end; y++)
            {
                body(y);
                for (const Planes* target : targets)
                    for (int plane = 0; plane < target->count(); plane++)
                    {
                        float* row = target->row(y, plane);
                        std::fill(row - Planes::PAD, row, row[0]);
                        std::fill(row + size.width, row + target->stride() - Planes::PAD,
                                  row[size.width - 1]);
                    }
            }
        },
        std::max(1, size.area() >> 14));
}

//! One row of several maps.
struct Row
{
    Row(const Planes& planes, int y) : first(planes.row(y)), step(ptrdiff_t(planes.planeStep())) {}
    float& operator()(int plane, int x) const { return first[plane * step + x]; }
    Point2f vector(int x) const { return {first[x], first[step + x]}; }
    void set(int x, const Point2f& value) const
    {
        first[x] = value.x;
        first[step + x] = value.y;
    }
    Point2f times(int x, const Point2f& v) const
    {
        return {(*this)(A_XX, x) * v.x + (*this)(A_XY, x) * v.y,
                (*this)(A_XY, x) * v.x + (*this)(A_YY, x) * v.y};
    }
    //! (A + diagonal)^-1 right
    Point2f solve(int x, float diagonal, const Point2f& right) const
    {
        const float a = (*this)(A_XX, x) + diagonal, b = (*this)(A_XY, x), c = (*this)(A_YY, x) + diagonal;
        return Point2f(c * right.x - b * right.y, a * right.y - b * right.x) *
               (1 / std::max(a * c - b * b, diagonal * diagonal));
    }
    //! What pooled cells of the given weight agree on; slow where they cannot tell.
    Point2f velocity(int x, float weight) const
    {
        return solve(x, 0.02f * weight, Point2f((*this)(B_X, x), (*this)(B_Y, x)));
    }

    float* first;
    ptrdiff_t step;
};

void addMaps(const Planes& source, const Planes& target)
{
    forRows({&target}, [&](int y) {
        const Row from(source, y), to(target, y);
        for (int plane = 0; plane < target.count(); plane++)
            BIOFLOW_INDEPENDENT
        for (int x = 0, width = target.width(); x < width; x++)
            to(plane, x) += from(plane, x);
    });
}

} // namespace

MultigridModel::MultigridModel(const Parameters& parameters)
    : Model(parameters, createCpuBackend(), {1, 0.5, false, 0.f})
{
}

void MultigridModel::filter(int, Level& level)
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

void MultigridModel::refine(const Window& window, int level)
{
    grids_.resize(window.levels());
    // Each channel starts from rest: the flow of the coarser ones reaches it through the veto alone.
    backend_->clear(flow_);
    const Planes &first = window.at(0, level).responses, &second = window.at(1, level).responses;
    measure(first, second, level);
    for (int pass = 1; pass < parameters_.channelPasses; pass++)
    {
        track(level);
        backend_->warp(second, flow_, 1.f, sized(wide_, second.size(), 1));
        measure(first, wide_, level);
    }
    if (parameters_.useVeto)
        veto(level, level == window.levels() - 1);
    if (level > 0)
        return;

    const int grids = std::min(parameters_.numGrids, window.levels());
    connect(grids);
    for (int iteration = 0; iteration < parameters_.networkIterations; iteration++)
    {
        gatherSources(grids);
        for (int grid = grids - 1; grid >= 0; grid--)
            updateCells(grid, grids);
    }
    resize(grids_[0].total, flow_);
    for (int scale = 0; scale < window.levels(); scale++)
        if (inspecting(scale))
            inspect(scale, *inspecting(scale));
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

void MultigridModel::restrict(const Planes& fine, const Planes& coarse)
{
    Taps fullWeighting;
    fullWeighting.radius = 1;
    fullWeighting.weight[0] = 0.5f;
    fullWeighting.weight[1] = 0.25f;
    backend_->blur(fine, fullWeighting, sized(wide_, fine.size(), fine.count()));
    resize(wide_, coarse);
}

void MultigridModel::connect(int grids)
{
    for (int level = int(grids_.size()) - 1; level >= grids; level--)
    {
        const Planes& finer = grids_[level - 1].data;
        resize(grids_[level].data, sized(pooled_, finer.size(), DATA_MAPS));
        addMaps(pooled_, finer);
    }
    for (int index = 0; index < grids; index++)
    {
        Grid& grid = grids_[index];
        const Size size = grid.data.size();
        for (Planes* maps : {&grid.cells, &grid.total, &grid.source, &grid.restricted})
        {
            maps->create(size, 2, Memory::Host);
            backend_->clear(*maps);
        }
        grid.gathered.create(size, B_X, Memory::Host);
        if (index == 0)
            backend_->clear(grid.gathered);
        else
            restrict(grids_[index - 1].gathered, grid.gathered);
        addMaps(grid.data, grid.gathered);
    }
}

// Equation 3: a grid receives its own channel's source and those of all finer channels.
void MultigridModel::gatherSources(int grids)
{
    for (int index = 0; index < grids; index++)
    {
        const Grid& grid = grids_[index];
        if (index > 0)
        {
            restrict(grids_[index - 1].source, grid.source);
            restrict(grids_[index - 1].cells, grid.restricted);
        }
        forRows({&grid.source}, [&](int y) {
            const Row data(grid.data, y), total(grid.total, y), source(grid.source, y);
            BIOFLOW_INDEPENDENT
            for (int x = 0, width = grid.data.width(); x < width; x++)
            {
                const Point2f own = Point2f(data(B_X, x), data(B_Y, x)) - data.times(x, total.vector(x));
                source.set(x, own + source.vector(x) * float(index > 0));
            }
        });
    }
}

// One step of equation 6. Each cell takes the largest step that its own connections keep stable.
void MultigridModel::updateCells(int index, int grids)
{
    Grid& grid = grids_[index];
    const Size size = grid.data.size();
    const bool last = index == grids - 1;
    sized(coarser_, size, 2);
    sized(lowPass_, size, 2);
    if (last)
    {
        backend_->clear(coarser_);
        backend_->clear(lowPass_);
    }
    else
    {
        resize(grids_[index + 1].total, coarser_);
        resize(grids_[index + 1].restricted, lowPass_);
    }
    const float lambda = parameters_.networkSmoothness, alpha = parameters_.synapseAlpha,
                beta = last ? 0 : parameters_.synapseBeta;
    grid.next.create(size, 2, Memory::Host);
    forRows({&grid.next, &grid.total}, [&](int y) {
        const Row above(grid.cells, y - 1), cells(grid.cells, y), below(grid.cells, y + 1),
            next(grid.next, y), total(grid.total, y);
        const Row gathered(grid.gathered, y), source(grid.source, y), finer(grid.restricted, y),
            coarser(coarser_, y), lowPass(lowPass_, y);
        BIOFLOW_INDEPENDENT
        for (int x = 0, width = size.width; x < width; x++)
        {
            const Point2f own = cells.vector(x);
            const Point2f laplacian =
                above.vector(x) + below.vector(x) + cells.vector(x - 1) + cells.vector(x + 1) - 4 * own;
            // The coarser grids have moved since the source was gathered.
            const Point2f data =
                source.vector(x) - gathered.times(x, coarser.vector(x) + own - total.vector(x));
            const Point2f rate =
                data + alpha * finer.vector(x) - beta * lowPass.vector(x) + lambda * laplacian;
            const Point2f updated = own + gathered.solve(x, 5 * lambda + beta, rate);
            next.set(x, updated);
            total.set(x, updated + coarser.vector(x));
        }
    });
    std::swap(grid.cells, grid.next);
}

void MultigridModel::inspect(int level, Inspection& inspection) const
{
    if (level >= parameters_.numGrids)
        CV_Error_(Error::StsOutOfRange,
                  ("inspectionScale is %d; it must be below numGrids, %d", level, parameters_.numGrids));
    const int directions = 16;
    const Grid& grid = grids_[level];
    // A cell cannot fire below zero; the cell for the opposite direction carries the other sign.
    const auto rectified = [](const Planes& maps, int first, Point2f direction) {
        return Mat(max(Mat(maps.mat(first) * direction.x + maps.mat(first + 1) * direction.y), 0));
    };
    inspection.speeds = {-1.f, 1.f};
    inspection.v2 = (grid.data.mat(A_XX) + grid.data.mat(A_YY)) / std::pow(parameters_.channelWeight, level);
    for (int d = 0; d < directions; d++)
        for (float sign : inspection.speeds)
        {
            if (d < directions / 2)
                inspection.v1.push_back(rectified(grid.data, B_X, unitVector(d, directions) * sign));
            inspection.mt.push_back(rectified(grid.cells, 0, unitVector(d, directions) * sign));
        }
}

} // namespace bioflow
} // namespace cv
