// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "workspace.hpp"

namespace cv {
namespace bioflow {

const Planes& Workspace::sized(Planes& planes, Size size, int count)
{
    planes.create(finestSize_, count, memory());
    planes.create(size, count, memory());
    return planes;
}

const Planes& Workspace::created(Planes& planes, Size size, int count) const
{
    planes.create(size, count, memory());
    return planes;
}

const Planes& Workspace::spread(const CoarseMap& coarse, Size size, Planes& target) const
{
    target.forget();
    if (!coarse.map.empty())
        backend_->resample(coarse.map, coarse.resampling, created(target, size, coarse.map.count()));
    return target;
}

void Workspace::resize(const Planes& source, const Planes& target, bool isFlow)
{
    Resampling resampling = Resampling::between(source.size(), target.size());
    if (isFlow)
        resampling.gain = Point2f(1 / resampling.step.x, 1 / resampling.step.y);
    backend_->resample(source, resampling, target);
}

void Workspace::carry(Planes& flow, Size size)
{
    resize(flow, sized(spare_, size, 2), true);
    std::swap(flow, spare_);
}

Mat Workspace::download(const Planes& planes, int plane)
{
    Mat map(planes.size(), CV_32F);
    backend_->emit(planes.slice(plane), Resampling(), map);
    return map;
}

Network Workspace::loaded(const NetworkWeights& weights) const
{
    Network network{weights.shape, Planes()};
    backend_->load(Mat(weights.values).reshape(1, 1),
                   created(network.weights, Size(int(weights.values.size()), 1), 1));
    return network;
}

void Workspace::show(const char* name, const Planes& planes)
{
    if (!isObserved(name))
        return;
    std::vector<Mat> maps(planes.count());
    for (int plane = 0; plane < planes.count(); plane++)
        maps[plane] = planes.mat(plane).clone();
    (*observations)[name].push_back(maps);
}

} // namespace bioflow
} // namespace cv
