"""Computes the fields of a .npy stack that need not fit in memory, with opencv-bioflow[dask] and zarr."""

import sys

import numpy as np

import opencv_bioflow


def main(stack_path: str, fields_path: str) -> None:
    frames = np.load(stack_path, mmap_mode="r")  # or an HDF5 data set, a Zarr array or a Dask array
    opencv_bioflow.lazy_stream(frames, preset="fast").to_zarr(fields_path)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"Usage: {sys.argv[0]} STACK.npy FIELDS.zarr")
    main(*sys.argv[1:])
