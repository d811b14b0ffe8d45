// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_DEVICE_DEVICE_HPP
#define OPENCV_BIOFLOW_DEVICE_DEVICE_HPP

#include "../kernels/backend.hpp"

#include <opencv2/core/ocl.hpp>

#include <map>

namespace cv {
namespace bioflow {

//! A program, with the shape of its work-groups and any constants of its own.
struct Stage
{
    explicit Stage(String path, String definitions = String())
        : file(std::move(path)), defines(std::move(definitions))
    {
    }

    String file; //!< within src/
    String defines;
    int lanes = 0; //!< pixels that a work-item handles, or 0 for the device's vectors
    // These are lowered to the limits of the device, and of each kernel on it.
    Size group{16, 4}; //!< work-items
    int tileRows = 0;  //!< of a tile in local memory whose size does not follow the group's
};

//! Builds and launches kernels on the default OpenCL device, without waiting for them. Throws DeviceFailure.
class Device
{
public:
    //! A kernel's program, with the shape that it was built for.
    struct Build
    {
        ocl::Program program;
        Size group;
        int tileRows;
    };

    explicit Device(const DeviceTraits& traits);

    int lanes() const { return traits_.lanes; }
    int lanesOf(const Stage& stage) const { return stage.lanes ? stage.lanes : lanes(); }
    size_t localBytes() const { return device_.localMemSize(); }
    const Build& build(const Stage& stage, const char* name);

    //! One work-item for each lanesOf() pixels, for each of depth maps.
    template <typename... Arguments>
    void run(const Stage& stage, const char* name, Size pixels, int depth, const Arguments&... arguments)
    {
        const Size group = build(stage, name).group;
        runGroups(stage, name,
                  Size(divUp(pixels.width, group.width * lanesOf(stage)), divUp(pixels.height, group.height)),
                  depth, arguments...);
    }

    template <typename... Arguments>
    void runGroups(const Stage& stage, const char* name, Size groups, int depth,
                   const Arguments&... arguments)
    {
        const Build& built = build(stage, name);
        Launch launch = begin(built.program, name);
        bindAll(launch, arguments...);
        end(launch, built.group, groups, depth);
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

    ocl::Program compile(const Stage& stage, Size group, int tileRows);
    static Launch begin(const ocl::Program& program, const char* name);
    static void end(Launch& launch, Size group, Size groups, int depth);

    template <typename T>
    void bind(Launch& launch, const T& value)
    {
        if (launch.index >= 0)
            launch.index = launch.kernel.set(launch.index, value);
    }
    void bind(Launch& launch, const UMat& buffer) { bind(launch, ocl::KernelArg::PtrReadWrite(buffer)); }
    void bind(Launch& launch, const Taps& taps) { bind(launch, constants(taps)); }
    void bind(Launch& launch, const GaborBank& bank) { bind(launch, constants(bank)); }
    void bind(Launch& launch, const EnergyBank& bank) { bind(launch, constants(bank)); }
    void bind(Launch& launch, const CoarseMap& coarse) { bindAll(launch, coarse.map, coarse.resampling); }
    // These follow the ARGUMENTS of Maps, Still, Layers and Evidence in src/opencl.
    void bind(Launch& launch, const Planes& planes);
    void bind(Launch& launch, const StillBlocks& still) { bindAll(launch, still.runs, still.shift); }
    void bind(Launch& launch, const Network& network) { bindAll(launch, network.shape, network.weights); }
    void bind(Launch& launch, const PairEvidence& e)
    {
        bindAll(launch, constants(e.arena), e.reference, e.next, e.flow, e.seeds, e.votes, e.symptoms,
                e.pooled, e.claims, e.probes, e.offers);
    }
    template <typename... Arguments>
    void bindAll(Launch& launch, const Arguments&... arguments)
    {
        (void)std::initializer_list<int>{(bind(launch, arguments), 0)...};
    }

    const ocl::Device device_;
    DeviceTraits traits_;
    String options_;
    std::map<String, ocl::Program> programs_; //!< by file and options
    std::map<String, Build> builds_;
    std::map<String, UMat> constants_;
    UMat placeholder_; //!< stands in for absent maps
};

} // namespace bioflow
} // namespace cv

#endif
