// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "device.hpp"
#include "../embedded.hpp"

#include <opencv2/core/utils/logger.hpp>

#include <set>
#include <sstream>

namespace cv {
namespace bioflow {

namespace {

//! A device's compiler sees no files, so this puts in each embedded one where it is first included.
String withIncludes(const String& file, std::set<String>& included)
{
    const String directive = "#include ";
    std::istringstream lines(included.insert(file).second ? embeddedFile(file) : String());
    String text;
    for (String line; std::getline(lines, line);)
        text += line.compare(0, directive.size(), directive) == 0
                    ? withIncludes(line.substr(directive.size()), included)
                    : line + "\n";
    return text;
}

} // namespace

Device::Device(const DeviceTraits& traits) : device_(ocl::Device::getDefault()), traits_(traits)
{
    if (!device_.available())
        throw DeviceFailure("there is no OpenCL device");
    // A CPU fills its wide registers from one work-item. A GPU wants many narrow ones.
    const bool isCpu =
        device_.type() == ocl::Device::TYPE_CPU && device_.localMemSize() >= (size_t(256) << 10);
    if (traits_.lanes == 0)
        traits_.lanes = isCpu && !std::getenv("OPENCV_BIOFLOW_GPU_KERNELS") ? 16 : 4;
    traits_.kernelLocalBytes = std::min(traits_.kernelLocalBytes, device_.localMemSize());
    // PoCL would print a warning for each loop that it does not unroll as asked.
    options_ = "-w -cl-denorms-are-zero";
    if (traits_.lacksFma || !(device_.singleFPConfig() & ocl::Device::FP_FMA))
        options_ += " -D WITHOUT_FMA";
    if (device_.singleFPConfig() & ocl::Device::FP_CORRECTLY_ROUNDED_DIVIDE_SQRT)
        options_ += " -cl-fp32-correctly-rounded-divide-sqrt";
}

const Device::Build& Device::build(const Stage& stage, const char* name)
{
    Build& built = builds_[format("%s %s %d %d %d %d ", stage.file.c_str(), name, stage.lanes,
                                  stage.group.width, stage.group.height, stage.tileRows) +
                           stage.defines];
    if (built.program.ptr())
        return built;
    size_t most[32] = {};
    device_.maxWorkItemSizes(most);
    size_t items = device_.maxWorkGroupSize();
    for (int tileRows = stage.tileRows; items > 0 && (stage.tileRows == 0 || tileRows > 2 * lanes());)
    {
        const size_t width = std::min({size_t(stage.group.width), most[0], items});
        const Size group(int(width), int(std::min({size_t(stage.group.height), most[1], items / width})));
        const ocl::Program program = compile(stage, group, tileRows);
        const ocl::Kernel kernel = begin(program, name).kernel;
        const size_t allowed = std::min(kernel.workGroupSize(), traits_.kernelItems);
        if (allowed < size_t(group.area()))
            items = allowed;
        else if (kernel.localMemSize() <= traits_.kernelLocalBytes)
            return built = Build{program, group, tileRows};
        else if (tileRows > 0)
            tileRows = tileRows * 3 / 4;
        else
            items = group.area() / 2;
    }
    throw DeviceFailure(format("the kernel %s exceeds the device's limits", name));
}

ocl::Program Device::compile(const Stage& stage, Size group, int tileRows)
{
    const String options =
        format("%s -D LANES=%d -D GROUP_X=%d -D GROUP_Y=%d -D TILE_ROWS=%d %s", options_.c_str(),
               lanesOf(stage), group.width, group.height, tileRows, stage.defines.c_str());
    ocl::Program& program = programs_[stage.file + options];
    if (program.ptr())
        return program;
    std::set<String> included;
    String text = "#pragma OPENCL FP_CONTRACT OFF\n" + embeddedFile("settings.hpp");
    for (const String& file : {String("opencl/common.cl"), stage.file})
        text += withIncludes(file, included);
    // OpenCV names the file in its cache of programs after this.
    String name = stage.file, log;
    std::replace(name.begin(), name.end(), '/', '_');
    program = ocl::Context::getDefault().getProg(ocl::ProgramSource("bioflow", name, text, ""), options, log);
    if (!program.ptr())
        throw DeviceFailure(stage.file + " did not build: " + log);
    return program;
}

UMat Device::constants(const void* data, size_t bytes)
{
    String key(static_cast<const char*>(data), bytes);
    UMat& buffer = constants_[key];
    if (buffer.empty())
        Mat(1, int(bytes), CV_8U, &key[0]).copyTo(buffer);
    return buffer;
}

Device::Launch Device::begin(const ocl::Program& program, const char* name)
{
    // OpenCV cannot launch a Kernel object again while it may still be running.
    Launch launch{name, ocl::Kernel(name, program), 0, 0};
    if (launch.kernel.empty())
        throw DeviceFailure(format("the kernel %s could not be created", name));
    return launch;
}

void Device::bind(Launch& launch, const Planes& planes)
{
    if (placeholder_.empty())
        placeholder_.create(1, Planes::PAD, CV_32F);
    bindAll(launch, planes.empty() ? placeholder_ : planes.buffer(),
            int64(planes.empty() ? 0 : planes.origin()), planes.width(), planes.height(), planes.count());
    launch.bytes += sizeof(float) * planes.size().area() * planes.count();
}

void Device::end(Launch& launch, Size group, Size groups, int depth)
{
    size_t local[3] = {size_t(group.width), size_t(group.height), 1};
    size_t global[3] = {local[0] * groups.width, local[1] * groups.height, size_t(depth)};
    if (launch.index < 0 || !launch.kernel.run(3, global, local, false))
        throw DeviceFailure(format("the kernel %s could not be launched", launch.name));
    CV_LOG_INFO(nullptr, "bioflow launch " << launch.name << " " << launch.bytes);
}

} // namespace bioflow
} // namespace cv
