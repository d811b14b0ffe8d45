// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MAPS_PLANES_HPP
#define OPENCV_BIOFLOW_MAPS_PLANES_HPP

#include <opencv2/core.hpp>

#include <memory>

namespace cv {
namespace bioflow {

enum class Memory
{
    Host,
    Device
};

/** A stack of float maps of one size: the only data that passes between stages.

The border rule of every stage is replication. Each row carries PAD copies of its end values on both
sides, written by the kernel that makes the row, so that no vector load needs an edge case. Rows beyond the
top and the bottom are clamped. Copies share their storage, as Mat does.
*/
class CV_EXPORTS Planes
{
public:
    enum
    {
        PAD = 16
    }; //!< also the widest vector, in floats

    //! Keeps the storage when it is large enough. The content is undefined afterwards.
    void create(Size size, int count, Memory memory);
    //! Host memory only. The content is undefined afterwards.
    void reserveAsMuchAs(const Planes& other);
    //! Makes the stack empty, and keeps its storage.
    void forget() { count_ = 0; }
    Planes slice(int first, int count = 1) const;
    //! One of the equal stacks that this one holds; empty beyond the last.
    Planes part(int index, int maps) const
    {
        return (index + 1) * maps <= count_ ? slice(index * maps, maps) : Planes();
    }

    //! The maps below each other.
    Planes asOneMap() const;

    bool empty() const { return count_ == 0; }
    Size size() const { return size_; }
    int width() const { return size_.width; }
    int height() const { return size_.height; }
    int count() const { return count_; }
    int stride() const { return stride_; }
    size_t planeStep() const { return planeStep_; }
    static int strideFor(int width) { return (width + PAD - 1) / PAD * PAD + 2 * PAD; }

    //! Host memory only. y is clamped.
    float* row(int y, int plane = 0) const
    {
        y = y < 0 ? 0 : y < size_.height ? y : size_.height - 1;
        return first_ + plane * planeStep_ + ptrdiff_t(y) * stride_;
    }
    //! Host memory only. A header on one map, without its padding.
    Mat mat(int plane = 0) const { return Mat(size_, CV_32F, row(0, plane), stride() * sizeof(float)); }

    //! Device memory only, and not of a stack that was never created.
    const UMat& buffer() const { return storage_->device; }
    //! Index of the first pixel in the storage.
    size_t origin() const { return origin_; }

private:
    struct Storage
    {
        Mat host;
        UMat device;
        size_t floats;
    };
    void reserve(size_t floats, Memory memory);

    // A field makes hundreds of copies and millions of calls of row(), so both are kept cheap.
    std::shared_ptr<Storage> storage_;
    float* first_ = nullptr;
    size_t origin_ = 0, planeStep_ = 0;
    Size size_;
    int stride_ = strideFor(0), count_ = 0;
};

} // namespace bioflow
} // namespace cv

#endif
