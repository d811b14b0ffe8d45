// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "planes.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Rows of a fixed length keep each dimension within an int.
template <typename Storage>
void grow(Storage& storage, size_t floats)
{
    const int rowLength = 256;
    if (storage.total() < floats)
        storage.create(int(divUp(floats, rowLength)), rowLength, CV_32F);
}

} // namespace

void Planes::create(Size size, int count, Memory memory)
{
    size_ = size;
    count_ = count;
    origin_ = PAD;
    if (memory == Memory::Host)
        grow(host_, planeStep() * count);
    else
        grow(device_, planeStep() * count);
}

void Planes::reserveAsMuchAs(const Planes& other)
{
    grow(host_, other.host_.total());
}

Planes Planes::slice(int first, int count) const
{
    CV_Assert(first >= 0 && first + count <= count_);
    Planes part = *this;
    part.origin_ += first * planeStep();
    part.count_ = count;
    return part;
}

} // namespace bioflow
} // namespace cv
