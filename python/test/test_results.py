"""The same bits as in C++, and the functions' promises."""

import doctest
import importlib
import os
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
import zarr
from support import PRESETS, assert_same_bits, bioflow, footage, python, zip_equal

import opencv_bioflow as ob


def run_in_cpp(frames, folder, *options):
    names = [str(folder / f"frame{index}.png") for index in range(len(frames))]
    for name, frame in zip_equal(names, frames):
        assert cv2.imwrite(name, frame)
    bioflow("flow", *names, "-o", folder / "out", "--overwrite", "--format=npy,confidence,color", *options)
    return [np.load(path) for path in sorted(folder.glob("out/flow_*.npy"))]


@pytest.mark.parametrize("preset", PRESETS)
def test_pairs_sequences_and_streams_have_the_bits_of_cpp(preset, tmp_path):
    frames = footage(6, 75, 101, channels=3)
    [pair] = run_in_cpp(frames[:2], tmp_path, "--preset", preset)
    assert_same_bits(pair, ob.flow(frames[0], frames[1], preset))
    model = ob.createOptFlow_BioInspired(preset)
    assert_same_bits(pair, model.calc(frames[0], frames[1], None))

    fields = run_in_cpp(frames, tmp_path, "--preset", preset)
    assert len(fields) == 5
    assert_same_bits(fields, list(ob.stream(frames, preset)))
    assert_same_bits(fields, [model.calcSequence(frames, index) for index in range(5)])


@pytest.mark.parametrize(
    "options, parameters",
    [
        ("--set=smoothness=0.2,finestScale=1", {"smoothness": 0.2, "finest_scale": 1}),
        ("--preset=ffv1mt --decoder=neural", {"preset": "ffv1mt", "decoder": "neural"}),
        ("--preset=ampd --set=useAdaptivePooling=0", {"preset": 12, "useAdaptivePooling": False}),
    ],
)
def test_parameters_confidence_and_colours_are_those_of_cpp(options, parameters, tmp_path):
    frames = footage(2).astype(np.uint16) * 200
    [expected] = run_in_cpp(frames, tmp_path, *options.split())
    field, confidence = ob.flow(*frames, confidence=True, **parameters)
    assert_same_bits(expected, field)
    stored = cv2.imread(str(tmp_path / "out/confidence_000000.png"), cv2.IMREAD_UNCHANGED)
    np.testing.assert_allclose(stored / 65535, confidence, atol=1e-5)
    assert_same_bits(cv2.imread(str(tmp_path / "out/color_000000.png")), ob.to_color(field))


def test_a_call_does_not_depend_on_the_calls_before_it():
    first, second = footage(2)
    speeds = [0.4, 0.8]
    calls = [{}, {"warps": 1}, {"preset": "fast"}, {"preset": "ffv1mt", "speeds": speeds}]
    expected = [next(ob.stream([first, second], **call)) for call in calls]
    for index in np.random.default_rng(1).integers(len(calls), size=20):
        assert_same_bits(expected[index], ob.flow(first, second, **calls[index]))
    ob.flow(first, second, **calls[-1])
    speeds[1] = 0.9
    assert not np.array_equal(expected[-1], ob.flow(first, second, **calls[-1]))


@pytest.mark.parametrize("preset, ahead", [("fast", 2), ("ffv1mt", 3)])
def test_a_stream_is_lazy_and_lets_the_reader_reuse_its_buffer(preset, ahead):
    frames, taken = footage(6), []

    def reader():
        buffer = np.empty_like(frames[0])
        for frame in frames:
            buffer[:] = frame
            taken.append(frame)
            yield buffer

    fields = ob.stream(reader(), preset, confidence=True)
    assert not taken
    results = [next(fields)]
    assert len(taken) == ahead
    results += fields
    model = ob.createOptFlow_BioInspired(preset)
    assert len(results) == 5
    for index, (field, confidence) in enumerate(results):
        assert_same_bits(model.calcSequence(frames, index), field)
        assert_same_bits(model.getConfidence(), confidence)


