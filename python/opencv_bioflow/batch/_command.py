"""Runs of the bioflow command. The workers do these."""

from __future__ import annotations

import contextlib
import os
import re
import signal
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ._videos import Video

if sys.platform == "linux":
    import fcntl

LOCK_FILE = ".bioflow-batch.lock"
_ALL_FIELDS = 1 << 31
_ATTEMPTS = 3


@dataclass(frozen=True)
class Job:
    """What all runs share."""

    command: str
    options: tuple[str, ...]
    output: Path
    working_folder: Path


@dataclass(frozen=True)
class Run:
    """One call of `bioflow flow`, for the fields from first to end - 1."""

    video: Video
    overwrite: bool
    first: int = 0
    end: int | None = None
    outdated: tuple[str, ...] = ()
    """Files to remove before the call."""
    superseded: tuple[str, ...] = ()
    """Files to remove after it."""


@dataclass(frozen=True)
class Outcome:
    failure: str | None = None
    notices: tuple[str, ...] = ()


@contextlib.contextmanager
def _exclusive(job: Job, run: Run) -> Iterator[int]:
    """Waits for any other run on these fields: of a second batch, or of a worker that is taken for dead.

    Each field of each video has a byte of one file. The command inherits the lock, and so holds it to its
    last write. Where the system has no such locks, runs go on without.
    """
    with open(job.output / LOCK_FILE, "ab") as file:
        name = os.fsencode(run.video.folder.relative_to(job.output))
        start = (zlib.crc32(name) >> 1) * _ALL_FIELDS + run.first
        length = (run.end or _ALL_FIELDS) - run.first
        if sys.platform == "linux" and hasattr(fcntl, "F_OFD_SETLKW"):
            with contextlib.suppress(OSError):
                request = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, start, length, 0)
                fcntl.fcntl(file, fcntl.F_OFD_SETLKW, request)
        yield file.fileno()


def whole_output(job: Job) -> contextlib.AbstractContextManager[int]:
    """Waits for any other batch that is changing the output folder's record."""
    return _exclusive(job, Run(Video(job.output, job.output), False))


def _call(job: Job, run: Run, lock: int) -> tuple[int, str]:
    words = [job.command, "flow", "--stop-with-stdin", f"--output={run.video.folder}", *job.options]
    words.append("--overwrite" if run.overwrite else "--resume")
    if run.first or run.end:
        words.append(f"--range={run.first}:{run.end or ''}")
    if run.first:
        # A header may promise more frames than there are.
        words.append("--allow-short")
    # Dask sets this variable for its own memory. It would cost the command up to half as much time again.
    environment = {name: value for name, value in os.environ.items() if name != "MALLOC_TRIM_THRESHOLD_"}
    # The pipe closes when this process dies, and the command then stops.
    reading, writing = os.pipe()
    try:
        result = subprocess.run(
            [*words, "--", run.video.path],
            stdin=reading,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            cwd=job.working_folder,
            env=environment,
            pass_fds=[lock] if sys.platform == "linux" else [],
        )
    finally:
        os.close(reading)
        os.close(writing)
    return result.returncode, os.fsdecode(result.stderr).strip()


def _outcome(run: Run, status: int, messages: str) -> Outcome:
    if status == 0:
        return Outcome(notices=tuple(messages.splitlines()))
    if status < 0:
        return Outcome(f"the command died: {signal.strsignal(-status)}")
    cause = re.split(r"^bioflow: ", messages, maxsplit=1, flags=re.MULTILINE)[-1]
    return Outcome(cause.removeprefix(f"'{run.video.path}': ") or f"the command ended with status {status}")


def perform(job: Job, run: Run) -> Outcome:
    try:
        with _exclusive(job, run) as lock:
            for name in run.outdated:
                (run.video.folder / name).unlink(missing_ok=True)
            for _ in range(_ATTEMPTS):
                status, messages = _call(job, run, lock)
                # A lack of memory elsewhere may have killed it.
                if sys.platform == "win32" or status not in (-signal.SIGKILL, -signal.SIGTERM):
                    break
            for name in run.superseded if status == 0 else ():
                (run.video.folder / name).unlink(missing_ok=True)
    except OSError as error:
        return Outcome(str(error))
    return _outcome(run, status, messages)


def count_frames(command: str, options: Sequence[str], paths: Sequence[Path]) -> list[int]:
    """As the headers state them. What cannot be read gives 0, and its run will tell why."""
    result = subprocess.run(
        [command, "count", *options, "--", *paths], stdin=subprocess.DEVNULL, capture_output=True
    )
    counts = [int(line) for line in result.stdout.split()]
    return counts + [0] * (len(paths) - len(counts))
