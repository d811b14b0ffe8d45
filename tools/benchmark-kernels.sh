#!/usr/bin/env bash
# Prints the cycles that each CPU kernel takes for a pixel, with each instruction set of this processor.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
build_project --target bioflow_kernel_benchmark >/dev/null
"$build/bin/bioflow_kernel_benchmark"
