"""Flow in one call."""

from __future__ import annotations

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
from ._outputs import chosen_outputs, with_outputs
from ._series import consecutive_fields, fields_from_reference, fields_of_pairs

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
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> Floats: ...
@overload
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = ...,
    *,
    confidence: Literal[True],
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> tuple[Floats, Floats]: ...
@overload
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = ...,
    *,
    confidence: bool = ...,
    backward: bool = ...,
    occlusion: bool = ...,
    uncertainty: bool = ...,
    camera: bool = ...,
    **options: Any,
) -> Any: ...
def flow(
    first: ArrayLike,
    second: ArrayLike,
    preset: int | str = "medium",
    *,
    confidence: bool = False,
    backward: bool = False,
    occlusion: bool = False,
    uncertainty: bool = False,
    camera: bool = False,
    mask: ArrayLike | None = None,
    missing: float | None = None,
    rgb: bool = False,
    **parameters: Any,
) -> Any:
    """The flow from one frame to another.

    Args:
        first, second: Of shape (height, width), or (height, width, channels) with 1, 3 or 4 channels, and of
            any real dtype. NaN, infinite and masked pixels are missing.
        preset: "ultrafast", "fast", "medium", "accurate", "ffv1mt", "ffv1mt-tf", "ampd" or "multigrid".
        confidence: Also give a map from 0 to 1.
        backward: Also give the flow from the second frame to the first.
        occlusion: Also give a uint8 mask that is 255 where the second frame does not show a pixel.
        uncertainty: Also give a map in pixels. About half of the endpoint errors are below it.
        camera: Also give the background's 3x3 homography from the first frame to the second.
        mask: Of shape (height, width). Pixels where it is 0 are missing in both frames.
        missing: A value that means "no reading", as 0 in a depth image. Such pixels count as NaN.
        rgb: Colour frames are RGB, and not BGR as in cv2.
        parameters: Those of a parameter file, as `finestScale=1` or `finest_scale=1`.

    Returns:
        float32 of shape (height, width, 2), in pixels: `first[y, x]` matches `second[y + v, x + u]`.
        If more is asked for, a tuple of the flow and those results, in the order of the arguments above.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> field = flow(first, np.roll(first, (2, 4), axis=(0, 1)))
    >>> np.median(field, axis=(0, 1)).round().tolist()
    [4.0, 2.0]
    """
    named = {"first": first, "second": second}
    frames = _arrays.frames_alike(
        {name: _arrays.within(mask, missing, name, frame) for name, frame in named.items()}
    )
    model = _model_of_this_thread(preset, parameters)
    outputs = chosen_outputs(model, confidence, backward, occlusion, uncertainty, camera)
    return with_outputs(model, model._model.calc(frames[0], frames[1], bool(rgb), None), outputs)


@overload
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = ...,
    *,
    confidence: Literal[False] = ...,
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> Iterator[Floats]: ...
@overload
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = ...,
    *,
    confidence: Literal[True],
    backward: Literal[False] = ...,
    occlusion: Literal[False] = ...,
    uncertainty: Literal[False] = ...,
    camera: Literal[False] = ...,
    **options: Any,
) -> Iterator[tuple[Floats, Floats]]: ...
@overload
def stream(
    frames: Iterable[ArrayLike],
    preset: int | str = ...,
    *,
    confidence: bool = ...,
    backward: bool = ...,
    occlusion: bool = ...,
    uncertainty: bool = ...,
    camera: bool = ...,
    **options: Any,
) -> Iterator[Any]: ...
def stream(
    frames: Iterable[ArrayLike],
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
    reference: int | None = None,
    rgb: bool = False,
    **parameters: Any,
) -> Any:
    """Yields the flow from each frame to the next, so N - 1 flow fields for N frames.

    Frames are taken only as they are needed, and are copied, so a reader may reuse its buffer. A field also
    draws on the frames around its pair, which makes it better than that of `flow`. The other arguments are
    those of `flow`.

    Args:
        pairs: The fields are from frame 0 to 1, from 2 to 3, and so on.
        reference: Field K is from this frame to frame K, so N frames give N fields. The frames up to the
            reference are held in memory. Of the other results, it gives confidence and uncertainty.

    >>> first = np.random.default_rng(1).random((96, 128))
    >>> frames = (np.roll(first, 3 * time, axis=1) for time in range(4))
    >>> [round(float(np.median(field[..., 0]))) for field in stream(frames)]
    [3, 3, 3]
    """
    model = configured_model(preset, parameters)
    outputs = chosen_outputs(model, confidence, backward, occlusion, uncertainty, camera)
    masked = (_arrays.within(mask, missing, f"frame {index}", frame) for index, frame in enumerate(frames))
    if reference is None:
        fields = (fields_of_pairs if pairs else consecutive_fields)(model, masked, bool(rgb))
    elif pairs or backward or occlusion or camera:
        raise ValueError("reference excludes pairs, backward, occlusion and camera")
    elif operator.index(reference) < 0:
        raise ValueError(f"reference is {reference}; it must be 0 or more")
    else:
        fields = fields_from_reference(model, masked, bool(rgb), operator.index(reference))
    return (with_outputs(model, field, outputs) for field in fields)


def to_color(flow: ArrayLike, max_speed: float | None = None, *, rgb: bool = False) -> NDArray[np.uint8]:
    """A picture of a flow field, as the bioflow command draws it: BGR, or else RGB.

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
    """Limits the threads that compute the flow, in this process. None gives it all the cores that it may use.

    The flow is the same for any number. In the workers of a data loader, 1 is best.
    """
    if threads is not None and not 1 <= operator.index(threads) <= _MOST_THREADS:
        raise ValueError(f"threads is {threads}; it must be from 1 to {_MOST_THREADS}, or None")
    _core.setNumThreads(-1 if threads is None else operator.index(threads))


def get_num_threads() -> int:
    """The threads that compute the flow."""
    return _core.getNumThreads()
