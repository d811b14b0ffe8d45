"""The responses of a model's cells to a stimulus."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Floats
from ._functions import configured_model
from .stimuli import Stimulus


@dataclass(frozen=True)
class Cells:
    """`energy` and `v1` have the shape (orientations, speeds, height, width), and `mt` has directions first.

    A cell with a negative speed prefers the opposite direction. `energy` is the motion energy before any root
    or normalisation, or None for a model without it.
    """

    orientations: Floats
    directions: Floats
    speeds: Floats
    energy: Floats | None
    v1: Floats
    mt: Floats


def probe_cells(
    stimulus: Stimulus | Iterable[ArrayLike], preset: int | str = "ffv1mt", **parameters: Any
) -> Cells:
    """Shows the frames to the cells as they are: on one scale, without a warp, and without adaptation.

    >>> from opencv_bioflow import stimuli
    >>> cells = probe_cells(stimuli.grating(direction=0, speed=0.6))
    >>> cells.mt.shape, int(cells.mt[:, -1, 64, 64].argmax())
    ((12, 7, 128, 128), 0)
    """
    frames = stimulus.frames if isinstance(stimulus, Stimulus) else stimulus
    arrays = _arrays.frames_alike({f"frames[{index}]": frame for index, frame in enumerate(frames)})
    model = configured_model(preset, parameters)
    orientations, directions, speeds, energy, v1, mt = _core.probeCells(model._model, arrays)

    def by_speed(maps: list[Floats]) -> Floats:
        return np.stack(maps).reshape(-1, len(speeds), *maps[0].shape)

    return Cells(
        np.array(orientations, np.float32),
        np.array(directions, np.float32),
        np.array(speeds, np.float32),
        by_speed(energy) if energy else None,
        by_speed(v1),
        by_speed(mt),
    )


@dataclass(frozen=True)
class PatternIndex:
    """The partial correlations with the two predictions, their scores, and the usual classes."""

    pattern_correlation: float
    component_correlation: float
    pattern_z: float
    component_z: float
    is_pattern: bool
    is_component: bool


def pattern_index(grating: ArrayLike, plaid: ArrayLike, half_angle: float = math.pi / 3) -> PatternIndex:
    """Classes a cell by its responses to gratings and plaids, at even steps of direction around the circle.

    This is the method of Movshon et al. (1985). `half_angle` is the plaid's, and a whole number of steps.

    >>> tuning = [9, 5, 1, 0, 0, 0, 0, 0, 0, 0, 1, 5]
    >>> pattern_index(tuning, np.roll(tuning, 2) + np.roll(tuning, -2)).is_component
    True
    """
    curves = [np.asarray(curve, float) for curve in (grating, plaid)]
    if any(curve.ndim != 1 for curve in curves):
        raise ValueError(
            f"the tunings have shapes {curves[0].shape} and {curves[1].shape}; each must have one axis"
        )
    return PatternIndex(*_core.patternIndex(curves[0].tolist(), curves[1].tolist(), half_angle))
