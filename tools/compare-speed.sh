#!/usr/bin/env bash
# Builds an earlier commit beside the working tree, runs the two in turns, and prints the ratios of their times:
# first with all that the processor has, and then with AVX2 alone if it also has AVX-512.
#
#   BIOFLOW_DATA=FOLDER tools/compare-speed.sh COMMIT [--turns N] [--threads N] [--only TEXT] [--video FILE]
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
commit=$(git -C "$repo" rev-parse --short --verify "${1:?Name the commit to compare with}^{commit}")
data=${BIOFLOW_DATA:?Set BIOFLOW_DATA to the folder of the public data sets}
need_packages python3-opencv
work=$build/speed

# Links the version in folder $1 into $2/timer.so, with its symbols hidden from the other version.
build_timer() (
    timer=$repo/tools/speed/timer.cpp repo=$1 build=$2 cmake_options=(-DBUILD_SHARED_LIBS=OFF)
    build_project >/dev/null
    # shellcheck disable=SC2046
    g++ -O2 -shared -fPIC "-I$repo/include" $(pkg-config --cflags opencv4) "$timer" "$build/libopencv_bioflow.a" \
        -Wl,--exclude-libs,ALL -lopencv_video -lopencv_imgproc -lopencv_core -o "$build/timer.so"
)

if [[ ! -f $work/$commit/build/timer.so ]]; then
    mkdir -p "$work/$commit"
    git -C "$repo" archive "$commit" | tar -x -C "$work/$commit"
    build_timer "$work/$commit" "$work/$commit/build"
fi
build_timer "$repo" "$work/current"

compare=(/usr/bin/python3 "$repo/tools/speed/compare.py" "$work/current" "$work/$commit/build" "$data" "${@:2}")
grep -m1 'model name' /proc/cpuinfo || true
"${compare[@]}"
if grep -q avx512 /proc/cpuinfo; then
    echo "With AVX2 alone:"
    OPENCV_CPU_DISABLE=AVX512-SKX "${compare[@]}"
fi
