// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "multigrid.hpp"
#include "population.hpp"

namespace cv {
namespace bioflow {

namespace {

enum DataMap { A_XX, A_XY, A_YY, B_X, B_Y, DATA_MAPS };

//! body(y) writes row y of the targets, whose padding is then renewed.
template <typename Body>
void forRows(std::initializer_list<const Planes*> targets, const Body& body)
{
    const Size size = (*targets.begin())->size();
    parallel_for_(Range(0, size.height), [&](const Range& rows) {
        for (int y = rows.start; y < rows.end; y++)
        {
            body(y);
            for (const Planes* target : targets)
                for (int plane = 0; plane < target->count(); plane++)
                {
                    float* row = target->row(y, plane);
                    std::fill(row - Planes::PAD, row, row[0]);
                    std::fill(row + size.width, row + target->stride() - Planes::PAD, row[size.width - 1]);
                }
        }
    }, std::max(1, size.area() >> 14));
}

//! One row of several maps.
struct Row
{
    Row(const Planes& planes, int y) : first(planes.row(y)), step(ptrdiff_t(planes.planeStep())) {}
    float& operator()(int plane, int x) const { return first[plane * step + x]; }
    Vec2f vector(int x) const { return {first[x], first[step + x]}; }
    void set(int x, const Vec2f& value) const
    {
        first[x] = value[0];
        first[step + x] = value[1];
    }
    Vec2f times(int x, const Vec2f& v) const
    {
        return {(*this)(A_XX, x) * v[0] + (*this)(A_XY, x) * v[1], (*this)(A_XY, x) * v[0] + (*this)(A_YY, x) * v[1]};
    }
    //! (A + diagonal)^-1 right
    Vec2f solve(int x, float diagonal, const Vec2f& right) const
    {
        const float a = (*this)(A_XX, x) + diagonal, b = (*this)(A_XY, x), c = (*this)(A_YY, x) + diagonal;
        return Vec2f(c * right[0] - b * right[1], a * right[1] - b * right[0]) * (1 / std::max(a * c - b * b, diagonal * diagonal));
    }

