"""Writes the scenes that the shipped neural decoder learns from, as a data set for `bioflow train`.

They have the surfaces and the shapes of the pooling's scenes. Most of those are still or blank, and teach a
decoder nothing, so here all layers have texture and the camera moves.
"""

from __future__ import annotations

import argparse
import functools
import multiprocessing
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from chance import Chance, Image
from scenes import (
    PLACES,
    REST,
    SHAPE,
    Layer,
    Paint,
    pairs_of,
    render,
    rigid_motion,
    some_figure,
    some_half_plane,
    some_place,
)

_SEED = 5
_TIMES = range(-2, 3)
_REFERENCE_NUMBER = 10
_KINDS = ("photograph", "clutter") * 4 + ("cloud", "cloud", "grain", "weave")


def _some_paint(chance: Chance) -> Paint:
    paint = Paint.some(chance, chance.pick(_KINDS), chance.spread(5, 60))
    return replace(paint, step=paint.step * chance.spread(1, 1.7))


def _some_layers(chance: Chance) -> list[Layer]:
    layers = [Layer(_some_paint(chance), REST)]
    for _ in range(chance.count(0, 8)):
        centre = some_place(chance)
        flow = rigid_motion(chance, centre, chance.spread(0.1, 3), chance.spread(1e-4, 0.02))
        is_wall = chance.happens(0.15)
        cover = some_half_plane(chance) if is_wall else some_figure(chance, centre, chance.spread(15, 110))
        layers.append(Layer(_some_paint(chance), flow, cover))
    return layers


def _seen_in_passing(layers: list[Layer], chance: Chance) -> list[Layer]:
    """Adds a turn of the camera, and a parallax that grows towards the front."""
    speed = chance.spread(1.5, 28)
    away = (PLACES - some_place(chance)) / SHAPE[1]
    turn = chance.vector(speed * chance.even(0, 0.7)) + away * chance.vector(speed * chance.even(0, 0.5))
    travel = chance.vector(speed) + away * speed * chance.even(-1, 1)
    moved = []
    for layer, nearness in zip(layers, np.sort(chance.generator.random(len(layers)))):
        slant = (away * chance.vector(chance.even(0, 0.6))).real
        relief = chance.spread(0.01, 0.15) * chance.smooth(SHAPE, chance.spread(15, 80))
        moved.append(replace(layer, flow=layer.flow + turn + travel * (nearness + slant + relief)))
    return moved


def some_scene(chance: Chance) -> tuple[list[Image], Image]:
    """The frames, and the flow from the middle one."""
    layers = _seen_in_passing(_some_layers(chance), chance)
    acceleration = chance.even(-1, 1) * chance.spread(0.01, 0.4)
    views = [render(layers, time + acceleration * time * (time - 1) / 2) for time in _TIMES]
    blur, noise = chance.spread(0.3, 0.9), chance.spread(0.2, 3)
    signals = [cv2.GaussianBlur(light, (0, 0), blur) + noise * chance.white(SHAPE) for light, _ in views]
    flow = np.choose(views[_TIMES.index(0)][1], [layer.flow for layer in layers])
    return [np.clip(signal + 0.5, 0, 255).astype(np.uint8) for signal in signals], pairs_of(flow)


def _write_scene(folder: Path, number: int) -> None:
    cv2.setNumThreads(1)
    frames, flow = some_scene(Chance(_SEED, number))
    pictures, truth = (folder / part / f"{number:05}" for part in ("other-data", "other-gt-flow"))
    pictures.mkdir(parents=True)
    truth.mkdir(parents=True)
    written = [
        cv2.imwrite(str(pictures / f"frame{_REFERENCE_NUMBER + time:02}.png"), frame)
        for time, frame in zip(_TIMES, frames)
    ]
    if not all(written) or not cv2.writeOpticalFlow(str(truth / f"flow{_REFERENCE_NUMBER}.flo"), flow):
        raise OSError(f"Cannot write scene {number} into {folder}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder")
    parser.add_argument("--scenes", type=int, default=900)
    arguments = parser.parse_args()
    if arguments.folder.exists():
        parser.error(f"{arguments.folder} exists")
    with multiprocessing.get_context("spawn").Pool() as pool:
        pool.map(functools.partial(_write_scene, arguments.folder), range(arguments.scenes))


if __name__ == "__main__":
    main()
