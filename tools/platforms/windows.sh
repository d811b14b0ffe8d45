#!/usr/bin/env bash
# Builds the library and the command with MinGW-w64, and tests them under Wine.
source "$(dirname "$0")/common.sh"
# Without its preloader, Wine now and then finds its fixed addresses taken, and exits before the program starts.
need_packages g++-mingw-w64-x86-64-posix wine wine64 wine64-preloader googletest libgtest-dev ffmpeg
triplet=x86_64-w64-mingw32 prefix=$work/libraries/prefix
compilers=("CC=$triplet-gcc-posix" "CXX=$triplet-g++-posix")
env "${compilers[@]}" "$repo/tools/platforms/bundled-libraries.sh" "$work/libraries" $triplet

cross_build() {
    env "${compilers[@]}" "PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig" cmake -G Ninja -B "$work/$1" -S "${@:2}" \
        -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON \
        "-DCMAKE_FIND_ROOT_PATH=$prefix" "-DCMAKE_INSTALL_PREFIX=$prefix" >/dev/null
    cmake --build "$work/$1" --parallel "$(nproc)"
}
cross_build gtest /usr/src/googletest -DBUILD_GMOCK=OFF
cmake --install "$work/gtest" >/dev/null
cross_build build "$repo" -DBIOFLOW_BUILD_TESTS=ON -DBIOFLOW_WERROR=ON

programs=$work/build/bin
cp "$prefix"/bin/*.dll "$programs"
for runtime in libstdc++-6 libgcc_s_seh-1 libwinpthread-1; do
    cp "$($triplet-g++-posix -print-file-name=$runtime.dll)" "$programs"
done

# Without a display, as on a server. The server of Wine stays, so that each program starts quickly.
unset DISPLAY
export WINEPREFIX=$work/wine WINEDEBUG=-all,err+virtual WINEDLLOVERRIDES=opencl= LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"
wineserver --persistent=60 || true
wineboot >/dev/null 2>&1
export BIOFLOW_COMMAND=$work/bioflow
printf '#!/bin/sh\nexec wine "%s" "$@"\n' "$programs/bioflow.exe" >"$BIOFLOW_COMMAND"
chmod +x "$BIOFLOW_COMMAND"

cd "$work"
cp "$video" "vidéo 動画.avi"
"$BIOFLOW_COMMAND" flow "vidéo 動画.avi" -o "поток 🙂" --overwrite
compare_flow "поток 🙂"
run_tests wine "$programs/opencv_test_bioflow.exe" "$(quick_tests)"
# These four need a terminal, a limit on file size, a FIFO and a display of Linux.
run_tests "$build/bin/bioflow_command_test" "$(quick_tests '*.a_terminal_*' '*.a_failed_write_*' '*.a_fifo_*' '*opens_a_window*')"
