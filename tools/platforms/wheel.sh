#!/usr/bin/env bash
# Builds the wheel, uses it in a Debian 11 root that has only Python, and runs the tests on it.
# BIOFLOW_PACKAGE names a wheel that is already built.
source "$(dirname "$0")/common.sh"
need_packages ffmpeg
wheel=${BIOFLOW_PACKAGE:-}
if [[ -z $wheel ]]; then
    rm -rf "$work/dist"
    "$repo/tools/build-bioflow-wheel.sh" "$work/dist"
    wheel=$(echo "$work"/dist/*.whl)
fi
echo "${wheel##*/} has $(stat -c %s "$wheel") bytes."
(($(stat -c %s "$wheel") <= 30000000))

root=$work/bullseye
new_root bullseye "$root"
cp "$wheel" "$root/root"
mkdir "$root/root/clips"
for codec in libx264 libx265 libsvtav1 mpeg4; do
    ffmpeg -nostdin -v error -i "$video" -frames:v 20 -c:v $codec "$root/root/clips/$codec.mp4" 2>/dev/null
done
# shellcheck disable=SC2016
in_root "$root" 'apt-get update -qq; apt-get install -qq --no-install-recommends python3-pip >/dev/null
    pip install -q "$(echo *.whl)[dask]"
    bioflow flow vtest.avi
    python3 -m opencv_bioflow.batch clips -o batch
    test "$(find batch -name "*.flo" | wc -l) $(find batch -name color.mp4 | wc -l)" = "76 4"'
compare_flow "$root/root/bioflow-output"

for version in 3.9 3.10 3.11 3.12 3.14; do
    need_conda_environment "$work/python-$version" "python=$version" pip
    rm -rf "$work/trial"
    "$work/python-$version/bin/python" -m venv "$work/trial"
    "$work/trial/bin/pip" install -q "$wheel" opencv-python-headless av
    "$work/trial/bin/python" "$repo/tools/platforms/beside_others.py" "$video"
done
# The wheel's OpenCV has no windows.
BIOFLOW_COMMAND=$work/trial/bin/bioflow run_tests "$build/bin/bioflow_command_test" "$(quick_tests '*opens_a_window*')"
PYTHON=$work/python-3.12/bin/python BIOFLOW_PACKAGE=$wheel "$repo/tools/test-python.sh"
