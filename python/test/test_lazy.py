"""Dask arrays."""

import dask
import dask.array as da
import numpy as np
import pytest
from support import assert_same_bits, footage, zip_equal

import opencv_bioflow as ob


def random_chunks(rng, length):
    cuts = np.sort(rng.integers(length + 1, size=rng.integers(8)))
    return tuple(np.diff([0, *cuts, length]).tolist())


@pytest.mark.parametrize("seed", range(24))
def test_it_equals_the_stream_whatever_the_chunks(seed):
    rng = np.random.default_rng(seed)
    options = [
        {"preset": "fast"},
        {"preset": "ffv1mt", "rgb": True},
        {"preset": "ffv1mt", "temporalSupport": 2 + seed // 4 % 3},
        {"preset": "multigrid"},
    ][seed % 4]
    frames = footage(int(rng.integers(2, 40)), 36, 48, [None, 3, None][seed % 3])
    chunks = tuple(random_chunks(rng, length) for length in frames.shape)
    stack = da.from_array(frames, chunks if seed > 3 else (1, *chunks[1:]))
    with dask.config.set({"array.chunk-size": int(rng.choice([1, 150_000, 10**8]))}):
        fields, confidence = ob.lazy_stream(stack, confidence=True, **options)
        alone = ob.lazy_stream(stack, **options)
    expected = list(zip_equal(*ob.stream(frames, confidence=True, **options)))
    assert len(set(fields.chunks[0][:-1])) <= 1 and fields.chunks[0][-1] <= fields.chunks[0][0]
    assert (fields.shape, confidence.shape) == (np.shape(expected[0]), np.shape(expected[1]))
    for wanted, result in zip_equal([*expected, expected[0]], dask.compute(fields, confidence, alone)):
        assert_same_bits(wanted, result)


def test_masks_and_other_processes():
    frames = np.ma.masked_array(footage(40, 36, 48))
    frames[19:22, 10:20] = np.ma.masked
    fields = ob.lazy_stream(da.from_array(frames, (7, 20, 20), asarray=False), "fast")
    assert_same_bits(list(ob.stream(frames, "fast")), fields.compute(scheduler="processes", num_workers=2))


def test_a_field_reads_only_the_frames_near_it():
    frames, read = footage(2, 36, 48), set()

    def frame(block_id=None):
        read.add(block_id[0])
        return frames[block_id[0] % 2][None]

    stack = da.map_blocks(frame, chunks=((1,) * 2000, 36, 48), meta=frames[:0, :0, :0])
    fields = ob.lazy_stream(stack, "fast")
    assert not read
    assert fields[1000].compute().shape == (36, 48, 2)
    assert {999, 1000, 1001} <= read <= set(range(960, 1040))


def test_chunks_of_fields_keep_to_the_size_that_dask_asks_for():
    fields = ob.lazy_stream(da.zeros((5000, 1080, 1920), dtype="u1", chunks=(5000, 270, 480)))
    assert fields.blocks[0].nbytes <= dask.utils.parse_bytes(dask.config.get("array.chunk-size"))


def test_parameters_are_part_of_the_name():
    stack = da.from_array(footage(3))
    assert ob.lazy_stream(stack).name == ob.lazy_stream(stack).name != ob.lazy_stream(stack, sweeps=2).name


def test_short_and_bad_stacks():
    assert ob.lazy_stream(np.zeros((1, 8, 9))).compute().shape == (0, 8, 9, 2)
    for shape in (8, 9), (5, 3, 8, 9), (5, 0, 9):
        with pytest.raises(ValueError) as error:
            ob.lazy_stream(da.zeros(shape))
        assert str(shape) in str(error.value)
    with pytest.raises(TypeError, match="complex"):
        ob.lazy_stream(da.zeros((5, 8, 9), dtype=complex))
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        ob.lazy_stream(da.zeros((5, 8, 9))[da.arange(5) > 1])
