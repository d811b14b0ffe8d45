"""Gives the runs to Dask."""

from __future__ import annotations

import contextlib
import logging
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import dask.config
from distributed import Client, Future, LocalCluster, as_completed

from ._command import Job, Outcome, Run, count_frames, perform
from ._errors import UsageError
from ._progress import Progress
from ._videos import Video

_LOOPBACK = "127.0.0.1"
_VIDEOS_A_COUNT = 64
# More would only burden the scheduler.
_MOST_SUBMITTED = 4096
_SECONDS_BETWEEN_REMINDERS = 600


def _local_cluster(workers: int) -> LocalCluster:
    # The workers inherit this. So Ctrl-C reaches only the batch, which then ends them silently.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=0,
            host=_LOOPBACK,
            dashboard_address=f"{_LOOPBACK}:0",
            worker_dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
    finally:
        signal.signal(signal.SIGINT, handler)


@contextlib.contextmanager
def _telling_of_no_workers(client: Client) -> Iterator[None]:
    """Dask waits silently. A queue may grant workers hours later, or take them back."""
    ended = threading.Event()

    def watch() -> None:
        due = 0.0
        # The batch itself reports a scheduler that is gone.
        with contextlib.suppress(Exception):
            while not ended.is_set():
                if client.nthreads():
                    due = 0
                elif time.monotonic() >= due:
                    start = "\r\033[K" if sys.stderr.isatty() else ""
                    print(f"{start}The cluster has no workers. Waiting for one.", file=sys.stderr, flush=True)
                    due = time.monotonic() + _SECONDS_BETWEEN_REMINDERS
                ended.wait(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextlib.contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator[Client]:
    """To that scheduler, or else to local workers that only this machine can reach."""
    # The batch reports failures itself.
    logging.disable(logging.ERROR)
    with contextlib.ExitStack() as stack:
        if scheduler is None:
            # Some network file systems refuse the locks that Dask puts on its scratch folders.
            stack.enter_context(dask.config.set({"distributed.worker.use-file-locking": False}))
            yield stack.enter_context(Client(stack.enter_context(_local_cluster(workers))))
            return
        try:
            client = Client(scheduler)
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach the scheduler '{scheduler}': {error}") from None
        stack.enter_context(client)
        with _telling_of_no_workers(client):
            yield client


def frames_of(client: Client, command: str, options: Sequence[str], videos: Sequence[Video]) -> list[int]:
    """0 where it is not known."""
    size = max(min(_VIDEOS_A_COUNT, -(-len(videos) // max(len(client.nthreads()), 1))), 1)
    groups = [[video.path for video in videos[i : i + size]] for i in range(0, len(videos), size)]
    futures = [client.submit(count_frames, command, options, group, pure=False) for group in groups]
    counts: list[int] = []
    for group, future in zip(groups, futures):
        counts += [0] * len(group) if future.exception() else future.result()
    return counts


@dataclass
class Task:
    """A video on its way through its stages."""

    stages: list[list[Run]]
    work_a_run: float
    running: int = 0


def _outcome_of(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    # Dask gives up on a run that has cost several workers their lives.
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}")


def run_all(client: Client, job: Job, tasks: Sequence[Task], progress: Progress) -> dict[Path, str]:
    """Gives the first failure of each video that had one."""
    failures: dict[Path, str] = {}
    waiting = deque(tasks)
    submitted: dict[Future[Outcome], tuple[Task, Video]] = {}
    completions = as_completed()

    def submit_stage(task: Task, priority: int) -> None:
        for run in task.stages.pop(0):
            future = client.submit(perform, job, run, pure=False, priority=priority)
            submitted[future] = task, run.video
            completions.add(future)
            task.running += 1

    while waiting or submitted:
        while waiting and len(submitted) < _MOST_SUBMITTED:
            submit_stage(waiting.popleft(), priority=0)
        future = next(completions)
        task, video = submitted.pop(future)
        outcome = _outcome_of(future)
        if client.status != "running":
            raise ConnectionError("the scheduler is gone")
        for notice in outcome.notices:
            progress.notify(video.path, notice)
        if outcome.failure:
            failures.setdefault(video.path, outcome.failure)
        task.running -= 1
        runs_done = 1
        if task.running == 0 and task.stages and video.path not in failures:
            # Before other videos, so that none is left half done for long.
            submit_stage(task, priority=1)
        elif task.running == 0:
            progress.finish_video(failed=video.path in failures)
            runs_done += sum(map(len, task.stages))
        progress.advance(runs_done * task.work_a_run)
    return failures