def test_a_stream_of_under_two_frames_is_empty():
    assert list(ob.stream([])) == list(ob.stream(footage(1))) == []


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"preset": "slow"}, ValueError, "slow.*ultrafast"),
        ({"preset": 7}, ValueError, "7"),
        ({"smothness": 1}, ValueError, "smothness"),
        ({"smoothness": -1}, ValueError, "smoothness is -1"),
        ({"smoothness": "1"}, TypeError, "smoothness"),
        ({"warps": 1.5}, ValueError, "whole"),
        ({"decoder": "ioc"}, ValueError, "medium has no decoder"),
        ({"finest_scale": 1, "finestScale": 2}, TypeError, "finest_scale"),
        ({"preset": "ampd", "decoder_weights": "nowhere.yml"}, FileNotFoundError, "nowhere"),
    ],
)
def test_bad_parameters_are_named_at_once(arguments, error, words):
    with pytest.raises(error, match=words):
        ob.flow(*footage(2), **arguments)
    with pytest.raises(error, match=words):
        ob.stream(footage(2), **arguments)


def test_colours():
    field = np.ma.masked_equal([[[4, 0], [0, 0], [np.nan, 0], [1e10, 0], [7, 7], [0, 1]]], 7)
    picture = ob.to_color(field, 4)
    assert picture[0, :5].tolist() == [[0, 0, 255], [255, 255, 255], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
    assert picture[0, 5].min() in (127, 128)
    assert_same_bits(picture[..., ::-1], ob.to_color(field, 4, rgb=True))
    with pytest.raises(ValueError, match=r"\(2, 5, 6\)"):
        ob.to_color(np.zeros((2, 5, 6)))
    with pytest.raises(ValueError, match="max_speed is 0"):
        ob.to_color(field, 0)


def test_it_imports_neither_cv2_nor_dask():
    program = """
        import sys, opencv_bioflow as ob
        ob.to_color(ob.flow([[1, 2]], [[2, 1]]))
        print([name for name in ("cv2", "dask", "distributed") if name in sys.modules])
    """
    assert python(program) == "[]"


@pytest.mark.parametrize("modules", ["cv2, opencv_bioflow", "opencv_bioflow, cv2"])
def test_it_works_beside_cv2_in_either_order(modules):
    program = f"""
        import {modules}, numpy as np
        first = cv2.blur(np.random.default_rng(1).integers(256, size=(96, 128), dtype="u1"), (3, 3))
        for method in cv2.DISOpticalFlow_create(), opencv_bioflow.createOptFlow_BioInspired():
            print(round(float(np.median(method.calc(first, np.roll(first, 3, 1), None)[..., 0]))), end="")
    """
    assert python(program) == "33"


@pytest.mark.parametrize(
    "name", ["", "._functions", "._lazy", "._model", "._jobs", "._tracker", "._cells", ".stimuli"]
)
def test_the_examples_in_the_docstrings(name):
    module = importlib.import_module("opencv_bioflow" + name)
    failed, tried = doctest.testmod(module, extraglobs={"np": np})
    assert tried > 0 and failed == 0


def test_the_samples(tmp_path):
    frames = footage(4, channels=3)
    video = cv2.VideoWriter(str(tmp_path / "in.avi"), cv2.VideoWriter_fourcc(*"MJPG"), 25, (96, 72))
    for index, frame in enumerate(frames):
        video.write(frame)
        cv2.imwrite(str(tmp_path / f"{index}.png"), frame)
    video.release()
    np.save(tmp_path / "stack.npy", frames)

    def run(name, *words):
        sample = Path(__file__).parents[2] / "samples/python" / name
        subprocess.run([sys.executable, sample, *words], cwd=tmp_path, check=True, timeout=120)

    run("package_pair.py", "0.png", "1.png", "flow.png")
    assert_same_bits(ob.to_color(ob.flow(*frames[:2])), cv2.imread(str(tmp_path / "flow.png")))
    run("package_video.py", "in.avi", "fields")
    assert len(os.listdir(tmp_path / "fields")) == 3
    run("package_stack.py", "stack.npy", "fields.zarr")
    assert_same_bits(list(ob.stream(frames, "fast")), zarr.open(tmp_path / "fields.zarr", mode="r")[:])


def test_a_type_checker_sees_the_types(tmp_path):
    (tmp_path / "user.py").write_text(
        "import opencv_bioflow as ob\n"
        "field, confidence = ob.flow([[1]], [[1]], confidence=True)\n"
        "method = ob.createOptFlow_BioInspired(ob.BioInspiredFlow_PRESET_FAST)\n"
        "sweeps: int = method.getSweeps()\n"
        "method.setSweeps(0.5)\n"
    )
    result = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "user.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert [line.split(":")[1] for line in result.stdout.splitlines() if "error:" in line] == ["5"]
