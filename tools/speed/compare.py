"""Runs two builds of the library in turns, and prints ratios of their times.  See compare-speed.sh."""

from __future__ import annotations

import argparse
import ctypes
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import cv2
from numpy.typing import NDArray

PRESETS = ("ULTRAFAST", "FAST", "MEDIUM")
MEDIUM = PRESETS.index("MEDIUM")
SECONDS_PER_TURN = 0.04
WARM_UP_CALLS = 4

Frames = Sequence[NDArray[Any]]
TimedCall = Callable[[], float]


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
        # A stream runs to and fro, so that it has no cut.
        self.frames = cycle([*frames, *frames[-2:0:-1]] if streams else [frames[1]])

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


def read(paths: Sequence[Path], size: tuple[int, int] | None = None, colour: bool = False) -> Frames:
    frames = []
    for path in paths:
        frame = cv2.imread(str(path), cv2.IMREAD_COLOR if colour else cv2.IMREAD_GRAYSCALE)
        if frame is None:
            raise SystemExit(f"Cannot read {path}. See doc/benchmarks.md for the data.")
        frames.append(cv2.resize(frame, size, interpolation=cv2.INTER_CUBIC) if size else frame)
    return frames


def urban(data: Path) -> list[Path]:
    return [data / f"middlebury/other-data/Urban2/frame{index:02}.png" for index in (10, 11, 12)]


def cases(data: Path) -> Iterator[tuple[str, list[Frames], bool]]:
    """Each case has a name, the clips whose geometric mean counts, and whether they are streamed."""
    kitti = min(data.glob("kitti/training/image_*/*_10.png"))
    clips = {
        "Urban2 640x480": read(urban(data)),
        "Urban2 1920x1080": read(urban(data), (1920, 1080)),
        "KITTI": read([kitti, kitti.with_name(kitti.name.replace("_10", "_11"))]),
    }
    for name, frames in clips.items():
        yield f"{name}, pair", [frames], False
        yield f"{name}, stream", [frames], True
    cameras = [read(sorted(folder.glob("?.png")), (1280, 720)) for folder in sorted(data.glob("cameras/*/"))]
    yield "Fixed cameras 1280x720, stream", cameras, True
    yield "Urban2 320x240, pair", [read(urban(data), (320, 240))], False


def dis(preset: int, frames: Frames) -> TimedCall:
    method = cv2.DISOpticalFlow.create(preset)
    return timed(lambda: method.calc(frames[0], frames[1], None))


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
                    dis(preset, clip) if against_dis else Timer(earlier, preset, clip, streams),
                    turns,
                )
                for clip in clips
            )
            for against_dis in (False, True)
            for preset in range(len(PRESETS))
        ]
        print(f"{name:32}" + "".join(f"{value:10.2f}" for value in ratios), flush=True)
    colour, grey = (Timer(current, MEDIUM, read(urban(data), colour=flag), False) for flag in (True, False))
    print(f"MEDIUM on colour frames takes {ratio(colour, grey, turns):.2f} of its time on grey ones.")


def compare_commands(current: Path, earlier: Path, video: Path, turns: int) -> None:
    def seconds(command: Path) -> float:
        with tempfile.TemporaryDirectory() as folder:
            words = [str(command.resolve()), "flow", str(video.resolve())]
            return timed(lambda: subprocess.run(words, cwd=folder, check=True, capture_output=True))()

    value = median(seconds(current) / seconds(earlier) for _ in range(turns))
    print(f"bioflow flow {video.name} takes {value:.2f} of the earlier build's time.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("current", type=Path, help="a build folder with timer.so")
    parser.add_argument("earlier", type=Path, help="another")
    parser.add_argument("data", type=Path, help="the folder of the public data sets")
    parser.add_argument("--turns", type=int, default=9)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", default="", help="run only the cases whose name holds this text")
    parser.add_argument("--video", type=Path, help="also time the two commands on this video")
    arguments = parser.parse_args()
    cv2.setNumThreads(arguments.threads)
    current, earlier = (Build(folder / "timer.so") for folder in (arguments.current, arguments.earlier))
    compare_libraries(current, earlier, arguments.data, arguments.turns, arguments.only)
    if arguments.video:
        commands = (folder / "bin/bioflow" for folder in (arguments.current, arguments.earlier))
        compare_commands(next(commands), next(commands), arguments.video, arguments.turns)


if __name__ == "__main__":
    main()
