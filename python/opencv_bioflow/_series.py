"""Which frames of a series each field is between."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator

from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Floats
from ._model import BioInspiredFlow


def consecutive_fields(model: BioInspiredFlow, frames: Iterable[ArrayLike], rgb: bool) -> Iterator[Floats]:
    for index, frame in enumerate(frames):
        if (field := model._push(f"frame {index}", frame, rgb, None)) is not None:
            yield field
    while (field := model.flush()[1]) is not None:
        yield field


def _kept(index: int, frame: ArrayLike) -> ArrayLike:
    """A copy, since the reader may reuse its buffer."""
    return _arrays.checked_frame(f"frame {index}", frame).copy()


def fields_of_pairs(model: BioInspiredFlow, frames: Iterable[ArrayLike], rgb: bool) -> Iterator[Floats]:
    """A last frame without a partner is left out."""
    numbered = enumerate(frames)
    for index, frame in numbered:
        first = _kept(index, frame)
        for _, second in itertools.islice(numbered, 1):
            pair = _arrays.frames_alike({f"frame {index}": first, f"frame {index + 1}": second})
            yield model._model.calc(pair[0], pair[1], rgb, None)


def fields_from_reference(
    model: BioInspiredFlow, frames: Iterable[ArrayLike], rgb: bool, reference: int
) -> Iterator[Floats]:
    """The flow is followed outwards from the reference, so the frames before it are held."""
    numbered = enumerate(frames)
    held = [_kept(index, frame) for index, frame in itertools.islice(numbered, reference + 1)]
    if len(held) <= reference:
        raise ValueError(f"reference is {reference}, but there are only {len(held)} frames")
    fixed = held[reference]

    def followed(index: int, frame: ArrayLike, previous: Floats | None) -> Floats:
        pair = _arrays.frames_alike({"the reference frame": fixed, f"frame {index}": frame})
        start = None if previous is None else previous.copy()
        return model._model.calcFromReference(pair[0], pair[1], rgb, start)

    def starts_down(top: int, bottom: int, start: Floats | None) -> Iterator[tuple[int, Floats | None]]:
        """The flow that each frame from top down to bottom starts from."""
        for index in range(top, bottom - 1, -1):
            yield index, start
            start = followed(index, held[index], start) if index > bottom else None

    # The earlier fields are found backwards and yielded forwards. Only each block's first is kept meanwhile.
    block = math.isqrt(reference) + 1
    kept = [
        pair for pair in starts_down(reference, reference % block, None) if (reference - pair[0]) % block == 0
    ]
    while kept:
        top, start = kept.pop()
        for index, own_start in reversed(list(starts_down(top, max(top - block + 1, 0), start))):
            # Computed again, so that the model's other outputs belong to the field that is yielded.
            yield followed(index, held[index], own_start)
    held.clear()
    previous = None
    for index, frame in numbered:
        previous = followed(index, frame, previous)
        yield previous.copy()
