// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_LANES_DIALECT_HPP
#define OPENCV_BIOFLOW_LANES_DIALECT_HPP

// The files named shared*.hpp are compiled both as C++ and as OpenCL C, so a kernel in them is written once.
// They keep to C, with the names of this folder. This file gives C++ the words that opencl/common.cl gives a
// device.

#include "shared_arithmetic.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! A stack's layout, held by value so that it stays in registers.
struct Maps
{
    Maps(const Planes& planes, int first = 0)
        : data(planes.empty() ? nullptr : planes.row(0, first)), width(planes.width()),
          height(planes.height()), stride(planes.stride()), count(planes.count() - first),
          present(!planes.empty())
    {
    }

    float* row(int y) const { return data + ptrdiff_t(std::min(std::max(y, 0), height - 1)) * stride; }

    float* data;
    int width, height, stride, count;
    bool present;
    int part = 0;            //!< of a launch that has several, such as the directions of time
    int top = 0, bottom = 0; //!< the rows of this thread
};

const int PAD = Planes::PAD;

inline void extendRows(const Maps& maps, int y)
{
    for (int plane = 0; plane < maps.count; plane++)
        extendRow(maps.row(y) + ptrdiff_t(plane) * maps.height * maps.stride, maps.width);
}

#define KERNEL BIOFLOW_FLATTEN inline
//! Runs the next statement for each vector of pixels at (x, y), and then pads the rows of these maps.
#define FOR_PIXELS(maps)                                                                                     \
    for (int y = maps.top; y < maps.bottom; extendRows(maps, y++))                                           \
        for (int x = 0; x < maps.width; x += LANES)
#define GLOBAL_MEMORY
#define CONSTANT_MEMORY const
#define LOCAL_MEMORY
//! Only a device needs this hint.
#define UNROLL(times)

// A kernel that sums over the frame runs as one group, which on the CPU has one item.
const int ITEM = 0, GROUP_ITEMS = 1;
inline void waitForGroup() {}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
