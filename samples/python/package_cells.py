"""Draws an MT cell's direction tuning and the MT population's response, with matplotlib."""

import sys

import matplotlib.pyplot as plt
import numpy as np

from opencv_bioflow import pattern_index, probe_cells, stimuli


def main(picture_path: str) -> None:
    directions = np.radians(np.arange(0, 360, 30))
    # The cell at the middle of the field that prefers the fastest rightward motion.
    grating = [probe_cells(stimuli.grating(angle, speed=0.6)).mt[0, -1, 64, 64] for angle in directions]
    plaid = [probe_cells(stimuli.plaid(angle, speed=1.2)).mt[0, -1, 64, 64] for angle in directions]
    print(pattern_index(grating, plaid))

    figure, (tuning, population) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    tuning.plot(np.degrees(directions), np.transpose([grating, plaid]), "o-", label=["grating", "plaid"])
    tuning.set(xlabel="direction of the stimulus (degrees)", ylabel="MT response")
    tuning.legend()

    cells = probe_cells(stimuli.random_dots((0.3, 0.3), contrast=0.2), preset="ffv1mt")
    responses = cells.mt[..., 32:96, 32:96].mean(axis=(2, 3))
    figure.colorbar(population.pcolormesh(np.degrees(cells.directions), cells.speeds, responses.T))
    population.set(xlabel="preferred direction (degrees)", ylabel="preferred speed (pixels per frame)")
    figure.savefig(picture_path)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {sys.argv[0]} PICTURE.png")
    main(sys.argv[1])
