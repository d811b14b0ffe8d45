"""Dense optical flow inspired by the primate visual cortex.

`flow` takes a pair of frames, `stream` any iterable of them, and `lazy_stream` a Dask array.
`moving`, `track`, `retime`, `stabilise` and `register` do the usual jobs on a video.
`probe_cells` records the cells of the published models under the patterns in `stimuli`.
`createOptFlow_BioInspired` gives an object with the methods that cv2's has.
`python -m opencv_bioflow.batch` runs a folder tree of videos.

>>> import numpy as np
>>> first = np.random.default_rng(1).random((96, 128))
>>> field, confidence = flow(first, np.roll(first, 4, axis=1), "fast", confidence=True)
>>> field.shape, confidence.shape, to_color(field).shape
((96, 128, 2), (96, 128), (96, 128, 3))
"""

import os as _os

from . import _core
from . import stimuli as stimuli
from ._cells import Cells as Cells
from ._cells import PatternIndex as PatternIndex
from ._cells import pattern_index as pattern_index
from ._cells import probe_cells as probe_cells
from ._constants import *  # noqa: F403
from ._functions import flow as flow
from ._functions import get_num_threads as get_num_threads
from ._functions import set_num_threads as set_num_threads
from ._functions import stream as stream
from ._functions import to_color as to_color
from ._jobs import Tracked as Tracked
from ._jobs import moving as moving
from ._jobs import register as register
from ._jobs import retime as retime
from ._jobs import stabilise as stabilise
from ._jobs import track as track
from ._lazy import lazy_stream as lazy_stream
from ._model import BioInspiredFlow as BioInspiredFlow
from ._model import createOptFlow_BioInspired as createOptFlow_BioInspired
from ._tracker import BioInspiredTracker as BioInspiredTracker

__version__: str = _core.version

# Pickles name the class by its public place, so that its file may move.
BioInspiredFlow.__module__ = __name__

# Dask and joblib set the second in their workers.
for _variable in ("OPENCV_FOR_THREADS_NUM", "OMP_NUM_THREADS"):
    if (_threads := _os.environ.get(_variable, "")).isdecimal() and int(_threads) > 0:
        set_num_threads(min(int(_threads), get_num_threads()))
        break
