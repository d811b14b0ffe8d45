#!/usr/bin/env bash
# Checks that each stage has one name in every layer, as doc/architecture.md describes.
set -euo pipefail
cd "$(dirname "$0")/.."

status=0
lacks() {
    echo "The stage $stage has no $1" >&2
    status=1
}
for folder in src/stages/*/ test/stages/*/; do
    stage=$(basename "$folder")
    kernel=$(sed -E 's/_(.)/\U\1/g' <<<"$stage")
    grep -qzE "\)>\s+$kernel\w*;" src/kernels/backend.hpp || lacks "entry $kernel... in src/kernels/backend.hpp"
    if [[ ! -f src/stages/$stage/shared.hpp ]]; then
        [[ -f src/stages/$stage/cpu.hpp ]] || lacks "shared.hpp or cpu.hpp"
        # The dense layers of the neural decoder run on the CPU only.
        [[ -f src/opencl/$stage.cl || $stage == dense ]] || lacks "shared.hpp or file in src/opencl"
    fi
    [[ -f test/stages/$stage/reference.cpp ]] || lacks reference.cpp
    grep -qzE "(\{\"|SIMPLE_CASE\(\s*)$kernel" "test/stages/$stage/cases.cpp" || lacks "kernel case named $kernel..."
    grep -q "\`$stage\`" doc/{recurrent-model,published-models}.md || lacks "description in doc/"
done
exit $status
