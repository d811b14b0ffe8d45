#!/usr/bin/env bash
# Builds bioflow inside OpenCV's own build, beside contrib's optflow, and runs its accuracy and
# performance tests on the real ts module.
#
#   tools/in-tree.sh [OPENCV_SOURCE [CONTRIB_SOURCE]]
#
# Without a folder it gets Debian's source package. BIOFLOW_WORK names the build folder, and
# BIOFLOW_PERF=0 leaves the performance tests out.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
work=$(realpath -m "${BIOFLOW_WORK:-$repo/build/in-tree}")
mkdir -p "$work"
need_packages g++ cmake ninja-build pkg-config dpkg-dev opencl-c-headers libpng-dev zlib1g-dev
need_opencl_device

# Uses private source lists, so the system's apt settings stay as they are.
fetch_debian_source() {
    local apt=$work/apt list
    mkdir -p "$apt/sources" "$apt/lists/partial"
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
        [[ -f $list ]] || continue
        sed -E 's/^Types:.*/Types: deb-src/; s/^deb /deb-src /' "$list" >"$apt/sources/${list##*/}"
    done
    local options=(-o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$apt/sources"
        -o "Dir::State::lists=$apt/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
    apt-get "${options[@]}" update -qq
    (cd "$apt" && apt-get "${options[@]}" source -qq opencv)
    mv "$apt"/opencv-*/ "$work/opencv"
}

opencv=$(realpath -m "${1:-$work/opencv}")
[[ $# -gt 0 || -d $opencv ]] || fetch_debian_source
contrib=${2:-$opencv/contrib}
[[ $# -gt 1 || -d $contrib ]] || contrib=$opencv/../opencv_contrib
if [[ ! -f $opencv/CMakeLists.txt || ! -d $contrib/modules/optflow ]]; then
    echo "Expected OpenCV's sources in $opencv and contrib's in $contrib" >&2
    exit 2
fi

# Debian strips the bundled OpenCL headers, and OpenCV then turns OpenCL off without a word.
headers=()
[[ -d $opencv/3rdparty/include/opencl ]] || headers=(-DOPENCL_INCLUDE_DIR=/usr/include)

cmake -S "$opencv" -B "$work/build" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    "-DOPENCV_EXTRA_MODULES_PATH=$(realpath "$contrib")/modules;$repo" \
    -DBUILD_LIST=bioflow,optflow,ts -DWITH_OPENCL=ON "${headers[@]}" \
    "-DCPU_DISPATCH=AVX2;AVX512_SKX" -DBUILD_opencv_apps=OFF \
    -DWITH_{IPP,ITT,ADE,PROTOBUF,QUIRC,FFMPEG,GSTREAMER,GTK,VTK,1394,V4L,LAPACK,EIGEN}=OFF \
    -DWITH_{JPEG,TIFF,WEBP,OPENJPEG,JASPER,OPENEXR,AVIF,OBSENSOR,UNIFONT}=OFF
cmake --build "$work/build" --target opencv_optflow opencv_test_bioflow opencv_perf_bioflow

cd "$work"
BIOFLOW_NO_SKIP=1 build/bin/opencv_test_bioflow
if [[ ${BIOFLOW_PERF:-1} != 0 ]]; then
    build/bin/opencv_perf_bioflow --perf_min_samples=3 --perf_force_samples=3
fi
