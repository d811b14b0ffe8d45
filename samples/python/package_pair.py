"""Computes the flow between two images with the package opencv-bioflow, and writes a picture of it."""

import sys

import cv2

import opencv_bioflow


def main(first_path: str, second_path: str, picture_path: str) -> None:
    first, second = cv2.imread(first_path), cv2.imread(second_path)
    if first is None or second is None:
        sys.exit(f"cannot read {first_path if first is None else second_path}")

    method = opencv_bioflow.createOptFlow_BioInspired()
    flow = method.calc(first, second, None)
    print("Mean flow:", flow.mean(axis=(0, 1)))

    flow, confidence = opencv_bioflow.flow(first, second, preset="medium", confidence=True)
    picture = opencv_bioflow.to_color(flow)
    print("Mean confidence:", confidence.mean())
    if not cv2.imwrite(picture_path, picture):
        sys.exit(f"cannot write {picture_path}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(f"Usage: {sys.argv[0]} FIRST SECOND PICTURE.png")
    main(*sys.argv[1:])
