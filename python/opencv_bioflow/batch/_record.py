"""What an output folder remembers: the folder that it mirrors, and the video behind each of its own."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import UsageError

RECORD_FILE = ".bioflow-batch.json"
_VERSION = 1


def _seen_from(start: Path, path: Path) -> str:
    """Windows has no way from one drive to another."""
    return os.path.relpath(path, start) if path.anchor == start.anchor else str(path)


def _followed(start: Path, way: str) -> Path:
    return Path(os.path.normpath(start / way))


@dataclass
class Record:
    root: Path | None = None
    """None if there is no record, or if that folder is gone."""
    sources: dict[Path, Path] = field(default_factory=dict)
    """By their folders."""

    @classmethod
    def read(cls, output: Path) -> Record:
        file = output / RECORD_FILE
        if not os.path.exists(file):
            return cls()
        try:
            stored = json.loads(file.read_bytes())
            if stored["formatVersion"] != _VERSION:
                raise ValueError(
                    f"its version is {stored['formatVersion']}, and this release reads {_VERSION}"
                )
            # The output may have moved alone, or together with the videos.
            places = _followed(output, stored["rootFromHere"]), Path(stored["root"])
            root = next(filter(os.path.isdir, places), None)
            if root is None:
                return cls()
            return cls(
                root, {output / folder: _followed(root, way) for folder, way in stored["videos"].items()}
            )
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise UsageError(f"cannot read '{file}': {error!r}") from None

    def write(self, output: Path) -> None:
        assert self.root is not None
        videos = {
            _seen_from(output, folder): _seen_from(self.root, path) for folder, path in self.sources.items()
        }
        stored = {
            "formatVersion": _VERSION,
            "root": str(self.root),
            "rootFromHere": _seen_from(output, self.root),
            "videos": videos,
        }
        partial = output / f"{RECORD_FILE}.{os.getpid()}"
        partial.write_text(json.dumps(stored, indent=1))
        partial.replace(output / RECORD_FILE)
