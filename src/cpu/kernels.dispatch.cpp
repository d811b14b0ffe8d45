// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "kernels.simd.hpp"

#if defined(__OPENCV_BUILD)
#include "cpu/kernels.simd_declarations.hpp"
#if CV_TRY_AVX2 && !CV_AVX2
#define BIOFLOW_DISPATCH_AVX2
#endif
#if CV_TRY_AVX512_SKX && !CV_AVX512_SKX
#define BIOFLOW_DISPATCH_AVX512_SKX
#endif
#endif

namespace cv {
namespace bioflow {

#ifndef __OPENCV_BUILD
namespace opt_AVX2 {
std::unique_ptr<Backend> createKernels();
}
namespace opt_AVX512_SKX {
std::unique_ptr<Backend> createKernels();
}
#endif

CpuOptions& cpuOptions()
{
    static thread_local CpuOptions options;
    return options;
}

std::unique_ptr<Backend> createCpuBackend(InstructionSet set)
{
    if (set == InstructionSet::Baseline)
        return cpu_baseline::createKernels();
    if (!checkHardwareSupport(CV_CPU_AVX2) || !checkHardwareSupport(CV_CPU_FMA3))
        return nullptr;
#if defined(BIOFLOW_DISPATCH_AVX2)
    if (set == InstructionSet::Avx2)
        return opt_AVX2::createKernels();
#elif CV_AVX2
    if (set == InstructionSet::Avx2)
        return cpu_baseline::createKernels();
#endif
#ifdef BIOFLOW_DISPATCH_AVX512_SKX
    if (set == InstructionSet::Avx512 && checkHardwareSupport(CV_CPU_AVX512_SKX))
        return opt_AVX512_SKX::createKernels();
#endif
    return nullptr;
}

std::unique_ptr<Backend> createCpuBackend()
{
    for (InstructionSet set : {InstructionSet::Avx512, InstructionSet::Avx2})
        if (std::unique_ptr<Backend> backend = set <= cpuOptions().widest ? createCpuBackend(set) : nullptr)
            return backend;
    return createCpuBackend(InstructionSet::Baseline);
}

} // namespace bioflow
} // namespace cv
