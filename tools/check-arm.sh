#!/usr/bin/env bash
# Cross-compiles the library for aarch64 with NEON, and runs its kernel tests under qemu-user.
#
#   tools/check-arm.sh [GOOGLETEST FILTER]
#
# The arm64 packages are unpacked into a folder of their own, so the system's apt settings stay as they are.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages g++-aarch64-linux-gnu qemu-user libopencv-dev
work=$(realpath -m "${BIOFLOW_WORK:-$build/arm}")
libraries=$work/root/usr/lib/aarch64-linux-gnu

if [[ ! -d $work/root ]]; then
    mkdir -p "$work"/{lists,archives}/partial
    touch "$work/status"
    options=(-o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::lists=$work/lists"
        -o "Dir::State::status=$work/status" -o "Dir::Cache=$work" -o Debug::NoLocking=1)
    apt-get "${options[@]}" update -qq
    apt-get "${options[@]}" install -qq -y --download-only --no-install-recommends \
        'libopencv-video4*' libgtest-dev
    for package in "$work"/archives/*.deb; do
        dpkg-deb --extract "$package" "$work/root.part"
    done
    mv "$work/root.part" "$work/root"
fi
search=$libraries:$libraries/blas:$libraries/lapack:$work/root/lib/aarch64-linux-gnu

# OpenCV's headers are the same on every architecture.
cd "$work"
cmake "-DROOT=$repo" "-DOUTPUT=$work/embedded.cpp" -P "$repo/cmake/Embed.cmake"
find "$repo/src" "$work/embedded.cpp" -name '*.cpp' -printf '#include "%p"\n' >library.cpp
printf '#include "%s"\n' "$repo"/test/{reference/*,kernel_*,test_{main,kernels,papers}}.cpp >tests.cpp
printf '#if !CV_NEON\n#error NEON is off\n#endif\n' >>library.cpp
flags=(-std=c++17 -Wno-psabi -ffp-contract=off -DBIOFLOW_STANDALONE_TESTS "-I$repo/include" -I/usr/include/opencv4
    -idirafter "$work/root/usr/include")
aarch64-linux-gnu-g++ "${flags[@]}" -O2 -c library.cpp &
aarch64-linux-gnu-g++ "${flags[@]}" -O1 -c tests.cpp
wait $!
aarch64-linux-gnu-g++ library.o tests.o "$libraries"/libgtest.a "$libraries"/libopencv_{video,imgproc,core}.so.4?? \
    -pthread "-Wl,-rpath-link,$search" -o tests
qemu-aarch64 -L "$work/root" -E "LD_LIBRARY_PATH=$search" ./tests "--gtest_filter=${1:--OCL*}" --gtest_brief=1
