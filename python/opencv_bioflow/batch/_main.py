"""The batch from its command line to its last report."""

import contextlib
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import _core
from ._arguments import Arguments, parse_arguments, try_options
from ._claims import claim_folders, require_known_root
from ._command import Job, whole_output
from ._errors import UsageError, printable
from ._footage import FootageKinds
from ._plan import Planner
from ._progress import Progress
from ._schedule import Task, frames_of, run_all
from ._videos import Video, absolute, survey_inputs
from ._workers import LocalWorkers, Workers

# The start of a run costs about as much as this many fields of small frames.
_FIELDS_A_START = 30
# For a run on frames of about 1280x720.
_BYTES_A_WORKER = 300 << 20


def _default_workers(threads: int) -> int:
    return max(min(_core.availableCpus() // threads, _core.availableMemory() // _BYTES_A_WORKER), 1)


def _workers(arguments: Arguments) -> contextlib.AbstractContextManager[Workers]:
    if arguments.scheduler is None:
        count = arguments.workers or _default_workers(arguments.flow_options["threads"])
        return contextlib.nullcontext(LocalWorkers(count))
    try:
        from . import _cluster
    except ImportError as error:
        raise UsageError(f"--scheduler needs Dask: pip install 'opencv-bioflow[dask]' ({error})") from None
    return _cluster.connected(arguments.scheduler)


def _compute(arguments: Arguments, job: Job, videos: Sequence[Video]) -> dict[Path, str]:
    options = arguments.flow_options
    planner = Planner(
        (options.get("format") or "flo,video").split(","),
        arguments.overwrite,
        # Fields from a reference follow from each other.
        0 if "range" in options or "reference" in options else arguments.range_length,
    )
    with _workers(arguments) as workers:
        choices = arguments.words({"channel", "slice", "interleave", "assume-series"})
        frames = frames_of(workers, job.command, choices, videos)
        tasks = []
        # The longest first, so that the workers finish together.
        for count, video in sorted(zip(frames, videos), key=lambda pair: -pair[0]):
            stages = planner.stages(
                video, count // 2 if "pairs" in options else count - options.get("step", 1)
            )
            tasks.append(Task(stages, (count + _FIELDS_A_START) / sum(map(len, stages))))
        progress = Progress(len(videos), sum(frames) + _FIELDS_A_START * len(videos))
        try:
            return run_all(workers, job, tasks, progress)
        finally:
            progress.close()


def _is_input(file: Path, arguments: Arguments, videos: Sequence[Video]) -> bool:
    paths = [*arguments.inputs, arguments.flow_options.get("mask") or "", *(video.path for video in videos)]
    frames = (
        video.path / file.name for video in videos if file.suffix not in (".yml", ".yaml", ".json", ".xml")
    )
    return any(os.path.exists(path) and file.samefile(path) for path in (*paths, *frames))


def _run(arguments: Arguments) -> int:
    output = absolute(arguments.output)
    survey = survey_inputs(arguments.inputs, output, arguments.root, FootageKinds(arguments.command))
    if arguments.overwrite and not arguments.root:
        require_known_root(survey, output)
    saved = arguments.flow_options.get("save-params")
    if saved and os.path.exists(saved) and _is_input(Path(saved), arguments, survey.videos):
        raise UsageError(f"'{saved}' is an input, and is never replaced")
    try_options(arguments)
    if survey.other_files:
        example = printable(survey.other_files[0])
        print(
            f"Skipping {len(survey.other_files)} files that are not videos, such as {example}",
            file=sys.stderr,
        )
    job = Job(
        arguments.command,
        arguments.words(arguments.flow_options.keys() - {"save-params"}),
        output,
        Path.cwd(),
    )
    if survey.videos:
        try:
            os.makedirs(output, exist_ok=True)
            with whole_output(job):
                claim_folders(survey, output)
        except OSError as error:
            raise UsageError(f"cannot write to the folder '{output}': {error.strerror}") from None
    failures = survey.failures | (_compute(arguments, job, survey.videos) if survey.videos else {})
    done = sum(video.path not in failures for video in survey.videos)
    print(f"{done} of {done + len(failures)} videos are done, in {printable(output)}", flush=True)
    if failures:
        print(f"{len(failures)} failed:", file=sys.stderr)
    for path, cause in sorted(failures.items()):
        print(printable(f"  {path}: {cause}"), file=sys.stderr)
    return 1 if failures else 0


def main(words: Sequence[str]) -> int:
    """The exit status: 1 if a video failed, and 2 if the batch could not start."""
    # As Slurm ends a job. Runs that have not begun on a cluster are then called off.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(parse_arguments(words))
    except (UsageError, OSError) as error:
        print(f"opencv_bioflow.batch: {printable(error)}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        print("Interrupted. The same command, without --overwrite, resumes.", file=sys.stderr)
        return 130
