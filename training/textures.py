"""The surfaces of the scenes."""

from __future__ import annotations

import functools
from importlib import resources

import cv2
import numpy as np

from chance import Chance, Image

SIDE = 1024
# scikit-image's documentation gives each of these as public domain or CC0.
PHOTOGRAPHS = (
    "astronaut.png",
    "brick.png",
    "camera.png",
    "cell.png",
    "chelsea.png",
    "coffee.png",
    "grass.png",
    "gravel.png",
    "retina.jpg",
    "rocket.jpg",
    "text.png",
)
_VARIANTS = 22


@functools.cache
def _decoded(name: str, flags: int) -> Image:
    content = resources.files("skimage").joinpath("data", name).read_bytes()
    image = cv2.imdecode(np.frombuffer(content, np.uint8), flags)
    assert image is not None
    return image.astype(np.float32)


def _photograph(number: int, _: Chance) -> Image:
    image = _decoded(PHOTOGRAPHS[number % len(PHOTOGRAPHS)], cv2.IMREAD_GRAYSCALE)
    return cv2.resize(image, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC)


def some_photograph(shape: tuple[int, ...], chance: Chance) -> Image:
    """A turned and tinted part of one, in colour and from 0 to about 255."""
    image = _decoded(chance.pick(PHOTOGRAPHS), cv2.IMREAD_COLOR)
    middle = chance.even(0, image.shape[1]), chance.even(0, image.shape[0])
    turn = cv2.getRotationMatrix2D(middle, chance.even(0, 360), chance.spread(0.7, 2))
    part = cv2.warpAffine(image, turn, (shape[1], shape[0]), borderMode=cv2.BORDER_REFLECT)
    tint = np.diag(chance.spread(0.3, 1.2) * (1 + 0.15 * chance.white((3,))))
    return cv2.transform(part, chance.generator.permutation(tint))


def _clutter(_: int, chance: Chance) -> Image:
    """Flat shapes on top of each other, as a room has them."""
    image, largest = np.zeros((SIDE, SIDE), np.uint8), chance.spread(30, 300)
    for _ in range(int(2e7 / largest**2)):
        x, y, grey = chance.count(0, SIDE), chance.count(0, SIDE), (chance.count(0, 255),)
        across, down = (int(chance.spread(largest / 20, largest)) for _ in range(2))
        if chance.happens(0.5):
            cv2.rectangle(image, (x - across, y - down), (x + across, y + down), grey, -1)
        else:
            cv2.ellipse(image, (x, y), (across, down), chance.even(0, 180), 0, 360, grey, -1, cv2.LINE_AA)
    grain = chance.spread(0.3, 8) * chance.smooth(image.shape, chance.spread(1.5, 8))
    shaded: Image = cv2.GaussianBlur(image + grain, (0, 0), 1) + 12 * chance.smooth(image.shape, 80)
    return shaded


def _cloud(_: int, chance: Chance) -> Image:
    sigma, growth, image = chance.spread(2, 10), chance.even(1.1, 2.6), np.zeros((SIDE, SIDE), np.float32)
    for octave in range(chance.count(2, 5)):
        image += growth**octave * chance.smooth(image.shape, sigma * 2**octave)
    return image


def _grain(_: int, chance: Chance) -> Image:
    """Plaster or paper, which only the finest level sees."""
    return cv2.GaussianBlur(chance.white((SIDE, SIDE)), (0, 0), chance.spread(0.8, 2.5))


def _weave(number: int, chance: Chance) -> Image:
    """Stripes, or tiles."""
    down, across = np.indices((SIDE, SIDE), np.float32) * chance.spread(0.04, 0.4)
    wave = np.sin(across) * (np.sin(down) if number % 2 else 1)
    dirt = chance.spread(0.003, 0.3) * chance.smooth((SIDE, SIDE), chance.spread(2, 30))
    image: Image = np.tanh(chance.spread(0.5, 5) * wave) + dirt
    return image


def _tiles(_: int, chance: Chance) -> Image:
    """Exactly periodic, also where the texture is mirrored."""
    side = chance.pick((8, 16, 16, 32, 32))
    quarter = cv2.resize(
        chance.white((2 + chance.count(0, 2),) * 2), (side, side), interpolation=cv2.INTER_NEAREST
    )
    return cv2.GaussianBlur(
        np.pad(quarter, (0, SIDE - side), "symmetric"), (0, 0), chance.spread(0.8, side / 4)
    )


def _stripes(_: int, chance: Chance) -> Image:
    period = SIDE / chance.count(8, 60)
    return np.tile(np.cos((np.arange(SIDE) + 0.5) * (2 * np.pi / period)), (SIDE, 1))


def _particles(_: int, chance: Chance) -> Image:
    shape = (SIDE, SIDE)
    dots = (chance.generator.random(shape) < chance.spread(1e-5, 0.02)) * np.exp(0.4 * chance.white(shape))
    return cv2.GaussianBlur(dots, (0, 0), chance.spread(1.3, 5))


_MAKERS = {
    "photograph": _photograph,
    "clutter": _clutter,
    "cloud": _cloud,
    "weave": _weave,
    "particles": _particles,
    "grain": _grain,
    "tiles": _tiles,
    "stripes": _stripes,
}
USUAL_KINDS = ("photograph",) * 9 + ("clutter",) * 6 + ("cloud",) * 3 + ("weave", "particles")


@functools.cache
def _texture(kind: str, number: int) -> Image:
    image = _MAKERS[kind](number, Chance(list(_MAKERS).index(kind), number))
    centred = image - np.median(image)
    scaled: Image = (centred / max(centred.std(), np.abs(centred).max() / 8, 1e-9)).astype(np.float32)
    return scaled


def some_texture(kind: str, chance: Chance) -> Image:
    """In grey, about 0 on average, and with a deviation of at most 1."""
    return _texture(kind, chance.count(0, _VARIANTS - 1))
