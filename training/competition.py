"""The competition's networks: the doubt of each pixel's flow, and the choice among its candidates."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from camera import Clip
from chance import Chance, Image
from examples import ACCURATE, FAST, MEDIUM, Examples, Model, joined
from fitting import fit
from footage import some_clip
from layers import Layers
from props import with_props

# src/stages/doubt/settings.hpp and src/stages/competition/settings.hpp
DOUBT_MISMATCH, DOUBT_PROBES = 1, 15
PIXEL_FEATURES, CANDIDATES, RECORD_FEATURES = 24, 5, 3

_SHAPE = (320, 448)
_FILMED_SHARE, _HARSH_SHARE, _PROPS_SHARE = 0.1, 0.12, 0.5
_DOUBT_DRAWS, _CHOICE_DRAWS, _CHOICE_RATE = 6000, 6000, 24
# Limbs and captions have few pixels, and are what users look at.
_THIN_WEIGHT = 8
_BATCH = 1024


@dataclass(frozen=True)
class Form:
    name: str
    presets: tuple[tuple[int, float], ...]
    """Each with a factor on its examples."""
    halo: int
    doubt_units: tuple[int, int]
    choice_units: tuple[int, int]


# The lean form works at half size. The finest level can trim a subject's halo, but cannot bring back a part
# that it has lost.
FORMS = (
    Form("lean", ((MEDIUM, 1), (FAST, 0.15)), 1, (16, 8), (24, 16)),
    Form("full", ((ACCURATE, 1),), 0, (16, 8), (48, 16)),
)


class _Truth:
    """For some pixels of a level."""

    def __init__(self, flow: Image, level: tuple[int, ...], rows: Image, columns: Image) -> None:
        scale_y, scale_x = np.divide(flow.shape, level)
        quarters = [
            flow[((rows + dy) * scale_y).astype(int), ((columns + dx) * scale_x).astype(int)]
            for dy in (0.25, 0.75)
            for dx in (0.25, 0.75)
        ]
        self._velocities = [quarter.real / scale_x + 1j * quarter.imag / scale_y for quarter in quarters]
        y, x = ((rows + 0.5) * scale_y).astype(int), ((columns + 0.5) * scale_x).astype(int)

        def step(dy: int, dx: int) -> Image:
            return flow[(y + dy).clip(0, flow.shape[0] - 1), (x + dx).clip(0, flow.shape[1] - 1)] - flow[y, x]

        # A thin surface ends within a few pixels on two opposite sides.
        ends = [
            (step(dy, dx) * step(-dy, -dx).conj()).real > 4 for dy, dx in ((0, 10), (10, 0), (7, 7), (7, -7))
        ]
        self.weight = np.where(np.any(ends, 0), _THIN_WEIGHT, 1)

    def error_of(self, velocity: Image) -> Image:
        return np.mean([np.abs(velocity - truth) for truth in self._velocities], 0)


def _doubts(chance: Chance, flow: Image, own: Image, record: Image, draws: int) -> Examples:
    lines, columns = (chance.generator.integers(0, side, draws) for side in record.shape[1:])
    # Pixels that the flow fails to explain are rare, and matter most.
    mismatch, probes = np.exp2(record[[DOUBT_MISMATCH, DOUBT_PROBES]][:, lines, columns])
    kept = chance.generator.random(draws) < 0.08 + 0.5 * mismatch**2 + probes
    lines, columns = lines[kept], columns[kept]
    rows = lines * round(own.shape[1] / record.shape[1])
    truth, velocity = (
        _Truth(flow, own.shape[1:], rows, columns),
        own[0, rows, columns] + 1j * own[1, rows, columns],
    )
    error = truth.error_of(velocity) / (0.7 + 0.04 * np.abs(velocity))
    return {
        "doubt_features": record[:, lines, columns].T,
        "doubt_target": 1 - 1 / (1 + error**4),
        "doubt_weight": 1 + 0.5 * truth.weight * (error - 1).clip(0, 6),
    }


def _choices(chance: Chance, flow: Image, level: tuple[int, ...], record: Image, rate: float) -> Examples:
    """A pixel is drawn more often the more its choice matters."""
    slots = record[PIXEL_FEATURES:].reshape(CANDIDATES, -1, *record.shape[1:])
    row_step, is_active = round(level[0] / record.shape[1]), slots[:, 0] > 0
    contested = np.argwhere(is_active[0] & is_active[1:].any(0))
    lines, columns = chance.generator.permutation(contested)[:_CHOICE_DRAWS].T
    active, u, v = slots[:, :RECORD_FEATURES, lines, columns].swapaxes(0, 1)
    active = active > 0
    truth = _Truth(flow, level, lines * row_step, columns)
    errors = np.where(active, truth.error_of(np.where(active, u, 0) + 1j * np.where(active, v, 0)), np.inf)
    least = errors.min(0)
    # What a blind choice would lose. It must not depend on which candidate is right, or it would bias the
    # scores.
    stakes = (np.mean(errors - least, 0, where=active) + 0.05) ** 0.7 * truth.weight
    stakes *= len(contested) / max(len(lines), 1) * row_step / 4
    # A hard scene gives more examples than an easy one, but not in proportion.
    kept = chance.generator.random(len(lines)) < rate * stakes / np.sqrt(stakes.sum() + 100)
    lines, columns, merits = (
        lines[kept],
        columns[kept],
        np.exp((least - errors) / (0.3 + 0.15 * least))[:, kept],
    )
    return {
        "pixel_features": record[:PIXEL_FEATURES, lines, columns].T,
        "candidate_features": np.where(
            active[:, None, kept], slots[:, RECORD_FEATURES:, lines, columns], 0
        ).transpose(2, 1, 0),
        "is_active": active[:, kept].T,
        "choice_target": (merits / merits.sum(0)).T,
    }


def some_pair(form: Form, chance: Chance) -> Clip:
    clip = some_clip(chance, _FILMED_SHARE, _SHAPE, form.halo, _HARSH_SHARE)
    has_props = chance.happens(_PROPS_SHARE) and not np.isnan(clip.flow).any()
    return with_props(clip, chance, form.halo) if has_props else clip


def sample(model: Model, form: Form, chance: Chance) -> Examples:
    clip = some_pair(form, chance)
    if np.isnan(clip.flow).any():
        return {}
    parts = []
    for preset, share in form.presets:
        truth, (flows, doubts, choices) = model.observe_against(
            clip.flow, preset, clip.frames[-2:], ["contested", "doubt", "choice"]
        )
        for own, doubt, choice in zip(flows, doubts, choices):
            parts.append(_doubts(chance, truth, own, doubt, int(share * _DOUBT_DRAWS / len(flows))))
            parts.append(_choices(chance, truth, own.shape[1:], choice, share * _CHOICE_RATE / len(flows)))
    return {name: values.astype(np.float16) for name, values in joined(parts).items()}


def _batch(examples: Examples, names: list[str], count: int = _BATCH) -> list[Tensor]:
    """The last axis counts the examples."""
    chosen = torch.randint(len(examples[names[0]]), (count,))
    return [torch.from_numpy(examples[name]).index_select(0, chosen).float().movedim(0, -1) for name in names]


def train_doubt(examples: Examples, form: Form, steps: int, checkpoint: Path) -> Layers:
    names = ["doubt_features", "doubt_target", "doubt_weight"]
    network = Layers(examples[names[0]].shape[1], *form.doubt_units, 1)
    network.standardise(_batch(examples, names, 100_000)[0])

    def loss_at(_: int) -> Tensor:
        features, target, weight = _batch(examples, names)
        return functional.binary_cross_entropy_with_logits(network(features)[0], target, weight)

    fit(network, loss_at, steps, checkpoint, 8e-3, 0.03)
    return network


def train_choice(examples: Examples, form: Form, steps: int, checkpoint: Path) -> Layers:
    def batch(count: int = _BATCH) -> tuple[Tensor, Tensor, Tensor]:
        pixel, candidates, is_active, target = _batch(
            examples, ["pixel_features", "candidate_features", "is_active", "choice_target"], count
        )
        return torch.cat([pixel[:, None].expand(-1, CANDIDATES, -1), candidates]), is_active > 0, target

    features, is_active, _ = batch(50_000)
    network = Layers(len(features), *form.choice_units, 1)
    network.standardise(features[:, is_active])

    def loss_at(_: int) -> Tensor:
        features, is_active, target = batch()
        scores = network(features)[0].masked_fill(~is_active, -1e4)
        return -(scores.log_softmax(0) * target).sum(0).mean()

    fit(network, loss_at, steps, checkpoint, 8e-3, 0.03)
    return network