    float* first;
    ptrdiff_t step;
};

void add(const Planes& source, const Planes& target)
{
    forRows({&target}, [&](int y) {
        const Row from(source, y), to(target, y);
        for (int plane = 0; plane < target.count(); plane++)
            for (int x = 0; x < target.width(); x++)
                to(plane, x) += from(plane, x);
    });
}

} // namespace

MultigridModel::MultigridModel(const Parameters& parameters) : Model(parameters, createCpuBackend(), {1, 0.5, 4, 0.f}) {}

void MultigridModel::filter(int, Level& level)
{
    const Size size = level.luminance.size();
    backend_->blur(level.luminance, Taps::gaussian(parameters_.retinaSigma), sized(wide_, size, 1));
    level.responses.create(size, 1, Memory::Host);
    forRows({&level.responses}, [&](int y) {
        const float *above = wide_.row(y - 1), *centre = wide_.row(y), *below = wide_.row(y + 1);
        float* row = level.responses.row(y);
        for (int x = 0; x < size.width; x++)
            row[x] = above[x] + below[x] + centre[x - 1] + centre[x + 1] - 4 * centre[x];
    });
}

void MultigridModel::refine(const Window& window, int level)
{
    grids_.resize(window.levels());
    measure(window, level);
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

// The component cell along the gradient n has the speed u = -I_t / |grad I|. Equation 2 is then e n (u - V . n).
void MultigridModel::measure(const Window& window, int level)
{
    const Planes &first = window.at(0, level).responses, &second = window.at(1, level).responses;
    const Size size = first.size(), finest = window.at(0, 0).responses.size();
    const float pixelX = float(finest.width) / float(size.width), pixelY = float(finest.height) / float(size.height);
    const float saturation = parameters_.edgeSaturation * parameters_.edgeSaturation;
    const float weight = float(std::pow(parameters_.channelWeight, level));
    Planes& data = grids_[level].data;
    data.create(size, DATA_MAPS, Memory::Host);
    forRows({&data}, [&](int y) {
        const Row out(data, y);
        const float *a[5], *b[5];
        for (int i = 0; i < 5; i++)
        {
            a[i] = first.row(y + i - 2);
            b[i] = second.row(y + i - 2);
        }
        for (int x = 0; x < size.width; x++)
        {
            const auto both = [&](int row, int offset) { return a[row][x + offset] + b[row][x + offset]; };
            const float dx = (both(2, 1) - both(2, -1)) / 3 + (both(2, -2) - both(2, 2)) / 24;
            const float dy = (both(3, 0) - both(1, 0)) / 3 + (both(0, 0) - both(4, 0)) / 24;
            const float dt = b[2][x] - a[2][x];
            // A change that no nearby edge explains weakens the cell, as does low contrast.
            const float strength = weight / (dx * dx + dy * dy + 0.25f * dt * dt + saturation);
            out(A_XX, x) = strength * dx * dx;
            out(A_XY, x) = strength * dx * dy;
            out(A_YY, x) = strength * dy * dy;
            out(B_X, x) = -strength * dx * dt * pixelX;
            out(B_Y, x) = -strength * dy * dt * pixelY;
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
    const float range = std::ldexp(parameters_.vetoSpeed, level), weight = float(std::pow(parameters_.channelWeight, level));
    forRows({&data, &speed_}, [&](int y) {
        const Row cells(data, y), pooled(pooled_, y), above(coarser_, y), speed(speed_, y);
        for (int x = 0; x < data.width(); x++)
        {
            const float excess = above(0, x) * above(0, x) / (range * range), open = 1 / (1 + excess * excess * excess * excess);
            const Vec2f own = pooled.solve(x, 0.02f * weight, Vec2f(pooled(B_X, x), pooled(B_Y, x)));
            const float edges = pooled(A_XX, x) + pooled(A_YY, x);
            speed(0, x) = above(0, x) + open * edges / (edges + 0.1f * weight) * (std::sqrt(own.dot(own)) - above(0, x));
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
        add(pooled_, finer);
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
        add(grid.data, grid.gathered);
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
            for (int x = 0; x < grid.data.width(); x++)
            {
                const Vec2f own = Vec2f(data(B_X, x), data(B_Y, x)) - data.times(x, total.vector(x));
                source.set(x, index > 0 ? own + source.vector(x) : own);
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
    const float lambda = parameters_.networkSmoothness, alpha = parameters_.synapseAlpha, beta = last ? 0 : parameters_.synapseBeta;
    grid.next.create(size, 2, Memory::Host);
    forRows({&grid.next, &grid.total}, [&](int y) {
        const Row above(grid.cells, y - 1), cells(grid.cells, y), below(grid.cells, y + 1), next(grid.next, y), total(grid.total, y);
        const Row gathered(grid.gathered, y), source(grid.source, y), finer(grid.restricted, y), coarser(coarser_, y), lowPass(lowPass_, y);
        for (int x = 0; x < size.width; x++)
        {
            const Vec2f own = cells.vector(x);
            const Vec2f laplacian = above.vector(x) + below.vector(x) + cells.vector(x - 1) + cells.vector(x + 1) - 4 * own;
            // The coarser grids have moved since the source was gathered.
            const Vec2f data = source.vector(x) - gathered.times(x, coarser.vector(x) + own - total.vector(x));
            const Vec2f rate = data + alpha * finer.vector(x) - beta * lowPass.vector(x) + lambda * laplacian;
            const Vec2f updated = own + gathered.solve(x, 5 * lambda + beta, rate);
            next.set(x, updated);
            total.set(x, updated + coarser.vector(x));
        }
    });
    std::swap(grid.cells, grid.next);
}

void MultigridModel::inspect(int level, Inspection& inspection) const
{
    if (level >= parameters_.numGrids)
        CV_Error_(Error::StsOutOfRange, ("inspectionScale is %d; it must be below numGrids, %d", level, parameters_.numGrids));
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
