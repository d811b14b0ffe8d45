"""The object that has the methods of cv2.optflow.BioInspiredFlow."""

from __future__ import annotations

import operator
import os
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Final, Union, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._accessors import Accessors
from ._arrays import Floats, Pixels

FilePath = Union[str, "os.PathLike[str]"]

_PICKLE_VERSION = 1


def _readable_path(path: FilePath) -> bytes:
    """Raises the OSError that Python programs expect."""
    os.stat(path)
    return os.fsencode(path)


def preset_number(preset: int | str) -> int:
    return _core.presetNamed(preset) if isinstance(preset, str) else operator.index(preset)


class BioInspiredFlow(Accessors):
    """Dense optical flow, with the methods of `cv2.optflow.BioInspiredFlow`.

    Flow is float32 of shape (height, width, 2), in pixels: `first[y, x]` matches `second[y + v, x + u]`.
    Frames are grey, BGR or BGRA, of any real dtype. NaN, infinite and masked pixels are missing.

    Threads that share an object take turns. A pickle or a copy has its parameters and loaded weights,
    without its stream or its last result.

    >>> from opencv_bioflow import createOptFlow_BioInspired
    >>> first = np.random.default_rng(1).random((96, 128))
    >>> method = createOptFlow_BioInspired("fast")
    >>> method.calc(first, np.roll(first, 4, axis=1), None).shape
    (96, 128, 2)
    """

    PRESET_ULTRAFAST: Final = 0
    PRESET_FAST: Final = 1
    PRESET_MEDIUM: Final = 2
    PRESET_ACCURATE: Final = 3
    PRESET_FFV1MT: Final = 10
    PRESET_FFV1MT_TF: Final = 11
    PRESET_AMPD: Final = 12
    PRESET_MULTIGRID: Final = 13
    DECODER_LINEAR: Final = 0
    DECODER_IOC: Final = 1
    DECODER_ML: Final = 2
    DECODER_LEARNED: Final = 3
    DECODER_NEURAL: Final = 4

    def __init__(self, preset: int | str = PRESET_MEDIUM) -> None:
        self._model = _core.Model(preset_number(preset))
        self._stream_format: tuple[tuple[int, ...], np.dtype[Any]] | None = None
        self._fields_pending = 0

    @classmethod
    def create(cls, preset: int | str = PRESET_MEDIUM) -> BioInspiredFlow:
        """Takes a `PRESET_` constant or its name, such as "fast"."""
        return cls(preset)

    def calc(self, I0: ArrayLike, I1: ArrayLike, flow: ArrayLike | None = None) -> Floats:
        """The flow from I0 to I1.

        A `flow` array that fits is filled and returned. It is the starting point after
        `setUseInitialFlow(True)`.
        """
        first, second = _arrays.frames_alike({"I0": I0, "I1": I1})
        return self._model.calc(first, second, False, self._output(flow))

    def calcSequence(
        self, frames: Iterable[ArrayLike], reference: int, flow: ArrayLike | None = None
    ) -> Floats:
        """The flow from `frames[reference]` to the next, with the help of the frames around them."""
        arrays = _arrays.frames_alike({f"frames[{index}]": frame for index, frame in enumerate(frames)})
        return self._model.calcSequence(arrays, operator.index(reference), self._output(flow))

    def calcFromReference(
        self, reference: ArrayLike, frame: ArrayLike, flow: ArrayLike | None = None
    ) -> Floats:
        """The flow from a fixed frame to each frame of a series in turn, without drift.

        `flow` is the result for the previous frame, or None for the first. It is overwritten if it fits.
        """
        first, second = _arrays.frames_alike({"reference": reference, "frame": frame})
        if flow is not None and not _arrays.is_writable_field(flow):
            flow = _arrays.readable_field("the previous flow", flow).copy()
        return self._model.calcFromReference(first, second, False, cast("Floats | None", flow))

    def push(self, frame: ArrayLike, flow: ArrayLike | None = None) -> tuple[bool, Floats | None]:
        """Adds a frame to the stream. Returns whether the next flow field is ready, and that field."""
        field = self._push("frame", frame, False, flow)
        return field is not None, field

    def flush(self, flow: ArrayLike | None = None) -> tuple[bool, Floats | None]:
        """After the last frame, returns the next remaining flow field. Call it until it returns False."""
        field = self._model.flush(self._output(flow))
        self._fields_pending -= 1
        if field is None or self._fields_pending == 0:
            self._stream_format = None
        return field is not None, field

    def reset(self) -> None:
        """Ends the stream, and discards the flow fields that have not been returned."""
        self._model.reset()
        self._stream_format = None

    def clear(self) -> None:
        """The same as `reset`."""
        self.reset()

    def collectGarbage(self) -> None:
        """Frees the buffers, and with them the last result."""
        self._model.collectGarbage()

    def getFramesBefore(self) -> int:
        """The number of frames before the reference frame that a flow field can depend on."""
        return self._model.getFramesBefore()

    def getFramesAfter(self) -> int:
        """The number of frames after the reference frame that a flow field can depend on."""
        return self._model.getFramesAfter()

    def getConfidence(self, confidence: Floats | None = None) -> Floats:
        """Computes the confidence of the last flow field, from 0 to 1."""
        return _arrays.written_to(confidence, self._model.getConfidence())

    def getBackwardFlow(self, flow: Floats | None = None) -> Floats:
        """The flow from the second frame of the last pair to its first. It needs a recurrent preset."""
        return _arrays.written_to(flow, self._model.getBackwardFlow())

    def getOcclusion(self, mask: NDArray[np.uint8] | None = None) -> NDArray[np.uint8]:
        """A mask that is 255 at the pixels of the first frame that the second frame does not show."""
        return _arrays.written_to(mask, self._model.getOcclusion())

    def getUncertainty(self, pixels: Floats | None = None) -> Floats:
        """A map in pixels. The endpoint error is below it at about half of the pixels."""
        return _arrays.written_to(pixels, self._model.getUncertainty())

    def getCameraMotion(self) -> NDArray[np.float64]:
        """The 3x3 homography of the last field's background, from its first frame to its second."""
        return np.array(self._model.getCameraMotion()).reshape(3, 3)

    def getBackwardOcclusion(self, mask: NDArray[np.uint8] | None = None) -> NDArray[np.uint8]:
        """A mask that is 255 at the pixels of the second frame that the first frame does not show."""
        return _arrays.written_to(mask, self._model.getBackwardOcclusion())

    def getMovingMask(self, mask: NDArray[np.uint8] | None = None) -> NDArray[np.uint8]:
        """A mask that is 255 at the pixels of the first frame that move through the scene."""
        return _arrays.written_to(mask, self._model.getMovingMask())

    def interpolate(self, I0: ArrayLike, I1: ArrayLike, times: ArrayLike) -> tuple[Pixels, ...]:
        """A frame for each time from 0 (I0) to 1 (I1), with the shape and dtype of those."""
        first, second = _arrays.checked_frame("I0", I0), _arrays.checked_frame("I1", I1)
        pair = _arrays.frames_alike({"I0": first, "I1": second})
        frames = self._model.interpolate(pair[0], pair[1], np.asarray(times, float).ravel().tolist())
        dtype = np.result_type(first.dtype, second.dtype)
        return tuple(_arrays.restored(frame, np.shape(I0), dtype) for frame in frames)

    def usedOpenCL(self) -> bool:
        """False: NumPy's arrays are computed on the CPU, as they are in cv2."""
        return False

    def setInspectionScale(self, scale: int) -> None:
        """The pyramid level to record in later calls; 0 is the finest, and -1 none."""
        self._model.setInspectionScale(scale)

    def getInspectionScale(self) -> int:
        """The pyramid level that is recorded."""
        return self._model.getInspectionScale()

    def getInspectedSpeeds(self) -> Floats:
        """The signed speeds, ascending, that index the maps of V1 and MT."""
        return np.array(self._model.getInspectedSpeeds(), np.float32)

    def getV1Energy(self) -> tuple[Floats, ...]:
        """Map `k * speeds + s` is for orientation k over half the circle, and speed s."""
        return self._model.getV1Energy()

    def getV2Map(self, map: Floats | None = None) -> Floats:
        """The contrast map, from 0 to 1."""
        return _arrays.written_to(map, self._model.getV2Map())

    def getMTResponses(self) -> tuple[Floats, ...]:
        """Map `d * speeds + s` is for direction d over the circle, and speed s."""
        return self._model.getMTResponses()

    def getPreset(self) -> int:
        """The preset that the object was created or read with."""
        return self._model.getPreset()

    def isRecurrent(self) -> bool:
        """Whether the preset sees colour, does the jobs, and gives more than the flow and its confidence."""
        return self._model.isRecurrent()

    def getParameterNames(self) -> tuple[str, ...]:
        """The names of this preset's scalar parameters."""
        return tuple(self._model.getParameterNames())

    def setParameter(self, name: str, value: float) -> None:
        """Sets a parameter. A name that the preset lacks, or a value out of range, is a ValueError."""
        if not hasattr(value, "__float__"):
            raise TypeError(f"{name} is {value!r}; it must be a number")
        self._model.setParameter(name, float(value))

    def getParameter(self, name: str) -> float:
        """The value of a parameter."""
        return self._model.getParameter(name)

    def getParameterRange(self, name: str) -> tuple[float, float]:
        """The smallest and the largest value that a parameter may have."""
        return self._model.getParameterRange(name)

    def getParameterMeaning(self, name: str) -> str:
        """A short description of a parameter."""
        return self._model.getParameterMeaning(name)

    def setDecoder(self, decoder: int | str) -> None:
        """Takes a `DECODER_` constant or its name. For FFV1MT, FFV1MT-TF and AMPD."""
        self._model.setDecoder(_core.decoderNamed(decoder) if isinstance(decoder, str) else decoder)

    def getDecoder(self) -> int:
        """The decoder in use."""
        return self._model.getDecoder()

    def setSpeeds(self, speeds: ArrayLike) -> None:
        """The positive component speeds of V1, ascending. For FFV1MT, FFV1MT-TF and AMPD."""
        self._model.setSpeeds(np.asarray(speeds, float).ravel().tolist())

    def getSpeeds(self) -> Floats:
        """The positive component speeds of V1."""
        return np.array(self._model.getSpeeds(), np.float32)

    def loadDecoderWeights(self, path: FilePath) -> None:
        """Loads weights from `bioflow train`, and selects the decoder that they are for."""
        self._model.loadDecoderWeights(_readable_path(path))

    def loadCompetitionWeights(self, path: FilePath) -> None:
        """Loads networks for the competition of a recurrent preset."""
        self._model.loadCompetitionWeights(_readable_path(path))

    def loadParameters(self, path: FilePath) -> None:
        """Reads YAML, JSON or XML. A bad file is a ValueError, and changes nothing."""
        self._model.loadParameters(_readable_path(path))

    def save(self, filename: FilePath) -> None:
        """Writes all parameters: as JSON or XML if the name ends so, and else as YAML."""
        path = Path(filename)
        suffix = path.suffix.lower()
        partial = path.with_name(f".partial.{uuid.uuid4().hex}")
        try:
            partial.write_bytes(self._model.savedText(suffix if suffix in (".json", ".xml") else ".yml"))
            partial.replace(path)
        except OSError as error:
            partial.unlink(missing_ok=True)
            raise OSError(error.errno, error.strerror, str(path)) from None

    def getDefaultName(self) -> str:
        """The key under which `save` writes the parameters."""
        return "BioInspiredFlow"

    def empty(self) -> bool:
        """False: an object is always ready to compute."""
        return False

    def __getstate__(self) -> dict[str, Any]:
        return {
            "formatVersion": _PICKLE_VERSION,
            "parameters": self._model.state(),
            "inspectionScale": self.getInspectionScale(),
            "attributes": {
                name: value
                for name, value in vars(self).items()
                if name not in ("_model", "_stream_format", "_fields_pending")
            },
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["formatVersion"] != _PICKLE_VERSION:
            raise ValueError(
                f"the pickle has version {state['formatVersion']}; this release reads {_PICKLE_VERSION}"
            )
        BioInspiredFlow.__init__(self)
        self.setInspectionScale(state["inspectionScale"])
        self._model.restore(*state["parameters"])
        vars(self).update(state["attributes"])

    def _output(self, flow: ArrayLike | None) -> Floats | None:
        if flow is None or _arrays.is_writable_field(flow):
            return cast("Floats | None", flow)
        if self.getPreset() == self.PRESET_MULTIGRID or not self.getUseInitialFlow() or np.size(flow) == 0:
            return None
        return _arrays.readable_field("the initial flow", flow).copy()

    def _push(self, name: str, frame: ArrayLike, rgb: bool, flow: ArrayLike | None) -> Floats | None:
        array = _arrays.checked_frame(name, frame)
        own_dtype = _arrays.library_dtype(array)
        shape, dtype = self._stream_format or (array.shape, own_dtype)
        if array.shape != shape:
            raise ValueError(
                f"{name} has shape {array.shape} but the stream has {shape}; frames must have one shape "
                "until the stream is flushed or reset"
            )
        if dtype not in (own_dtype, _arrays.FLOAT):
            kind = "a masked array" if isinstance(array, np.ma.MaskedArray) else f"of dtype {array.dtype}"
            raise ValueError(f"{name} is {kind} but the stream began with plain {dtype}; begin with floats")
        field = self._model.push(_arrays.readable(array, dtype), rgb, self._output(flow))
        self._fields_pending = self._fields_pending + (field is None) if self._stream_format else 0
        self._stream_format = shape, dtype
        return field


def createOptFlow_BioInspired(preset: int | str = BioInspiredFlow.PRESET_MEDIUM) -> BioInspiredFlow:
    """Makes a `BioInspiredFlow`, from a `PRESET_` constant or its name.

    >>> createOptFlow_BioInspired("ultrafast").getFinestScale()
    2
    """
    return BioInspiredFlow(preset)
