"""The command line. The options of `bioflow flow` are learned from that command, and checked by it."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import UsageError

_NOT_PASSED = {
    "help",
    "list-options",
    "allow-short",
    "output",
    "camera",
    "resume",
    "overwrite",
    "stop-with-stdin",
}
# These depend on the footage or on the worker.
_NOT_TRIED = {"channel", "slice", "interleave", "range", "step", "reference", "mask", "opencl"}


@dataclass(frozen=True)
class Arguments:
    inputs: list[str]
    output: str
    root: str | None
    scheduler: str | None
    workers: int | None
    range_length: int
    overwrite: bool
    command: str
    flow_options: dict[str, Any]

    def words(self, names: Collection[str]) -> tuple[str, ...]:
        return tuple(
            f"--{name}" if value is None else f"--{name}={value}"
            for name, value in self.flow_options.items()
            if name in names
        )


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is no whole number from {least} on")
        return int(text)

    return whole_number


def _own_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m opencv_bioflow.batch",
        usage="%(prog)s INPUT... -o FOLDER [OPTIONS]",
        description="Runs `bioflow flow` on many videos, and mirrors their folders. A second call resumes.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="a folder tree, a video, a folder of frames, or a .txt file with one on each line",
    )
    add(
        "-o",
        "--output",
        required=True,
        metavar="FOLDER",
        help="the folder in which each video gets its own folder",
    )
    add(
        "--root",
        metavar="FOLDER",
        help="the folder to mirror (default: the recorded one, or the nearest that holds all inputs)",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers",
        type=_at_least(1),
        metavar="N",
        help="the number of local workers (default: one for each core, as memory allows)",
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="the scheduler of a Dask cluster that sees the same files"
    )
    add(
        "--range-length",
        type=_at_least(0),
        default=1000,
        metavar="N",
        help="split videos with more flow fields than this; 0 splits none (default: %(default)s)",
    )
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--resume", action="store_true", help="keep what is done (the default)")
    existing.add_argument("--overwrite", action="store_true", help="replace the files of an earlier run")
    add("--command", metavar="PATH", help="the bioflow command (default: beside this Python, or on the PATH)")
    return parser


def _find_command(given: str | None) -> str:
    # The wheel's own, that of a build from the source, and any other.
    folders = [str(Path(__file__).parents[1] / "bin"), sysconfig.get_path("scripts"), *os.get_exec_path()]
    found = shutil.which(given) if given else shutil.which("bioflow", path=os.pathsep.join(folders))
    if found:
        return os.path.abspath(found)
    raise UsageError(
        f"'{given}' is no program"
        if given
        else "the bioflow command is missing. A build from the source leaves it out without FFmpeg's "
        "development files. Install those and build again, or install the wheel, or give --command PATH"
    )


def _options_of(command: str) -> list[tuple[str, str, str]]:
    """The name, the value's name if it has one, and the meaning."""
    try:
        result = subprocess.run(
            [command, "flow", "--list-options"], capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        raise UsageError(f"'{command}' does not start: {error.strerror}") from None
    rows = [line.split("\t") for line in result.stdout.splitlines()]
    if result.returncode != 0 or {len(row) for row in rows} != {3}:
        raise UsageError(f"'{command}' is no bioflow command of this release. {result.stderr.strip()}")
    return [(name, value, meaning) for name, value, meaning in rows if name not in _NOT_PASSED]


def parse_arguments(words: Sequence[str]) -> Arguments:
    parser = _own_parser()
    early = argparse.ArgumentParser(parser.prog, parser.usage, add_help=False, allow_abbrev=False)
    early.add_argument("--command")
    try:
        command = _find_command(early.parse_known_args(words)[0].command)
        options = _options_of(command)
    except UsageError:
        if {"-h", "--help"} & set(words):
            parser.print_help()
        raise
    group = parser.add_argument_group("options of bioflow flow")
    for name, value, meaning in options:
        text = "for each worker (default: 1)" if name == "threads" else meaning.replace("%", "%%")
        kind: dict[str, Any] = {"metavar": value} if value else {"action": "store_const", "const": None}
        if name in ("threads", "step"):
            kind["type"] = _at_least(1)
        group.add_argument(f"--{name}", dest=name, default=argparse.SUPPRESS, help=text, **kind)
    given = vars(parser.parse_intermixed_args(words))
    if not re.fullmatch(r"[0-9]*:[0-9]*", given.get("range", ":")):
        parser.error(f"--range is '{given['range']}'; it must be like 100:200, 100: or :200")
    del given["resume"], given["command"]
    flow_options = {"threads": 1} | {name: given.pop(name) for name, _, _ in options if name in given}
    return Arguments(command=command, flow_options=flow_options, **given)


def try_options(arguments: Arguments) -> None:
    """On two tiny frames, so that a mistake is told once and not for each video. This does --save-params."""
    with tempfile.TemporaryDirectory() as folder:
        frame = Path(folder, "frame.pgm")
        frame.write_bytes(b"P5 8 8 255\n" + bytes(64))
        words = [*arguments.words(arguments.flow_options.keys() - _NOT_TRIED), f"--output={folder}/out"]
        result = subprocess.run(
            [arguments.command, "flow", *words, *["--overwrite"] * arguments.overwrite, frame, frame],
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
    if result.returncode != 0:
        raise UsageError(os.fsdecode(result.stderr).strip().removeprefix("bioflow: "))
