"""The random numbers of the scenes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]
Option = TypeVar("Option")


class Chance:
    def __init__(self, *seed: int) -> None:
        self.generator = np.random.default_rng(seed)

    def happens(self, probability: float) -> bool:
        return self.generator.random() < probability

    def even(self, low: float, high: float) -> float:
        return float(self.generator.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        """Each octave of the range is as likely as any other."""
        return low * math.pow(high / low, self.generator.random())

    def count(self, least: int, most: int) -> int:
        return int(self.generator.integers(least, most + 1))

    def pick(self, options: Sequence[Option]) -> Option:
        return options[self.count(0, len(options) - 1)]

    def vector(self, length: float = 1) -> complex:
        angle = self.even(0, 2 * math.pi)
        return length * complex(math.cos(angle), math.sin(angle))

    def white(self, shape: tuple[int, ...]) -> Image:
        return self.generator.standard_normal(shape, np.float32)

    def smooth(self, shape: tuple[int, ...], sigma: float) -> Image:
        """Noise of about unit variance that is blurred by sigma."""
        step = max(sigma / 2, 1)
        small = self.white((int(shape[0] / step) + 9, int(shape[1] / step) + 9))
        small = cv2.GaussianBlur(small, (0, 0), sigma / step)[4:-4, 4:-4] * (3.5 * sigma / step)
        return cv2.resize(small, shape[::-1], interpolation=cv2.INTER_CUBIC)
