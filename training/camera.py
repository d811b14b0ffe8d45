"""Films a scene: its lens, its light, its sensor and its codec."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import av
import cv2
import numpy as np

from chance import Chance, Image
from scenes import PLACES, SHAPE, Layer, render, sampled, soft_motion, some_layers

FRAME_SHAPE = (256, 384)
_MARGIN = SHAPE[0] - FRAME_SHAPE[0]


@dataclass
class Clip:
    frames: list[Image]
    """The pair, or the frame before it and the pair."""
    flow: Image
    """Complex, and NaN at a cut."""
    hidden: Image
    is_coded: bool = False


def _relit(light: Image, chance: Chance) -> Image:
    if chance.happens(0.2):
        light = light * (1 + chance.pick((-1, 1)) * chance.spread(0.002, 0.3))
    if chance.happens(0.15):
        light = light * (1 + chance.spread(0.002, 0.06) * chance.smooth(SHAPE, chance.spread(8, 100)))
    if chance.happens(0.05):
        light = cv2.blur(light, (2 * chance.count(0, 5) + 1, 2 * chance.count(0, 1) + 1))
    return light


def _flickering(lights: list[Image], chance: Chance) -> list[Image]:
    """Bands that drift down the frames, as from a lamp and a rolling shutter. They are no motion."""
    phases = PLACES.imag * chance.spread(0.02, 0.25) + chance.even(0, 7)
    depth, drift = chance.spread(0.01, 0.3), chance.pick((-1, 1)) * chance.spread(0.3, 3)
    return [light * (1 + depth * np.sin(phases + drift * time)) for time, light in enumerate(lights)]


def _sensed(lights: list[Image], noise: float, chance: Chance) -> list[Image]:
    blur = chance.spread(0.3, 1.4)
    grain = chance.even(0.5, 1.5) if chance.happens(0.35) else 0
    grows_with_light = chance.happens(0.3)
    pattern = noise * chance.spread(0.5, 5) * chance.white(SHAPE) * chance.happens(0.15 if noise > 0.5 else 0)
    frames = []
    for light in lights:
        speckle = chance.white(SHAPE)
        if grain:
            speckle = cv2.GaussianBlur(speckle, (0, 0), grain) * (1 + grain)
        if grows_with_light:
            speckle *= np.sqrt(np.maximum(light, 4) / 128)
        signal = cv2.GaussianBlur(light, (0, 0), blur) + noise * speckle + pattern
        frames.append(np.clip(signal + 0.5, 0, 255).astype(np.uint8))
    return frames


def _coded(frames: list[Image], chance: Chance) -> list[Image]:
    encoder_name, decoder_name = chance.pick((("libx264", "h264"),) * 3 + (("mpeg4", "mpeg4"),))
    encoder = av.CodecContext.create(encoder_name, "w")
    decoder = av.CodecContext.create(decoder_name, "r")
    assert isinstance(encoder, av.VideoCodecContext) and isinstance(decoder, av.VideoCodecContext)
    encoder.height, encoder.width = SHAPE
    encoder.pix_fmt, encoder.time_base, encoder.framerate = "yuv420p", Fraction(1, 30), Fraction(30)
    encoder.thread_count = decoder.thread_count = 1
    # In some clips the last frame is a key frame.
    group = str(len(frames) - 1 if chance.happens(0.08) else 250)
    if encoder_name == "libx264":
        quality = {
            "crf": str(chance.count(14, 34)),
            "preset": chance.pick(("superfast", "veryfast", "faster")),
        }
    else:
        quality = dict.fromkeys(("qmin", "qmax"), str(chance.count(2, 10)))
    encoder.options = quality | {"g": group, "bf": chance.pick(("0", "0", "2"))}
    colourless = np.full((SHAPE[0] // 2, SHAPE[1]), 128, np.uint8)
    packets = []
    for number, frame in enumerate(frames):
        picture = av.VideoFrame.from_ndarray(np.vstack([frame, colourless]), "yuv420p")
        picture.pts = number
        packets += encoder.encode(picture)
    pictures = [
        picture for packet in (*packets, *encoder.encode(None), None) for picture in decoder.decode(packet)
    ]
    return [picture.to_ndarray()[: SHAPE[0]] for picture in pictures]


def _as_jpeg(frame: Image, quality: int) -> Image:
    decoded = cv2.imdecode(cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], 0)
    assert decoded is not None
    return decoded


def _with_faint_motion(clip: Clip, earlier: float, chance: Chance) -> Clip:
    """A codec drops most faint motion. This gives it back, among that codec's artefacts."""
    late = soft_motion(chance, chance.spread(0.1, 0.9))
    frames = []
    for frame, time in zip(clip.frames, (earlier, 0)):
        moved = sampled(frame.astype(np.float32), PLACES + (1 - time) * late, cv2.INTER_LANCZOS4)
        frames.append(np.clip(moved + chance.generator.random(SHAPE), 0, 255).astype(np.uint8))
    flow = sampled(clip.flow.real.copy(), PLACES + late) + 1j * sampled(clip.flow.imag.copy(), PLACES + late)
    return Clip([*frames, clip.frames[2]], late + flow, clip.hidden)


