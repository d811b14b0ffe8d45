#!/usr/bin/env bash
# Runs the OpenCL kernels' tests under Oclgrind, with its checks of memory accesses and data races.
#
#   tools/oclgrind.sh [GOOGLETEST FILTER]
#
# The 16-lane form of the relaxation is left out, as its large tiles take too long to simulate. The 4-lane form has
# the same source. Oclgrind 21.10 cannot build some of the kernels, and gives another result for the competition than
# PoCL and NVIDIA's driver do, so those cases fail with it.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages libgtest-dev oclgrind
cmake_options+=(-DBIOFLOW_BUILD_TESTS=ON)
build_project --target opencv_test_bioflow

# OpenCV loads the OpenCL library itself, past Oclgrind's preloading.
runtime=$(find /usr/lib -name 'liboclgrind-rt*.so' ! -name '*icd*' -print -quit)
log=$build/oclgrind.log
rm -f "$log"
OPENCV_OPENCL_RUNTIME=$runtime OPENCV_OPENCL_DEVICE=Oclgrind::0 OPENCV_OPENCL_CACHE_ENABLE=0 \
    BIOFLOW_NO_SKIP=1 oclgrind --data-races --uniform-writes --local-mem-size 262144 --log "$log" \
    "$build/bin/opencv_test_bioflow" "--gtest_filter=${1:-OCL_*/Bioflow_DeviceKernel.*:-OCL_Wide/*/*elaxation}" --gtest_brief=1
if [[ ! -f $log || -s $log ]]; then
    head -n 60 "$log"
    exit 1
fi
echo "Oclgrind found nothing"
