"""The jobs as functions, beside those of the command."""

import subprocess

import cv2
import numpy as np
import pytest
from support import assert_same_bits, bioflow, footage, sample, zip_equal

import opencv_bioflow as ob


def images(folder, pattern):
    return [cv2.imread(str(path), cv2.IMREAD_UNCHANGED) for path in sorted(folder.glob(pattern))]


def test_the_functions_equal_the_command(tmp_path):
    frames, clip = footage(5, channels=3), tmp_path / "in"
    clip.mkdir()
    for index, frame in enumerate(frames):
        cv2.imwrite(str(clip / f"{index}.png"), frame)
    labels = np.zeros(frames.shape[1:3], np.uint8)
    labels[8:24, 76:92] = 1
    cv2.imwrite(str(tmp_path / "mask.png"), labels)
    for name, pattern, results, words in (
        ("moving", "*.png", ob.moving(frames), ("flow", "--format", "moving")),
        ("retime", "*.png", ob.retime(frames, 2.5), ("retime", "--factor", "2.5")),
        (
            "track",
            "*.png",
            (found.regions for found in ob.track(frames, regions=labels)),
            ("track", "--region", tmp_path / "mask.png"),
        ),
        ("register", "*.tif", ob.register(frames, 2), ("flow", "--format", "registered", "--reference", "2")),
    ):
        bioflow(*words, clip, "-o", tmp_path / name)
        for ours, commands in zip_equal(results, images(tmp_path / name, pattern)):
            assert_same_bits(ours, commands)


@pytest.mark.parametrize("dtype", ["u1", ">u2", "i2", "i8", "f4", "f8"])
@pytest.mark.parametrize("channels", [None, 1, 3])
def test_made_frames_have_the_form_of_the_input(dtype, channels):
    frames = footage(3, channels=3).astype(dtype)
    frames = frames[..., 0] if channels is None else frames[..., :channels]
    for made in (ob.retime(frames, 2, "fast"), ob.stabilise(frames, "fast"), ob.register(frames, 1, "fast")):
        for frame in made:
            assert frame.shape == frames.shape[1:]
            assert frame.dtype.newbyteorder("=") == frames.dtype.newbyteorder("=")
            assert abs(np.nanmean(frame[8:-8, 8:-8]) - frames.mean()) < 10


def test_rgb_and_a_reused_buffer_change_nothing():
    frames = footage(4, channels=3)

    def reader():
        buffer = np.empty_like(frames[0])
        for frame in frames:
            buffer[:] = frame[..., ::-1]
            yield buffer

    for job, arguments in ((ob.retime, (2,)), (ob.stabilise, ()), (ob.register, (2,))):
        for bgr, rgb in zip_equal(job(frames, *arguments), job(reader(), *arguments, rgb=True)):
            assert_same_bits(bgr, rgb[..., ::-1])


def test_bad_arguments_are_named():
    frames = footage(2)
    for call, words in (
        (lambda: ob.track(frames, [(5, 5), (96, 5)]), r"point 1 is at \(96, 5\)"),
        (lambda: ob.track(frames, [(1, 2, 3)]), "shape"),
        (lambda: ob.track(frames, regions=np.ones((9, 8))), "8x9"),
        (lambda: ob.track(frames, regions=np.full((72, 96), 300)), "0 to 255"),
        (lambda: ob.retime(frames, 0), "factor is 0"),
        (lambda: ob.stabilise(frames, crop=0.9), "crop is 0.9"),
        (lambda: ob.stabilise(frames, "ampd"), "ampd"),
        (lambda: ob.register(frames, 2), "only 2 frames"),
    ):
        with pytest.raises(ValueError, match=words):
            list(call())


def test_the_packages_command_keeps_the_sound(tmp_path):
    sources = "-f lavfi -i testsrc2=s=96x64:d=0.4 -f lavfi -i sine=d=0.4 -pix_fmt yuv420p -c:a aac".split()
    subprocess.run(["ffmpeg", "-v", "error", *sources, tmp_path / "in.ts"], check=True)
    for words in (["stabilise"], ["retime", "--fps", "50"]):
        bioflow(*words, tmp_path / "in.ts", "-o", tmp_path / "out.mp4", "--overwrite")
        decode = ["ffmpeg", "-v", "error", "-i", tmp_path / "out.mp4", "-f", "s16le", "-"]
        sound = np.frombuffer(subprocess.run(decode, check=True, capture_output=True).stdout, np.int16)
        assert len(sound) >= 0.4 * 44100 and sound.std() > 1000


def test_the_sample(tmp_path):
    np.save(tmp_path / "in.npy", footage(3))
    sample("package_jobs.py")(str(tmp_path / "in.npy"), str(tmp_path / "out.npz"))
    results = np.load(tmp_path / "out.npz")
    assert len(results["slow"]) == 9
    np.testing.assert_allclose(results["points"][-1], [(44, 32)], atol=0.3)
