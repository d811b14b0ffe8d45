"""The bar that tells how far the batch is, and the notices above it."""

import sys
from collections import defaultdict

from tqdm import tqdm

from ._errors import printable

_VIDEOS_A_NOTICE = 10


class Progress:
    def __init__(self, videos: int, work: float) -> None:
        self._videos, self._work = videos, work
        self._videos_done = self._failures = 0
        self._notices: defaultdict[str, set[object]] = defaultdict(set)
        self._bar = tqdm(
            desc=self._summary(),
            total=work,
            bar_format="{percentage:3.0f}% |{bar:24}| {desc}, {remaining} left",
            # A log keeps every drawing.
            mininterval=0.1 if sys.stderr.isatty() else 10,
            smoothing=0,
        )

    def advance(self, work: float) -> None:
        self._bar.update(min(work, self._work - self._bar.n))

    def finish_video(self, failed: bool) -> None:
        self._videos_done += 1
        self._failures += failed
        self._bar.set_description_str(self._summary(), refresh=False)

    def notify(self, source: object, notice: str) -> None:
        """Only for the first few videos that it concerns."""
        sources = self._notices[notice]
        if source not in sources and len(sources) < _VIDEOS_A_NOTICE:
            tqdm.write(printable(f"{source}: {notice}"), sys.stderr)
        sources.add(source)

    def close(self) -> None:
        for notice, sources in self._notices.items():
            if len(sources) > _VIDEOS_A_NOTICE:
                tqdm.write(printable(f"{len(sources) - _VIDEOS_A_NOTICE} more videos: {notice}"), sys.stderr)
        self._bar.close()

    def _summary(self) -> str:
        failed = f", {self._failures} failed" if self._failures else ""
        return f"{self._videos_done}/{self._videos} videos{failed}"
