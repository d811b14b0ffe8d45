"""The clips that all networks learn from: filmed scenes, and the library's collages."""

from __future__ import annotations

import numpy as np

from camera import Clip, film
from chance import Chance
from opencv_bioflow import _core
from scenes import some_layers

# The tests and `bioflow generate` use lower seeds, so their scenes stay unseen.
_FIRST_SEED = 100_000


def some_clip(
    chance: Chance, filmed_share: float, shape: tuple[int, int], halo: int = 0, harsh_share: float = 0
) -> Clip:
    """The shape, the halo and the harshness are those of a collage; src/stimuli/varied.hpp explains them."""
    if chance.happens(filmed_share):
        return film(some_layers(chance), chance)
    seed, is_harsh = chance.count(_FIRST_SEED, 2**31 - 1), chance.happens(harsh_share)
    first, second, flow, hidden = _core.variedScene(seed, shape[1], shape[0], halo, is_harsh)
    return Clip([first, second], flow.view(np.complex64)[..., 0], hidden > 0)
