"""Gives the runs to the workers."""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ._command import Job, Outcome, Run, count_frames, perform
from ._progress import Progress
from ._videos import Video
from ._workers import Call, Workers

_VIDEOS_A_COUNT = 64
# More would only burden a scheduler.
_MOST_SUBMITTED = 4096


def frames_of(workers: Workers, command: str, options: Sequence[str], videos: Sequence[Video]) -> list[int]:
    """0 where it is not known."""
    size = max(min(_VIDEOS_A_COUNT, -(-len(videos) // workers.count())), 1)
    paths = [video.path for video in videos]
    starts = {
        workers.submit(count_frames, command, options, paths[i : i + size]): i
        for i in range(0, len(paths), size)
    }
    counts = [0] * len(paths)
    for _ in starts:
        call = workers.next_finished()
        with contextlib.suppress(Exception):
            counts[starts[call] : starts[call] + size] = call.result()
    return counts


@dataclass
class Task:
    """A video on its way through its stages."""

    stages: list[list[Run]]
    work_a_run: float
    running: int = 0


def _outcome_of(call: Call) -> Outcome:
    try:
        outcome: Outcome = call.result()
        return outcome
    # Dask gives up on a run that has cost several workers their lives.
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}")


def run_all(workers: Workers, job: Job, tasks: Sequence[Task], progress: Progress) -> dict[Path, str]:
    """Gives the first failure of each video that had one."""
    failures: dict[Path, str] = {}
    waiting = deque(tasks)
    submitted: dict[Call, tuple[Task, Video]] = {}

    def submit_stage(task: Task, urgent: bool) -> None:
        for run in task.stages.pop(0):
            submitted[workers.submit(perform, job, run, urgent=urgent)] = task, run.video
            task.running += 1

    while waiting or submitted:
        while waiting and len(submitted) < _MOST_SUBMITTED:
            submit_stage(waiting.popleft(), urgent=False)
        call = workers.next_finished()
        task, video = submitted.pop(call)
        outcome = _outcome_of(call)
        for notice in outcome.notices:
            progress.notify(video.path, notice)
        if outcome.failure:
            failures.setdefault(video.path, outcome.failure)
        task.running -= 1
        runs_done = 1
        if task.running == 0 and task.stages and video.path not in failures:
            # Before other videos, so that none is left half done for long.
            submit_stage(task, urgent=True)
        elif task.running == 0:
            progress.finish_video(failed=video.path in failures)
            runs_done += sum(map(len, task.stages))
        progress.advance(runs_done * task.work_a_run)
    return failures
