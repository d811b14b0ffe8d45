#!/usr/bin/env bash
# Measures `bioflow flow` on generated clips: its memory over 10,000 frames, and its frame rate at 1920x1080
# against the library's on pairs, and on two threads against one. `jobs` gives the peak memory of
# each job on 500 and on 2000 frames.
#
#   tools/long-run.sh [memory] [rate] [jobs]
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

jobs() {
    local frames job
    need_packages ffmpeg time
    for frames in 500 2000; do
        "$bioflow" generate -o $frames.avi --frames $frames --size 128x96 --speed 0.01 >/dev/null
    done
    ffmpeg -nostdin -v error -f lavfi -i color=s=128x96,drawbox=40:30:40:30:white:fill -frames 1 -pix_fmt monob mask.png
    printf 'x,y\n20,20\n60,50\n' >points.csv
    for job in "flow --format moving,summary -o run" "flow --format registered --reference 0 -o run" \
        "track --points points.csv --region mask.png -o run" "retime --factor 2 -o run.mp4" "stabilise -o run.mp4"; do
        printf '%-56s' "$job"
        for frames in 500 2000; do
            # shellcheck disable=SC2086
            /usr/bin/time -o peak -f %M "$bioflow" $job $frames.avi >/dev/null
            awk '{ printf " %7.1f MB", $1 / 1024 }' peak
            rm -r run*
        done
        echo
    done
}

# Fields a second of `bioflow flow` with these options, with its start.
rate_of() {
    local start=$EPOCHREALTIME
    "$bioflow" flow wide.mp4 -o run --range ":$1" "${@:2}" >/dev/null
    awk "BEGIN { print $1 / ($EPOCHREALTIME - $start) }"
    rm -r run
}

median_of() {
    cut -d' ' -f"$1" rounds | sort -g | sed -n 3p
}

# All take turns. Each figure is the median of five rounds.
rate() {
    local job preset fields formats library two one
    "$bioflow" generate -o short.mp4 --frames 16 --size 1920x1080 >/dev/null
    need_packages ffmpeg
    ffmpeg -nostdin -v error -i short.mp4 -preset veryfast \
        -vf 'split[a][b];[b]reverse[c];[a][c]concat,loop=7:32,setpts=N/25/TB' wide.mp4
    for job in medium:64:flo,video ultrafast:240:video ultrafast:240:xy-jpg; do
        IFS=: read -r preset fields formats <<<"$job"
        for _ in {1..5}; do
            library=$("$bioflow" bench wide.mp4 --size 1920x1080 --methods "$preset" --threads 2 |
                awk '$2 == "cpu" { print 1000 / $3 }')
            two=$(rate_of "$fields" --preset "$preset" --format "$formats" --threads 2)
            one=$(rate_of "$fields" --preset "$preset" --format "$formats" --threads 1)
            awk "BEGIN { print $two / $library, $two, $two / $one }"
        done >rounds
        printf "%s, %s: %.2f of the library's rate (%.1f fields/s), and %.2f times one thread's\n" \
            "$preset" "$formats" "$(median_of 1)" "$(median_of 2)" "$(median_of 3)"
    done
}

export LC_ALL=C
(($#)) || set -- memory rate jobs
for measure in "$@"; do
    if [[ $measure != memory && $measure != rate && $measure != jobs ]]; then
        echo "Unknown measure '$measure'; there are memory, rate and jobs" >&2
        exit 2
    fi
    $measure
done
