#!/usr/bin/env bash
# Checks that each stage has one name in every layer, as doc/architecture.md describes.
set -euo pipefail
cd "$(dirname "$0")/.."

status=0
lacks() {
    echo "The stage $stage has no $1" >&2
    status=1
}
for form in test/reference/*.cpp; do
    stage=$(basename "$form" .cpp)
    kernel=$(sed -E 's/_(.)/\U\1/g' <<<"$stage")
    grep -q "virtual .* $kernel\w*(" src/kernels/backend.hpp || lacks "method $kernel... in src/kernels/backend.hpp"
    [[ -f src/cpu/$stage.hpp ]] || lacks "file in src/cpu"
    # The dense layers of the neural decoder run on the CPU only.
    [[ -f src/opencl/$stage.cl || $stage == dense ]] || lacks "file in src/opencl"
    grep -qE "(\{\"|SIMPLE_CASE\()$kernel" test/*_cases.cpp || lacks "kernel case named $kernel..."
    # A long stage may have further files, such as dominant_motion_fit.
    grep -qE "\`($stage|${stage%_fit})\`" doc/{recurrent-model,published-models}.md || lacks "description in doc/"
done
for settings in src/kernels/settings/*.hpp; do
    stage=$(basename "$settings" .hpp)
    # Three stages share the shape of their networks.
    [[ -f test/reference/$stage.cpp || $stage == network ]] || lacks "file in test/reference"
done
exit $status
