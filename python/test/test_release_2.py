"""A program written against release 2 (commit 36d3f7c), and a pickle that it saved. Neither may change."""

import pickle
from pathlib import Path

import numpy as np
from support import assert_same_bits, footage

import opencv_bioflow as ob

SAVED = Path(__file__).parents[2] / "test/data/release-2"


def test_its_pickle_keeps_parameters_weights_and_attributes():
    recurrent, learned = pickle.loads((SAVED / "models.pickle").read_bytes())
    assert (recurrent.getPreset(), recurrent.getInspectionScale(), recurrent.note) == (1, 1, "kept")
    assert (recurrent.getSmoothness(), recurrent.getPastWarps()) == (0.75, 2)
    frames, loaded = footage(2), ob.createOptFlow_BioInspired()
    loaded.loadParameters(SAVED / "saved.json")
    assert_same_bits(loaded.calc(*frames), recurrent.calc(*frames))
    expected = ob.flow(
        *frames, "ffv1mt", temporalSupport=2, numDirections=4, decoderWeights=SAVED / "learned.yml"
    )
    assert_same_bits(expected, learned.calc(*frames))


def test_its_calls_give_what_they_gave():
    frames = footage(3)
    field, confidence = ob.flow(frames[0], frames[1], "fast", confidence=True, rgb=False, finest_scale=0)
    np.testing.assert_allclose(np.median(field, axis=(0, 1)), [2, 1], atol=0.1)
    assert (confidence.shape, confidence.dtype) == ((72, 96), np.float32)
    assert ob.to_color(field, 5.0, rgb=True).shape == (72, 96, 3)
    fields = [field for field, _ in ob.stream(frames, "fast", confidence=True, smoothness=0.8)]
    assert_same_bits(fields, ob.lazy_stream(frames, "fast", smoothness=0.8).compute())
    method = ob.BioInspiredFlow_create(ob.BioInspiredFlow_PRESET_FAST)
    assert_same_bits(ob.flow(frames[0], frames[1], 1), method.calc(frames[0], frames[1], None))
