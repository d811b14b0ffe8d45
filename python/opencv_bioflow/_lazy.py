"""The fields of a stack of frames, as a Dask array. Dask is imported only when it is used."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Pixels
from ._functions import configured_model
from ._model import BioInspiredFlow
from ._outputs import Output, chosen_outputs
from ._series import consecutive_fields, fields_of_pairs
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
    outputs: tuple[Output, ...]
    mask: Pixels | None
    missing: float | None
    pairs: bool

    def record(self, height: int, width: int) -> np.dtype[Any]:
        """Everything that belongs to one field."""
        shapes = [(3, 3) if o.name == "camera" else (height, width, *o.channels) for o in self.outputs]
        others = [(o.name, o.dtype, shape) for o, shape in zip(self.outputs, shapes)]
        return np.dtype([("flow", np.float32, (height, width, 2)), *others], align=True)


def _fields_of(frames: Pixels, task: _Task, block: dict[str, Any]) -> Pixels:
    """The frames include those of the neighbours that the fields depend on."""
    model = BioInspiredFlow()
    model.__setstate__(task.state)
    result = np.empty(block["chunk-shape"], task.record(*frames.shape[1:3]))
    skipped = min(task.before, block["array-location"][0][0])
    masked = (_arrays.within(task.mask, task.missing, "frames", frame) for frame in frames)
    fields = (fields_of_pairs if task.pairs else consecutive_fields)(model, masked, task.rgb)
    for index, field in zip(range(len(result)), itertools.islice(fields, skipped, None)):
        result["flow"][index] = field
        for output in task.outputs:
            result[output.name][index] = output.read(model)
    return result


def _fields_of_window(frames: Pixels, task: _Task, masked: bool, block_info: dict[int | None, Any]) -> Pixels:
    return _fields_of(np.ma.asarray(frames) if masked else frames, task, block_info[None])


def _fields_of_stored(frames: StoredFrames, task: _Task, block_info: dict[int | None, Any]) -> Pixels:
    first, end = block_info[None]["array-location"][0]
    span = (2 * first, 2 * end) if task.pairs else (max(first - task.before, 0), end + task.after)
    return _fields_of(frames.read(*span), task, block_info[None])


def _chunk_length(stack: Any, task: _Task, given: int, most_bytes: int) -> int:
    """As given, unless that is wasteful or the fields would be too large."""
    frame_bytes = math.prod(stack.shape[1:]) * stack.dtype.itemsize * (2 if task.pairs else 1)
    field_bytes = max(frame_bytes, task.record(*stack.shape[1:3]).itemsize)
    return int(max(min(max(given, _SHORTEST_GOOD_CHUNK), most_bytes // field_bytes), _SHORTEST_CHUNK))


def _chunked_records(stack: Any, task: _Task, fields: int) -> Array:
    """All chunks but the last have one length, as Zarr needs."""
    import dask.array
    from dask.array.overlap import overlap
    from dask.utils import parse_bytes

    record = task.record(*stack.shape[1:3])
    most_bytes = parse_bytes(dask.config.get("array.chunk-size"))
    compute = partial(dask.array.map_blocks, task=task, meta=np.empty(0, record), dtype=record)
    if is_stored(stack):
        stored_length = (getattr(stack, "chunks", None) or (1,))[0]
        length = _chunk_length(stack, task, stored_length, min(most_bytes, _STORED_CHUNK_BYTES))
    else:
        length = _chunk_length(stack, task, max(stack.chunks[0]), most_bytes)
    lengths = tuple(min(length, fields - first) for first in range(0, fields, length))
    if is_stored(stack):
        result: Array = compute(_fields_of_stored, frames=StoredFrames(stack), chunks=(lengths,))
        return result

    if task.pairs:
        windows = stack[: 2 * fields].rechunk((tuple(2 * part for part in lengths), *stack.shape[1:]))
    else:
        # A short rest could not lend its neighbour enough frames, and so joins it for the computation.
        whole = max(len(stack) - _SHORTEST_CHUNK, 0) // length
        lengths = (length,) * whole + (fields - whole * length,)
        windows = stack.rechunk(((*lengths[:-1], lengths[-1] + 1), *stack.shape[1:]))
        if whole:
            windows = overlap(windows, {0: (task.before, task.after)}, "none")
    result = compute(
        _fields_of_window,
        windows,
        masked=isinstance(stack._meta, np.ma.MaskedArray),
        drop_axis=tuple(range(1, stack.ndim)),
        chunks=(lengths,),
    )
    result = result.rechunk({0: length})
    return result


@overload
def lazy_stream(
    frames: Any,
    preset: int | str = ...,
    *,
    confidence: Literal[False] = ...,
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> Array: ...
@overload
def lazy_stream(
    frames: Any,
    preset: int | str = ...,
    *,
    confidence: Literal[True],
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> tuple[Array, Array]: ...
@overload
def lazy_stream(
    frames: Any,
    preset: int | str = ...,
    *,
    confidence: bool = ...,
    backward: bool = ...,
    occlusion: bool = ...,
    uncertainty: bool = ...,
    camera: bool = ...,
    **options: Any,
) -> Any: ...
def lazy_stream(
    frames: Any,
    preset: int | str = "medium",
    *,
    confidence: bool = False,
    backward: bool = False,
    occlusion: bool = False,
    uncertainty: bool = False,
    camera: bool = False,
    mask: ArrayLike | None = None,
    missing: float | None = None,
    pairs: bool = False,
    rgb: bool = False,
    **parameters: Any,
) -> Any:
    """The fields that `stream` gives, as a Dask array of shape (time - 1, height, width, 2).

    `frames` has the shape (time, height, width) or (time, height, width, channels). It is a Dask array, or
    what `dask.array.asarray` takes. Of a `numpy.memmap`, an HDF5 data set or a Zarr array, each chunk reads
    only the frames that it needs. Chunks do not change the result. A chunk of the result has whole fields,
    and keeps to Dask's `array.chunk-size` if four of them do. The other arguments are those of `stream`,
    without `reference`. It needs `opencv-bioflow[dask]`.

    >>> import dask.array
    >>> frames = dask.array.zeros((10_000, 1080, 1920), dtype="uint8", chunks=(1, 540, 960))
    >>> lazy_stream(frames, "fast").shape
    (9999, 1080, 1920, 2)
    """
    try:
        import dask.array
    except ImportError as error:
        raise ImportError("lazy_stream needs Dask: pip install 'opencv-bioflow[dask]'") from error

    if "reference" in parameters:
        raise ValueError("fields from a reference follow from each other, and so need stream()")
    model = configured_model(preset, parameters)
    outputs = chosen_outputs(model, confidence, backward, occlusion, uncertainty, camera)
    stack = frames if is_stored(frames) else dask.array.asanyarray(frames)
    _arrays.check_real("frames", stack.dtype)
    if math.isnan(sum(stack.shape)):
        raise ValueError(f"frames has shape {stack.shape}; call its compute_chunk_sizes() first")
    if not _arrays.is_frame_shape(stack.shape[1:]):
        raise ValueError(
            f"frames has shape {stack.shape}; it must be (time, height, width) or "
            "(time, height, width, channels), with 1, 3 or 4 channels"
        )
    _arrays.check_size("each frame", *stack.shape[1:3])
    _arrays.within(mask, missing, "a frame", np.zeros(stack.shape[1:3], np.uint8))
    before, after = (0, 0) if pairs else (model.getFramesBefore(), model.getFramesAfter())
    inside = None if mask is None else np.asarray(mask) != 0
    task = _Task(model.__getstate__(), bool(rgb), before, after, outputs, inside, missing, bool(pairs))
    record = task.record(*stack.shape[1:3])
    names = ["flow", *(output.name for output in outputs)]
    fields = stack.shape[0] // 2 if pairs else stack.shape[0] - 1
    if fields < 1:
        results = [dask.array.zeros((0, *record[name].shape), dtype=record[name].base) for name in names]
    else:
        records = _chunked_records(stack, task, fields)
        results = [records[name] for name in names]
    return tuple(results) if outputs else results[0]
