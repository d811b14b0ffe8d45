// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "planes.hpp"

namespace cv {
namespace bioflow {

void Planes::reserve(size_t floats, Memory memory)
{
    const bool onHost = memory == Memory::Host;
    if (storage_ && storage_->floats >= floats && onHost == (first_ != nullptr))
        return;
    // Rows of a fixed length keep each dimension within an int.
    const int rowLength = 256, rows = std::max(int(divUp(floats, rowLength)), 1);
    storage_.reset();
    const auto storage = std::make_shared<Storage>();
    storage->floats = size_t(rows) * rowLength;
    if (onHost)
        storage->host.create(rows, rowLength, CV_32F);
    else
        storage->device.create(rows, rowLength, CV_32F);
    storage_ = storage;
}

void Planes::create(Size size, int count, Memory memory)
{
    reserve(size_t(strideFor(size.width)) * size.height * count, memory);
    size_ = size;
    count_ = count;
    stride_ = strideFor(size.width);
    planeStep_ = size_t(stride_) * size.height;
    origin_ = PAD;
    first_ = memory == Memory::Host ? storage_->host.ptr<float>() + PAD : nullptr;
}

void Planes::reserveAsMuchAs(const Planes& other)
{
    if (other.storage_)
        create(Size(0, int(other.storage_->floats / strideFor(0))), 1, Memory::Host);
}

Planes Planes::asOneMap() const
{
    Planes tall = *this;
    tall.size_.height *= count_;
    tall.planeStep_ *= count_;
    tall.count_ = 1;
    return tall;
}

Planes Planes::slice(int first, int count) const
{
    CV_Assert(first >= 0 && first + count <= count_);
    Planes part = *this;
    part.origin_ += first * planeStep();
    if (first_)
        part.first_ += first * planeStep();
    part.count_ = count;
    return part;
}

} // namespace bioflow
} // namespace cv
