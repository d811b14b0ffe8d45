#!/usr/bin/env bash
# Measures `bioflow flow` on generated clips: its memory over 10,000 frames, and its frame rate at 1920x1080
# against that of the library's own stream.
#
#   tools/long-run.sh [memory] [rate]
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_opencl_device
build_project --target bioflow
bioflow=$build/bin/bioflow
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Runs `bioflow flow` with these options, and prints its resident set as fields 1000, 5000 and 9900 appear.
memory_of() {
    local field
    "$bioflow" flow long.avi -o run --format flo,confidence,video "$@" >/dev/null &
    printf '%-32s' "$*"
    for field in 001000 005000 009900; do
        until [[ -f run/flow_$field.flo ]]; do
            kill -0 $!
            sleep 0.02
        done
        awk '/VmRSS/ { printf " %7.1f MB", $2 / 1024 }' "/proc/$!/status"
    done
    echo
    wait $!
    rm -r run
}

memory() {
    "$bioflow" generate -o long.avi --frames 10000 --size 128x96 --speed 0.01 >/dev/null
    for preset in medium ampd multigrid; do
        memory_of --preset $preset
    done
    memory_of --preset ultrafast --opencl 2>/dev/null
}

# The two take turns, and the command's time includes its start.
rate() {
    local fields=40 start milliseconds
    "$bioflow" generate -o wide.mp4 --frames $((fields + 1)) --size 1920x1080 >/dev/null
    for _ in 1 2 3; do
        milliseconds=$("$bioflow" bench wide.mp4 --size 1920x1080 --methods medium --stream \
            --repeats $((fields - 5)) | awk '$2 == "stream" { print $3 }')
        start=$EPOCHREALTIME
        "$bioflow" flow wide.mp4 -o run --format flo >/dev/null
        awk "BEGIN { command = $fields / ($EPOCHREALTIME - $start); library = 1000 / $milliseconds
            printf \"%.2f of the library's rate: %.2f against %.2f fields/s\\n\", command / library, command, library }"
        rm -r run
    done | sort -n | sed -n '2s/^/Median: /p'
}

export LC_ALL=C
(($#)) || set -- memory rate
for measure in "$@"; do
    if [[ $measure != memory && $measure != rate ]]; then
        echo "Unknown measure '$measure'; there are memory and rate" >&2
        exit 2
    fi
    $measure
done
