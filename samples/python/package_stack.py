"""Computes the fields of a .npy stack that need not fit in memory, with opencv-bioflow[dask]."""

import sys

import dask.array
import numpy as np

import opencv_bioflow


def main(stack_path: str, fields_path: str) -> None:
    frames = dask.array.from_array(np.load(stack_path, mmap_mode="r"), name=False)
    fields = opencv_bioflow.lazy_stream(frames, preset="fast")
    fields.store(np.lib.format.open_memmap(fields_path, "w+", fields.dtype, fields.shape))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"Usage: {sys.argv[0]} STACK.npy FIELDS.npy")
    main(*sys.argv[1:])
