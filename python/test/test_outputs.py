"""The results besides the flow, and pairs, a reference and a mask."""

import subprocess
import sys
import weakref

import cv2
import dask.array
import numpy as np
import pytest
from support import assert_same_bits, bioflow, footage, zip_equal

import opencv_bioflow as ob

ALL = {"confidence": True, "backward": True, "occlusion": True, "uncertainty": True, "camera": True}


def test_the_keywords_give_what_the_object_does():
    first, second = footage(2)
    model = ob.createOptFlow_BioInspired()
    expected = [model.calc(first, second), model.getConfidence(), model.getBackwardFlow()]
    expected += [model.getOcclusion(), model.getUncertainty(), model.getCameraMotion()]
    for results in ob.flow(first, second, **ALL), next(ob.stream([first, second], **ALL)):
        for one, other in zip_equal(expected, results):
            assert_same_bits(one, other)
    assert_same_bits(expected[3], ob.flow(first, second, occlusion=True)[1])
    np.testing.assert_allclose(expected[5], [[1, 0, 2], [0, 1, 1], [0, 0, 1]], atol=0.1)
    mask = np.ones((72, 96), "u1")
    assert model.getOcclusion(mask) is mask
    with pytest.raises(ValueError, match="backward=True needs"):
        ob.stream([], "ampd", backward=True)
    model = ob.createOptFlow_BioInspired("ffv1mt")
    model.calc(first, second)
    with pytest.raises(ValueError, match="ffv1mt gives no occlusion"):
        model.getOcclusion()


@pytest.mark.parametrize("pairs", [False, True])
@pytest.mark.parametrize("stored", [False, True])
def test_lazy_results_equal_those_of_a_stream(pairs, stored, tmp_path):
    frames, mask = footage(37, 40, 48), np.tri(40, 48, 30)
    np.save(tmp_path / "stack.npy", frames)
    stack = np.load(tmp_path / "stack.npy", mmap_mode="r") if stored else dask.array.from_array(frames, 5)
    lazy = dask.array.compute(*ob.lazy_stream(stack, "fast", pairs=pairs, mask=mask, **ALL))
    eager = zip_equal(*ob.stream(frames, "fast", pairs=pairs, mask=mask, **ALL))
    for one, other in zip_equal(lazy, eager):
        assert len(one) == (18 if pairs else 36)
        assert_same_bits(one, other)


@pytest.mark.parametrize("options", [{"pairs": True}, {"reference": 0}, {"reference": 3}, {}])
def test_a_stream_equals_the_command_and_the_batch(options, tmp_path):
    frames, mask = footage(7), np.tri(72, 96, 60, "u1")
    (tmp_path / "in/clip").mkdir(parents=True)
    for index, frame in enumerate(frames):
        cv2.imwrite(str(tmp_path / f"in/clip/{index}.png"), frame)
    cv2.imwrite(str(tmp_path / "mask.png"), mask)
    words = [f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()]
    words += ["--mask", tmp_path / "mask.png", "--format", "npy,uncertainty"]
    bioflow("flow", tmp_path / "in/clip", "-o", tmp_path / "one", *words)
    batch = [sys.executable, "-m", "opencv_bioflow.batch", tmp_path / "in", "-o", tmp_path / "all"]
    subprocess.run([*batch, "--workers=1", "--range-length=2", *words], check=True, timeout=120)
    reused = np.empty_like(frames[0])
    reader = (np.add(frame, 0, out=reused) for frame in frames)
    results = list(ob.stream(reader, mask=mask, uncertainty=True, **options))
    for folder in tmp_path / "one", tmp_path / "all/clip":
        for kind, expected in zip_equal(("flow", "uncertainty"), zip_equal(*results)):
            assert_same_bits(expected, [np.load(file) for file in sorted(folder.glob(f"{kind}_*.npy"))])


def test_the_object_follows_a_reference():
    frames, model, field = footage(9), ob.createOptFlow_BioInspired(), None
    for frame in frames[1:]:
        field = model.calcFromReference(frames[0], frame, field)
    np.testing.assert_allclose(np.median(field[30:60, :70], axis=(0, 1)), [16, 8], atol=0.05)


@pytest.mark.parametrize("reference", [1, 8, 9, 35])
def test_a_late_reference_holds_few_fields(reference, monkeypatch):
    frames, model, expected = footage(38, 24, 32), ob.createOptFlow_BioInspired("ultrafast"), {}
    for indices in range(reference, -1, -1), range(reference + 1, 38):
        field = None
        for index in indices:
            field = model.calcFromReference(frames[reference], frames[index], field)
            expected[index] = field.copy()

    alive, most, compute = [], 0, ob._core.Model.calcFromReference

    def watched(*arguments):
        nonlocal most
        alive.append(weakref.ref(field := compute(*arguments)))
        most = max(most, sum(field() is not None for field in alive))
        return field

    monkeypatch.setattr(ob._core.Model, "calcFromReference", watched)
    for index, field in enumerate(ob.stream(frames, "ultrafast", reference=reference)):
        assert_same_bits(expected.pop(index), field)
    assert not expected and most <= 2 * reference**0.5 + 4


@pytest.mark.parametrize("dtype, value", [("u2", 0), ("i2", -9999), ("f4", -9999.9), ("f8", -9999.9)])
def test_a_missing_value_counts_as_nan(dtype, value):
    frames = footage(3).astype(dtype) + 1
    holes = np.random.default_rng(1).random(frames.shape) < 0.1
    with_nan = np.where(holes, np.nan, frames).astype("f4")
    frames[holes] = value
    assert_same_bits(ob.flow(*with_nan[:2]), ob.flow(*frames[:2], missing=value))
    expected = list(ob.stream(with_nan))
    assert_same_bits(expected, list(ob.stream(frames, missing=value)))
    assert_same_bits(expected, ob.lazy_stream(frames, missing=value).compute())


def test_oversized_frames_are_refused_before_they_are_copied():
    huge = np.broadcast_to(0.0, (2, 10**6, 10**6))
    for call in (
        lambda: ob.flow(*huge),
        lambda: ob.flow(*huge, missing=0),
        lambda: list(ob.stream(huge, pairs=True)),
        lambda: ob.lazy_stream(dask.array.zeros(huge.shape, chunks=-1)),
        lambda: ob.createOptFlow_BioInspired().push(huge[0]),
    ):
        with pytest.raises(ValueError, match="64 megapixels"):
            call()


def test_bad_choices_are_named():
    frames = footage(3)
    with pytest.raises(ValueError, match=r"mask has shape \(9, 9\)"):
        ob.flow(*frames[:2], mask=np.ones((9, 9)))
    with pytest.raises(ValueError, match="0 everywhere"):
        ob.lazy_stream(frames, mask=np.zeros((72, 96)))
    with pytest.raises(ValueError, match="only 3 frames"):
        next(ob.stream(frames, reference=3))
    with pytest.raises(ValueError, match="excludes"):
        ob.stream(frames, reference=0, camera=True)
    with pytest.raises(ValueError, match="stream"):
        ob.lazy_stream(frames, reference=0)
