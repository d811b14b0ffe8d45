"""Things that are drawn over a finished pair: still overlays, small fast things, and cut-out figures."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from camera import Clip
from chance import Chance, Image
from scenes import pairs_of, sampled
from textures import some_photograph


@dataclass
class _Prop:
    """As it lies in the first frame. A place p moves to p + shift + strain * (p - centre)."""

    picture: Image
    cover: Image
    centre: complex = 0
    shift: complex = 0
    strain: complex = 0


class _Stage:
    def __init__(self, clip: Clip, chance: Chance) -> None:
        self._chance, self._flow, self._shape = chance, clip.flow, clip.flow.shape

    def _blank(self) -> Image:
        return np.zeros(self._shape, np.uint8)

    def _place(self) -> complex:
        return complex(self._chance.count(0, self._shape[1] - 1), self._chance.count(0, self._shape[0] - 1))

    def _flat(self, colour: Image | float) -> Image:
        return np.full((*self._shape, 3), colour, np.float32)

    def _some_colour(self) -> Image:
        return self._chance.even(0, 255) + self._chance.spread(1, 60) * self._chance.white((3,))

    def _outline(self, centre: complex, radius: float) -> Image:
        angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
        waves = sum(
            self._chance.spread(0.01, 0.5) / n * np.sin(n * angles + self._chance.even(0, 7))
            for n in range(2, 7)
        )
        points: Image = pairs_of(centre + radius * (1 + waves) * np.exp(1j * angles)).astype(np.int32)
        return points

    def _moving(self, picture: Image, cover: Image, centre: complex, speed: float, strain: float) -> _Prop:
        ground = self._flow[int(centre.imag), int(centre.real)] * self._chance.happens(0.7)
        return _Prop(picture, cover, centre, ground + self._chance.vector(speed), self._chance.vector(strain))

    def overlay(self) -> _Prop:
        """Sights, gauges and frames of thin lines."""
        cover, centre, chance = self._blank(), self._place(), self._chance
        for _ in range(chance.count(1, 4)):
            size, width = chance.spread(2, 60), chance.count(1, 3)
            if chance.happens(0.5):
                start = (int(centre.real), int(centre.imag))
                cv2.circle(cover, start, int(size), (255,), width, cv2.LINE_AA)
            else:
                corners = centre + chance.pick((1, 1 + 1j, chance.vector())) * size * np.array(
                    [1, -1, 1j, -1j]
                )
                points = pairs_of(corners[: chance.count(2, 4)]).astype(np.int32)
                cv2.polylines(cover, [points], False, (255,), width, cv2.LINE_AA)
        inks: tuple[Image | float, ...] = (255.0, 0.0, self._some_colour())
        return _Prop(self._flat(chance.pick(inks)), cover)

    def missile(self) -> _Prop:
        """It moves further than it is wide."""
        cover, centre, radius = self._blank(), self._place(), self._chance.spread(3, 16)
        cv2.fillPoly(cover, [self._outline(centre, radius)], (255,), cv2.LINE_AA)
        return self._moving(
            self._flat(self._some_colour()), cover, centre, radius * self._chance.even(1, 3), 0
        )

    def drawing(self) -> _Prop:
        """Flat, with lines of ink."""
        cover, centre, radius = self._blank(), self._place(), self._chance.spread(20, 80)
        picture, outline = self._flat(self._some_colour()), self._outline(centre, radius)
        cv2.fillPoly(cover, [outline], (255,), cv2.LINE_AA)
        ink, width = self._blank(), self._chance.count(1, 3)
        for layer in (ink, cover):
            cv2.polylines(layer, [outline], True, (255,), width, cv2.LINE_AA)
        for _ in range(self._chance.count(0, 4)):
            spot = self._outline(centre + self._chance.vector(radius / 2), self._chance.spread(2, 8))
            cv2.fillPoly(ink, [spot], (255,), cv2.LINE_AA)
        picture *= 1 - ink[..., None] * np.float32(self._chance.happens(0.8) / 255)
        return self._moving(
            picture, cover, centre, self._chance.spread(3, 50), self._chance.spread(0.001, 0.1)
        )

    def cutting(self) -> _Prop:
        """From a photograph. Some of them spin."""
        cover, centre, radius = self._blank(), self._place(), self._chance.spread(15, 110)
        cv2.fillPoly(cover, [self._outline(centre, radius)], (255,), cv2.LINE_AA)
        picture = some_photograph(self._shape, self._chance)
        return self._moving(
            picture, cover, centre, self._chance.spread(1, 45), self._chance.spread(0.005, 0.3)
        )


def with_props(clip: Clip, chance: Chance, halo: int) -> Clip:
    """In the truth, each reaches halo pixels beyond its outline. What they hide is not marked."""
    stage = _Stage(clip, chance)
    makers = [stage.cutting] * chance.count(0, 4) + [stage.drawing] * chance.count(-1, 2)
    makers += [stage.missile] * chance.count(-2, 4) + [stage.overlay] * chance.count(-2, 4)
    down, across = np.indices(clip.flow.shape, np.float32)
    places, flow = np.asarray(across + 1j * down), clip.flow.copy()
    frames = [frame.astype(np.float32) for frame in clip.frames[-2:]]
    blur, noise = chance.spread(0.3, 1), chance.spread(0.2, 3)
    noises = [noise * chance.white(frame.shape) for frame in frames]
    reach = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * halo + 1,) * 2)
    for make in makers:
        prop = make()
        origins = prop.centre + (places - prop.centre - prop.shift) / (1 + prop.strain)
        picture = cv2.GaussianBlur(prop.picture, (0, 0), blur)
        picture = picture if frames[0].ndim == 3 else cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)
        cover = cv2.GaussianBlur(prop.cover / np.float32(255), (0, 0), blur)
        moved = sampled(picture, origins, cv2.INTER_CUBIC), sampled(cover, origins)
        for time, (seen, share) in enumerate(((picture, cover), moved)):
            frames[time] = cv2.blendLinear(seen + noises[time], frames[time], share, 1 - share)
        is_covered = cv2.dilate(prop.cover, reach) > 127
        flow[is_covered] = prop.shift + prop.strain * (places[is_covered] - prop.centre)
    return Clip([np.clip(frame + 0.5, 0, 255).astype(np.uint8) for frame in frames], flow, clip.hidden)
