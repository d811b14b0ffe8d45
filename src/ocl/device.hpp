// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_OCL_DEVICE_HPP
#define OPENCV_BIOFLOW_OCL_DEVICE_HPP

#include "../backend.hpp"

#include <opencv2/core/ocl.hpp>

#include <map>

namespace cv {
namespace bioflow {

//! A file of src/opencl, with the shape of its work-groups and any constants of its own.
struct Stage
{
    Stage(const char* name, String definitions = String()) : file(name), defines(std::move(definitions)) {}

    const char* file;
    String defines;
    Size group{16, 4}; //!< work-items; lowered to the device's limits
};

//! Builds and launches kernels on the default OpenCL device, without waiting for them. Throws DeviceFailure.
class Device
{
public:
    explicit Device(int lanes);

    int lanes() const { return lanes_; }
    //! Rows of a relaxation tile that fit the local memory.
    int relaxRows() const { return relaxRows_; }
    Size groupOf(const Stage& stage) const;

    //! One work-item for each lanes() pixels, for each of depth maps.
    template <typename... Arguments>
    void run(const Stage& stage, const char* name, Size pixels, int depth, const Arguments&... arguments)
    {
        const Size group = groupOf(stage);
        runGroups(stage, name,
                  Size(divUp(pixels.width, group.width * lanes_), divUp(pixels.height, group.height)), depth,
                  arguments...);
    }

    template <typename... Arguments>
    void runGroups(const Stage& stage, const char* name, Size groups, int depth,
                   const Arguments&... arguments)
    {
        Launch launch = begin(stage, name);
        (void)std::initializer_list<int>{(bind(launch, arguments), 0)...};
        end(launch, groupOf(stage), groups, depth);
    }

    //! A constant buffer with these bytes. It is uploaded once and then found again.
    UMat constants(const void* data, size_t bytes);
    template <typename T>
    UMat constants(const T& value)
    {
        return constants(&value, sizeof(value));
    }

private:
    struct Launch
    {
        const char* name;
        ocl::Kernel kernel;
        int index;
        size_t bytes; //!< of all its maps
    };

    Launch begin(const Stage& stage, const char* name);
    void end(Launch& launch, Size group, Size groups, int depth) const;

    template <typename T>
    void bind(Launch& launch, const T& value)
    {
        if (launch.index >= 0)
            launch.index = launch.kernel.set(launch.index, value);
    }
    void bind(Launch& launch, const UMat& buffer) { bind(launch, ocl::KernelArg::PtrReadWrite(buffer)); }
    void bind(Launch& launch, const Planes& planes);

    const ocl::Device device_;
    int lanes_, relaxRows_;
    String options_;
    std::map<String, ocl::Program> programs_;
    std::map<String, UMat> constants_;
    UMat placeholder_; //!< stands in for absent maps
};

} // namespace bioflow
} // namespace cv

#endif
