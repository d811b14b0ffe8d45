"""The jobs on a video, each in one call.

Each takes an array whose first axis is time, or any iterable of frames, and yields its results one by one.
"""

from __future__ import annotations

import math
import operator
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Floats, Pixels
from ._model import BioInspiredFlow, preset_number
from ._series import consecutive_fields, fields_from_reference
from ._tracker import BioInspiredTracker


class Tracked(NamedTuple):
    """What `track` finds in one frame."""

    points: Floats
    visible: NDArray[np.bool_]
    regions: NDArray[np.uint8]


def _swapped(frame: Pixels, rgb: bool) -> Pixels:
    """Between RGB and BGR."""
    is_colour = frame.shape[2:] in ((3,), (4,))
    return frame[..., [2, 1, 0, 3][: frame.shape[2]]] if rgb and is_colour else frame


def _copies(frames: Iterable[ArrayLike], rgb: bool) -> Iterator[Pixels]:
    """In BGR. A reader may reuse its buffer."""
    for index, frame in enumerate(frames):
        yield _swapped(_arrays.checked_frame(f"frame {index}", frame), rgb).reshape(np.shape(frame)).copy()


def _readable(frame: Pixels) -> Pixels:
    return _arrays.frames_alike({"frame": frame})[0]


def _like(original: Pixels, result: Pixels, rgb: bool) -> Pixels:
    return _swapped(_arrays.restored(result, original.shape, original.dtype), rgb)


def moving(
    frames: Iterable[ArrayLike], preset: int | str = "medium", *, rgb: bool = False
) -> Iterator[NDArray[np.uint8]]:
    """Yields a mask for each frame but the last, which is 255 on what moves through the scene.

    >>> world = np.random.default_rng(1).random((96, 140))
    >>> [int(mask.max()) for mask in moving(world[:, 2 * time :][:, :128] for time in range(3))]
    [0, 0]
    """
    model = BioInspiredFlow(preset)
    return (model.getMovingMask() for _ in consecutive_fields(model, frames, bool(rgb)))


def track(
    frames: Iterable[ArrayLike],
    points: ArrayLike | None = None,
    regions: ArrayLike | None = None,
    preset: int | str = "medium",
    *,
    rgb: bool = False,
) -> Iterator[Tracked]:
    """Follows points (x, y) and an image of labels from the first frame. Yields a result for every frame.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> frames = (np.roll(first, 4 * time, axis=1) for time in range(3))
    >>> [round(float(found.points[0, 0])) for found in track(frames, [(40, 50)])]
    [40, 44, 48]
    """
    if points is None and regions is None:
        raise TypeError("give points, regions or both")
    tracker = BioInspiredTracker(preset)

    def results() -> Iterator[Tracked]:
        for index, frame in enumerate(_copies(frames, rgb)):
            tracker.push(frame)
            if index == 0 and points is not None:
                tracker.addPoints(points)
            if index == 0 and regions is not None:
                tracker.setRegions(regions)
            yield Tracked(*tracker.getPoints(), tracker.getRegions())

    return results()


def retime(
    frames: Iterable[ArrayLike], factor: float, preset: int | str = "medium", *, rgb: bool = False
) -> Iterator[Pixels]:
    """Yields `factor` frames for each step of the input. Frame `factor * N` is the input's frame N.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> len(list(retime([first, np.roll(first, 4, axis=1)], 4)))
    5
    """
    if not 0.001 <= factor <= 1000:
        raise ValueError(f"factor is {factor}; it must be from 0.001 to 1000")
    model, rounding, most_at_once = BioInspiredFlow(preset), 1e-3, 16

    def results() -> Iterator[Pixels]:
        made, last = 0, np.empty(0)
        for index, frame in enumerate(_copies(frames, rgb)):
            while places := range(made, math.ceil(index * factor - rounding))[:most_at_once]:
                times = [place / factor - (index - 1) for place in places]
                yield from (_swapped(between, rgb) for between in model.interpolate(last, frame, times))
                made += len(places)
            last = frame
            if made < index * factor + rounding:
                made += 1
                yield _swapped(frame.copy(), rgb)

    return results()


def stabilise(
    frames: Iterable[ArrayLike],
    preset: int | str = "medium",
    *,
    crop: float = 0.1,
    lookahead: int = 30,
    rgb: bool = False,
) -> Iterator[Pixels]:
    """Yields each frame without the camera's shake, at the same size.

    Args:
        crop: The share of the width and of the height that is cut off, from 0.01 to 0.5.
        lookahead: The number of frames that are held back, from 2 to 120. More give a calmer picture.
    """
    stabiliser = _core.Stabiliser(preset_number(preset), float(crop), operator.index(lookahead))

    def results() -> Iterator[Pixels]:
        last = np.empty(0)
        for last in _copies(frames, rgb):
            if (steady := stabiliser.push(_readable(last))) is not None:
                yield _like(last, steady, rgb)
        while (steady := stabiliser.flush()) is not None:
            yield _like(last, steady, rgb)

    return results()


def register(
    frames: Iterable[ArrayLike], reference: int = 0, preset: int | str = "medium", *, rgb: bool = False
) -> Iterator[Pixels]:
    """Yields each frame warped onto the frame `reference`. The frames before that are held in memory.

    What is missing or lies outside a frame is NaN in floats, and else 0.
    """
    if operator.index(reference) < 0:
        raise ValueError(f"reference is {reference}; it must be 0 or more")
    waiting: deque[Pixels] = deque()

    def noted() -> Iterator[Pixels]:
        for frame in _copies(frames, rgb):
            waiting.append(frame)
            yield frame

    def warped(field: Floats) -> Pixels:
        frame = waiting.popleft()
        return _like(frame, _core.warpByFlow(_readable(frame), field), rgb)

    return map(warped, fields_from_reference(BioInspiredFlow(preset), noted(), False, reference))
