"""The stimuli of the vision laboratory, with their true flow.

Angles are in radians, from the x axis towards y, which points down. Speeds are in pixels per frame, and
velocities are (u, v). A shape is (height, width), and a contrast is from 0 to 1.

>>> stimulus = grating(direction=0, speed=0.5, contrast=0.25, shape=(32, 48))
>>> stimulus.frames.shape, float(stimulus.frames.max()), stimulus.truth[0, 0].tolist()
((5, 32, 48), 160.0, [0.5, 0.0])
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from . import _core
from ._arrays import Floats

__all__ = ["Stimulus", "centre_surround", "dashed_bar", "grating", "plaid", "random_dots"]

_SHAPE = (128, 128)


@dataclass(frozen=True)
class Stimulus:
    """Frames of shape (frames, height, width), and the true flow from `frames[reference]` to the next."""

    frames: Floats
    reference: int
    truth: Floats


def _stimulus(frames: list[Floats], reference: int, truth: Floats) -> Stimulus:
    return Stimulus(np.stack(frames), reference, truth)


def grating(
    direction: float,
    speed: float,
    frequency: float = 0.25,
    *,
    contrast: float = 0.5,
    shape: tuple[int, int] = _SHAPE,
    frames: int = 5,
) -> Stimulus:
    """A sinusoid of so many cycles per pixel, with a mean of 128 and this Michelson contrast."""
    return plaid(direction, speed, frequency, 0, contrast=contrast, shape=shape, frames=frames)


def plaid(
    direction: float,
    speed: float,
    frequency: float = 0.25,
    half_angle: float = math.pi / 3,
    *,
    contrast: float = 1,
    shape: tuple[int, int] = _SHAPE,
    frames: int = 5,
) -> Stimulus:
    """Two gratings, each with half of the contrast, whose normals lie `half_angle` to each side.

    The direction and the speed are the pattern's. Each grating moves at `speed * cos(half_angle)`.
    """
    return _stimulus(*_core.plaid(*shape, frames, direction, speed, frequency, half_angle, contrast))


def random_dots(
    velocity: tuple[float, float],
    *,
    contrast: float = 0.5,
    seed: int = 1,
    shape: tuple[int, int] = _SHAPE,
    frames: int = 5,
) -> Stimulus:
    """Light and dark dots that move together. The contrast is Weber's, of one dot on a ground of 128."""
    return _stimulus(*_core.randomDots(*shape, frames, *velocity, seed, contrast))


def centre_surround(
    centre: tuple[float, float],
    surround: tuple[float, float],
    radius: float,
    *,
    contrast: float = 0.5,
    seed: int = 1,
    shape: tuple[int, int] = _SHAPE,
    frames: int = 5,
) -> Stimulus:
    """Such dots with one velocity in a central disc, and with another around it."""
    return _stimulus(*_core.centreSurround(*shape, frames, radius, *centre, *surround, seed, contrast))


def dashed_bar(
    velocity: tuple[float, float], *, contrast: float = 1, shape: tuple[int, int] = _SHAPE, frames: int = 5
) -> Stimulus:
    """A light diagonal bar of growing dashes, with this Michelson contrast. The truth is NaN off it."""
    return _stimulus(*_core.dashedBar(*shape, frames, *velocity, contrast))
