"""Collects examples from many clips in several processes, and keeps them in a folder."""

from __future__ import annotations

import functools
import multiprocessing
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

import opencv_bioflow
from chance import Chance, Image
from opencv_bioflow import _core

ULTRAFAST, FAST, MEDIUM, ACCURATE = range(4)
_CLIPS_A_FILE = 50

# The first axis of each array counts examples.
Examples = dict[str, Image]


@dataclass(frozen=True)
class Model:
    """An empty text of weights stands for those that the library was built with."""

    competition: str = ""
    pooling: str = ""

    def observe(
        self, preset: int, frames: list[Image], names: list[str], use_dominant_motion: bool = True
    ) -> tuple[Image, list[list[Image]]]:
        """The flow, and for each name the stacks of maps that src/training/observation.hpp describes."""
        flow, seen = _observer(self, preset, use_dominant_motion).observe(frames, names)
        return flow.view(np.complex64)[..., 0], [[np.stack(maps) for maps in stacks] for stacks in seen]

    def observe_against(
        self, truth: Image, preset: int, frames: list[Image], names: list[str]
    ) -> tuple[Image, list[list[Image]]]:
        """The truth as the stages see it, with any turn of the camera undone, and the stacks."""
        _, (turns, *stacks) = self.observe(preset, frames, ["turn", *names])
        if turns:
            places = np.dstack(list(np.indices(truth.shape, np.float32)[::-1]))
            ends = places + np.dstack([truth.real, truth.imag]).astype(np.float32)
            truth = (cv2.perspectiveTransform(ends, np.linalg.inv(turns[0][0])) - places).view(np.complex64)[
                ..., 0
            ]
        return truth, stacks


@functools.cache
def _observer(model: Model, preset: int, use_dominant_motion: bool) -> _core.Observer:
    return _core.Observer(preset, use_dominant_motion, model.competition, model.pooling)


def joined(parts: list[Examples]) -> Examples:
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: np.concatenate([part.pop(name) for part in parts if name in part]) for name in names}


def _write_file(sample: Callable[[Chance], Examples], seed: int, path: Path) -> None:
    cv2.setNumThreads(1)
    opencv_bioflow.set_num_threads(1)
    first = int(path.stem)
    examples = joined([sample(Chance(seed, clip)) for clip in range(first, first + _CLIPS_A_FILE)])
    with open(path.with_suffix(".part"), "wb") as file:
        np.savez(file, allow_pickle=False, **examples)
    path.with_suffix(".part").replace(path)


def collected(
    folder: Path, sample: Callable[[Chance], Examples], clips: int, seed: int, workers: int
) -> Examples:
    """Only the files that are missing are made."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{first:06d}.npz" for first in range(0, clips, _CLIPS_A_FILE)]
    missing = [path for path in paths if not path.exists()]
    if missing:
        print(f"{folder}: {len(missing) * _CLIPS_A_FILE} clips", flush=True)
        with multiprocessing.get_context("spawn").Pool(workers) as pool:
            pool.map(functools.partial(_write_file, sample, seed), missing, 1)
    return joined([dict(np.load(path)) for path in paths])
