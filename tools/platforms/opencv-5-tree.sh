#!/usr/bin/env bash
# Builds the module inside OpenCV 5's tree, and runs its accuracy and performance tests on ts.
source "$(dirname "$0")/common.sh"
fetch_opencv_python_source "$platforms/sources" 5.1.0.95
sources=$platforms/sources/5.1.0.95
BIOFLOW_WORK=$work "$repo/tools/in-tree.sh" "$sources/opencv" "$sources/opencv_contrib"
