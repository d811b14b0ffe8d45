"""Trains the networks of the recurrent presets, and writes competition.yml and pooling.yml into a folder.

The folder also keeps the examples and the checkpoints, so the same command resumes an interrupted run.
"""

from __future__ import annotations

import argparse
import functools
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import torch

import competition
import pooling
import uncertainty
from chance import Chance
from examples import Examples, Model, collected
from layers import weights_file


@dataclass
class Run:
    folder: Path
    effort: float
    workers: int

    def scaled(self, count: int) -> int:
        return max(round(count * self.effort), 1)

    def examples(self, name: str, sample: Callable[[Chance], Examples], clips: int, seed: int) -> Examples:
        examples = collected(self.folder / name, sample, self.scaled(clips), seed, self.workers)
        torch.manual_seed(seed)
        return examples

    def write(self, name: str, text: str) -> None:
        part = self.folder / f"{name}.part"
        part.write_bytes(text.encode())
        part.replace(self.folder / name)


def train_competition(run: Run) -> str:
    """The library's own weights select the examples."""
    entries = []
    for seed, form in enumerate(competition.FORMS):
        examples = run.examples(form.name, functools.partial(competition.sample, Model(), form), 4000, seed)
        for name, train, steps in (
            ("Doubt", competition.train_doubt, 15000),
            ("Choice", competition.train_choice, 60000),
        ):
            key = form.name + name
            entries.append(train(examples, form, run.scaled(steps), run.folder / f"{key}.pt").entry(key))
    return weights_file(2, "competition", entries)


def train_pooling(run: Run, competition_weights: str) -> str:
    examples = run.examples(
        "pooling", functools.partial(pooling.sample, Model(competition_weights)), 10000, 2
    )
    network = pooling.train(examples, run.scaled(36000), run.folder / "pooling.pt")
    entries, checks = pooling.entries(network), pooling.check_entries(network, examples)

    # On other clips, so that the errors are those of new footage.
    model = Model(
        competition_weights,
        weights_file(1, "pooling", [*entries, uncertainty.untrained().entry("uncertainty")]),
    )
    examples = run.examples("uncertainty", functools.partial(uncertainty.sample, model), 4000, 3)
    last = uncertainty.train(examples, run.scaled(40000), run.folder / "uncertainty.pt")
    return weights_file(
        1,
        "pooling",
        [*entries, last.entry("uncertainty"), *checks, *uncertainty.check_entries(last, examples)],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=("competition", "pooling"), help="train one of the two files")

    parser.add_argument("--effort", type=float, default=1, help="a factor on the clips and the steps")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="processes that make examples")
    arguments = parser.parse_args()
    # The networks are too small to gain from threads.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    run, competition_weights = Run(arguments.folder, arguments.effort, arguments.workers), ""
    if arguments.only != "pooling":
        competition_weights = train_competition(run)
        run.write("competition.yml", competition_weights)
    if arguments.only != "competition":
        run.write("pooling.yml", train_pooling(run, competition_weights))


if __name__ == "__main__":
    main()
