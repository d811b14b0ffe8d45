"""The pooling stage in PyTorch. src/stages/pooling/settings.hpp explains the maps and the constants."""

from __future__ import annotations

import functools

import torch
from torch import Tensor, nn
from torch.nn import functional

from layers import Layers

LEVELS = 5

TRUST_INPUTS, POOL_MEMORY, BELIEF_MEMORY, BLEND_CLUES, ERROR_QUANTILES = 27, 5, 13, 21, 4
TRUST_UNITS, FINEST_UNITS, COARSE_UNITS = (24, 16), (24, 16), (32, 24)
LEAST_SQUARE, LEAST_MOMENT, LEAST_MOTION = 0.01, 1e-4, 1e-4
LOG_SCALE, LARGEST_SCORE, RIDGE, EXPLAINED_KNEE = 0.25, 8.0, 0.02, 0.002
LONGEST_CORRECTION, SHORTEST_CORRECTION, LARGEST_GAIN = 2.0, 0.0125, 1.5
SLOW_PRIOR, OTHER_MOTION = 1.0, 0.15
SURROUND_SIGMA, SURROUND_RADIUS, POOL_SIGMA = 1.6, 4, 0.85

# CellMap
MOMENTS, MEANS, LIGHT, PAST, OWN_TT = slice(0, 6), slice(6, 13), 13, slice(14, 17), 17
SLOPES = slice(6, 8)
DOMINANT, OWN, BLEND, COARSE_DISTANCE, NOISE = slice(18, 20), slice(11, 13), slice(20, 22), 22, 23
DETAIL, PAST_SEEN, SEEN, OWN_SHARE, PRESENCE = slice(24, 26), 26, 27, 28, 29
# OutcomeMap
OUTCOME_BLEND, OUTCOME_ERRORS = slice(0, 2), slice(4, None)

# Stacks of maps have the axes map, scene, row and column.


@functools.cache
def _blur_matrix(size: int, sigma: float, radius: int) -> Tensor:
    offsets = torch.arange(-radius, radius + 1)
    taps = torch.softmax(-0.5 * (offsets / sigma) ** 2, 0)
    sources = (torch.arange(size)[:, None] + offsets).clamp(0, size - 1)
    return torch.zeros(size, size).scatter_add(1, sources, taps.expand(size, -1))


def blurred(maps: Tensor, sigma: float, radius: int) -> Tensor:
    down, across = (_blur_matrix(size, sigma, radius) for size in maps.shape[2:])
    return down @ (maps @ across.T)


@functools.cache
def _resize_matrix(old: int, new: int) -> Tensor:
    return functional.interpolate(torch.eye(old)[None], new, mode="linear")[0]


def resized(maps: Tensor, rows: int, columns: int) -> Tensor:
    """Bilinear. On such small maps, products of matrices are the fastest form to train through."""
    return _resize_matrix(maps.shape[2], rows).T @ (maps @ _resize_matrix(maps.shape[3], columns))


def scaled_log(value: Tensor, least: float) -> Tensor:
    return (value + least).log() * LOG_SCALE


def odds_of(score: Tensor) -> Tensor:
    return score.clamp(-LARGEST_SCORE, LARGEST_SCORE).exp()


def length(motion: Tensor) -> Tensor:
    return (motion.square().sum(0) + 1e-12).sqrt()


def limited(motion: Tensor) -> Tensor:
    return motion * (LONGEST_CORRECTION / length(motion).clamp(min=LONGEST_CORRECTION))


def faded(motion: Tensor) -> Tensor:
    return motion * (2 - length(motion) / SLOW_PRIOR).clamp(0, 1)


def log_speed(motion: Tensor) -> Tensor:
    return scaled_log(motion.square().sum(0), LEAST_MOTION)


def products(dx: Tensor, dy: Tensor, t: Tensor) -> Tensor:
    return torch.stack([dx * dx, dx * dy, dy * dy, dx * t, dy * t, t * t])


def explained(moments: tuple[Tensor, ...], motion: Tensor) -> Tensor:
    xx, xy, yy, xt, yt, tt = moments
    u, v = motion
    added = u * (xx * u + xy * v + 2 * xt) + v * (yy * v + xy * u + 2 * yt)
    share = (-added / (tt + LEAST_MOMENT)).clamp(-1, 1)
    return 2 * share / (share.abs() + EXPLAINED_KNEE).sqrt()


def own_and_prior(cells: Tensor) -> tuple[Tensor, Tensor]:
    return cells[OWN] - cells[DOMINANT], cells[OWN] * cells[OWN_SHARE] + cells[BLEND] - cells[DOMINANT]


def gate(score: Tensor, largest: float) -> Tensor:
    """A clamp. While it is shut, a little of the gradient passes, so that it can still learn to open."""
    nearly_open = 0.1 * score.clamp(-1, largest + 1)
    return score.clamp(0, largest) + nearly_open - nearly_open.detach()


