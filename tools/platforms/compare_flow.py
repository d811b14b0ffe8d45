"""Fails unless the .flo files of one folder agree with those of a reference folder."""

import sys
from pathlib import Path

import numpy as np

HEADER_BYTES = 12
TOLERANCE = 0.06


def mean_distance(one: Path, other: Path) -> float:
    first, second = (np.fromfile(path, "<f4", offset=HEADER_BYTES).reshape(-1, 2) for path in (one, other))
    return float(np.hypot(*(first - second).T).mean())


def main() -> None:
    reference, tested = map(Path, sys.argv[1:])
    names = sorted(path.name for path in reference.glob("*.flo"))
    if not names or names != sorted(path.name for path in tested.glob("*.flo")):
        sys.exit(f"{tested} does not have the flow files of {reference}")
    distances = np.array([mean_distance(reference / name, tested / name) for name in names])
    print(
        f"{np.sum(distances == 0)} of {len(names)} flow fields are the same. The mean distance is "
        f"{distances.mean():.2g} pixels, and that of the worst field {distances.max():.2g}."
    )
    if not distances.mean() <= TOLERANCE:
        sys.exit(f"That is more than {TOLERANCE} pixels.")


if __name__ == "__main__":
    main()
