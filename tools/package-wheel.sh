#!/usr/bin/env bash
# Builds a wheel of the package opencv-bioflow that needs only NumPy, and repairs it with auditwheel.
#
#   tools/package-wheel.sh [OUTPUT_FOLDER [OPENCV_SOURCE]]
#
# It holds a small static OpenCV, from Debian's source package unless a folder is given. The system's
# libraries would not do: they need OpenGL and X11, which auditwheel leaves to the user's machine.
# PYTHON names the interpreter to build for.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
output=$(realpath -m "${1:-$repo/dist}")
work=$build/package-wheel
need_packages g++ cmake ninja-build python3-venv python3-dev zlib1g-dev
mkdir -p "$work"

opencv=$(realpath -m "${2:-$work/opencv}")
[[ -n ${2:-} || -d $opencv ]] || fetch_opencv_source "$work"
options=(-DCMAKE_BUILD_TYPE=Release "-DCMAKE_INSTALL_PREFIX=$work/prefix" -DBUILD_SHARED_LIBS=OFF
    "-DBUILD_LIST=core,imgproc,video" -DPARALLEL_ENABLE_PLUGINS=OFF)
for part in TESTS PERF_TESTS EXAMPLES opencv_apps JAVA; do
    options+=("-DBUILD_$part=OFF")
done
for part in ADE EIGEN FFMPEG GSTREAMER GTK IPP ITT JASPER JPEG LAPACK OPENCL OPENEXR OPENJPEG PNG PROTOBUF \
    QUIRC TIFF VA VA_INTEL WEBP; do
    options+=("-DWITH_$part=OFF")
done
cmake -S "$opencv" -B "$work/opencv-build" -G Ninja "${options[@]}" >"$work/opencv.log"
cmake --build "$work/opencv-build" --parallel "$(nproc)"
cmake --install "$work/opencv-build" >>"$work/opencv.log"

rm -rf "$work/venv" "$work/raw"
"${PYTHON:-/usr/bin/python3}" -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH
pip install -q auditwheel patchelf
config=$(find "$work/prefix" -name OpenCVConfig.cmake -printf %h)
CMAKE_ARGS="-DOpenCV_DIR=$config -DBIOFLOW_BUILD_SAMPLES=OFF" pip wheel -q --no-deps -w "$work/raw" "$repo"
auditwheel repair -w "$output" "$work"/raw/*.whl
