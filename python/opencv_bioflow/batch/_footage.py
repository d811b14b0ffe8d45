"""What counts as footage. The bioflow command decides, so that the two cannot differ."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from ._errors import UsageError

MANIFEST = "bioflow-run.txt"
_RESULT_VIDEO = re.compile(r"(color|arrows)(_\d{6,}-(\d{6,})?)?\.mp4")


def is_result(file: Path) -> bool:
    """Whether it is a video that `bioflow flow` wrote."""
    return bool(_RESULT_VIDEO.fullmatch(file.name)) and os.path.exists(file.with_name(MANIFEST))


class FootageKinds:
    def __init__(self, command: str) -> None:
        self._command = command
        lines = [line.split() for line in self._count("--extensions").splitlines()]
        self._extensions = {words[0]: frozenset(words[1:]) for words in lines if words}
        if not {"videos", "stacks", "images"} <= self._extensions.keys():
            raise UsageError(f"'{command}' is no bioflow command of this release")

    def is_video(self, file: Path) -> bool:
        return self._is(file, "videos") or self._is(file, "stacks")

    def are_frames(self, files: Sequence[Path]) -> bool:
        """Whether the files of a folder are numbered images. Those of an earlier run's output are not."""
        if any(self._is(file, "videos") or file.name == MANIFEST for file in files):
            return False
        stacks = [file for file in files if self._is(file, "stacks")]
        images = stacks + [file for file in files if self._is(file, "images")]
        if sum(any(map(str.isdigit, file.stem)) for file in images) < 2:
            return False
        # A TIFF file with several pages is a video by itself.
        ends = stacks[:1] + stacks[-1:]
        return all(os.path.isfile(file) and self._count("--", file).strip() == "1" for file in ends)

    def _is(self, file: Path, kind: str) -> bool:
        return file.suffix.lower() in self._extensions[kind]

    def _count(self, *words: str | Path) -> str:
        result = subprocess.run(
            [self._command, "count", *words], stdin=subprocess.DEVNULL, capture_output=True
        )
        return os.fsdecode(result.stdout)
