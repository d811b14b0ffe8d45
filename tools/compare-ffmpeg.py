#!/usr/bin/env python3
"""Compares `bioflow retime` with ffmpeg's minterpolate, and `bioflow stabilise` with its vid.stab filters.

    tools/compare-ffmpeg.py BIOFLOW VIDEO...

Both get the even frames, and PSNR is that of the odd frames that they make. Jitter is the mean change of the
picture's velocity from frame to frame, in pixels, by Lucas-Kanade tracks. Both stabilisers cut off a tenth.
It needs cv2.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Frame = NDArray[Any]
FFMPEG = ("ffmpeg", "-v", "error", "-nostdin")


def seconds_of(folder: Path, *command: object) -> float:
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def frames_of(video: Path) -> list[Frame]:
    capture, frames = cv2.VideoCapture(str(video)), []
    while (frame := capture.read()[1]) is not None:
        frames.append(frame)
    return frames


def compare_retiming(bioflow: Path, frames: list[Frame], folder: Path) -> list[float]:
    for name in ("even", "theirs"):
        (folder / name).mkdir()
    for index, frame in enumerate(frames[::2]):
        cv2.imwrite(str(folder / f"even/{index}.png"), frame)
    made = "frame_%06d.png"
    ours = seconds_of(folder, bioflow, "retime", "even", "--factor", 2, "-o", "ours")
    filters = "-i even/%d.png -vf minterpolate=fps=50 -start_number 0".split()
    theirs = seconds_of(folder, *FFMPEG, *filters, f"theirs/{made}")
    # minterpolate leaves out the last frames.
    odd = range(1, len(list((folder / "theirs").iterdir())), 2)

    def psnr(name: str) -> float:
        return float(np.mean([cv2.PSNR(cv2.imread(str(folder / name / (made % k))), frames[k]) for k in odd]))

    return [psnr("ours"), psnr("theirs"), ours / theirs]


def jitter_of(frames: list[Frame]) -> float:
    greys, changes = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames], []
    for before, grey, after in zip(greys, greys[1:], greys[2:]):
        corners = cv2.goodFeaturesToTrack(grey, 400, 0.003, 15)
        back, ahead = (
            cv2.calcOpticalFlowPyrLK(grey, other, corners, None, maxLevel=5)[0] for other in (before, after)
        )
        changes.append(np.linalg.norm(np.median(back + ahead - 2 * corners, axis=0)))
    return float(np.mean(changes))


def compare_stabilising(bioflow: Path, video: Path, folder: Path) -> list[float]:
    seconds_of(folder, bioflow, "stabilise", video, "-o", "ours.mkv")
    seconds_of(folder, *FFMPEG, "-i", video, "-vf", "vidstabdetect", "-f", "null", "-")
    filters = "-vf vidstabtransform=optzoom=0:zoom=10 -crf 17 -preset veryfast".split()
    seconds_of(folder, *FFMPEG, "-i", video, *filters, "theirs.mkv")
    return [jitter_of(frames_of(path)) for path in (video, folder / "ours.mkv", folder / "theirs.mkv")]


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    bioflow, *videos = (Path(word).resolve() for word in sys.argv[1:])
    columns = ("our PSNR", "their PSNR", "time ratio", "jitter", "ours", "theirs")
    print(f"{'':20}", *(f"{column:>10}" for column in columns))
    rows = []
    for video in videos:
        with tempfile.TemporaryDirectory() as name:
            retiming = compare_retiming(bioflow, frames_of(video), Path(name))
            rows.append(retiming + compare_stabilising(bioflow, video, Path(name)))
        print(f"{video.stem:20}", *(f"{value:10.2f}" for value in rows[-1]), flush=True)
    print(f"{'mean':20}", *(f"{value:10.2f}" for value in np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()
