"""How long jobs run: on one BLAS thread, and with a progress bar if one is asked for."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController
from tqdm import tqdm

Item = TypeVar("Item")

#: Seconds before a bar appears.
BAR_DELAY = 0.3

_controller = cache(ThreadpoolController)
_lock = threading.Lock()
_limit = ExitStack()
_jobs = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread until the last job that asked for it ends.

    The matrices are too small to gain from threads. Threads also change the order of sums, and a
    search would amplify that into another design for the same seed.
    """
    global _jobs
    with _lock:
        if not _jobs:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _jobs += 1
    try:
        yield
    finally:
        with _lock:
            _jobs -= 1
            if not _jobs:
                _limit.close()


def tracked(items: Iterable[Item], total: int, label: str, progress: bool) -> Iterable[Item]:
    """`items`, with a bar on standard error if `progress` is set and they take a moment."""
    return tqdm(items, total=total, desc=label, delay=BAR_DELAY) if progress else items


class CallCounter:
    """Counts calls. With `progress`, it shows the count on standard error until it is closed."""

    def __init__(self, label: str, progress: bool) -> None:
        self.calls = 0
        self._bar = tqdm(desc=label, unit=" calls", delay=BAR_DELAY) if progress else None

    def __call__(self) -> None:
        self.calls += 1
        if self._bar is not None:
            self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
