#!/usr/bin/env bash
# Builds and tests on the platforms that doc/building.md lists, and compares their flow with this system's.
#
#   sudo tools/check-platforms.sh [PLATFORM...]
#
# It needs Debian 12 on x86-64, micromamba and about 30 GB. Each platform keeps its work and its log in
# build/platforms.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
declare -A scripts=([debian-11]="debian.sh bullseye" [debian-13]="debian.sh trixie" [conda]=conda.sh
    [opencv-5-tree]=opencv-5-tree.sh [arm64]=arm64.sh [windows]=windows.sh [wheel]=wheel.sh)
(($#)) || set -- "${!scripts[@]}"
for platform in "$@"; do
    [[ -v scripts[$platform] ]] || {
        echo "Unknown platform '$platform'; there are ${!scripts[*]}" >&2
        exit 2
    }
done

need_packages libgtest-dev opencv-doc
cmake_options+=(-DBIOFLOW_BUILD_TESTS=ON)
build_project >/dev/null
"$build/bin/bioflow" flow /usr/share/doc/opencv-doc/examples/data/vtest.avi --format flo --overwrite \
    -o "$build/platforms/reference" >/dev/null

status=0
for platform in "$@"; do
    log=$build/platforms/$platform.log started=$SECONDS verdict=passed
    read -ra script <<<"${scripts[$platform]}"
    "$repo/tools/platforms/${script[0]}" "${script[@]:1}" >"$log" 2>&1 || verdict="FAILED (see $log)" status=1
    echo "$platform: $verdict in $((SECONDS - started)) s"
    grep -hE 'flow fields are the same|PASSED|[0-9] passed' "$log" | sed 's/^/    /' || true
done
exit $status
