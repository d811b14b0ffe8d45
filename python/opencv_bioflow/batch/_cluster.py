"""Workers on a Dask cluster."""

from __future__ import annotations

import contextlib
import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from distributed import Client, as_completed

from ._errors import UsageError
from ._workers import Call, Workers

_SECONDS_BETWEEN_REMINDERS = 600


class _ClusterWorkers:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._completions = as_completed()

    def count(self) -> int:
        return max(len(self._client.nthreads()), 1)

    def submit(self, function: Callable[..., Any], *arguments: Any, urgent: bool = False) -> Call:
        call: Call = self._client.submit(function, *arguments, pure=False, priority=int(urgent))
        self._completions.add(call)
        return call

    def next_finished(self) -> Call:
        call: Call = next(self._completions)
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone")
        return call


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
def connected(scheduler: str) -> Iterator[Workers]:
    # The batch reports failures itself.
    logging.disable(logging.ERROR)
    try:
        client = Client(scheduler)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler '{scheduler}': {error}") from None
    with client, _telling_of_no_workers(client):
        yield _ClusterWorkers(client)
