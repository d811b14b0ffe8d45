"""Does each job on a stack of frames in a .npy file, and saves the results in a .npz file."""

import sys

import numpy as np

import opencv_bioflow


def main(stack_path: str, results_path: str) -> None:
    frames = np.load(stack_path)
    masks = np.stack(list(opencv_bioflow.moving(frames)))
    tracks = list(opencv_bioflow.track(frames, points=[(40, 30)], regions=masks[0]))
    slow = np.stack(list(opencv_bioflow.retime(frames, factor=4)))
    steady = np.stack(list(opencv_bioflow.stabilise(frames)))
    aligned = np.stack(list(opencv_bioflow.register(frames, reference=0)))
    points = np.stack([found.points for found in tracks])
    np.savez(results_path, masks=masks, points=points, slow=slow, steady=steady, aligned=aligned)


if __name__ == "__main__":
    main(*sys.argv[1:])
