#!/usr/bin/env bash
# Installs a wheel into a new virtual environment outside the checkout, runs the Python tests, and compares
# the Python sample's flow with the C++ sample's.
#
#   tools/check-cv2-wheel.sh WHEEL
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
wheel=$(realpath "$1")
need_packages python3-venv
need_opencl_device
build_project --target bioflow example_dense_flow
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

/usr/bin/python3 -m venv venv
venv/bin/pip install -q "$wheel"
BIOFLOW_NO_SKIP=1 venv/bin/python -B "$repo/misc/python/test/test_bioflow.py"

"$build/bin/bioflow" generate -o data --scenes 1
frames=(data/other-data/scene0001/frame1{0,1}.png)
"$build/bin/example_dense_flow" "${frames[@]}" cpp.flo
venv/bin/python "$repo/samples/python/dense_flow.py" "${frames[@]}" python.flo
venv/bin/python -c '
import cv2
difference = abs(cv2.readOpticalFlow("cpp.flo") - cv2.readOpticalFlow("python.flo")).max()
print("Largest difference between C++ and Python:", difference, "pixels")
raise SystemExit(not difference <= 0.001)'
