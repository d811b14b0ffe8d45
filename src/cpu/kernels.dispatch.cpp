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
std::unique_ptr<CpuBackend> createKernels();
}
namespace opt_AVX512_SKX {
std::unique_ptr<CpuBackend> createKernels();
}
#endif

std::unique_ptr<CpuBackend> createCpuBackend(InstructionSet set)
{
#ifdef BIOFLOW_DISPATCH_AVX2
    const bool hasAvx2 = checkHardwareSupport(CV_CPU_AVX2) && checkHardwareSupport(CV_CPU_FMA3);
    if (set == InstructionSet::Avx2 && hasAvx2)
        return opt_AVX2::createKernels();
#ifdef BIOFLOW_DISPATCH_AVX512_SKX
    if (set == InstructionSet::Avx512 && hasAvx2 && checkHardwareSupport(CV_CPU_AVX512_SKX))
        return opt_AVX512_SKX::createKernels();
#endif
#endif
    return set == InstructionSet::Baseline ? cpu_baseline::createKernels() : nullptr;
}

std::unique_ptr<CpuBackend> createCpuBackend()
{
    for (InstructionSet set : {InstructionSet::Avx512, InstructionSet::Avx2})
        if (std::unique_ptr<CpuBackend> backend = createCpuBackend(set))
            return backend;
    return createCpuBackend(InstructionSet::Baseline);
}

} // namespace bioflow
} // namespace cv
