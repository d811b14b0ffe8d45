"""What a caller may ask for besides the flow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Floats, Pixels
from ._model import BioInspiredFlow


@dataclass(frozen=True)
class Output:
    name: str
    read: Callable[[BioInspiredFlow], Pixels]
    dtype: type[np.generic]
    channels: tuple[int, ...] = ()


# In the order of the results.
OUTPUTS = (
    Output("confidence", BioInspiredFlow.getConfidence, np.float32),
    Output("backward", BioInspiredFlow.getBackwardFlow, np.float32, (2,)),
    Output("occlusion", BioInspiredFlow.getOcclusion, np.uint8),
    Output("uncertainty", BioInspiredFlow.getUncertainty, np.float32),
    Output("camera", BioInspiredFlow.getCameraMotion, np.float64),
)


def chosen_outputs(model: BioInspiredFlow, *wanted: bool) -> tuple[Output, ...]:
    """Takes a flag for each of OUTPUTS."""
    outputs = tuple(output for output, flag in zip(OUTPUTS, wanted) if flag)
    for output in outputs:
        if output.name != "confidence" and not model.isRecurrent():
            raise ValueError(f"{output.name}=True needs the preset ultrafast, fast, medium or accurate")
    return outputs


def with_outputs(model: BioInspiredFlow, field: Floats, outputs: tuple[Output, ...]) -> Any:
    """The field alone, or a tuple that starts with it."""
    return (field, *(output.read(model) for output in outputs)) if outputs else field
