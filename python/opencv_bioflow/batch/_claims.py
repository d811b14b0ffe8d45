"""Keeps the flow of one video from being written over that of another."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from ._errors import UsageError
from ._footage import MANIFEST
from ._record import Record
from ._videos import Survey


def _runs_in(output: Path) -> Iterator[Path]:
    return (Path(folder) for folder, _, files in os.walk(output) if MANIFEST in files)


def require_known_root(survey: Survey, output: Path) -> None:
    """Without a record, a part of the earlier videos would be mirrored from too deep a root."""
    own = {video.folder for video in survey.videos}
    if Record.read(output).root is None and any(os.path.exists(folder / MANIFEST) for folder in own):
        for other in _runs_in(output):
            if other not in own:
                raise UsageError(
                    f"'{output}' also holds the flow of other videos, such as '{other}', and does not record "
                    "which folder it mirrors; give that folder with --root"
                )


def claim_folders(survey: Survey, output: Path) -> None:
    """Records whose each folder is. A video whose folder holds another's flow becomes a failure."""
    record = Record.read(output)
    before = record.root, dict(record.sources)
    record.root = record.root or survey.root
    for video in survey.videos:
        owner = record.sources.get(video.folder, video.path)
        if os.path.realpath(owner) != os.path.realpath(video.path) and os.path.exists(
            video.folder / MANIFEST
        ):
            survey.failures[video.path] = (
                f"its folder '{video.folder}' holds the flow of '{owner}'; choose another output folder"
            )
        else:
            record.sources[video.folder] = video.path
    survey.videos = [video for video in survey.videos if video.path not in survey.failures]
    if (record.root, record.sources) != before:
        record.write(output)
