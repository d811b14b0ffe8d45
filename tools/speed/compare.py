"""Runs two builds of the library in turns, and prints ratios of their times.  See compare-speed.sh."""

from __future__ import annotations

import argparse
import ctypes
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, pairwise, repeat
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import cv2
from numpy.typing import NDArray

PRESETS = ("ULTRAFAST", "FAST", "MEDIUM")
CLIP_FRAMES = 40
SECONDS_PER_TURN = 0.04
WARM_UP_CALLS = 4

Frames = Sequence[NDArray[Any]]
TimedCall = Callable[[], float]


def to_and_fro(frames: Frames) -> Iterator[NDArray[Any]]:
    """An endless stream without a cut."""
    return cycle([*frames, *frames[-2:0:-1]])


class Build:
    """One version of the library, behind the interface of timer.cpp."""

    def __init__(self, path: Path) -> None:
        self.library = ctypes.CDLL(str(path))
        self.library.createTimer.restype = ctypes.c_void_p
        self.library.destroyTimer.argtypes = [ctypes.c_void_p]
        self.library.timeCall.restype = ctypes.c_double
        self.library.timeCall.argtypes = [ctypes.c_void_p] * 3 + [ctypes.c_int] * 3


class Timer:
    """Each call computes one flow field, and returns the seconds that it took."""

    def __init__(self, build: Build, preset: int, frames: Frames, streams: bool) -> None:
        self.library = build.library
        self.handle = self.library.createTimer(preset)
        self.earlier = None if streams else frames[0].ctypes.data
        self.frames = to_and_fro(frames) if streams else repeat(frames[1])

    def __call__(self) -> float:
        frame = next(self.frames)
        channels = frame.size // (frame.shape[0] * frame.shape[1])
        return float(
            self.library.timeCall(self.handle, self.earlier, frame.ctypes.data, *frame.shape[:2], channels)
        )

    def __del__(self) -> None:
        self.library.destroyTimer(self.handle)


def timed(work: Callable[[], object]) -> TimedCall:
    def call() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return call


def ratio(call: TimedCall, yardstick: TimedCall, turns: int) -> float:
    """The median over the turns. In each, a side runs several times in a row, as in a program."""
    slowest = max(median(side() for _ in range(WARM_UP_CALLS)) for side in (call, yardstick))
    # A multiple of four calls covers each step of a stream of three frames equally often.
    calls = 4 * max(1, round(SECONDS_PER_TURN / slowest / 4))

    def turn(side: TimedCall) -> float:
        side()
        return median(sum(side() for _ in range(4)) for _ in range(calls // 4))

    return median(turn(call) / turn(yardstick) for _ in range(turns))


def read(paths: Sequence[Path], size: tuple[int, int] | None = None) -> Frames:
    frames = []
    for path in paths:
        frame = cv2.imread(str(path), cv2.IMREAD_COLOR)
        if frame is None:
            raise SystemExit(f"Cannot read {path}. See doc/benchmarks.md for the data.")
        frames.append(cv2.resize(frame, size, interpolation=cv2.INTER_CUBIC) if size else frame)
    return frames


def read_clip(path: Path) -> Frames:
    capture = cv2.VideoCapture(str(path))
    return [capture.read()[1] for _ in range(CLIP_FRAMES)]


def clips_in(data: Path) -> list[Path]:
    return sorted(data.glob("clips/*.mp4"))


def cases(data: Path) -> Iterator[tuple[str, list[Frames], bool]]:
    """Each case has a name, the clips whose geometric mean counts, and whether they are streamed."""
    yield "Real clips, stream", [read_clip(path) for path in clips_in(data)], True
    kitti = min(data.glob("kitti/training/image_*/*_10.png"))
    yield "KITTI, pair", [read([kitti, kitti.with_name(kitti.name.replace("_10", "_11"))])], False
    cameras = [read(sorted(folder.glob("?.png")), (1280, 720)) for folder in sorted(data.glob("cameras/*/"))]
    yield "Fixed cameras 1280x720, stream", cameras, True
    urban = [data / f"middlebury/other-data/Urban2/frame{index:02}.png" for index in (10, 11, 12)]
    yield "Urban2 1920x1080, stream", [read(urban, (1920, 1080))], True
    yield "Urban2 320x240, pair", [read(urban, (320, 240))], False


def dis(preset: int, frames: Frames, streams: bool) -> TimedCall:
    """DIS takes grey frames only. Their conversion is not timed."""
    method = cv2.DISOpticalFlow.create(preset)
    grey = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames]
    pairs = pairwise(to_and_fro(grey)) if streams else repeat((grey[0], grey[1]))
    return timed(lambda: method.calc(*next(pairs), None))


def compare_libraries(current: Build, earlier: Build, data: Path, turns: int, wanted: str) -> None:
    print(f"{'Time over that of':32}{'the earlier build':>30}{'the DIS preset':>30}")
    print(" " * 32 + "".join(f"{name:>10}" for name in PRESETS * 2))
    for name, clips, streams in cases(data):
        if wanted not in name:
            continue
        ratios = [
            geometric_mean(
                ratio(
                    Timer(current, preset, clip, streams),
                    dis(preset, clip, streams) if against_dis else Timer(earlier, preset, clip, streams),
                    turns,
                )
                for clip in clips
            )
            for against_dis in (False, True)
            for preset in range(len(PRESETS))
        ]
        print(f"{name:32}" + "".join(f"{value:10.2f}" for value in ratios), flush=True)


def compare_commands(current: Path, earlier: Path, videos: Sequence[Path], turns: int) -> None:
    def seconds(build: Path, video: Path) -> float:
        with tempfile.TemporaryDirectory() as folder:
            words = [str((build / "bin/bioflow").resolve()), "flow", str(video.resolve())]
            return timed(lambda: subprocess.run(words, cwd=folder, check=True, capture_output=True))()

    value = geometric_mean(
        median(seconds(current, video) / seconds(earlier, video) for _ in range(turns)) for video in videos
    )
    print(f"bioflow flow takes {value:.2f} of the earlier build's time.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("current", type=Path, help="a build folder with timer.so")
    parser.add_argument("earlier", type=Path, help="another")
    parser.add_argument("data", type=Path, help="the folder of the public data sets")
    parser.add_argument("--turns", type=int, default=9)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", default="", help="run only the cases whose name holds this text")
    parser.add_argument(
        "--video", type=Path, help="time the two commands on this video, and not on the clips"
    )
    arguments = parser.parse_args()
    cv2.setNumThreads(arguments.threads)
    current, earlier = (Build(folder / "timer.so") for folder in (arguments.current, arguments.earlier))
    compare_libraries(current, earlier, arguments.data, arguments.turns, arguments.only)
    if arguments.only in "bioflow flow":
        videos = [arguments.video] if arguments.video else clips_in(arguments.data)
        compare_commands(arguments.current, arguments.earlier, videos, arguments.turns)


if __name__ == "__main__":
    main()
