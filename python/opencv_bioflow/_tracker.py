"""The object that has the methods of cv2.optflow.BioInspiredTracker."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Floats
from ._model import preset_number


class BioInspiredTracker:
    """Follows points and labelled regions through a video, frame by frame.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> tracker = BioInspiredTracker.create("fast")
    >>> tracker.push(first)
    >>> tracker.addPoints([(40, 50)])
    >>> tracker.push(np.roll(first, 4, axis=1))
    >>> points, visible = tracker.getPoints()
    >>> points.round().tolist(), visible.tolist()
    ([[44.0, 50.0]], [True])
    """

    def __init__(self, preset: int | str = "medium") -> None:
        self._tracker = _core.Tracker(preset_number(preset))

    @classmethod
    def create(cls, preset: int | str = "medium") -> BioInspiredTracker:
        """Takes a `PRESET_` constant or its name, from "ultrafast" to "accurate"."""
        return cls(preset)

    def push(self, frame: ArrayLike) -> None:
        """Carries the points and the regions into this frame."""
        self._tracker.push(_arrays.frames_alike({"frame": frame})[0])

    def addPoints(self, points: ArrayLike) -> None:
        """Adds points (x, y) of the last frame pushed, of shape (N, 2) or, as cv2 gives them, (N, 1, 2)."""
        places = np.asarray(points, np.float32, order="C")
        if places.size == 0:
            return
        if places.shape[-1:] != (2,) or places.ndim > 3:
            raise ValueError(f"points has shape {places.shape}; it must be (N, 2)")
        self._tracker.addPoints(places.reshape(-1, 2))

    def setRegions(self, labels: ArrayLike) -> None:
        """Replaces the regions by those of the last frame pushed: labels from 1 to 255, and 0 elsewhere."""
        given = _arrays.checked_frame("labels", labels)
        if not ((given >= 0) & (given <= 255) & (given % 1 == 0)).all():
            raise ValueError("labels must be whole numbers from 0 to 255")
        self._tracker.setRegions(np.ascontiguousarray(given, np.uint8))

    def getPoints(self) -> tuple[Floats, NDArray[np.bool_]]:
        """The points, of shape (N, 2), and whether each is visible. The place of any other is a guess."""
        points, visible = self._tracker.getPoints() or (np.empty((0, 2), np.float32), np.empty(0, np.uint8))
        return points, visible.ravel() > 0

    def getRegions(self) -> NDArray[np.uint8]:
        """The labels in the last frame pushed."""
        return self._tracker.getRegions()

    def clear(self) -> None:
        """Forgets all frames, points and regions."""
        self._tracker.clear()
