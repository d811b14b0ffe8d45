"""Measures the installed package: a call against one in C++, and the batch on two workers against one.

python tools/python-rate.py [call] [batch]

It needs the bioflow command on the PATH, and cv2.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import cv2

import opencv_bioflow

ROUNDS, CALLS, CLIPS = 61, 101, 100


def bioflow(*words: object) -> str:
    return subprocess.check_output(["bioflow", *map(str, words)], text=True)


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def call(folder: Path) -> None:
    """FAST at 640x480. Each round gives a ratio of medians, since the machine's speed drifts."""
    bioflow("generate", "-o", folder, "--scenes", 1, "--size", "640x480")
    paths = [folder / f"other-data/scene0001/frame1{index}.png" for index in (0, 1)]
    first, second = (cv2.imread(str(path), cv2.IMREAD_GRAYSCALE) for path in paths)
    assert first is not None and second is not None
    method = opencv_bioflow.createOptFlow_BioInspired("fast")
    calls: dict[str, Callable[[], object]] = {
        "calc(first, second, None)": lambda: method.calc(first, second, None),
        "flow(first, second)": lambda: opencv_bioflow.flow(first, second, "fast"),
    }
    for threads in 1, 2:
        opencv_bioflow.set_num_threads(threads)
        ratios: dict[str, list[float]] = {name: [] for name in calls}
        for _ in range(ROUNDS):
            table = bioflow("bench", *paths, "--methods=fast", f"--repeats={CALLS}", f"--threads={threads}")
            in_cpp = float(table.splitlines()[1].split()[2]) / 1000
            for name, work in calls.items():
                ratios[name].append(median(seconds_of(work) for _ in range(CALLS)) / in_cpp)
        for name, values in ratios.items():
            print(f"{name} with --threads {threads}: {median(values):.3f} of the time in C++")


def batch(folder: Path) -> None:
    """Clips like those of UCF101, with the defaults but for the format. The times include all start-up."""
    bioflow("generate", "-o", folder / "clip.mp4", "--frames", 100, "--size", "320x240", "--speed", 0.3)
    for index in range(CLIPS):
        (folder / f"videos/class{index % 10}").mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "clip.mp4", folder / f"videos/class{index % 10}/clip{index}.mp4")

    def seconds_with(workers: int) -> float:
        shutil.rmtree(folder / "out", ignore_errors=True)
        words = f"-m opencv_bioflow.batch videos -o out --format xy-jpg --workers {workers}".split()
        return seconds_of(
            lambda: subprocess.run([sys.executable, *words], cwd=folder, check=True, capture_output=True)
        )

    rounds = [(seconds_with(1), seconds_with(2)) for _ in range(3)]
    one, two = sorted(rounds, key=lambda times: times[0] / times[1])[1]
    print(f"{CLIPS} clips: {one:.1f} s on one worker and {two:.1f} s on two, {one / two:.2f} times as fast")


if __name__ == "__main__":
    measures = {"call": call, "batch": batch}
    if not set(sys.argv[1:]) <= set(measures):
        sys.exit(__doc__)
    for measure in sys.argv[1:] or measures:
        with tempfile.TemporaryDirectory() as scratch:
            measures[measure](Path(scratch))
