"""Which frames of a series each field is between."""

from __future__ import annotations

import itertools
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

    starts: list[Floats | None] = [None]
    for index in range(reference, 0, -1):
        starts.append(followed(index, held[index], starts[-1]))
    # Computed again in their order, so that the model's other outputs belong to the field that is yielded.
    previous = None
    for index, frame in itertools.chain(enumerate(held), numbered):
        start = starts.pop() if starts else None if index == reference + 1 else previous
        previous = followed(index, frame, start)
        yield previous.copy()
