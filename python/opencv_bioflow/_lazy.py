"""The fields of a Dask array of frames. Dask is imported only when it is used."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from . import _arrays
from ._arrays import Floats, Pixels
from ._functions import configured_model, fields_of
from ._model import BioInspiredFlow

if TYPE_CHECKING:
    from dask.array.core import Array

# A chunk computes up to two fields in vain, and reads up to four frames of its neighbours.
_SHORTEST_CHUNK = 4
_SHORTEST_GOOD_CHUNK = 16


def _time_chunks(count: int, given: int, fitting: int) -> tuple[int, ...]:
    """Of nearly one length: as given, unless that is wasteful or their fields would be too large."""
    length = min(max(given, _SHORTEST_GOOD_CHUNK), fitting)
    chunks = max(min(math.ceil(count / max(length, 1)), count // _SHORTEST_CHUNK), 1)
    return tuple(count // chunks + (index < count % chunks) for index in range(chunks))


def _fields_of_chunk(
    frames: Pixels,
    state: dict[str, Any],
    rgb: bool,
    masked: bool,
    block_info: dict[int | None, Any],
) -> Floats:
    """The frames include those of the neighbours that the fields depend on. A third channel is confidence."""
    model = BioInspiredFlow()
    model.__setstate__(state)
    result = np.empty(block_info[None]["chunk-shape"], np.float32)
    skipped = model.getFramesBefore() if block_info[None]["chunk-location"][0] > 0 else 0
    fields = fields_of(model, np.ma.asarray(frames) if masked else frames, rgb)
    for target, field in zip(result, itertools.islice(fields, skipped, skipped + len(result)), strict=True):
        target[..., :2] = field
        if target.shape[-1] == 3:
            target[..., 2] = model.getConfidence()
    return result


@overload
def lazy_stream(
    frames: Any,
    preset: int | str = ...,
    *,
    confidence: Literal[False] = ...,
    rgb: bool = ...,
    **parameters: Any,
) -> Array: ...
@overload
def lazy_stream(
    frames: Any, preset: int | str = ..., *, confidence: Literal[True], rgb: bool = ..., **parameters: Any
) -> tuple[Array, Array]: ...
def lazy_stream(
    frames: Any,
    preset: int | str = "medium",
    *,
    confidence: bool = False,
    rgb: bool = False,
    **parameters: Any,
) -> Array | tuple[Array, Array]:
    """The fields that `stream` gives, as a Dask array of shape (time - 1, height, width, 2).

    `frames` is a Dask array, or what `dask.array.asarray` takes, of shape (time, height, width) or
    (time, height, width, channels). Its chunks do not change the result. A chunk of the result has whole
    fields, and keeps to Dask's `array.chunk-size` if four of them do. The other arguments are those of
    `flow`. It needs `opencv-bioflow[dask]`.

    >>> import dask.array
    >>> frames = dask.array.zeros((10_000, 1080, 1920), dtype="uint8", chunks=(1, 540, 960))
    >>> lazy_stream(frames, "fast").shape
    (9999, 1080, 1920, 2)
    """
    try:
        import dask.array
        from dask.array.overlap import overlap
        from dask.utils import parse_bytes
    except ImportError as error:
        raise ImportError("lazy_stream needs Dask: pip install 'opencv-bioflow[dask]'") from error

    model = configured_model(preset, parameters)
    stack = dask.array.asanyarray(frames)
    _arrays.check_real("frames", stack.dtype)
    if math.isnan(sum(stack.shape)):
        raise ValueError(f"frames has shape {stack.shape}; call its compute_chunk_sizes() first")
    if not _arrays.is_frame_shape(stack.shape[1:]):
        raise ValueError(
            f"frames has shape {stack.shape}; it must be (time, height, width) or "
            "(time, height, width, channels), with 1, 3 or 4 channels"
        )
    count, height, width = stack.shape[:3]
    depth = 3 if confidence else 2
    if count < 2:
        result = dask.array.zeros((0, height, width, depth), dtype=np.float32)
    else:
        frame_bytes = max(stack.nbytes // count, 4 * height * width * depth)
        fitting = parse_bytes(dask.config.get("array.chunk-size")) // frame_bytes
        chunks = _time_chunks(count, max(stack.chunks[0]), fitting)
        windows = stack.rechunk((chunks, *stack.shape[1:]))
        if len(chunks) > 1:
            windows = overlap(windows, {0: (model.getFramesBefore(), model.getFramesAfter())}, "none")
        result = dask.array.map_blocks(
            _fields_of_chunk,
            windows if stack.ndim == 4 else windows[..., None],
            state=model.__getstate__(),
            rgb=bool(rgb),
            masked=isinstance(stack._meta, np.ma.MaskedArray),
            chunks=((*chunks[:-1], chunks[-1] - 1), height, width, depth),
            meta=np.empty((0, 0, 0, 0), np.float32),
            dtype=np.float32,
        )
    return (result[..., :2], result[..., 2]) if confidence else result
