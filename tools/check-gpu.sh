#!/usr/bin/env bash
# Checks that a GPU gives the CPU's flow, and times it beside the CPU path and OpenCV's methods on UMat.
#
#   tools/check-gpu.sh [VIDEO | FOLDER]      default: a generated scene
#
# OPENCV_OPENCL_DEVICE selects another device than the first GPU.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages libgtest-dev libgmock-dev
cmake_options+=(-DBIOFLOW_BUILD_TESTS=ON)
build_project --target bioflow opencv_test_bioflow
export OPENCV_OPENCL_DEVICE=${OPENCV_OPENCL_DEVICE:-:GPU:}

"$build/bin/opencv_test_bioflow" --gtest_filter='OCL*' --gtest_brief=1 | tee "$build/gpu-tests.log"
if grep -q SKIPPED "$build/gpu-tests.log"; then
    echo "Tests were skipped. OpenCV may have found no device for $OPENCV_OPENCL_DEVICE." >&2
    exit 1
fi
for size in 854x480 1920x1080; do
    echo "Pairs of $size"
    "$build/bin/bioflow" bench "$@" --size $size --opencl --cpu --repeats 15 \
        --methods ultrafast,fast,medium,accurate,dis-ultrafast,dis-fast,dis-medium,farneback
done
