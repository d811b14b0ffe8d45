"""Any real dtype, byte order and strides."""

import tracemalloc

import numpy as np
import pytest
from support import assert_same_bits, footage

import opencv_bioflow as ob


def unaligned(frames):
    storage = np.zeros(frames.nbytes + 1, np.uint8)[1:].view(frames.dtype).reshape(frames.shape)
    storage[:] = frames
    return storage


def in_records(frames):
    records = np.zeros(frames.shape, [("pixel", frames.dtype), ("flag", "u1")])
    records["pixel"] = frames
    return records["pixel"]


def read_only(frames):
    return np.frombuffer(frames.tobytes(), frames.dtype).reshape(frames.shape)


def cropped(frames):
    return np.pad(frames, [(0, 0), (1, 2), (3, 4)] + [(0, 0)] * (frames.ndim - 3))[:, 1:-2, 3:-4]


LAYOUTS = {
    "fortran": np.asfortranarray,
    "swapped": lambda frames: frames.astype(frames.dtype.newbyteorder()),
    "upside_down": lambda frames: frames[:, ::-1].copy()[:, ::-1],
    "last_axis_reversed": lambda frames: frames[..., ::-1].copy()[..., ::-1],
    "every_other_row": lambda frames: frames.repeat(2, axis=1)[:, ::2],
    "every_other_column": lambda frames: frames.repeat(2, axis=2)[:, :, ::2],
    "cropped": cropped,
    "unaligned": unaligned,
    "in_records": in_records,
    "read_only": read_only,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["u1", "u2", "i4", "f4", "f8"])
def test_the_layout_changes_no_bit(layout, dtype):
    for channels in (None, 3, 4):
        whole = footage(2, 40, 50, channels).astype(dtype)
        for frames in whole, whole[:, :1].copy(), whole[:, :, :1].copy():
            assert_same_bits(ob.flow(*frames, "fast"), ob.flow(*LAYOUTS[layout](frames), "fast"))


@pytest.mark.parametrize("dtype", np.typecodes["AllInteger"] + np.typecodes["Float"])
def test_each_real_dtype_gives_the_same_flow(dtype):
    frames = footage(2) // 2
    assert np.abs(ob.flow(*frames) - ob.flow(*frames.astype(dtype))).mean() < 0.01


def test_other_things_that_are_frames():
    frames = footage(2)
    expected = ob.flow(*frames.astype("f4"))
    assert_same_bits(expected, ob.flow(*frames.tolist()))
    assert_same_bits(expected, ob.flow(frames[0], frames[1].astype("f8")))
    assert_same_bits(ob.flow(*frames), ob.flow(frames[0][..., None], memoryview(frames[1])))
    assert_same_bits(ob.flow(*(frames > 128).astype("u1") * 255), ob.flow(*(frames > 128)))
    rows = np.broadcast_to(frames[:, :1], frames.shape)
    assert_same_bits(ob.flow(*rows.copy()), ob.flow(*rows))


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
@pytest.mark.parametrize("layout", ["cropped", "every_other_row", "read_only"])
def test_dense_rows_are_not_copied(dtype, layout):
    def peak_bytes(frames):
        tracemalloc.start()
        ob.flow(*frames, "ultrafast")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    frames = footage(2, 300, 400, 3).astype(dtype)
    assert peak_bytes(LAYOUTS[layout](frames)) < 50_000 < peak_bytes(np.asfortranarray(frames))


@pytest.mark.parametrize("channels", [None, 3, 4])
def test_rgb(channels):
    frames = footage(3, channels=channels)
    reordered = frames[..., [2, 1, 0, 3][:channels]] if channels else frames
    assert_same_bits(ob.flow(*frames[:2]), ob.flow(*reordered[:2], rgb=True))
    assert_same_bits(list(ob.stream(frames)), list(ob.stream(reordered, rgb=True)))
    assert np.array_equal(ob.flow(*frames[:2]), ob.flow(*reordered[:2])) == (channels is None)


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f4", "f8"])
@pytest.mark.parametrize("channels", [None, 3])
def test_masked_pixels_are_missing(dtype, channels):
    frames = np.ma.masked_array(footage(3, channels=channels).astype(dtype))
    frames[0, 30:40, 40:55] = frames[2, 5:9] = np.ma.masked
    data = frames.data.copy()
    with_nan = frames.astype("f4").filled(np.nan)
    assert_same_bits(ob.flow(*with_nan[:2]), ob.flow(frames[0], frames.data[1]))
    assert_same_bits(list(ob.stream(with_nan)), list(ob.stream(frames)))
    assert_same_bits(list(ob.stream(with_nan)), list(ob.stream([frames[0], frames.data[1], frames[2]])))
    assert not np.array_equal(ob.flow(*with_nan[:2]), ob.flow(*data[:2].astype("f4")))
    assert_same_bits(data, frames.data)


@pytest.mark.filterwarnings("error")
def test_values_beyond_floats_are_missing():
    frames = footage(2).astype("f8")
    frames[0, 9, 9] = 1e300
    assert_same_bits(ob.flow(*np.where(frames > 1e9, np.nan, frames)), ob.flow(*frames))


@pytest.mark.parametrize("shape", [(), (9,), (0, 9), (9, 9, 2), (9, 9, 0), (3, 8, 9), (2, 9, 9, 3)])
def test_a_wrong_shape_is_given(shape):
    bad, model = np.zeros(shape), ob.createOptFlow_BioInspired()
    for call in (
        lambda: ob.flow(bad, bad),
        lambda: list(ob.stream([bad])),
        lambda: model.calc(np.zeros((9, 9)), bad, None),
        lambda: model.calcSequence([bad, bad], 0),
        lambda: model.push(bad),
    ):
        with pytest.raises(ValueError) as error:
            call()
        assert str(shape) in str(error.value)


def test_frames_that_differ_are_named():
    small, large = np.zeros((8, 9), "u1"), np.zeros((8, 9, 3), "u1")
    with pytest.raises(ValueError, match=r"second has shape \(8, 9, 3\) but first has \(8, 9\)"):
        ob.flow(small, large)
    with pytest.raises(ValueError, match=r"frame 2 has shape \(8, 9, 3\) but the stream has \(8, 9\)"):
        list(ob.stream([small, small, large]))
    with pytest.raises(ValueError, match="frame 1 is of dtype float64.*uint8"):
        list(ob.stream([small, small * 0.5]))
    with pytest.raises(ValueError, match="frame 1 is a masked array"):
        list(ob.stream([small, np.ma.masked_equal(small, 0)]))
    with pytest.raises(ValueError, match="20000x1.*16384"):
        ob.flow(*np.zeros((2, 1, 20000)))


@pytest.mark.parametrize(
    "frame, words", [(None, "None"), ([[1j]], "complex"), ("a.png", "U5"), ([[object()]], "object")]
)
def test_what_is_not_real_is_refused(frame, words):
    with pytest.raises(TypeError, match=words):
        ob.flow(frame, frame)
