"""The runs that a video needs."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import dataclass

from ._command import Run
from ._videos import Video

_VIDEO_NAMES = {"video": "color", "arrows": "arrows"}


@dataclass(frozen=True)
class Planner:
    formats: Collection[str]
    overwrite: bool
    range_length: int
    """0 splits no video."""

    @property
    def video_names(self) -> list[str]:
        return [name for form, name in _VIDEO_NAMES.items() if form in self.formats]

    @property
    def splits(self) -> bool:
        """The whole video is encoded from the .flo files. Without them, the flow would be computed twice."""
        is_one_table = "summary" in self.formats
        return self.range_length > 0 and not is_one_table and ("flo" in self.formats or not self.video_names)

    def stages(self, video: Video, fields: int) -> list[list[Run]]:
        """The runs of a stage may go side by side. Together they leave the files of a single run."""
        if not self.splits or fields <= self.range_length:
            return [[Run(video, self.overwrite)]]
        count = -(-fields // self.range_length)
        # The first field goes alone: its run hashes the input, and claims or clears the folder for all.
        starts = sorted({0, 1, *(fields * index // count for index in range(count))})
        ends: list[int | None] = [*starts[1:], None]
        ranges = [Run(video, self.overwrite, first, end) for first, end in zip(starts, ends)]
        if not self.video_names:
            return [ranges[:1], ranges[1:]]

        wholes = tuple(f"{name}.mp4" for name in self.video_names)
        pieces = tuple(
            f"{name}_{run.first:06d}-{f'{run.end:06d}' if run.end else ''}.mp4"
            for name in self.video_names
            for run in ranges
        )
        encoding = [Run(video, False, outdated=wholes if self.overwrite else (), superseded=pieces)]
        if not self.overwrite and all(os.path.exists(video.folder / name) for name in wholes):
            return [encoding]
        return [ranges[:1], ranges[1:], encoding]
