"""The pooling's last network, which gives each pixel's uncertainty and its odds of being hidden."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from camera import film
from chance import Chance
from examples import ACCURATE, FAST, MEDIUM, ULTRAFAST, Examples, Model, joined
from fitting import fit, quantile_loss
from footage import some_clip
from layers import Layers, numbers_entry
from scenes import RARE_KINDS, rare_layers

# src/stages/uncertainty/settings.hpp
FEATURES = 44
UNITS = (32, 16)

_SHAPE, _FILMED_SHARE, _HARSH_SHARE, _RARE_SHARE = (320, 448), 0.3, 0.33, 0.16
_DRAWS, _BATCH = 500, 2048
# In pixels. Smaller errors count as the first, and the flow between unrelated frames is wrong by the second.
_LEAST_ERROR, _CUT_ERROR = 0.003, 200
# A faster motion of a repeating pattern can be right only by luck, and counts as wrong by a typical period.
_SLOW_TILES, _TILE_ERROR = 2.5, 40
# A pixel is called hidden from odds of 1 to this, which balances precision and recall.
_HIDDEN_WEIGHT = 3.6
# For each source of clips, the weights of the error and of the occlusion. Filmed scenes have more motions and
# outlines that cannot be seen than real footage has. At full weight, they would make the uncertainty large
# and the mask timid.
_COLLAGE, _RARE, _FILMED, _CODED = range(4)
_SOURCE_WEIGHTS = ((1, 3), (0.5, 0.1), (0.5, 0.1), (0.15, 0.1))
_QUANTILE, _HOLD = 0.86, 0.12


def untrained() -> Layers:
    return Layers(FEATURES, *UNITS, 2)


def sample(model: Model, chance: Chance) -> Examples:
    kind = chance.pick(RARE_KINDS) if chance.happens(_RARE_SHARE) else None
    if kind:
        clip = film(rare_layers(kind, chance), chance)
    else:
        clip = some_clip(chance, _FILMED_SHARE, _SHAPE, harsh_share=_HARSH_SHARE)
    is_collage = clip.flow.shape == _SHAPE or np.isnan(clip.flow).all()
    source = _COLLAGE if is_collage else _RARE if kind else _CODED if clip.is_coded else _FILMED
    parts = []
    for preset in (ULTRAFAST, FAST, MEDIUM, ACCURATE)[: chance.count(3, 4)]:
        flow, ((features,),) = model.observe(preset, clip.frames, ["uncertainty"], chance.happens(0.93))
        draws = _DRAWS * (2 if preset == ACCURATE else 1)
        y, x = (chance.generator.integers(0, side, draws) for side in flow.shape)
        row, column = (
            (2 * at + 1) * cells // (2 * side)
            for at, cells, side in zip((y, x), features.shape[1:], flow.shape)
        )
        error = np.nan_to_num(np.abs(flow[y, x] - clip.flow[y, x]), nan=_CUT_ERROR).clip(_LEAST_ERROR)
        if kind == "tiles":
            error = np.where(np.abs(flow[y, x]) > _SLOW_TILES, error.clip(_TILE_ERROR), error)
        parts.append(
            {
                "rows": np.vstack(
                    [
                        features[:, row, column],
                        np.log(error),
                        clip.hidden[y, x],
                        np.full(draws, source),
                    ]
                ).T.astype(np.float16)
            }
        )
    return joined(parts)


def train(examples: Examples, steps: int, checkpoint: Path) -> Layers:
    rows = torch.from_numpy(examples["rows"])

    def batch(count: int) -> Tensor:
        return rows.index_select(0, torch.randint(len(rows), (count,))).float().T

    network = untrained()
    network.standardise(batch(100_000)[:FEATURES])

    def loss_at(_: int) -> Tensor:
        features, (log_error, is_hidden, source) = batch(_BATCH).split([FEATURES, 3])
        estimate, odds = network(features)
        # A large error matters more than a typical one, and the second term holds the estimate down where the
        # errors spread widely. About half of them then lie below it, and nine in ten below three times it.
        error_loss = quantile_loss(estimate + math.log(3), log_error, _QUANTILE) + _HOLD * quantile_loss(
            estimate, log_error, 0.5
        )
        error_weight, occlusion_weight = torch.tensor(_SOURCE_WEIGHTS)[source.long()].T
        weight = occlusion_weight * (1 + (_HIDDEN_WEIGHT - 1) * is_hidden)
        return (error_weight * error_loss).mean() + functional.binary_cross_entropy_with_logits(
            odds, is_hidden, weight
        )

    fit(network, loss_at, steps, checkpoint, 8e-3, 0.02)
    return network


def check_entries(network: Layers, examples: Examples) -> list[str]:
    features = torch.from_numpy(examples["rows"][0, :FEATURES]).float()
    judgement = network(features[:, None])[:, 0]
    return [
        numbers_entry("checkFeatures", features.tolist()),
        numbers_entry("checkJudgement", judgement.tolist()),
    ]
