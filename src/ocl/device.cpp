// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "device.hpp"
#include "../embedded.hpp"

#include <opencv2/core/utils/logger.hpp>

namespace cv {
namespace bioflow {

namespace {

//! The kernels take their constants from stages.hpp.
String sharedDefinitions()
{
#define BIOFLOW_INT(name) format("#define " #name " %d\n", int(name))
#define BIOFLOW_FLOAT(name) format("#define " #name " as_float(%d)\n", bits(name))
    const auto bits = [](float value) {
        Cv32suf word{};
        word.f = value;
        return word.i;
    };
    return BIOFLOW_INT(MAX_RADIUS) + BIOFLOW_INT(MAX_ORIENTATIONS) + BIOFLOW_INT(MAX_SPEEDS) +
           BIOFLOW_INT(MAX_WINDOW) + BIOFLOW_INT(MEDIAN_BISECTIONS) + BIOFLOW_INT(COMPETITION_RADIUS) +
           BIOFLOW_INT(J_XX) + BIOFLOW_INT(J_XY) + BIOFLOW_INT(J_YY) + BIOFLOW_INT(J_XT) + BIOFLOW_INT(J_YT) +
           BIOFLOW_INT(J_TT) + BIOFLOW_INT(TENSOR_MAPS) + BIOFLOW_INT(EVIDENCE_CONTRAST) +
           BIOFLOW_INT(EVIDENCE_RESIDUAL) + BIOFLOW_INT(EVIDENCE_VARIATION) + BIOFLOW_INT(V2_CONFIDENCE) +
           BIOFLOW_INT(V2_STRUCTURE) + BIOFLOW_FLOAT(NOMINAL_CONTRAST) + BIOFLOW_FLOAT(NOMINAL_RANGE) +
           BIOFLOW_FLOAT(LARGEST_PIXEL) + BIOFLOW_FLOAT(LARGEST_FLOW) + BIOFLOW_FLOAT(LARGEST_STEP) +
           BIOFLOW_FLOAT(CUBIC_SLOPE) + BIOFLOW_FLOAT(LEAST_VISIBILITY) + BIOFLOW_FLOAT(SLOW_SPEED_PRIOR) +
           BIOFLOW_FLOAT(CONFIDENCE_CONTRAST) + BIOFLOW_FLOAT(CONFIDENCE_PER_RESIDUAL) +
           BIOFLOW_FLOAT(CONFIDENCE_PER_VARIATION);
#undef BIOFLOW_INT
#undef BIOFLOW_FLOAT
}

} // namespace

Device::Device(int lanes) : device_(ocl::Device::getDefault())
{
    if (!device_.available())
        throw DeviceFailure("there is no OpenCL device");
    // A CPU fills its wide registers from one work-item. A GPU wants many narrow ones.
    const bool isCpu =
        device_.type() == ocl::Device::TYPE_CPU && device_.localMemSize() >= (size_t(256) << 10);
    lanes_ = lanes != 0 ? lanes : isCpu ? 16 : 4;
    const size_t rowBytes = sizeof(float) * 4 * 9 * lanes_;
    relaxRows_ = int(std::min<size_t>(lanes_ == 16 ? 80 : 40, device_.localMemSize() / rowBytes - 1));
    if (relaxRows_ <= 2 * lanes_)
        throw DeviceFailure("the device has too little local memory");
    options_ = format("-cl-denorms-are-zero -D LANES=%d -D RELAX_ROWS=%d", lanes_, relaxRows_);
    if (device_.singleFPConfig() & ocl::Device::FP_CORRECTLY_ROUNDED_DIVIDE_SQRT)
        options_ += " -cl-fp32-correctly-rounded-divide-sqrt";
}

Size Device::groupOf(const Stage& stage) const
{
    size_t most[32] = {};
    device_.maxWorkItemSizes(most);
    const size_t items = device_.maxWorkGroupSize(),
                 width = std::min({size_t(stage.group.width), most[0], items});
    return Size(int(width), int(std::min({size_t(stage.group.height), most[1], items / width})));
}

UMat Device::constants(const void* data, size_t bytes)
{
    String key(static_cast<const char*>(data), bytes);
    UMat& buffer = constants_[key];
    if (buffer.empty())
        Mat(1, int(bytes), CV_8U, &key[0]).copyTo(buffer);
    return buffer;
}

Device::Launch Device::begin(const Stage& stage, const char* name)
{
    ocl::Program& program = programs_[stage.file + stage.defines + std::to_string(stage.group.height)];
    if (!program.ptr())
    {
        const Size group = groupOf(stage);
        const String text =
            sharedDefinitions() + embeddedFile("common.cl") + embeddedFile(stage.file + String(".cl"));
        const String options = format("%s -D GROUP_X=%d -D GROUP_Y=%d %s", options_.c_str(), group.width,
                                      group.height, stage.defines.c_str());
        String log;
        program = ocl::Context::getDefault().getProg(ocl::ProgramSource("bioflow", stage.file, text, ""),
                                                     options, log);
        if (!program.ptr())
            throw DeviceFailure(format("%s.cl did not build: %s", stage.file, log.c_str()));
    }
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
    bind(launch, planes.empty() ? placeholder_ : planes.buffer());
    bind(launch, planes.empty() ? int64(-1) : int64(planes.origin()));
    bind(launch, planes.width());
    bind(launch, planes.height());
    launch.bytes += sizeof(float) * planes.size().area() * planes.count();
}

void Device::end(Launch& launch, Size group, Size groups, int depth) const
{
    size_t local[3] = {size_t(group.width), size_t(group.height), 1};
    size_t global[3] = {local[0] * groups.width, local[1] * groups.height, size_t(depth)};
    if (launch.kernel.workGroupSize() < size_t(group.area()) ||
        launch.kernel.localMemSize() > device_.localMemSize())
        throw DeviceFailure(format("the kernel %s exceeds the device's limits", launch.name));
    if (launch.index < 0 || !launch.kernel.run(3, global, local, false))
        throw DeviceFailure(format("the kernel %s could not be launched", launch.name));
    CV_LOG_INFO(nullptr, "bioflow launch " << launch.name << " " << launch.bytes);
}

} // namespace bioflow
} // namespace cv
