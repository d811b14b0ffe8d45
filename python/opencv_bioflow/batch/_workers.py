"""Who does the runs. Each is a process of its own, so on this machine threads are enough to wait for them."""

from __future__ import annotations

import itertools
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol


class Call(Protocol):
    def result(self) -> Any: ...


class Workers(Protocol):
    def count(self) -> int: ...

    def submit(self, function: Callable[..., Any], *arguments: Any, urgent: bool = False) -> Call: ...

    def next_finished(self) -> Call:
        """Waits for any call that was submitted."""


class LocalWorkers:
    """They open no port. They end with the program, and their commands with them."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._order = itertools.count()
        self._waiting: queue.PriorityQueue[tuple[bool, int, Future[Any], Callable[[], Any]]] = (
            queue.PriorityQueue()
        )
        self._finished: queue.SimpleQueue[Call] = queue.SimpleQueue()
        for _ in range(count):
            threading.Thread(target=self._work, daemon=True).start()

    def count(self) -> int:
        return self._count

    def submit(self, function: Callable[..., Any], *arguments: Any, urgent: bool = False) -> Call:
        call: Future[Any] = Future()
        self._waiting.put((not urgent, next(self._order), call, lambda: function(*arguments)))
        return call

    def next_finished(self) -> Call:
        return self._finished.get()

    def _work(self) -> None:
        while True:
            _, _, call, function = self._waiting.get()
            try:
                call.set_result(function())
            except Exception as error:
                call.set_exception(error)
            self._finished.put(call)
