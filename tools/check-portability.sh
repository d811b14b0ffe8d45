#!/usr/bin/env bash
# Checks the sources of the library and the command against the headers of the other platforms, without building
# them. It takes two minutes, where tools/check-platforms.sh takes more than an hour.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages g++ libopencv-dev g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix
work=$build/portability
mkdir -p "$work"
version=-DBIOFLOW_VERSION=\"\"

# Unpacks the headers that the Debian release $1 has into $work/$1/include.
need_headers() {
    [[ ! -d $work/$1/include ]] || return 0
    apt_sources deb "$1" | grep -v security | private_apt "$work/$1/apt" update
    (cd "$work/$1" && private_apt "$PWD/apt" download libopencv-{core,imgproc,video,imgcodecs,videoio,highgui}-dev \
        lib{avcodec,avformat,avutil,swscale,tiff,jpeg62-turbo,gtest}-dev)
    for package in "$work/$1"/*.deb; do
        dpkg-deb --extract "$package" "$work/$1/unpacked"
    done
    cp -r "$work/$1"/unpacked/usr/include/{x86_64-linux-gnu/*,}
    mv "$work/$1/unpacked/usr/include" "$work/$1"
}
need_headers bullseye
need_headers trixie
need_conda_environment "$work/conda" --no-deps 'libopencv>=5' 'ffmpeg>=8' libtiff libjpeg-turbo

cd "$repo"
git ls-files 'src/*.cpp' | sed "s|.*|#include \"$repo/&\"|" >"$work/library.cpp"
git ls-files 'apps/bioflow/*.cpp' ':!apps/bioflow/'{test,fuzz,system} | sed "s|.*|#include \"$repo/&\"|" >"$work/command.cpp"

[[ -s $work/library.cpp && -s $work/command.cpp ]] || exit 1

# Checks both, and any further files, with the compiler $2 and the headers in $work/$1.
check() {
    local compile=("$2" -std=c++17 -fsyntax-only -Wall -Wextra -Werror -Iinclude "$version" -isystem "$work/$1/include"
        -isystem "$(echo "$work/$1"/include/opencv[45])")
    "${compile[@]}" "$work/library.cpp" &
    "${compile[@]}" "$work/command.cpp" "${@:3}"
    wait $!
    echo "$2 accepts the sources with the headers of $1"
}
check bullseye g++ apps/bioflow/system/posix.cpp apps/common/*.cpp
check conda g++
check trixie aarch64-linux-gnu-g++
check trixie x86_64-w64-mingw32-g++-posix apps/bioflow/system/{windows,old_mingw}.cpp apps/common/resources.cpp

# OpenCV 4 compiles a module, its tests and its samples as C++11.
git ls-files 'test/*.cpp' | sed "s|.*|#include \"$repo/&\"|" >"$work/tests.cpp"
printf '%s\0' "$work"/{tests,library}.cpp samples/*.cpp |
    xargs -0 -P "$(nproc)" -n 1 g++ -std=c++11 -pedantic-errors -fsyntax-only -DBIOFLOW_STANDALONE_TESTS -Iinclude \
        -isystem "$work/bullseye/include" -isystem "$work/bullseye/include/opencv4"
echo "The module is C++11"

# ts declares functions like mean() and add() once more, so a test that compiles on GoogleTest may not compile there.
# The kernels' plain forms include neither.
need_ts_headers
grep -v '/reference\w*\.cpp' "$work/tests.cpp" >"$work/ts-tests.cpp"
g++ -std=c++11 -fsyntax-only -Iinclude "${ts_flags[@]}" -isystem /usr/include/opencv4 "$work/ts-tests.cpp"
echo "The tests compile on OpenCV's ts"

# The other checks and the scripts' builds join the files, which hides a missing #include.
alone=(g++ -std=c++17 "$version" -I{include,apps/bioflow,"$work"/trixie/include{,/opencv4}})
check_alone() { xargs -0 -P "$(nproc)" -n 8 "${alone[@]}" -fsyntax-only "$@"; }
# Each file of the library starts with precomp.hpp, so that is compiled once.
if git grep -L '^#include ".*precomp.hpp"' 'src/*.cpp'; then
    echo "These files lack precomp.hpp" >&2
    exit 1
fi
echo "#include \"$repo/src/precomp.hpp\"" >"$work/precomp.hpp"
"${alone[@]}" "$work/precomp.hpp"
git ls-files -z 'src/*.cpp' | check_alone -include "$work/precomp.hpp"
git ls-files -z 'apps/*.cpp' ':!apps/bioflow/'{test,system/{windows,old_mingw}.cpp} | check_alone
echo "Each file compiles by itself"
