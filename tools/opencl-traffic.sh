#!/usr/bin/env bash
# Counts the OpenCL launches of one field at 640x480, and the bytes of the maps that they read and write.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_opencl_device
build_project --target bioflow

for job in ultrafast:2 fast:2 medium:2 accurate:2 ffv1mt:5 ffv1mt-tf:5 ampd:5; do
    # bench computes two fields: one to warm up, and one to time.
    OPENCV_LOG_LEVEL=INFO "$build/bin/bioflow" bench --opencl --methods "${job%:*}" --frames "${job#*:}" \
        --repeats 1 2>&1 | awk -v preset="${job%:*}" '/bioflow launch/ { launches++; bytes += $NF }
        END { printf "%-10s %5d launches %6.0f MB\n", preset, launches / 2, bytes / 2e6 }'
done
