"""Flow in one call."""

import operator
import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Floats
from ._model import BioInspiredFlow

_MOST_THREADS = 1024


class _LastModel(threading.local):
    """Keeps a thread's buffers from one call to the next, since fresh memory is slow to touch."""

    key: object = None
    model: BioInspiredFlow


_last = _LastModel()


def configured_model(preset: int | str, parameters: Mapping[str, Any]) -> BioInspiredFlow:
    """Applies the parameters in the order that a parameter file's get."""
    model = BioInspiredFlow(preset)
    named = {re.sub("_(.)", lambda m: m[1].upper(), name): value for name, value in parameters.items()}
    if len(named) < len(parameters):
        raise TypeError(f"a parameter is given in two spellings: {', '.join(parameters)}")
    if "decoder" in named:
        model.setDecoder(named.pop("decoder"))
    if "speeds" in named:
        model.setSpeeds(named.pop("speeds"))
    if "competitionWeights" in named:
        model.loadCompetitionWeights(named.pop("competitionWeights"))
    weights = named.pop("decoderWeights", None)
    for name, value in named.items():
        model.setParameter(name, value)
    if weights is not None:
        model.loadDecoderWeights(weights)
    return model


def _model_of_this_thread(preset: int | str, parameters: Mapping[str, Any]) -> BioInspiredFlow:
    # A list, or the file behind a name, may change between calls, so those count by their effect.
    if all(type(value) in (bool, int, float) for value in parameters.values()):
        key: object = (preset, parameters)
        if key != _last.key:
            _last.key, _last.model = key, configured_model(preset, parameters)
    else:
        model = configured_model(preset, parameters)
        key = model.__getstate__()
        if key != _last.key:
            _last.key, _last.model = key, model
    return _last.model


@overload
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = ...,
    *,
    confidence: Literal[False] = ...,
    rgb: bool = ...,
    **parameters: Any,
) -> Floats: ...
@overload
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = ...,
    *,
    confidence: Literal[True],
    rgb: bool = ...,
    **parameters: Any,
) -> tuple[Floats, Floats]: ...
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = "medium",
    *,
    confidence: bool = False,
    rgb: bool = False,
    **parameters: Any,
) -> Floats | tuple[Floats, Floats]:
    """The flow from one frame to another.

    Args:
        first, second: Of shape (height, width), or (height, width, channels) with 1, 3 or 4 channels, and of
            any real dtype. NaN, infinite and masked pixels are missing.
        preset: "ultrafast", "fast", "medium", "accurate", "ffv1mt", "ffv1mt-tf", "ampd" or "multigrid".
        confidence: Also give a map from 0 to 1.
        rgb: Colour frames are RGB, and not BGR as in cv2.
        parameters: Those of a parameter file, as `finestScale=1` or `finest_scale=1`.

    Returns:
        float32 of shape (height, width, 2), in pixels: `first[y, x]` matches `second[y + v, x + u]`.
        With `confidence`, that and the map.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> field = flow(first, np.roll(first, (2, 4), axis=(0, 1)))
    >>> np.median(field, axis=(0, 1)).round().tolist()
    [4.0, 2.0]
    """
    frames = _arrays.frames_alike({"first": first, "second": second})
    model = _model_of_this_thread(preset, parameters)
    field = model._model.calc(frames[0], frames[1], bool(rgb), None)
    return (field, model.getConfidence()) if confidence else field


def fields_of(model: BioInspiredFlow, frames: Iterable[ArrayLike], rgb: bool) -> Iterator[Floats]:
    for index, frame in enumerate(frames):
        if (field := model._push(f"frame {index}", frame, rgb, None)) is not None:
            yield field
    while (field := model.flush()[1]) is not None:
        yield field


@overload
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = ...,
    *,
    confidence: Literal[False] = ...,
    rgb: bool = ...,
    **parameters: Any,
) -> Iterator[Floats]: ...
@overload
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = ...,
    *,
    confidence: Literal[True],
    rgb: bool = ...,
    **parameters: Any,
) -> Iterator[tuple[Floats, Floats]]: ...
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = "medium",
    *,
    confidence: bool = False,
    rgb: bool = False,
    **parameters: Any,
) -> Iterator[Floats] | Iterator[tuple[Floats, Floats]]:
    """Yields the flow from each frame to the next, so N - 1 fields for N frames.

    Frames are taken only as they are needed, and are copied, so a reader may reuse its buffer. A field also
    draws on the frames around its pair, which makes it better than that of `flow`. The other arguments are
    those of `flow`.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> frames = (np.roll(first, 3 * time, axis=1) for time in range(4))
    >>> [round(float(np.median(field[..., 0]))) for field in stream(frames)]
    [3, 3, 3]
    """
    model = configured_model(preset, parameters)
    fields = fields_of(model, iter(frames), bool(rgb))
    return ((field, model.getConfidence()) for field in fields) if confidence else fields


def to_color(flow: ArrayLike, max_speed: float | None = None, *, rgb: bool = False) -> NDArray[np.uint8]:
    """A picture of a field, as the bioflow command draws it: BGR, or else RGB.

    Hue is direction, with red to the right, and rest is white. Colour is full at `max_speed`, by default a
    fiftieth of the diagonal, so the scale is the same through a video. Missing flow is black.

    >>> to_color([[[9.0, 0.0], [0.0, 0.0]]], max_speed=9, rgb=True).tolist()
    [[[255, 0, 0], [255, 255, 255]]]
    """
    field = _arrays.readable_field("flow", flow)
    if max_speed is not None and not 0 < max_speed < np.inf:
        raise ValueError(f"max_speed is {max_speed}; it must be positive and finite")
    # Middlebury's files mark unknown flow with a number above 1e9.
    known = np.abs(field) <= 1e9
    if known.all():
        picture = _core.colorPicture(field, max_speed)
    else:
        picture = _core.colorPicture(_arrays.readable_field("flow", np.where(known, field, 0)), max_speed)
        picture[~known.all(axis=2)] = 0
    return picture[..., ::-1].copy() if rgb else picture


def set_num_threads(threads: int | None) -> None:
    """Limits the threads that compute a field, in this process. None gives it all the cores that it may use.

    The flow is the same for any number. In the workers of a data loader, 1 is best.
    """
    if threads is not None and not 1 <= operator.index(threads) <= _MOST_THREADS:
        raise ValueError(f"threads is {threads}; it must be from 1 to {_MOST_THREADS}, or None")
    _core.setNumThreads(-1 if threads is None else operator.index(threads))


def get_num_threads() -> int:
    """The threads that compute a field."""
    return _core.getNumThreads()
