"""The one form of network that the library runs (src/kernels/network.hpp), and its files."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

import torch
from torch import Tensor, nn


def numbers_entry(key: str, numbers: Iterable[float], indent: str = "") -> str:
    text = ", ".join(f"{number:.5e}" for number in numbers)
    lines = textwrap.fill(text, 110, initial_indent=indent + "  ", subsequent_indent=indent + "  ")
    return f"{indent}{key}: [\n{lines} ]\n"


def weights_file(version: int, stage: str, entries: Iterable[str]) -> str:
    head = f"%YAML:1.0\n---\n# Written by training/train.py.\nformatVersion: {version}\nstage: {stage}\n"
    return head + "".join(entries) + "complete: 1\n"


class Layers(nn.Module):
    """Two layers of rectified units. The first axis of its inputs counts the features."""

    means: Tensor
    gains: Tensor

    def __init__(self, inputs: int, first: int, second: int, outputs: int) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(inputs, first), nn.Linear(first, second)
        self.last = nn.Linear(second, outputs)
        for layer in (self.first, self.second):
            nn.init.normal_(layer.weight, 0, layer.in_features**-0.5)
        self.register_buffer("means", torch.zeros(inputs))
        self.register_buffer("gains", torch.ones(inputs))

    def standardise(self, inputs: Tensor) -> None:
        """From now on, the first layer learns as if such inputs had a mean of 0 and a variance of 1."""
        self.means.copy_(inputs.flatten(1).mean(1))
        self.gains.copy_((inputs.flatten(1).var(1) + 0.01).rsqrt())

    def _layers(self) -> list[tuple[Tensor, Tensor]]:
        weight = self.first.weight * self.gains
        return [
            (self.first.bias - weight @ self.means, weight),
            *((layer.bias, layer.weight) for layer in (self.second, self.last)),
        ]

    def forward(self, inputs: Tensor) -> Tensor:
        units = inputs.flatten(1)
        for depth, (bias, weight) in enumerate(self._layers()):
            units = torch.addmm(bias[:, None], weight, units.relu_() if depth else units)
        return units.view(-1, *inputs.shape[1:])

    def entry(self, key: str) -> str:
        values = torch.cat([part.flatten() for bias, weight in self._layers() for part in (bias, weight.T)])
        sizes = {"inputs": self.first, "first": self.second, "second": self.last}
        shape = "".join(f"  {name}: {layer.in_features}\n" for name, layer in sizes.items())
        return f"{key}:\n{shape}" + numbers_entry("weights", values.tolist(), "  ")
