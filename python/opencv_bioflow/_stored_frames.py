"""Frames that lie in a file. Dask would load such an array whole, or could not send it to a worker."""

from __future__ import annotations

import mmap
import os
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ._arrays import Pixels


def is_stored(frames: Any) -> bool:
    """Whether it reads on demand, as a `numpy.memmap`, an HDF5 data set and a Zarr array do."""
    if isinstance(frames, np.ndarray):
        return _map_behind(frames) is not None
    is_dask = getattr(frames, "__dask_graph__", lambda: None)() is not None
    return not is_dask and isinstance(getattr(frames, "dtype", None), np.dtype) and hasattr(frames, "shape")


def _map_behind(array: Pixels) -> np.memmap[Any, Any] | None:
    """The whole map of which this is a view, if the file has the same values."""
    if isinstance(array, np.ma.MaskedArray):
        return None
    while isinstance(array.base, np.ndarray):
        array = array.base
    is_mapped = isinstance(array, np.memmap) and isinstance(array.base, mmap.mmap)
    return array if is_mapped and isinstance(array, np.memmap) and array.mode != "c" else None


def _open_map(path: str, offset: int, shape: tuple[int, ...], dtype: Any, strides: tuple[int, ...]) -> Pixels:
    return np.ndarray(shape, dtype, np.memmap(path, np.uint8, "r"), offset, strides)


def _open_hdf5(path: str, name: str) -> Any:
    import h5py

    return h5py.File(path, "r")[name]


def _opener_of(array: Any) -> Callable[[], Any] | None:
    """For arrays that pickle badly: a map as a copy of its values, and an HDF5 data set not at all."""
    if type(array).__module__.startswith("h5py"):
        return partial(_open_hdf5, os.path.abspath(array.file.filename), array.name)
    whole = _map_behind(array) if isinstance(array, np.ndarray) else None
    if whole is None or whole.filename is None or not os.path.exists(whole.filename):
        return None
    offset = whole.offset + array.ctypes.data - whole.ctypes.data
    return partial(_open_map, os.fspath(whole.filename), offset, array.shape, array.dtype, array.strides)


class StoredFrames:
    """In another process, it opens the file anew."""

    def __init__(self, array: Any) -> None:
        self._array, self._opener = array, _opener_of(array)
        self._token = uuid.uuid4().hex

    def read(self, first: int, end: int) -> Pixels:
        array = self._opener() if self._array is None and self._opener else self._array
        frames: Pixels = np.asanyarray(array[first:end])
        return frames

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | ({"_array": None} if self._opener else {})

    def __dask_tokenize__(self) -> str:
        """Dask would otherwise hash all the values."""
        return self._token
