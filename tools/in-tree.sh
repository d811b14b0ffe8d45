#!/usr/bin/env bash
# Builds bioflow inside OpenCV's own build, beside contrib's optflow, and runs its accuracy and
# performance tests on the real ts module.
#
#   tools/in-tree.sh [OPENCV_SOURCE [CONTRIB_SOURCE]]
#
# Without a folder it gets Debian's source package. BIOFLOW_WORK names the build folder,
# BIOFLOW_PERF=0 leaves the performance tests out, and BIOFLOW_WORLD=ON builds all modules as one library.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
work=$(realpath -m "${BIOFLOW_WORK:-$repo/build/in-tree}")
mkdir -p "$work"
need_packages g++ cmake ninja-build pkg-config opencl-c-headers libpng-dev zlib1g-dev
need_opencl_device

opencv=$(realpath -m "${1:-$work/opencv}")
(($#)) || fetch_source "$work" opencv
contrib=${2:-$opencv/contrib}
[[ $# -gt 1 || -d $contrib ]] || contrib=$opencv/../opencv_contrib
if [[ ! -f $opencv/CMakeLists.txt || ! -d $contrib/modules/optflow ]]; then
    echo "Expected OpenCV's sources in $opencv and contrib's in $contrib" >&2
    exit 2
fi

# Debian strips the bundled OpenCL headers, and OpenCV then turns OpenCL off without a word.
headers=()
[[ -d $opencv/3rdparty/include/opencl ]] || headers=(-DOPENCL_INCLUDE_DIR=/usr/include)

world=${BIOFLOW_WORLD:-OFF}
[[ $world == OFF ]] && library=optflow || library=world

cmake -S "$opencv" -B "$work/build" -G Ninja -DCMAKE_BUILD_TYPE=Release "-DBUILD_opencv_world=$world" \
    "-DOPENCV_EXTRA_MODULES_PATH=$(realpath "$contrib")/modules;$repo" \
    "-DBUILD_LIST=bioflow,ts,$library" -DWITH_OPENCL=ON "${headers[@]}" \
    "-DCPU_DISPATCH=AVX2;AVX512_SKX" -DBUILD_opencv_apps=OFF \
    -DWITH_{IPP,ITT,ADE,PROTOBUF,QUIRC,FFMPEG,GSTREAMER,GTK,VTK,1394,V4L,LAPACK,EIGEN}=OFF \
    -DWITH_{JPEG,TIFF,WEBP,OPENJPEG,JASPER,OPENEXR,AVIF,OBSENSOR,UNIFONT}=OFF
cmake --build "$work/build" --parallel "$(nproc)" --target "opencv_$library" opencv_test_bioflow opencv_perf_bioflow

cd "$work"
BIOFLOW_NO_SKIP=1 build/bin/opencv_test_bioflow
if [[ ${BIOFLOW_PERF:-1} != 0 ]]; then
    build/bin/opencv_perf_bioflow --perf_min_samples=3 --perf_force_samples=3
fi
