"""The fields of a stack of frames, as a Dask array. Dask is imported only when it is used."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from . import _arrays
from ._arrays import Floats, Pixels
from ._functions import configured_model, fields_of
from ._model import BioInspiredFlow
from ._stored_frames import StoredFrames, is_stored

if TYPE_CHECKING:
    from dask.array.core import Array

# A chunk computes up to two fields in vain, and reads up to four frames of its neighbours.
_SHORTEST_CHUNK = 4
_SHORTEST_GOOD_CHUNK = 16
# One field of stored frames costs its whole chunk, so these chunks are smaller than Dask's usual ones.
_STORED_CHUNK_BYTES = 32 << 20


@dataclass(frozen=True)
class _Task:
    """What all chunks share."""

    state: dict[str, Any]
    rgb: bool
    before: int
    after: int


def _fields_of(frames: Pixels, task: _Task, block: dict[str, Any]) -> Floats:
    """The frames include those of the neighbours that the fields depend on. A third channel is confidence."""
    model = BioInspiredFlow()
    model.__setstate__(task.state)
    result = np.empty(block["chunk-shape"], np.float32)
    skipped = min(task.before, block["array-location"][0][0])
    fields = fields_of(model, frames, task.rgb)
    for target, field in zip(result, itertools.islice(fields, skipped, skipped + len(result)), strict=True):
        target[..., :2] = field
        if target.shape[-1] == 3:
            target[..., 2] = model.getConfidence()
    return result


def _fields_of_window(frames: Pixels, task: _Task, masked: bool, block_info: dict[int | None, Any]) -> Floats:
    return _fields_of(np.ma.asarray(frames) if masked else frames, task, block_info[None])


def _fields_of_stored(frames: StoredFrames, task: _Task, block_info: dict[int | None, Any]) -> Floats:
    first, end = block_info[None]["array-location"][0]
    return _fields_of(frames.read(max(first - task.before, 0), end + task.after), task, block_info[None])


def _chunk_length(stack: Any, depth: int, given: int, most_bytes: int) -> int:
    """As given, unless that is wasteful or the fields would be too large."""
    frame_bytes = max(
        math.prod(stack.shape[1:]) * stack.dtype.itemsize, 4 * math.prod(stack.shape[1:3]) * depth
    )
    return int(max(min(max(given, _SHORTEST_GOOD_CHUNK), most_bytes // frame_bytes), _SHORTEST_CHUNK))


def _chunked_fields(stack: Any, task: _Task, depth: int) -> Array:
    """All chunks but the last have one length, as Zarr needs."""
    import dask.array
    from dask.array.overlap import overlap
    from dask.utils import parse_bytes

    count, height, width = stack.shape[:3]
    most_bytes = parse_bytes(dask.config.get("array.chunk-size"))
    compute = partial(
        dask.array.map_blocks, task=task, meta=np.empty((0, 0, 0, 0), np.float32), dtype=np.float32
    )
    if is_stored(stack):
        stored_length = (getattr(stack, "chunks", None) or (1,))[0]
        length = _chunk_length(stack, depth, stored_length, min(most_bytes, _STORED_CHUNK_BYTES))
        lengths = tuple(min(length, count - 1 - first) for first in range(0, count - 1, length))
        result: Array = compute(
            _fields_of_stored, frames=StoredFrames(stack), chunks=(lengths, (height,), (width,), (depth,))
        )
        return result

    length = _chunk_length(stack, depth, max(stack.chunks[0]), most_bytes)
    # A short rest could not lend its neighbour enough frames, and so joins it for the computation.
    whole = max(count - _SHORTEST_CHUNK, 0) // length
    lengths = (length,) * whole + (count - whole * length,)
    windows = stack.rechunk((lengths, *stack.shape[1:]))
    if whole:
        windows = overlap(windows, {0: (task.before, task.after)}, "none")
    result = compute(
        _fields_of_window,
        windows if stack.ndim == 4 else windows[..., None],
        masked=isinstance(stack._meta, np.ma.MaskedArray),
        chunks=((*lengths[:-1], lengths[-1] - 1), height, width, depth),
    )
    result = result.rechunk({0: length})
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

    `frames` has the shape (time, height, width) or (time, height, width, channels). It is a Dask array, or
    what `dask.array.asarray` takes. Of a `numpy.memmap`, an HDF5 data set or a Zarr array, each chunk reads
    only the frames that it needs. Chunks do not change the result. A chunk of the result has whole fields,
    and keeps to Dask's `array.chunk-size` if four of them do. The other arguments are those of `flow`.
    It needs `opencv-bioflow[dask]`.

    >>> import dask.array
    >>> frames = dask.array.zeros((10_000, 1080, 1920), dtype="uint8", chunks=(1, 540, 960))
    >>> lazy_stream(frames, "fast").shape
    (9999, 1080, 1920, 2)
    """
    try:
        import dask.array
    except ImportError as error:
        raise ImportError("lazy_stream needs Dask: pip install 'opencv-bioflow[dask]'") from error

    model = configured_model(preset, parameters)
    stack = frames if is_stored(frames) else dask.array.asanyarray(frames)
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
        task = _Task(model.__getstate__(), bool(rgb), model.getFramesBefore(), model.getFramesAfter())
        result = _chunked_fields(stack, task, depth)
    return (result[..., :2], result[..., 2]) if confidence else result
