"""The runs that a video needs."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import dataclass

from ._command import Run
from ._videos import Video

_FILMS = {"video": "color", "arrows": "arrows"}


@dataclass(frozen=True)
class Planner:
    formats: Collection[str]
    overwrite: bool
    range_length: int
    """0 splits no video."""

    @property
    def films(self) -> list[str]:
        return [name for form, name in _FILMS.items() if form in self.formats]

    @property
    def splits(self) -> bool:
        """A film of the whole is made from the .flo files. Without them it would compute all again."""
        return self.range_length > 0 and ("flo" in self.formats or not self.films)

    def stages(self, video: Video, fields: int) -> list[list[Run]]:
        """The runs of a stage may go side by side. Together they leave the files of a single run."""
        if not self.splits or fields <= self.range_length:
            return [[Run(video, self.overwrite)]]
        count = -(-fields // self.range_length)
        # The first field goes alone: its run hashes the input, and claims or clears the folder for all.
        starts = sorted({0, 1, *(fields * index // count for index in range(count))})
        ends: list[int | None] = [*starts[1:], None]
        ranges = [Run(video, self.overwrite, first, end) for first, end in zip(starts, ends)]
        if not self.films:
            return [ranges[:1], ranges[1:]]

        wholes = tuple(f"{film}.mp4" for film in self.films)
        pieces = tuple(
            f"{film}_{run.first:06d}-{f'{run.end:06d}' if run.end else ''}.mp4"
            for film in self.films
            for run in ranges
        )
        filming = [Run(video, False, outdated=wholes if self.overwrite else (), superseded=pieces)]
        if not self.overwrite and all(os.path.exists(video.folder / name) for name in wholes):
            return [filming]
        return [ranges[:1], ranges[1:], filming]
