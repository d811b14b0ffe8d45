"""Pickles that releases 2 and 3 saved (commits 36d3f7c and 78e5455). They must never change."""

import pickle
from pathlib import Path

import pytest
from support import assert_same_bits, footage

import opencv_bioflow as ob

SAVED = Path(__file__).parents[2] / "test/data"


def test_release_2_keeps_parameters_weights_and_attributes():
    recurrent, learned = pickle.loads((SAVED / "release-2/models.pickle").read_bytes())
    assert (recurrent.getPreset(), recurrent.getInspectionScale(), recurrent.note) == (1, 1, "kept")
    assert recurrent.getSmoothness() == 0.75
    frames, loaded = footage(2), ob.createOptFlow_BioInspired()
    loaded.loadParameters(SAVED / "release-2/saved.json")
    assert_same_bits(loaded.calc(*frames), recurrent.calc(*frames))
    weights = SAVED / "release-2/learned.yml"
    expected = ob.flow(*frames, "ffv1mt", temporalSupport=2, numDirections=4, decoderWeights=weights)
    assert_same_bits(expected, learned.calc(*frames))


def test_release_3_keeps_its_competition_weights():
    model, frames = pickle.loads((SAVED / "release-3/model.pickle").read_bytes()), footage(2)
    assert (model.getPreset(), model.getSmoothness(), model.note) == (1, 0.75, "kept")
    # The pickle has that release's values of the preset.
    rebuilt = ob.BioInspiredFlow()
    rebuilt.loadParameters(SAVED / "release-3/fast.yml")
    rebuilt.setSmoothness(0.75)
    rebuilt.loadCompetitionWeights(SAVED / "release-3/competition.yml")
    expected = rebuilt.calc(*frames)
    assert_same_bits(expected, model.calc(*frames))
    with pytest.raises(ValueError, match="pastWarps is no parameter any more"):
        model.getParameter("pastWarps")
