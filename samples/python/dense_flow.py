"""Computes the flow between two images and writes it as a .flo file."""

import sys

import cv2


def main(first_path: str, second_path: str, output_path: str) -> None:
    first, second = cv2.imread(first_path), cv2.imread(second_path)
    if first is None or second is None:
        sys.exit(f"cannot read {first_path if first is None else second_path}")

    method = cv2.optflow.createOptFlow_BioInspired()
    flow = method.calc(first, second, None)

    print("Mean flow:", flow.mean(axis=(0, 1)))
    if not cv2.writeOpticalFlow(output_path, flow):
        sys.exit(f"cannot write {output_path}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(f"Usage: {sys.argv[0]} FIRST SECOND OUTPUT.flo")
    main(*sys.argv[1:])
