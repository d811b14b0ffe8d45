"""Examples for the pooling, and what it is rewarded for."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from camera import FRAME_SHAPE, Clip
from chance import Chance
from examples import ACCURATE, FAST, MEDIUM, ULTRAFAST, Examples, Model
from fitting import fit, quantile_loss
from footage import some_clip
from layers import numbers_entry
from pooling_network import (
    BLEND,
    DOMINANT,
    LONGEST_CORRECTION,
    NOISE,
    OUTCOME_BLEND,
    OUTCOME_ERRORS,
    OWN,
    PAST_SEEN,
    SLOPES,
    Pooling,
    blurred,
    length,
    resized,
)
from scenes import pairs_of

_FILMED_SHARE = 0.9
# The side of the stage's pixels in those of the frames, and the clips in a step.
_KINDS = {"fine": (2, 10), "coarse": (4, 24)}
# Every fourth step is for ULTRAFAST.
_TURNS = ("fine", "fine", "fine", "coarse")
# Errors count in proportion below this many pixels, and by their logarithm above.
ERROR_KNEE = 0.15
# What moves against the background counts so much more than the background does. If the prior has erased its
# motion, it gets the second weight as well, and up to the third if that motion is faint.
MOVING_WEIGHT, ERASED_WEIGHT, FAINT_WEIGHT = 1.5, 6.0, 110.0
# In pixels. Slower motion counts as none.
SLOWEST = 0.05
# A change for the worse by more than this, in the logarithm of the error, counts so many times more.
TOLERATED_HARM, HARM_WEIGHT = 0.35, 0.5
# Harm beyond the first, in pixels, also counts in proportion: a slight gain elsewhere must not pay for it.
GROSS_HARM, GROSS_WEIGHT = 0.15, 5.0
# In the background, errors also count with this much lower knee, so that rest stays exact.
REST_KNEE, REST_WEIGHT = 0.01, 0.25
# Where the own flow is exact to so many pixels, a result that is worse than both it and the prior counts
# more.
EXACT_OWN, CONTRARY_WEIGHT = 0.1, 80.0
# A cell is blank if its squared slopes are below this share of the noise, plus the next. There, only motion
# up to the third is asked for, in pixels.
BLANK_SHARE, BLANK_SLOPES, BLANK_REACH = 0.1, 0.003, 0.8
_QUANTILES, _QUANTILE_WEIGHT, _LEAST_ERROR = (0.2, 0.5, 0.8, 0.95), 0.05, 0.02
# Odd, so that the pyramid's rounding counts.
_CHECK_ROWS, _CHECK_COLUMNS = 5, 9


def _example(model: Model, preset: int, clip: Clip, kind: str) -> Examples:
    """The cells, and at 2x2 points of each the prior and the truth, in pixels of the frames."""
    prior, ((cells,), turns) = model.observe(preset, clip.frames, ["cells", "turn"])
    if turns:
        return {}
    side = prior.shape[1] // cells.shape[2]
    # Unrelated frames have no true flow, and must keep the prior.
    fields = np.dstack([pairs_of(prior), pairs_of(np.where(np.isnan(clip.flow), prior, clip.flow))])
    points = fields[side // 4 :: side // 2, side // 4 :: side // 2].transpose(2, 0, 1)
    return {f"{kind}_cells": cells[None], f"{kind}_points": points[None].astype(np.float32)}


def sample(model: Model, chance: Chance) -> Examples:
    clip = some_clip(chance, _FILMED_SHARE, FRAME_SHAPE, harsh_share=0.2)
    preset = chance.pick((FAST, FAST, MEDIUM, MEDIUM, MEDIUM, ACCURATE))
    return _example(model, preset, clip, "fine") | _example(model, ULTRAFAST, clip, "coarse")


def _measurable(truth: Tensor, prior: Tensor, cells: Tensor, pixel: int) -> Tensor:
    """The prior in place of a truth that could only be guessed, as from an object before a blank wall."""
    slopes = blurred(cells[SLOPES].square().sum(0, True), 1.0, 2)
    is_blank = resized(slopes - BLANK_SHARE * cells[NOISE], *truth.shape[2:]) < BLANK_SLOPES
    return torch.where(
        length(truth - prior) > torch.where(is_blank, BLANK_REACH, LONGEST_CORRECTION * pixel), prior, truth
    )


def _loss(outcome: Tensor, cells: Tensor, points: Tensor, pixel: int) -> Tensor:
    """Its first part is 0 for the prior."""
    prior, truth = points.split(2)
    added = resized((outcome[OUTCOME_BLEND] - cells[BLEND]) * pixel, *truth.shape[2:])
    dominant = resized(cells[DOMINANT] * pixel, *truth.shape[2:])
    log_error = (length(prior + added.detach() - truth)[:, ::2, ::2] + _LEAST_ERROR).log()
    truth = _measurable(truth, prior, cells, pixel)
    error, before = length(prior + added - truth), length(prior - truth)
    speed = length(truth - dominant)
    moving, erased = (speed / SLOWEST - 1).clamp(0, 1), (1 - length(prior - dominant) / speed).relu()
    weight = 1 + moving * (MOVING_WEIGHT + erased * (ERASED_WEIGHT + FAINT_WEIGHT / (1 + speed / ERROR_KNEE)))
    change = ((error + ERROR_KNEE) / (before + ERROR_KNEE)).log()
    harm = HARM_WEIGHT * weight * (change - TOLERATED_HARM).relu() + GROSS_WEIGHT * (
        error - before - GROSS_HARM
    ).clamp(0, 3)
    unrest = REST_WEIGHT * (speed < REST_KNEE) * ((error + REST_KNEE) / (before + REST_KNEE)).log()
    own_error = length(resized(cells[OWN] * pixel, *truth.shape[2:]) - truth)
    harm = (
        harm + CONTRARY_WEIGHT * (own_error < EXACT_OWN) * (error - torch.maximum(before, own_error)).relu()
    )
    flow_loss = (weight * change + harm + unrest).mean()

    surprises = [
        quantile_loss(estimate, log_error, share)
        for estimate, share in zip(outcome[OUTCOME_ERRORS], _QUANTILES)
    ]
    return flow_loss + _QUANTILE_WEIGHT * torch.stack(surprises).sum(0).mean()


def train(examples: Examples, steps: int, checkpoint: Path) -> Pooling:
    network = Pooling()

    def loss_at(step: int) -> Tensor:
        kind = _TURNS[step % len(_TURNS)]
        pixel, batch = _KINDS[kind]
        chosen = torch.randint(len(examples[f"{kind}_cells"]), (batch,))
        cells, points = (
            torch.from_numpy(examples[f"{kind}_{name}"])[chosen].transpose(0, 1).contiguous()
            for name in ("cells", "points")
        )
        return _loss(network(cells), cells, points, pixel)

    fit(network, loss_at, steps, checkpoint)
    return network


def entries(network: Pooling) -> list[str]:
    return [
        network.trust.entry("trust"),
        *(blend.entry(f"blend{level}") for level, blend in enumerate(network.blends)),
    ]


def check_entries(network: Pooling, examples: Examples) -> list[str]:
    """A few cells and what the network makes of them, by which a test checks the library's kernels."""
    cells = torch.from_numpy(examples["fine_cells"][:400, :, :_CHECK_ROWS, :_CHECK_COLUMNS]).transpose(0, 1)
    outcome = network(cells)
    has_past = cells[PAST_SEEN].mean((1, 2))
    liveliest = int(
        (length(outcome[OUTCOME_BLEND] - cells[BLEND]).clamp(max=0.3).std((1, 2)) * has_past).argmax()
    )
    return [
        f"checkRows: {_CHECK_ROWS}\n",
        numbers_entry("checkCells", cells[:, liveliest].flatten().tolist()),
        numbers_entry("checkOutcome", outcome[:, liveliest].flatten().tolist()),
    ]