def _cropped(clip: Clip, chance: Chance) -> Clip:
    """A codec's blocks may lie anywhere in the frame, and a stabiliser may have shifted the frames."""

    def some_corner() -> Image:
        return chance.generator.integers(0, _MARGIN + 1, 2)

    corners = [some_corner() * chance.happens(0.5)] * 3
    if chance.happens(0.2):
        corners[0], corners[2] = some_corner(), some_corner()
        corners[1] = (corners[0] + corners[2]) // 2
        if chance.happens(0.7):
            corners[2] = 2 * corners[1] - corners[0]
            corners = [corner - np.min(corners, 0).clip(max=0) for corner in corners]
    windows = [np.s_[top : top + FRAME_SHAPE[0], left : left + FRAME_SHAPE[1]] for left, top in corners]
    flow = clip.flow[windows[1]] + complex(*(corners[1] - corners[2]))
    ends = PLACES[: FRAME_SHAPE[0], : FRAME_SHAPE[1]] + np.nan_to_num(flow, nan=-SHAPE[1])
    inside = sampled(np.ones(FRAME_SHAPE, np.uint8), ends, cv2.INTER_NEAREST, cv2.BORDER_CONSTANT)
    frames = [frame[window].copy() for frame, window in zip(clip.frames, windows)]
    return Clip(frames, flow.astype(np.complex64), clip.hidden[windows[1]] | (inside == 0))


def film(layers: list[Layer], chance: Chance) -> Clip:
    """In grey."""

    (first, before), (second, after) = render(layers, 0), render(layers, 1)
    flow = np.choose(before, [layer.flow for layer in layers])
    hidden = sampled(after, PLACES + flow, cv2.INTER_NEAREST) > before
    if chance.happens(0.02):
        second, flow = render(some_layers(chance), 1)[0], np.full_like(flow, np.nan)
    # Things may start, stop or turn back.
    earlier = -1 if chance.happens(0.75) else chance.pick((0, chance.even(-2.5, 1)))
    lights = [render(layers, earlier)[0], first, _relit(second, chance)]
    is_video = chance.happens(0.55)
    if is_video:
        # A codec freezes the noise of what has been still for a while, so the pair comes late in its clip.
        lights = [render(layers, earlier - 1)[0]] * chance.count(1, 7) + lights
    if chance.happens(0.08):
        lights = _flickering(lights, chance)
    frames = _sensed(lights, chance.spread(0.15, 4) if is_video else chance.spread(0.2, 7), chance)
    if is_video:
        frames = _coded(frames, chance)
    elif chance.happens(0.12):
        quality = chance.count(45, 95)
        frames = [_as_jpeg(frame, quality) for frame in frames]
    clip = Clip(frames[-3:], flow, hidden)
    if is_video and chance.happens(0.45):
        clip = _with_faint_motion(clip, earlier, chance)
    clip = _cropped(clip, chance)
    clip.is_coded = is_video
    if chance.happens(0.6):
        del clip.frames[0]
    return clip
