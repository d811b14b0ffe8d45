"""Stacks in files, under each of Dask's schedulers."""

import pickle

import dask
import dask.array as da
import h5py
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from support import assert_same_bits, footage, python, sample

import opencv_bioflow as ob
from opencv_bioflow._stored_frames import StoredFrames

OPENERS = {
    "npy": "np.load(path, mmap_mode='r')",
    "h5": "h5py.File(path)['day/frames']",
    "zarr": "zarr.open(path, mode='r')",
}


def stored(kind, folder, frames, count=None):
    """Only the given frames are written, so a long stack takes no room."""
    path, shape = str(folder / f"stack.{kind}"), (count or len(frames), *frames.shape[1:])
    if kind == "npy":
        np.lib.format.open_memmap(path, "w+", frames.dtype, shape)[: len(frames)] = frames
    elif kind == "h5":
        with h5py.File(path, "w") as file:
            file.create_dataset("day/frames", shape, frames.dtype)[: len(frames)] = frames
    else:
        array = zarr.open(path, mode="w", shape=shape, dtype=frames.dtype, chunks=(3, *shape[1:]))
        array[: len(frames)] = frames
    return path


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.mark.parametrize("kind, preset", [("npy", "medium"), ("h5", "ffv1mt"), ("zarr", "fast")])
def test_every_scheduler_gives_the_fields_of_the_stream(kind, preset, client, tmp_path):
    frames = footage(35, 36, 48)
    stack = eval(OPENERS[kind], globals(), {"path": stored(kind, tmp_path, frames)})
    fields, expected = ob.lazy_stream(stack, preset), list(ob.stream(frames, preset))
    assert fields.numblocks[0] > 1
    for scheduler in "threads", "processes", client:
        assert_same_bits(expected, fields.compute(scheduler=scheduler, num_workers=2))


def test_the_documented_recipe_on_a_cluster(client, tmp_path):
    frames = footage(50, 36, 48)
    expected = list(ob.stream(frames, "fast"))
    with dask.config.set(scheduler=client):
        sample("package_stack.py")(stored("npy", tmp_path, frames), str(tmp_path / "a.zarr"))
        ob.lazy_stream(da.from_array(frames, 7), "fast").to_zarr(str(tmp_path / "b.zarr"))
    for name in "a.zarr", "b.zarr":
        assert_same_bits(expected, zarr.open(tmp_path / name, mode="r")[:])


def test_a_view_of_a_map_travels_without_its_values(tmp_path):
    frames = footage(30, channels=3)
    whole = np.load(stored("npy", tmp_path, frames), mmap_mode="r")
    for view in whole, whole[25:3:-2, 5:, ::2, 1], np.asarray(whole[2:]).swapaxes(1, 2):
        parcel = pickle.dumps(StoredFrames(view))
        assert len(parcel) < 1000
        assert_same_bits(view[1:4], pickle.loads(parcel).read(1, 4))


def test_changes_to_a_private_map_reach_the_workers(tmp_path):
    frames = np.load(stored("npy", tmp_path, footage(3)), mmap_mode="c")
    frames[1] = frames[0]
    assert not ob.lazy_stream(frames)[0].compute(scheduler="processes", num_workers=1).any()


@pytest.mark.parametrize("kind", OPENERS)
def test_two_fields_of_a_large_stack_take_little_memory(kind, tmp_path):
    path = stored(kind, tmp_path, footage(20, 512, 512).astype(np.uint16), count=2400)
    program = f"""
        import numpy as np, opencv_bioflow as ob{", h5py" * (kind == "h5")}{", zarr" * (kind == "zarr")}
        path = {path!r}
        fields = ob.lazy_stream({OPENERS[kind]})[:2].compute()
        peak = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
        print(round(np.median(fields[..., 0])), peak)
    """
    speed, kilobytes = map(int, python(program).split())
    assert speed == 2 and kilobytes < 300_000
