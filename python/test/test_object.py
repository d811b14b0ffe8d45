"""The methods of cv2's object, and pickles."""

import copy
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import PRESETS, assert_same_bits, footage

import opencv_bioflow as ob

REPOSITORY = Path(__file__).parents[2]
HEADERS = (REPOSITORY / "include/opencv2/bioflow/flow.hpp").read_text()


def test_it_has_all_that_the_headers_give_to_cv2():
    methods = re.findall(r"CV_WRAP [^(]*?(\w+)\(", HEADERS)
    assert len(methods) > 60
    assert [name for name in methods if not getattr(ob.BioInspiredFlow, name).__doc__] == []
    presets = re.findall(r"^ +(PRESET_\w+) = (\d+)", HEADERS, re.MULTILINE)
    decoders = [
        (name, i) for i, name in enumerate(re.findall(r"^ +(DECODER_\w+),? +//", HEADERS, re.MULTILINE))
    ]
    assert (len(presets), len(decoders)) == (8, 5)
    for name, value in presets + decoders:
        assert getattr(ob.BioInspiredFlow, name) == getattr(ob, "BioInspiredFlow_" + name) == int(value)


@pytest.mark.parametrize("preset", ["medium", "ampd", "multigrid"])
def test_accessors_reach_their_parameters(preset):
    model = ob.BioInspiredFlow_create(preset)
    names = set(model.getParameterNames()) & set(re.findall(r'setParameter\("(\w+)"', HEADERS))
    assert names
    for name in names:
        accessor = name[0].upper() + name[1:]
        low, high = model.getParameterRange(name)
        kind = type(getattr(model, "get" + accessor)())
        getattr(model, "set" + accessor)(kind(high))
        assert model.getParameter(name) == pytest.approx(high)
        model.setParameter(name, low)
        assert getattr(model, "get" + accessor)() == pytest.approx(low)
        assert model.getParameterMeaning(name)


def test_an_output_that_fits_is_filled_and_any_other_is_left():
    first, second = footage(2)
    model = ob.createOptFlow_BioInspired()
    expected = model.calc(first, second, None)
    assert expected.flags.writeable and expected.flags.c_contiguous
    canvas = np.ones((80, 100, 2), "f4")
    view = canvas[4:-4, 2:-2]
    assert model.calc(first, second, view) is view
    assert_same_bits(expected, view)
    assert (canvas[:4] == 1).all() and (canvas[:, -2:] == 1).all()
    plane = np.ones((72, 96), "f4")
    assert model.getConfidence(plane) is plane
    assert_same_bits(plane, model.getConfidence(np.ones((9, 9), "f4")))
    frozen = np.ones((72, 96, 2), "f4")
    frozen.flags.writeable = False
    for other in (
        frozen,
        np.ones((72, 96, 2)),
        np.ones((9, 9, 2), "f4"),
        np.ones((96, 72, 2), "f4").swapaxes(0, 1),
    ):
        assert_same_bits(expected, model.calc(first, second, other))
        assert (other == 1).all()


def test_an_initial_flow_of_any_dtype():
    first, second = footage(2)
    model = ob.createOptFlow_BioInspired("ffv1mt")
    model.setUseInitialFlow(True)
    start = np.full((72, 96, 2), 30.0)
    expected = model.calc(first, second, start.astype("f4"))
    assert_same_bits(expected, model.calc(first, second, start))
    assert not np.array_equal(expected, model.calc(first, second, None))
    with pytest.raises(ValueError, match=r"initial flow has shape \(72, 96\)"):
        model.calc(first, second, start[..., 0])


@pytest.mark.parametrize("preset", ["fast", "ffv1mt"])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_stream_is_over_after_its_last_field(preset, count):
    model, frames = ob.createOptFlow_BioInspired(preset), footage(count)
    fields = [field for ready, field in map(model.push, frames) if ready]
    with pytest.raises(ValueError, match="shape"):
        model.push(frames[0][:9])
    pending = count - 1 - len(fields)
    fields += [model.flush()[1] for _ in range(pending)]
    if not pending:
        assert model.flush() == (False, None)
    assert_same_bits(list(ob.stream(frames, preset)), fields)
    assert model.push(frames[0][:9] * 0.5) == (False, None)
    model.reset()
    assert model.push(frames[0]) == model.flush() == (False, None)


