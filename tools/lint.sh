#!/usr/bin/env bash
# clang-format and clang-tidy on the C++ code, ruff and mypy on the Python code, shellcheck and actionlint.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages shellcheck clang-format clang-tidy cmake python3-venv python3-dev libopencv-dev libgtest-dev "${command_packages[@]}"
cd "$repo"
work=$build/lint
mkdir -p "$work"

git ls-files -z '*.cpp' '*.hpp' '*.cl' | xargs -0 clang-format --dry-run --Werror

# No folder includes one that includes it: tsort fails on a loop. A stage's settings count as a part of
# src/kernels, and its kernels as a part of src/cpu.
git grep -E '^#include "' src apps samples ':!*.cl' | while IFS=':"' read -r file _ included _; do
    [[ ! -f ${file%/*}/$included ]] || printf '%s\n' "$file" "$(realpath --relative-to=. "${file%/*}/$included")"
done | sed -E 's,stages/\w+/(settings|homography)\.,kernels/,; s,stages/\w+/(cpu|shared),cpu/,; s,/[^/]*$,,' | tsort >/dev/null

tools/check-stages.sh

need_conda_environment "$work/conda" actionlint
"$work/conda/bin/actionlint"
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --severity=warning --external-sources --source-path=SCRIPTDIR

[[ -d $work/venv ]] || /usr/bin/python3 -m venv "$work/venv"
"$work/venv/bin/pip" install -q ruff mypy types-tqdm nanobind 'dask[array,distributed]'
"$work/venv/bin/ruff" check --no-cache .
"$work/venv/bin/ruff" format --no-cache --check samples misc python tools training
# On a copy, since the build adds a file to the package.
rm -rf "$work/opencv_bioflow"
cp -r python/opencv_bioflow "$work"
cmake "-DOUTPUT=$work/opencv_bioflow/_accessors.py" -P python/Accessors.cmake
"$work/venv/bin/mypy" --cache-dir "$work/mypy" "$work/opencv_bioflow" python/launcher.py tools/*.py tools/{speed,platforms} samples/python training

# Most of clang-tidy's time goes into OpenCV's headers, so files that can share a unit do.
unit() {
    git ls-files "${@:2}" | sed "s|.*|#include \"$repo/&\"|" >"$work/$1.cpp"
    [[ -s $work/$1.cpp ]]
    units+=("$work/$1.cpp")
}
units=()
unit tests 'test/*.cpp'
unit library 'src/*.cpp'
unit command 'apps/*.cpp' ':!apps/bioflow/'{test,system/{windows,old_mingw}.cpp}
unit command-tests 'apps/bioflow/test/*.cpp'
unit binding 'python/binding/*.cpp'
units+=("$repo"/samples/*.cpp "$repo"/tools/{consumer,speed}/*.cpp)
read -ra opencv < <(pkg-config --cflags opencv4 libavformat libtiff-4 | sed 's/-I/-isystem /g')
flags=(-std=c++17 -Wall -Wextra -Iinclude -Iapps/bioflow "${opencv[@]}" -DBIOFLOW_STANDALONE_TESTS
    '-DBIOFLOW_COMMAND=""' '-DBIOFLOW_SOURCE=""' '-DBIOFLOW_VERSION=""' '-DBIOFLOW_EXTRAS_LIBRARY=""')
flags+=(-isystem "$("$work/venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')"
    -isystem "$("$work/venv/bin/python" -m nanobind --include_dir)")

need_ts_headers
unit perf 'perf/*.cpp'
flags+=("${ts_flags[@]}")

printf '%s\0' "${units[@]}" | xargs -0 -P "$(nproc)" -I{} \
    clang-tidy --quiet --config-file=.clang-tidy "--header-filter=^($repo/)?(include|src|test|perf|apps|samples|python)/" {} -- "${flags[@]}"
echo "Lint: clean"