class Pooling(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.trust = Layers(TRUST_INPUTS, *TRUST_UNITS, 3 + POOL_MEMORY)
        inputs = BLEND_CLUES + POOL_MEMORY + BELIEF_MEMORY
        self.blends = [Layers(inputs, *FINEST_UNITS, 4 + ERROR_QUANTILES)]
        self.blends += [Layers(inputs, *COARSE_UNITS, 3 + BELIEF_MEMORY) for _ in range(1, LEVELS)]
        self.registered = nn.ModuleList(self.blends)
        with torch.no_grad():
            self.trust.last.bias[1] = 1.5
            for blend in self.blends:
                blend.last.bias[:3] = torch.tensor([0.0, -1, 1])
            self.blends[0].last.weight[3] *= 0.2
            self.blends[0].last.bias[3] = 0.4

    def _weighed(self, cells: Tensor) -> Tensor:
        xx, _, yy, xt, yt, tt = cells[MOMENTS]
        past_xt, past_yt, past_tt = cells[PAST]
        surround = blurred(cells[MEANS], SURROUND_SIGMA, SURROUND_RADIUS)
        (dx, dy, t, past_t, own_t), rough = (cells[MEANS] - surround).split([5, 2])
        (own, prior), noise = own_and_prior(cells), cells[NOISE]
        per_pull = 1 / ((xx + yy + LEAST_SQUARE) * (tt + LEAST_SQUARE))
        squares = (
            xx + yy,
            tt,
            dx * dx + dy * dy,
            t * t,
            surround[2].square(),
            noise,
            cells[OWN_TT],
            own_t * own_t,
        )
        inputs = [
            *(scaled_log(square, LEAST_SQUARE) for square in squares),
            scaled_log(cells[LIGHT].abs(), 1),
            ((xt * xt + yt * yt) * per_pull).clamp(max=1),
            ((xt * past_xt + yt * past_yt) * per_pull).clamp(0, 1),
            *(log_speed(motion) for motion in (own, prior, cells[DOMINANT], rough, own - rough)),
            scaled_log(cells[COARSE_DISTANCE], LEAST_MOTION),
            *scaled_log(cells[DETAIL], LEAST_SQUARE),
            *cells[SEEN:],
        ]
        scores, memory = self.trust(torch.stack(inputs)).split([3, POOL_MEMORY])
        fine, coarse, own_odds = odds_of(scores)
        precision = cells[SEEN] / (tt + noise + LEAST_SQUARE)
        past_precision = cells[PAST_SEEN] / (torch.maximum(past_tt, tt) + noise + LEAST_SQUARE)
        moments = [
            cells[MOMENTS] * (fine * precision),
            products(dx, dy, t) * (coarse * precision),
            torch.cat([cells[:3], cells[PAST]]) * (fine * past_precision)
            + products(dx, dy, past_t) * (coarse * past_precision),
        ]
        return torch.cat([*moments, limited(own) * own_odds, own_odds[None], faded(prior), memory])

    def _blended(self, level: int, pools: Tensor, parents: Tensor) -> tuple[Tensor, Tensor]:
        """The motion, and the network's other outputs."""
        *stacks, own_sum, own_weight, prior, memory = pools.split([6, 6, 6, 2, 1, 2, POOL_MEMORY])
        parent, parent_memory = parents.split([2, BELIEF_MEMORY])
        fine, coarse, past, both = (stack.unbind() for stack in (*stacks, stacks[0] + stacks[1]))
        xx, xy, yy, xt, yt, _ = both
        ridge = (xx + yy) * RIDGE + LEAST_MOMENT
        a, d = xx + ridge, yy + ridge
        determinant = torch.maximum(a * d - xy * xy, ridge * ridge)
        pull_u, pull_v = ridge * parent - torch.stack([xt, yt])
        solved = limited(torch.stack([d * pull_u - xy * pull_v, a * pull_v - xy * pull_u]) / determinant)
        own = own_sum / own_weight
        clues = [
            *(
                scaled_log(moment, LEAST_MOMENT)
                for moment in (fine[0] + fine[2], fine[5], coarse[0] + coarse[2], coarse[5])
            ),
            4 * determinant / (a + d).square(),
            *(
                clue
                for motion in (solved, parent)
                for clue in (
                    explained(fine, motion),
                    explained(coarse, motion),
                    explained(past, motion).relu(),
                )
            ),
            explained(both, own),
            explained(both, prior),
            *(log_speed(motion) for motion in (solved, parent, own, prior)),
            *(
                log_speed(motion)
                for motion in (solved - parent, solved - own, solved - prior, parent - prior)
            ),
        ]
        outputs = self.blends[level](torch.cat([torch.stack(clues), memory, parent_memory]))
        scores, others = outputs.split([3, len(outputs) - 3])
        first, second, third = odds_of(scores)
        return (first * solved + second * own + third * parent) / (first + second + third + 1), others

    def _outcome(self, cells: Tensor, blended: Tensor, scores: Tensor) -> Tensor:
        (own, prior), share, presence = own_and_prior(cells), cells[OWN_SHARE], cells[PRESENCE]
        score, *errors = scores
        change = blended - faded(prior)
        gain, extent = gate(score, LARGEST_GAIN), length(change)
        applied = gain * presence * (1 - share) * (2 - length(prior - share * own) / OTHER_MOTION).clamp(0, 1)
        if not self.training:
            applied = applied * (gain * extent / SHORTEST_CORRECTION - 1).clamp(0, 1)
        doubted = scaled_log(((1 - applied) * extent).square(), LEAST_MOTION)
        blend = cells[BLEND] + change * applied
        return torch.stack([*blend, share, doubted, *errors])

    def forward(self, cells: Tensor) -> Tensor:
        """From the CellMap maps to the OutcomeMap maps."""
        pools = [blurred(self._weighed(cells), POOL_SIGMA, 1)]
        while len(pools) < LEVELS:
            rows, columns = pools[-1].shape[2:]
            pools.append(blurred(resized(pools[-1], (rows + 1) // 2, (columns + 1) // 2), POOL_SIGMA, 1))
        parents = torch.zeros(2 + BELIEF_MEMORY, *pools[-1].shape[1:])
        for level in reversed(range(1, LEVELS)):
            beliefs = torch.cat(self._blended(level, pools[level], parents))
            parents = resized(beliefs, *pools[level - 1].shape[2:])
        return self._outcome(cells, *self._blended(0, pools[0], parents))
