"""The batch from its command line to its last report."""

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import _core
from ._arguments import Arguments, parse_arguments, try_options
from ._command import LOCK_FILE, Job
from ._errors import UsageError, printable
from ._footage import FootageKinds
from ._plan import Planner
from ._progress import Progress
from ._videos import Video, absolute, survey_inputs

# The start of a run costs about as much as this many fields of small frames.
_FIELDS_A_START = 30
# For Dask's process and a run on frames of about 1280x720.
_BYTES_A_WORKER = 300 << 20


def _default_workers(threads: int) -> int:
    return max(min(_core.availableCpus() // threads, _core.availableMemory() // _BYTES_A_WORKER), 1)


def _compute(arguments: Arguments, output: Path, videos: Sequence[Video]) -> dict[Path, str]:
    try:
        from . import _cluster
    except ImportError as error:
        raise UsageError(f"the batch needs Dask: pip install 'opencv-bioflow[dask]' ({error})") from None
    options = arguments.flow_options
    job = Job(arguments.command, arguments.words(options.keys() - {"save-params"}), output, Path.cwd())
    planner = Planner(
        (options.get("format") or "flo,video").split(","),
        arguments.overwrite,
        # Fields from a reference follow from each other.
        0 if "range" in options or "reference" in options else arguments.range_length,
    )
    workers = arguments.workers or _default_workers(options["threads"])
    with _cluster.connected(arguments.scheduler, workers) as client:
        choices = arguments.words({"channel", "slice", "interleave", "assume-series"})
        frames = _cluster.frames_of(client, job.command, choices, videos)
        tasks = []
        # The longest first, so that the workers finish together.
        for count, video in sorted(zip(frames, videos), key=lambda pair: -pair[0]):
            stages = planner.stages(
                video, count // 2 if "pairs" in options else count - options.get("step", 1)
            )
            tasks.append(_cluster.Task(stages, (count + _FIELDS_A_START) / sum(map(len, stages))))
        progress = Progress(len(videos), sum(frames) + _FIELDS_A_START * len(videos))
        try:
            return _cluster.run_all(client, job, tasks, progress)
        finally:
            progress.close()


def _run(arguments: Arguments) -> int:
    output = absolute(arguments.output)
    survey = survey_inputs(arguments.inputs, output, arguments.root, FootageKinds(arguments.command))
    try_options(arguments)
    if survey.other_files:
        example = printable(survey.other_files[0])
        print(
            f"Skipping {len(survey.other_files)} files that are not videos, such as {example}",
            file=sys.stderr,
        )
    failures = dict(survey.failures)
    if survey.videos:
        try:
            os.makedirs(output, exist_ok=True)
            (output / LOCK_FILE).touch()
        except OSError as error:
            raise UsageError(f"cannot write to the folder '{output}': {error.strerror}") from None
        failures |= _compute(arguments, output, survey.videos)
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
