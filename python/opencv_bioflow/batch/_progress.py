"""The line that tells how far the batch is."""

import sys
import time
from collections import defaultdict
from datetime import timedelta

from ._errors import printable

_BAR = 24
_VIDEOS_A_NOTICE = 10


class Progress:
    """Redrawn in place on a terminal. A log gets a line now and then."""

    def __init__(self, videos: int, work: float) -> None:
        self._videos, self._work = videos, work
        self._work_done = 0.0
        self._videos_done = self._failures = 0
        self._on_terminal = sys.stderr.isatty()
        self._start = self._drawn_at = time.monotonic()
        self._notices: defaultdict[str, set[object]] = defaultdict(set)
        self._draw()

    def advance(self, work: float) -> None:
        self._work_done += work
        if time.monotonic() > self._drawn_at + (0.1 if self._on_terminal else 10):
            self._draw()

    def finish_video(self, failed: bool) -> None:
        self._videos_done += 1
        self._failures += failed

    def notify(self, source: object, notice: str) -> None:
        """Only for the first few videos that it concerns."""
        sources = self._notices[notice]
        if source not in sources and len(sources) < _VIDEOS_A_NOTICE:
            self._write(printable(f"{source}: {notice}") + "\n")
        sources.add(source)

    def close(self) -> None:
        for notice, sources in self._notices.items():
            if len(sources) > _VIDEOS_A_NOTICE:
                self._write(printable(f"{len(sources) - _VIDEOS_A_NOTICE} more videos: {notice}") + "\n")
        self._draw()
        if self._on_terminal:
            print(file=sys.stderr)

    def _draw(self) -> None:
        self._drawn_at = time.monotonic()
        share = min(self._work_done / self._work, 1) if self._work else 1
        line = f"[{'#' * round(_BAR * share):<{_BAR}}] {self._videos_done}/{self._videos} videos"
        if self._failures:
            line += f", {self._failures} failed"
        if share > 0 and self._videos_done < self._videos:
            left = (self._drawn_at - self._start) * (1 - share) / share
            line += f", {timedelta(seconds=round(left))} left"
        self._write(line if self._on_terminal else line + "\n")

    def _write(self, text: str) -> None:
        print("\r\033[K" if self._on_terminal else "", text, sep="", end="", file=sys.stderr, flush=True)
