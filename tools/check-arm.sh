#!/usr/bin/env bash
# Cross-compiles the library and the command for ARM64 with NEON, and runs the quick tests under qemu-user.
#
#   tools/check-arm.sh [GOOGLETEST FILTER]
#
# The system's arm64 packages are unpacked into a folder of their own, so its apt settings stay as they are.
source "$(dirname "$0")/platforms/common.sh"
need_packages g++-aarch64-linux-gnu qemu-user cmake ninja-build pkg-config ffmpeg xvfb xauth
work=$(realpath -m "${BIOFLOW_WORK:-$work}")
root=$work/root libraries=$work/root/usr/lib/aarch64-linux-gnu

if [[ ! -d $root ]]; then
    arm64=(-o APT::Architecture=arm64 -o APT::Architectures=arm64)
    apt_sources deb | private_apt "$work/apt" update "${arm64[@]}"
    private_apt "$work/apt" install "${arm64[@]}" -y --download-only --no-install-recommends \
        libopencv-dev libgtest-dev "${command_packages[@]}"
    mkdir -p "$root.part/usr/lib"
    ln -sfn usr/lib "$root.part/lib"
    for package in "$work"/apt/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root.part"
    done
    mv "$root.part" "$root"
fi

search=$libraries:$libraries/blas:$libraries/lapack:$libraries/pulseaudio:$root/usr/lib
CXX=aarch64-linux-gnu-g++ LDFLAGS=-Wl,-rpath-link,$search PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$libraries/pkgconfig \
    cmake -S "$repo" -B "$work/build" -G Ninja -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    "-DCMAKE_SYSROOT=$root" -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER -DCMAKE_UNITY_BUILD=ON \
    -DBIOFLOW_BUILD_TESTS=ON -DBIOFLOW_WERROR=ON >/dev/null
cmake --build "$work/build" --parallel "$(nproc)"

emulator=(qemu-aarch64 -cpu cortex-a72 -L "$root" -E "LD_LIBRARY_PATH=$search")
export BIOFLOW_COMMAND=$work/bioflow
printf '#!/bin/sh\nexec %s "$@"\n' "${emulator[*]@Q} ${work@Q}/build/bin/bioflow" >"$BIOFLOW_COMMAND"
chmod +x "$BIOFLOW_COMMAND"
filter=${1:+--gtest_filter=$1}
run_tests "${emulator[@]}" "$work/build/bin/opencv_test_bioflow" "${filter:-$(quick_tests)}"
# These need ldd, a sample or Qt's plugins to run natively. The last compares MPEG-2 with the host's ffmpeg,
# whose inverse transform rounds differently.
native_only=('*.starts_without_*' '*.the_doubler_*' '*opens_a_window*' 'Video/*/20')
[[ -n $filter ]] || run_tests "${emulator[@]}" "$work/build/bin/bioflow_command_test" "$(quick_tests "${native_only[@]}")"
