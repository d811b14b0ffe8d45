#!/usr/bin/env bash
# Installs the package opencv-bioflow into a new virtual environment outside the checkout, beside PyPI's
# opencv-python-headless, and runs its tests.
#
#   tools/test-python.sh [PYTEST OPTIONS]
#
# BIOFLOW_PACKAGE names a wheel or a git URL to install in place of this folder, and PYTHON an interpreter.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages g++ cmake ninja-build python3-venv python3-dev ffmpeg libopencv-dev "${command_packages[@]}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-/usr/bin/python3}" -m venv "$work/venv"
package=${BIOFLOW_PACKAGE:-$repo}
[[ $package == git+* ]] && package="opencv-bioflow[dask] @ $package" || package="$(realpath "$package")[dask]"
CMAKE_ARGS=${BIOFLOW_CMAKE_OPTIONS:-} "$work/venv/bin/pip" install -q "$package" opencv-python-headless \
    pytest mypy h5py matplotlib zarr
if [[ ! -x $work/venv/bin/bioflow ]]; then
    build_project --target bioflow
    PATH=$build/bin:$PATH
fi
cd "$work"
venv/bin/python -B -m pytest -q -p no:cacheprovider --basetemp "$work/tests" "$repo/python/test" "$@"
