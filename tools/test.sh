#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests, with OpenCL on PoCL.
#
#   tools/test.sh [GOOGLETEST OPTIONS]
#
# BIOFLOW_DATA names a folder with the public data sets; without it their tests are skipped.
# With BIOFLOW_NO_SKIP set, a skipped test is a failure.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
# On Debian 11, the CMake package of GoogleTest does not load without GoogleMock.
need_packages libgtest-dev libgmock-dev xvfb xauth ffmpeg
need_opencl_device
cmake_options+=(-DBIOFLOW_BUILD_TESTS=ON)
build_project
[[ -z ${BIOFLOW_DATA:-} ]] || BIOFLOW_DATA=$(realpath "$BIOFLOW_DATA")

# Side by side, since much of their time is one core compiling OpenCL kernels.
logs=("$build/library-tests.log" "$build/command-tests.log")
status=0
"$build/bin/opencv_test_bioflow" "$@" >"${logs[0]}" 2>&1 &
"$build/bin/bioflow_command_test" "$@" >"${logs[1]}" 2>&1 || status=1
wait $! || status=1
grep -hvE '^\[ *(RUN|OK|-+) *\]|^$|computing on the CPU|TBB Warning' "${logs[@]}"
"$build/bin/example_streaming_flow" || status=1

count() { cat "${logs[@]}" | grep -cE "^\[ +$1 +\].* ms\)$" || true; }
echo "$(count OK) passed, $(count FAILED) failed, $(count SKIPPED) skipped"
[[ -z ${BIOFLOW_NO_SKIP:-} || $(count SKIPPED) == 0 ]] || status=1
exit $status
