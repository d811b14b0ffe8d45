#!/usr/bin/env bash
# Runs libFuzzer on the file parsers, side by side.
#
#   tools/fuzz.sh [SECONDS [PARSER...]]      parsers: flo stacks tags pictures names parameters weights competition manifest
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
source "$repo/tools/packages.sh"
need_packages clang libclang-rt-dev
build_project --target bioflow
bioflow=$build/bin/bioflow
work=$build/fuzz
cmake -S "$repo" -B "$work" -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DBIOFLOW_FUZZ=ON \
    -DCMAKE_BUILD_TYPE=Debug -DCMAKE_UNITY_BUILD=ON >/dev/null
cmake --build "$work" --target bioflow_fuzz

cd "$work"
mkdir -p flo stacks tags pictures names parameters weights competition manifest
"$bioflow" generate -o seed.avi --size 16x16 --frames 2 --overwrite
printf 'ImageJ=1.54f\nimages=12\nchannels=2\nslices=2\nframes=3\norder=czt\n' >stacks/imagej
echo '{"shape": [3, 2, 8, 8], "axes": "TCYX"}' >stacks/shaped
echo '<OME UUID="a"><Pixels DimensionOrder="XYZCT" SizeC="2" SizeZ="1" SizeT="3"><TiffData IFD="0" FirstC="1"' \
    'FirstZ="0" FirstT="0" PlaneCount="2"><UUID FileName="b">a</UUID></TiffData><TiffData/></Pixels></OME>' >stacks/ome
printf 'SI.hChannels.channelSave = [1;2]\nSI.hFastZ.enable = true\nSI.hStackManager.numSlices = 3\n' >stacks/scanimage
printf 'II*\0\10\0\0\0\2\0\16\1\2\0\20\0\0\0\46\0\0\0\154\206\1\0\4\0\0\0\1\0\0\0\0\0\0\0{"shape":[3,8,8]}' >tags/seed.tif
printf '\211PNG\r\n\32\n\0\0\0\10acTL\0\0\0\2\0\0\1\145' >pictures/seed.png
printf '%s\n' t{0.5,1}_c{1,2}_z{1,2}.tif IMG_{9999,0001,0002}.jpg 'a (1).png' >names/seed
printf 'PIEH\1\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0' >flo/seed.flo
for preset in medium ampd multigrid; do
    "$bioflow" flow seed.avi -o run --overwrite --preset $preset --save-params parameters/$preset.yml
done
cp run/bioflow-run.txt manifest
echo '{"preset": "ampd", "speeds": [0.5, 1]}' >parameters/seed.json
echo '<?xml version="1.0"?><opencv_storage><warps>2</warps></opencv_storage>' >parameters/seed.xml
cp "$repo/data/learned.yml" weights
cp "$repo/data/competition.yml" competition
"$bioflow" train --decoder neural --scenes 1 --epochs 1 --set numScales=1,numOrientations=4,temporalSupport=2 \
    -o weights/neural.yml --overwrite

seconds=${1:-600}
parsers=("${@:2}")
((${#parsers[@]})) || parsers=(flo stacks tags pictures names parameters weights competition manifest)
jobs=()
for parser in "${parsers[@]}"; do
    BIOFLOW_FUZZ_PARSER=$parser bin/bioflow_fuzz "$parser" -close_fd_mask=2 "-max_total_time=$seconds" -timeout=30 \
        "-dict=$repo/apps/bioflow/fuzz/words.dict" \
        "-artifact_prefix=$parser-" >"$parser.log" 2>&1 &
    jobs+=($!)
done
status=0
for i in "${!jobs[@]}"; do
    wait "${jobs[i]}" || status=1
    echo "${parsers[i]}: $(tail -n 1 "${parsers[i]}.log")"
done
exit $status
