#!/usr/bin/env bash
# Compares every preset with the CPU in the form that GPUs get, under PoCL's smaller limits on a work-group.
#
#   tools/opencl-limits.sh [LIMIT...]      default: 32 64 256
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages libgtest-dev
need_opencl_device
cmake_options+=(-DBIOFLOW_BUILD_TESTS=ON)
build_project --target opencv_test_bioflow

(($#)) || set -- 32 64 256
for limit in "$@"; do
    echo "At most $limit work-items in a group"
    POCL_MAX_WORK_GROUP_SIZE=$limit OPENCV_BIOFLOW_GPU_KERNELS=1 BIOFLOW_NO_SKIP=1 \
        "$build/bin/opencv_test_bioflow" '--gtest_filter=OCL/Bioflow_Device.agrees_with_the_cpu/*' --gtest_brief=1
done
