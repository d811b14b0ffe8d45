// SPDX-License-Identifier: Apache-2.0

// The second stage of the multiscale network: pattern cells on several grids.

#include "../precomp.hpp"
#include "multigrid.hpp"
#include "multigrid_rows.hpp"
#include "../model/population.hpp"

namespace cv {
namespace bioflow {

namespace {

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
    : Model(parameters, createCpuBackend(),
            {{1, false}, 0.5, false, 0.f, Taps::gaussian(parameters.pyramidSigma), WarpKernel::keys()})
{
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
        backend_->warp(second, WarpKernel::keys(), flow_, sized(wide_, second.size(), 1));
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
