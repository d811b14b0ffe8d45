"""Which videos there are, and where the output of each goes."""

from __future__ import annotations

import codecs
import os
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import UsageError
from ._footage import MANIFEST, FootageKinds, is_result
from ._record import Record

LIST_SUFFIXES = frozenset({".txt", ".lst", ".list"})


@dataclass(frozen=True)
class Video:
    """A file, or a folder of frames."""

    path: Path
    folder: Path


@dataclass
class Survey:
    root: Path | None = None
    videos: list[Video] = field(default_factory=list)
    failures: dict[Path, str] = field(default_factory=dict)
    other_files: list[Path] = field(default_factory=list)


def absolute(path: str | Path) -> Path:
    """Links stay as they are, since the tree that is mirrored is the one that the user sees."""
    plain = os.path.abspath(path)
    return Path(plain if ".." not in Path(path).parts or _same(plain, path) else os.path.realpath(path))


def _same(first: str | Path, second: str | Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _text_of(listing: Path) -> str:
    try:
        data = listing.read_bytes()
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            data = os.fsencode(data.decode("utf-16"))
    except (OSError, UnicodeError) as error:
        raise UsageError(f"cannot read the list '{listing}': {error}") from None
    if b"\0" in data:
        raise UsageError(f"the list '{listing}' is binary, or UTF-16 without a byte-order mark")
    return os.fsdecode(data.removeprefix(codecs.BOM_UTF8))


def listed_paths(listing: Path) -> Iterator[Path]:
    """A line is taken as it stands if that names a file, and else without spaces and quotes around it."""
    for line in _text_of(listing).replace("\r", "\n").split("\n"):
        trimmed = line.strip()
        if len(trimmed) > 1 and trimmed[0] == trimmed[-1] == '"':
            trimmed = trimmed[1:-1]
        if not trimmed:
            continue
        candidates = [base / name for name in (line, trimmed) for base in (listing.parent, Path.cwd())]
        found = next((path for path in candidates if os.path.lexists(path)), None)
        if found or not trimmed.startswith("#"):
            yield absolute(found or listing.parent / trimmed)


def _walk(
    folder: Path,
    output: Path,
    above: tuple[Path, ...],
    kinds: FootageKinds,
    known: Collection[Path],
    survey: Survey,
) -> Iterator[Path]:
    """Follows links to folders, but not in circles. The output and those above are real paths."""
    real = Path(os.path.realpath(folder))
    if real == output or any(parent.is_relative_to(real) for parent in above):
        return
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        survey.failures[folder] = f"cannot read the folder: {error.strerror}"
        return
    paths = {folder / name: os.path.isdir(folder / name) for name in names}
    # A folder of frames that is its own output folder no longer looks like one.
    has_frames = folder in known or kinds.are_frames(
        [path for path, is_folder in paths.items() if not is_folder]
    )
    if has_frames:
        yield folder
    for path, is_folder in paths.items():
        if is_folder:
            yield from _walk(path, output, (*above, real), kinds, known, survey)
        elif not has_frames and kinds.is_video(path) and not is_result(path):
            yield path
        elif not has_frames and MANIFEST not in names:
            survey.other_files.append(path)


def _why_unreadable(path: Path) -> str:
    if os.path.exists(path):
        return "it is no regular file"
    is_garbled = any("\udc80" <= character <= "\udcff" for character in str(path))
    return "it does not exist" + ("; if a list names it, save that as UTF-8" if is_garbled else "")


def mirrored(paths: Sequence[Path], root: Path) -> list[Path]:
    """Each path below the root. A file loses its extension, unless that would be another's name too."""
    relatives = [path.relative_to(root) for path in paths]
    stems = [
        path.with_name(path.stem) if path.stem.strip(".") and not os.path.isdir(root / path) else path
        for path in relatives
    ]
    # Some file systems do not tell cases apart.
    names = Counter(str(path).casefold() for path in (*relatives, *stems))
    names.update({str(parent).casefold() for path in relatives for parent in path.parents})
    return [stem if names[str(stem).casefold()] == 1 else path for path, stem in zip(relatives, stems)]


def survey_inputs(inputs: Sequence[str], output: Path, root: str | None, kinds: FootageKinds) -> Survey:
    given: list[Path] = []
    for path in map(absolute, inputs):
        if not os.path.exists(path):
            raise UsageError(f"'{path}' does not exist")
        is_list = path.suffix.lower() in LIST_SUFFIXES and not path.is_dir()
        given += listed_paths(path) if is_list else [path]

    survey, record = Survey(), Record.read(output)
    known = {path: folder for folder, path in record.sources.items()}
    found: dict[Path, None] = {}
    tops = set()
    for path in given:
        is_folder = os.path.isdir(path)
        if is_folder and _same(path, output):
            raise UsageError(f"'{path}' is both an input and the output")
        if is_result(path) and Path(os.path.realpath(path)).is_relative_to(os.path.realpath(output)):
            raise UsageError(f"'{path}' is a result in the output folder; choose another output folder")
        files = (
            list(_walk(path, Path(os.path.realpath(output)), (), kinds, known, survey))
            if is_folder
            else [path]
        )
        if os.path.lexists(path):
            tops.add(path.parent if path in files else path)
        for file in files:
            # A pipe would be waited on for ever.
            if os.path.isfile(file) or os.path.isdir(file):
                found[file] = None
            else:
                survey.failures[file] = _why_unreadable(file)
    if not found and not survey.failures:
        raise UsageError(f"there is no video in {', '.join(map(repr, inputs))}")
    if not found:
        return survey

    if root:
        top = absolute(root)
    elif record.root and all(record.root in path.parents for path in found):
        top = record.root
    else:
        top = Path(os.path.commonpath(list(tops)))
    for path in found:
        if top not in path.parents:
            raise UsageError(f"'{path}' is not below the root '{top}'")
    survey.root = top
    for path, folder in zip(found, mirrored(list(found), top)):
        survey.videos.append(
            Video(path, known.get(path, output / folder) if top == record.root else output / folder)
        )
    return survey
