"""From any array to one that the library reads in place."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Pixels = NDArray[Any]
Floats = NDArray[np.float32]

FLOAT = np.dtype(np.float32)
_LONGEST_SIDE, _MOST_PIXELS = 16384, 64_000_000
_UNSIGNED: dict[int, np.dtype[Any]] = {1: np.dtype(np.uint8), 2: np.dtype(np.uint16)}


def check_real(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "buif":
        raise TypeError(f"{name} has dtype {dtype}; it must hold real numbers")


def is_frame_shape(shape: tuple[int, ...]) -> bool:
    return 0 not in shape and (len(shape) == 2 or len(shape) == 3 and shape[2] in (1, 3, 4))


def check_size(name: str, height: int, width: int) -> None:
    """The library would refuse it too, but only after it had been copied."""
    if max(height, width) > _LONGEST_SIDE or height * width > _MOST_PIXELS:
        raise ValueError(
            f"{name} is {width}x{height}; the limits are {_LONGEST_SIDE} pixels a side and 64 megapixels"
        )


def checked_frame(name: str, frame: ArrayLike) -> Pixels:
    """A view of the frame, with its mask if it has one."""
    if frame is None:
        raise TypeError(f"{name} is None; it must be an array. Was its file read?")
    # An array in a file would be read whole.
    if is_frame_shape(shape := tuple(getattr(frame, "shape", ()))):
        check_size(name, *shape[:2])
    array = frame if isinstance(frame, np.ma.MaskedArray) else np.asarray(frame)
    check_real(name, array.dtype)
    if not is_frame_shape(array.shape):
        channels_first = array.ndim == 3 and array.shape[0] in (1, 3, 4) and array.size > 0
        raise ValueError(
            f"{name} has shape {array.shape}; it must be (height, width) or (height, width, channels), "
            "with 1, 3 or 4 channels and at least one pixel"
            + (". If its channels come first, use numpy.moveaxis(frame, 0, -1)" if channels_first else "")
        )
    check_size(name, *array.shape[:2])
    return array[..., 0] if array.shape[2:] == (1,) else array


def library_dtype(array: Pixels) -> np.dtype[Any]:
    """The library converts all else to floats, and only those can mark a pixel as missing."""
    if array.dtype.kind in "bu" and not isinstance(array, np.ma.MaskedArray):
        return _UNSIGNED.get(array.itemsize, FLOAT)
    return FLOAT


def _has_dense_rows(array: Pixels) -> bool:
    row = array[0]
    return bool(
        array.flags.aligned and row.flags.c_contiguous and (len(array) == 1 or array.strides[0] >= row.nbytes)
    )


def readable(array: Pixels, dtype: np.dtype[Any]) -> Pixels:
    """The array itself if it has this dtype and dense rows, and else a copy. Masked values become NaN."""
    if isinstance(array, np.ma.MaskedArray):
        pixels = readable(np.asarray(array.data), dtype)
        missing = np.ma.getmask(array)
        return (
            np.ascontiguousarray(np.where(missing, FLOAT.type(np.nan), pixels)) if missing.any() else pixels
        )
    if array.dtype == dtype and _has_dense_rows(array):
        return array
    if array.dtype.kind == "b":
        # A step of one level would count as noise.
        array = array * np.uint8(255)
    # What overflows is infinite, and so missing.
    with np.errstate(over="ignore", invalid="ignore"):
        return np.array(array, dtype, order="C")


def restored(result: Pixels, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Pixels:
    """A frame that the library made, in the form that its input had before `readable`."""
    if dtype.kind == "b":
        result = result > 127
    elif dtype.kind in "iu" and result.dtype.kind == "f":
        limits = np.iinfo(dtype)
        result = (
            np.rint(np.nan_to_num(result)).astype(float).clip(limits.min, np.nextafter(limits.max + 1.0, 0))
        )
    return result.astype(dtype, copy=False).reshape(shape)


def _checked_mask(mask: ArrayLike, name: str, frame: Pixels) -> Pixels:
    inside = np.asarray(mask)
    check_real("mask", inside.dtype)
    if inside.shape != frame.shape[:2]:
        raise ValueError(
            f"mask has shape {inside.shape} but {name} has {frame.shape}; it must be (height, width)"
        )
    if not inside.any():
        raise ValueError("mask is 0 everywhere; it must be true at the pixels to use")
    return inside


def within(mask: ArrayLike | None, missing: float | None, name: str, frame: ArrayLike) -> ArrayLike:
    """The frame, with its pixels missing where the mask is 0, or where all colours have the missing value."""
    if mask is None and missing is None:
        return frame
    array = checked_frame(name, frame)
    if missing is not None and not isinstance(missing, numbers.Real):
        raise TypeError(f"missing is {missing!r}; it must be a number")
    value = np.nan if missing is None else float(missing) * (255 if array.dtype.kind == "b" else 1)
    if array.dtype.kind == "f":
        # A value like -9999.9 must be rounded as the pixels were.
        with np.errstate(over="ignore"):
            value = float(array.dtype.type(value))
    outside = np.zeros(array.shape[:2], bool) if mask is None else _checked_mask(mask, name, array) == 0
    marked = _core.withMissing(readable(array, FLOAT), np.ascontiguousarray(outside, np.uint8), value)
    return marked.reshape(array.shape)


def frames_alike(frames: Mapping[str, ArrayLike]) -> list[Pixels]:
    """Readable frames of one shape and dtype. The keys name them in errors."""
    arrays = [checked_frame(name, frame) for name, frame in frames.items()]
    for name, array in zip(frames, arrays):
        if array.shape != arrays[0].shape:
            raise ValueError(
                f"{name} has shape {array.shape} but {next(iter(frames))} has {arrays[0].shape}; "
                "frames must have one shape"
            )
    dtypes = {library_dtype(array) for array in arrays}
    dtype = dtypes.pop() if len(dtypes) == 1 else FLOAT
    return [readable(array, dtype) for array in arrays]


def readable_field(name: str, flow: ArrayLike) -> Floats:
    array = np.asanyarray(flow)
    check_real(name, array.dtype)
    if array.ndim != 3 or array.shape[2] != 2 or array.size == 0:
        raise ValueError(f"{name} has shape {array.shape}; it must be (height, width, 2)")
    check_size(name, *array.shape[:2])
    return readable(array, FLOAT)


def is_writable_field(flow: object) -> bool:
    return (
        isinstance(flow, np.ndarray)
        and not isinstance(flow, np.ma.MaskedArray)
        and flow.dtype == FLOAT
        and flow.shape[2:] == (2,)
        and flow.size > 0
        and flow.flags.writeable
        and _has_dense_rows(flow)
    )


def written_to(target: Pixels | None, result: Pixels) -> Pixels:
    """As with cv2's outputs, a target that does not fit is left as it is."""
    if target is None or target.shape != result.shape or target.dtype != result.dtype:
        return result
    if not target.flags.writeable:
        return result
    target[...] = result
    return target
