#!/usr/bin/env bash
# Builds and runs a program outside the checkout against bioflow.
#
#   tools/check-install.sh [installed] [deb] [fetch]
#
# installed: through find_package and through pkg-config. deb: against the contents of CPack's .deb.
# fetch: through FetchContent, from this repository's HEAD.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
build_project
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$repo/tools/consumer" "$work"
cd "$work"

consume() {
    local name=$1
    shift
    cmake -S consumer -B "$name" -G Ninja "$@" >/dev/null
    cmake --build "$name"
    "$name/consumer"
}

(($#)) || set -- installed deb fetch
for way in "$@"; do
    case $way in
    installed)
        cmake --install "$build" --prefix "$work/prefix" >/dev/null
        prefix/bin/bioflow generate -o scene --scenes 1 --size 64x48 >/dev/null
        consume installed "-DCMAKE_PREFIX_PATH=$work/prefix"
        pc=$(find "$work/prefix" -name opencv_bioflow.pc -printf %h)
        read -ra flags < <(PKG_CONFIG_PATH=$pc pkg-config --cflags --libs opencv_bioflow)
        g++ consumer/consumer.cpp -o with-pkg-config -Wl,--as-needed "${flags[@]}"
        LD_LIBRARY_PATH=$pc/.. ./with-pkg-config
        ;;
    deb)
        need_packages dpkg-dev file
        cpack --config "$build/CPackConfig.cmake" -B "$work/package" >/dev/null
        dpkg-deb --extract package/*.deb root
        root/usr/bin/bioflow generate -o packaged-scene --scenes 1 --size 64x48 >/dev/null
        consume deb "-DCMAKE_PREFIX_PATH=$work/root/usr"
        ;;
    fetch)
        need_packages git
        consume fetch "-DBIOFLOW_GIT=file://$repo" "-DBIOFLOW_TAG=$(git -C "$repo" rev-parse HEAD)" \
            -DCMAKE_UNITY_BUILD=ON
        ;;
    *)
        echo "Unknown way '$way'; there are installed, deb and fetch" >&2
        exit 2
        ;;
    esac
    echo "$way: ok"
done
