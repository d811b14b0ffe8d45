#!/usr/bin/env bash
# Installs what is missing, builds, and computes the flow of a video, or of a generated clip.
#
#   tools/demo.sh [VIDEO [OPTIONS OF bioflow flow]]
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
build_project --target bioflow

if (($# == 0)); then
    output=bioflow-output/demo
    "$build/bin/bioflow" generate -o "$output/clip.mp4" --overwrite
    set -- "$output/clip.mp4" --overwrite
else
    output=bioflow-output/$(basename "$1")
fi
"$build/bin/bioflow" flow -o "$output" --format flo,video,arrows "$@"
echo "Look at color.mp4 and arrows.mp4 there. The command is $build/bin/bioflow."
