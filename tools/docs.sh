#!/usr/bin/env bash
# Builds the API reference and the tutorial with Doxygen. Any warning is an error.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages doxygen
cd "$repo"
mkdir -p "$build"
BIOFLOW_DOC_OUTPUT=$build/doc doxygen doc/Doxyfile

# Each C++ or Python block in the Markdown pages must stand, line for line, in a sample.
sample_lines=$(cat samples/*.cpp samples/python/*.py | sed 's/^ *//')
strays=$(sed -nE '/^```(cpp|python)/,/^```$/{/^```/d;s/^ *//;/./p}' README.md doc/*.md doc/*.markdown |
    grep -vxF -f <(echo "$sample_lines") || true)
if [[ -n $strays ]]; then
    printf 'These lines of the docs are in no sample:\n%s\n' "$strays" >&2
    exit 1
fi
echo "Wrote $build/doc/html/index.html"
