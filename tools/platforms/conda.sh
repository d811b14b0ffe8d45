#!/usr/bin/env bash
# Builds and tests the library, the command and the Python package in conda/environment.yml, with OpenCV 5.
source "$(dirname "$0")/common.sh"
need_conda_environment "$work/env" -f "$repo/conda/environment.yml"
inside=(micromamba run -p "$work/env")

"${inside[@]}" cmake -S "$repo" -B "$work/build" -G Ninja -DCMAKE_UNITY_BUILD=ON -DBIOFLOW_BUILD_TESTS=ON >/dev/null
"${inside[@]}" cmake --build "$work/build" --parallel "$(nproc)"
"$work/build/bin/bioflow" flow "$video" -o "$work/flow" --overwrite
compare_flow "$work/flow"
run_tests "${inside[@]}" "$work/build/bin/opencv_test_bioflow" "$(quick_tests)"
# conda-forge's ffmpeg cannot encode the Theora clip.
run_tests "${inside[@]}" "$work/build/bin/bioflow_command_test" "$(quick_tests 'Video/*/24')"

"${inside[@]}" pip install -q --force-reinstall --no-deps "$repo"
"${inside[@]}" pip install -q 'dask[array,distributed]' pytest mypy h5py zarr
cd "$work"
"${inside[@]}" python -B -m pytest -q -p no:cacheprovider "$repo/python/test"
