// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODEL_WORKSPACE_HPP
#define OPENCV_BIOFLOW_MODEL_WORKSPACE_HPP

#include "../kernels/backend.hpp"

#include <map>

namespace cv {
namespace bioflow {

//! For each name that the trainer asks for, the stacks that the stages have shown, each as its maps.
using Observations = std::map<String, std::vector<std::vector<Mat>>>;

//! A back end, and the handling of buffers that a model and its stages share.
class CV_EXPORTS Workspace
{
public:
    explicit Workspace(std::unique_ptr<Backend> backend) : backend_(std::move(backend)) {}

    Backend& kernels() const { return *backend_; }
    Memory memory() const { return backend_->memory(); }

    //! Sizes a working buffer. It is allocated once, for the finest level.
    const Planes& sized(Planes& planes, Size size, int count);
    //! Sizes a buffer that never needs the finest level's room.
    const Planes& created(Planes& planes, Size size, int count) const;
    //! A stack that all stages share. Its content lasts until the next call of this.
    Planes temporary(Size size, int count) { return created(temporary_, size, count); }
    //! Applies a kernel that cannot work in place: kernel(target) replaces planes.
    template <typename Kernel>
    void replace(Planes& planes, const Kernel& kernel)
    {
        kernel(sized(spare_, planes.size(), planes.count()));
        std::swap(planes, spare_);
    }
    void resize(const Planes& source, const Planes& target, bool isFlow = false);
    //! Brings a coarse map to a size. The target is empty if the map is.
    const Planes& spread(const CoarseMap& coarse, Size size, Planes& target) const;
    //! Takes a flow to another level's size.
    void carry(Planes& flow, Size size);
    Mat download(const Planes& planes, int plane);
    Network loaded(const NetworkWeights& weights) const;

    bool isObserved(const char* name) const { return observations && observations->count(name) > 0; }
    //! Host memory only.
    void show(const char* name, const Planes& planes);

    Observations* observations = nullptr;

protected:
    const std::unique_ptr<Backend> backend_;
    Size finestSize_;

private:
    Planes spare_, temporary_;
};

} // namespace bioflow
} // namespace cv

#endif
