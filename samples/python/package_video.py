"""Writes each field of a video as a .npy file, with the package opencv-bioflow."""

import sys
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import ArrayLike

import opencv_bioflow


def frames_of(path: str) -> Iterator[ArrayLike]:
    video = cv2.VideoCapture(path)
    if not video.isOpened():
        sys.exit(f"cannot read {path}")
    while (frame := video.read()[1]) is not None:
        yield frame


def main(path: str, folder: Path) -> None:
    folder.mkdir()
    for index, flow in enumerate(opencv_bioflow.stream(frames_of(path), preset="fast", smoothness=0.8)):
        np.save(folder / f"flow_{index:06d}.npy", flow)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"Usage: {sys.argv[0]} VIDEO NEW_FOLDER")
    main(sys.argv[1], Path(sys.argv[2]))
