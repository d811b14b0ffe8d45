#!/usr/bin/env bash
# Builds an opencv-contrib-python-headless wheel with bioflow in it, by that package's documented
# route: its source distribution, CMAKE_ARGS and `pip wheel`.
#
#   tools/build-cv2-wheel.sh [OUTPUT_FOLDER]
#
# BIOFLOW_WORK names the build folder, OPENCV_PYTHON_VERSION the release (5.0 or later), and
# BIOFLOW_MODULES the OpenCV modules that go in beside bioflow.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
work=$(realpath -m "${BIOFLOW_WORK:-$repo/build/wheel}")
output=$(realpath -m "${1:-$repo/build/dist}")
version=${OPENCV_PYTHON_VERSION:-5.1.0.95}
modules=${BIOFLOW_MODULES:-imgcodecs,videoio}
need_packages g++ cmake ninja-build pkg-config python3-dev python3-venv

fetch_opencv_python_source "$work" "$version"
sources=$work/$version
source "$work/venv/bin/activate"
# Before 5.1, the type stubs need calib.
dpkg --compare-versions "$version" ge 5.1 || modules+=,calib

# The package passes its own OPENCV_EXTRA_MODULES_PATH, so the module joins that folder.
module=$sources/opencv_contrib/modules/bioflow
rm -rf "$module"
mkdir "$module"
cp -a "$repo"/{CMakeLists.txt,cmake,data,include,src} "$module"

# IPP, ADE and the font would be downloaded in the middle of the build. The package needs its type stubs,
# and their generator needs the features module.
export CMAKE_ARGS="-DBUILD_LIST=bioflow,python3,features,$modules -DWITH_IPP=OFF -DWITH_ADE=OFF \
-DWITH_UNIFONT=OFF -DWITH_PROTOBUF=OFF -DWITH_OPENEXR=OFF ${CMAKE_ARGS:-}"
# Debian's python3-numpy puts NumPy 1's headers into Python's own folder, where they would be found first.
mkdir -p "$work/include"
ln -sfn "$(python -c 'import numpy; print(numpy.get_include())')/numpy" "$work/include/numpy"
export CPATH=$work/include
export ENABLE_CONTRIB=1 ENABLE_HEADLESS=1
cd "$sources"
# OpenCV would keep an earlier build's bindings although the list of modules has changed.
find . -name 'pyopencv_generated_*.h' -delete
pip wheel . --no-deps --no-build-isolation --verbose --wheel-dir "$output"
ls "$output"/*.whl
