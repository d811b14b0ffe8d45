"""Generated scenes with exact flow. Places and motions are complex numbers, in pixels."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from chance import Chance, Image
from textures import SIDE, USUAL_KINDS, some_texture

SHAPE = (272, 400)
_DOWN, _ACROSS = np.indices(SHAPE, np.float32)
PLACES = (_ACROSS + 1j * _DOWN).astype(np.complex64)
REST = np.zeros_like(PLACES)


def pairs_of(places: Image) -> Image:
    return np.ascontiguousarray(places, np.complex64).view(np.float32).reshape(*places.shape, 2)


def sampled(
    image: Image, places: Image, interpolation: int = cv2.INTER_LINEAR, border: int = cv2.BORDER_REFLECT
) -> Image:
    across, down = places.real.astype(np.float32), places.imag.astype(np.float32)
    return cv2.remap(image, across, down, interpolation, borderMode=border)


def some_place(chance: Chance) -> complex:
    return complex(chance.even(0, SHAPE[1]), chance.even(0, SHAPE[0]))


@dataclass
class Paint:
    texture: Image
    origin: complex
    step: complex
    level: float
    contrast: float

    @staticmethod
    def some(chance: Chance, kind: str | None = None, contrast: float | None = None) -> Paint:
        if kind is None and chance.happens(0.15):
            kind, contrast = "grain", contrast or chance.spread(0.5, 6)
        turn = chance.vector() if chance.happens(0.4) else 1
        return Paint(
            some_texture(kind or chance.pick(USUAL_KINDS), chance),
            complex(chance.even(0, SIDE), chance.even(0, SIDE)),
            turn * chance.spread(0.9, 2.6),
            chance.even(40, 215),
            contrast or (chance.spread(0.1, 4) if chance.happens(0.25) else chance.spread(8, 65)),
        )

    def at(self, places: Image) -> Image:
        return self.level + self.contrast * sampled(self.texture, self.origin + self.step * places)


@dataclass
class Layer:
    paint: Paint | None
    """None for a shadow, which darkens what lies below it, and has no flow."""
    flow: Image
    cover: Image | None = None
    outline_flow: Image | None = None
    """Where it differs from the flow, as for the sky behind a horizon."""


def soft_motion(chance: Chance, speed: float) -> Image:
    """A swelling, a contraction or a turn that fades out, or a slow swirl of everything."""
    if chance.happens(0.2):
        sigma = chance.spread(20, 120)
        return 0.6 * speed * (chance.smooth(SHAPE, sigma) + 1j * chance.smooth(SHAPE, sigma))
    away = (PLACES - some_place(chance)) / chance.spread(22, 130)
    fading = np.exp(-0.5 * np.abs(away) ** chance.pick((2, 2, 4)))
    motion: Image = chance.vector(speed) * fading * (1.6 * away if chance.happens(0.25) else 1)
    return motion


def some_figure(chance: Chance, centre: complex, radius: float) -> Image:
    cover = np.zeros(SHAPE, np.uint8)
    corners = np.array(
        [centre + chance.vector(radius * chance.even(0.5, 1.5)) for _ in range(chance.count(3, 14))]
    )
    points = pairs_of(corners).astype(np.int32)
    if chance.happens(0.25):
        cv2.polylines(cover, [points[:4]], False, (255,), int(chance.spread(2, 20)), cv2.LINE_AA)
    else:
        cv2.fillConvexPoly(cover, cv2.convexHull(points), (255,), cv2.LINE_AA)
    return cover / np.float32(255)


def some_half_plane(chance: Chance) -> Image:
    depth = (
        (PLACES - some_place(chance)) * (chance.vector() if chance.happens(0.5) else chance.pick((1, 1j)))
    ).real
    cover: Image = np.clip(depth + chance.spread(0.1, 25) * chance.smooth(SHAPE, chance.spread(5, 50)), 0, 1)
    return cover


def _overlay(chance: Chance) -> Layer:
    cover = np.zeros(SHAPE, np.uint8)
    if chance.happens(0.5):
        lines = cover.T if chance.happens(0.5) else cover
        depth = int(chance.even(0.05, 0.3) * len(lines))
        lines[:depth] = lines[-depth:] = 255
    else:
        for _ in range(chance.count(1, 6)):
            words = "".join(chr(chance.count(48, 122)) for _ in range(chance.count(5, 30)))
            start = (chance.count(0, 200), chance.count(10, SHAPE[0]))
            cv2.putText(
                cover, words, start, 0, chance.spread(0.4, 1.2), (255,), chance.count(1, 3), cv2.LINE_AA
            )
    paint = Paint.some(chance, contrast=1e-3)
    # Noise is clipped away with what lies beyond the range.
    paint.level = chance.pick((-50, -50, 16, 240, 320))
    return Layer(paint, REST, cover / np.float32(255))


def rigid_motion(chance: Chance, centre: complex, speed: float, strain: float) -> Image:
    away = PLACES - centre
    motion: Image = (
        chance.vector(speed) + away * chance.vector(strain) + away.conj() * chance.vector(strain / 4)
    )
    return motion


def _specks(chance: Chance, flow: Image) -> list[Layer]:
    """So few that the noise around them is most of the evidence."""
    specks = [
        some_figure(chance, some_place(chance), chance.spread(1, 4)) for _ in range(chance.count(3, 12))
    ]
    ground, ink = (Paint.some(chance, contrast=1e-3) for _ in range(2))
    return [Layer(ground, flow), Layer(ink, flow, np.max(specks, 0))]


def some_layers(chance: Chance) -> list[Layer]:
    """From the back to the front."""
    is_busy = chance.happens(0.14)
    speed = chance.spread(2, 40) if is_busy else 0 if chance.happens(0.6) else chance.spread(0.03, 12)
    if chance.happens(0.02):
        # Often too far to be found.
        speed = chance.spread(60, 300)
    strain = speed * chance.spread(1e-5, 2e-3) * chance.happens(0.6)
    camera = rigid_motion(chance, some_place(chance), speed, strain)
    soft = sum(
        (soft_motion(chance, chance.spread(0.1, 2.5)) for _ in range(chance.pick((0, 0, 0, 1, 2)))), REST
    )
    if chance.happens(0.16):
        # As a microscope sees them: tissue or particles, and nothing else.
        paint = Paint.some(chance, chance.pick(("cloud", "particles")), chance.spread(3, 30))
        drift = chance.vector(chance.spread(0.2, 8)) * chance.happens(0.6)
        return [Layer(paint, camera + soft + drift)]
    if chance.happens(0.03):
        return _specks(chance, camera + chance.vector(chance.spread(0.5, 8)))
    if chance.happens(0.04):
        # It may be matched a period off.
        return [Layer(Paint.some(chance, "weave"), camera + chance.vector(chance.spread(1, 40)))]
    # Things that move before a bare wall, or before one surface, must not take it along.
    is_bare = chance.happens(0.2)
    if is_bare:
        layers = [Layer(Paint.some(chance, contrast=chance.spread(0.005, 20)), camera)]
        for _ in range(chance.count(0, 4)):
            mark = some_figure(chance, some_place(chance), chance.spread(3, 30))
            layers.append(Layer(Paint.some(chance), camera, mark))
    else:
        layers = [Layer(Paint.some(chance), camera + soft)]
    for _ in range(0 if is_bare else chance.count(0, 3)):
        cover = (
            some_half_plane(chance)
            if chance.happens(0.6)
            else some_figure(chance, some_place(chance), chance.even(50, 150))
        )
        if chance.happens(0.3):
            paint = Paint.some(chance, "cloud", chance.spread(4, 40))
            drift = chance.vector(chance.spread(0.3, 3.5))
            own = drift if chance.happens(0.6) else soft_motion(chance, abs(drift))
            layers.append(Layer(paint, camera + own, cover, camera))
        else:
            parallax = camera * chance.even(0, 0.6) * (is_busy and chance.happens(0.6))
            layers.append(Layer(Paint.some(chance), camera + soft + parallax, cover))
    for _ in range(chance.count(2, 9) if is_busy else is_bare + chance.pick((0, 0, 1, 1, 2, 4))):
        is_plain = chance.happens(0.3)
        centre, radius = some_place(chance), chance.even(35, 100) if is_plain else chance.spread(6, 80)
        pace = chance.spread(0.15, 0.6) if chance.happens(0.12) else chance.spread(0.6, 30 if is_busy else 12)
        flow = camera + rigid_motion(chance, centre, pace, pace / radius * chance.spread(0.003, 0.2))
        cover = some_figure(chance, centre, radius)
        if chance.happens(0.4):
            shade = some_figure(chance, centre + chance.vector(radius), 1.5 * radius)
            small = cv2.GaussianBlur(shade[::4, ::4], (0, 0), chance.spread(0.8, 8))
            shade = cv2.resize(small, SHAPE[::-1], interpolation=cv2.INTER_CUBIC) * chance.spread(0.02, 0.5)
            layers.append(Layer(None, flow, shade))
        layers.append(
            Layer(Paint.some(chance, contrast=chance.spread(0.02, 1) if is_plain else None), flow, cover)
        )
    return layers + [_overlay(chance) for _ in range(chance.happens(0.15))]


RARE_KINDS = ("tiles",) * 3 + ("lost",) * 2 + ("stripes", "overlay", "overlay", "specks")


def rare_layers(kind: str, chance: Chance) -> list[Layer]:
    """Scenes in which it is hard to know how wrong the flow is."""
    flow = REST + chance.vector(chance.spread(0.5, 40 if kind == "tiles" else 10))
    if kind == "specks":
        return _specks(chance, flow)
    if kind == "overlay":
        return [Layer(Paint.some(chance), flow), _overlay(chance)]
    if kind == "lost":
        kind = chance.pick(("photograph", "clutter", "grain", "cloud", "particles"))
        flow = REST + chance.vector(chance.even(80, 350))
    return [Layer(Paint.some(chance, kind, chance.spread(10, 70)), flow)]


def render(layers: list[Layer], time: float) -> tuple[Image, Image]:
    """The light, and the number of the layer that each pixel shows. Flow is exact from time 0 to time 1."""
    light, shown = np.zeros(SHAPE, np.float32), np.zeros(SHAPE, np.uint8)
    for number, layer in enumerate(layers):
        places = PLACES + (1 - time) * layer.flow
        if layer.cover is None:
            cover = np.ones_like(light)
        else:
            outline = places if layer.outline_flow is None else PLACES + (1 - time) * layer.outline_flow
            cover = sampled(layer.cover, outline)
        light += cover * ((layer.paint.at(places) if layer.paint else 0) - light)
        if layer.paint:
            shown[cover > 0.5] = number
    return light, shown
