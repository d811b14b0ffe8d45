#!/usr/bin/env bash
# Builds the wheel of the package opencv-bioflow, for manylinux_2_28 and every CPython from 3.9. It holds the
# bioflow command, a static OpenCV and a small FFmpeg, and needs only NumPy.
#
#   tools/build-bioflow-wheel.sh [OUTPUT_FOLDER]
#
# It needs micromamba, for conda-forge's interpreters and its compiler for glibc 2.28.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
output=$(realpath -m "${1:-$repo/dist}")
work=$build/platforms/wheel
prefix=$work/libraries/prefix
need_packages cmake ninja-build python3-venv
mkdir -p "$work"

need_conda_environment "$work/compiler" gxx_linux-64=12 sysroot_linux-64=2.28
export CC=$work/compiler/bin/x86_64-conda-linux-gnu-gcc CXX=$work/compiler/bin/x86_64-conda-linux-gnu-g++
"$repo/tools/platforms/bundled-libraries.sh" "$work/libraries"

[[ -d $work/venv ]] || /usr/bin/python3 -m venv "$work/venv"
"$work/venv/bin/pip" install -q auditwheel patchelf wheel
install -Dt "$prefix/licences/libstdc++" "$work"/compiler/share/licenses/libstdc++/RUNTIME.LIBRARY.EXCEPTION
cp "$prefix"/share/licenses/opencv*/* "$prefix/licences/opencv"
# The systems that this serves have an older libstdc++ than the compiler's.
export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig CXXFLAGS="-ffunction-sections -fdata-sections"
export LDFLAGS="-static-libstdc++ -s -Wl,--gc-sections -Wl,--exclude-libs,ALL -Wl,-rpath-link,$prefix/lib:$work/compiler/lib"

# The stable ABI serves 3.12 and later. Each older version gets a module of its own in the same wheel, which
# its import finds first.
rm -rf "$work/raw" "$work/merged"
for version in 3.9 3.10 3.11 3.12; do
    need_conda_environment "$work/python-$version" "python=$version" pip
    CMAKE_PREFIX_PATH=$prefix CMAKE_ARGS=-DBIOFLOW_BUNDLED_LICENCES=$prefix/licences \
        "$work/python-$version/bin/pip" wheel -q --no-deps -C "build-dir=$work/build" -w "$work/raw" "$repo"
done
export PATH=$work/venv/bin:$PATH
wheel unpack -d "$work/merged" "$work"/raw/*-abi3-*.whl
for older in "$work"/raw/*-cp3*-cp3*.whl; do
    wheel unpack -d "${older%.whl}" "$older"
    cp "${older%.whl}"/*/opencv_bioflow/_core.*.so "$work"/merged/*/opencv_bioflow
done
# auditwheel would move the command too, but its script misses the place on Debian 11 and with --user.
package=$(echo "$work"/merged/*/opencv_bioflow) script=$(echo "$work"/merged/*/*.data/scripts/bioflow)
install -D "$script" "$package/bin/bioflow"
echo '#!python' | cat - "$repo/python/launcher.py" >"$script"
for binary in "$package"/{*.so,bin/bioflow}; do
    patchelf --remove-rpath "$binary"
done
sed -i 's/^Tag: cp312-/Tag: cp39-/' "$work"/merged/*/*.dist-info/WHEEL
wheel pack -d "$work/merged" "$work"/merged/*/
LD_LIBRARY_PATH=$prefix/lib auditwheel repair -z 9 --plat manylinux_2_28_x86_64 --only-plat -w "$output" "$work"/merged/*.whl