def test_inspection():
    model = ob.createOptFlow_BioInspired(ob.BioInspiredFlow.PRESET_AMPD)
    with pytest.raises(RuntimeError, match="setInspectionScale"):
        model.getV2Map()
    model.setDecoder(ob.BioInspiredFlow_DECODER_IOC)
    model.setSpeeds([0.4, 0.8])
    model.setInspectionScale(1)
    model.calcSequence(footage(5), 2)
    np.testing.assert_allclose(model.getInspectedSpeeds(), [-0.8, -0.4, 0, 0.4, 0.8])
    assert np.shape(model.getMTResponses()) == (12 * 5, 36, 48)
    assert model.getV2Map().shape == (36, 48)
    model.getV1Energy()[0][:] = -1
    assert np.shape(model.getV1Energy()) == (8 * 5, 36, 48) and np.min(model.getV1Energy()) >= 0


@pytest.mark.parametrize("name", ["a.yml", "a.JSON", "a.xml", "what?=é\udcff"])
def test_parameter_files(name, tmp_path):
    model, other = ob.createOptFlow_BioInspired("fast"), ob.createOptFlow_BioInspired()
    model.setSmoothness(0.25)
    model.save(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    other.loadParameters(str(tmp_path / name))
    assert (other.getPreset(), other.getSmoothness()) == (model.getPreset(), 0.25)
    (tmp_path / name).write_text("smoothness: 1\nbogus: 1\n")
    with pytest.raises(ValueError, match=re.escape(name) + ".*bogus"):
        other.loadParameters(tmp_path / name)
    assert other.getSmoothness() == 0.25
    with pytest.raises(FileNotFoundError, match="nowhere"):
        model.save(tmp_path / "nowhere" / name)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_pickle_computes_the_same(preset):
    model, frames = ob.createOptFlow_BioInspired(preset), footage(3)
    model.setParameter("numGrids" if preset == "multigrid" else "numScales", 2)
    model.setInspectionScale(1)
    model.note = "the user's own"
    model.push(frames[0][:20])
    for twin in pickle.loads(pickle.dumps(model)), copy.deepcopy(model), copy.copy(model):
        assert_same_bits(model.calcSequence(frames, 1), twin.calcSequence(frames, 1))
        assert (twin.getInspectionScale(), twin.note) == (1, model.note)
        assert twin.push(frames[0]) == (False, None)


def test_a_pickle_holds_its_weights(tmp_path):
    text = (REPOSITORY / "data/learned.yml").read_text()
    weights, start = tmp_path / "weights.yml", text.index("windows")
    weights.write_text(text[:start] + text[start:].replace("e-01", "e-02"))
    model, frames = ob.createOptFlow_BioInspired("ffv1mt"), footage(2)
    model.loadDecoderWeights(weights)
    shutil.rmtree(tmp_path)
    twin = pickle.loads(pickle.dumps(model))
    assert_same_bits(model.calc(*frames), twin.calc(*frames))
    assert not np.array_equal(twin.calc(*frames), ob.flow(*frames, "ffv1mt", decoder="learned"))


def test_a_pickle_holds_the_weights_of_the_competition(tmp_path):
    weights, frames = tmp_path / "weights.yml", footage(2)
    frames[1][20:40, 30:60] = frames[0][14:34, 22:52]
    weights.write_text((REPOSITORY / "data/competition.yml").read_text().replace("e-01", "e+00"))
    model = ob.createOptFlow_BioInspired()
    model.loadCompetitionWeights(weights)
    expected = ob.flow(*frames, competitionWeights=weights)
    shutil.rmtree(tmp_path)
    assert_same_bits(expected, pickle.loads(pickle.dumps(model)).calc(*frames))
    assert not np.array_equal(expected, ob.flow(*frames))


def test_pickles_of_version_1_open_and_later_ones_are_refused():
    state = {
        "formatVersion": 1,
        "parameters": (b"%YAML:1.0\n---\nformatVersion: 1\npreset: fast\nsweeps: 3\n", b"", b""),
        "inspectionScale": -1,
        "attributes": {},
    }
    model = ob.BioInspiredFlow.__new__(ob.BioInspiredFlow)
    model.__setstate__(state)
    assert (model.getPreset(), model.getSweeps()) == (model.PRESET_FAST, 3)
    assert b"_model" not in pickle.dumps(model)
    with pytest.raises(ValueError, match="version 2"):
        model.__setstate__(state | {"formatVersion": 2})
