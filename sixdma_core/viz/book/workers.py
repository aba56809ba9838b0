"""A chapter's slow studies, shared between two processes."""

import multiprocessing
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import TypeVar

from sixdma_core.viz.book.progress import progress

Key = TypeVar("Key")
Value = TypeVar("Value")


def workers() -> ProcessPoolExecutor:
    """Two processes. They can run the library's functions, but not those of a notebook."""
    # A kernel has threads, so it is not safe to fork. A server imports the library only once.
    if "forkserver" in multiprocessing.get_all_start_methods():
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(["sixdma_core", "sixdma_core.motors"])
        # Its socket cannot be made where the temporary folder has a long name.
        with suppress(OSError):
            forkserver.ensure_running()
            return ProcessPoolExecutor(2, multiprocessing.get_context("forkserver"))
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


def run_all(jobs: Mapping[Key, Callable[[], Value]], label: str) -> dict[Key, Value]:
    """The result of each job under its key, with a progress bar meanwhile."""
    pool = workers()
    try:
        started = {key: pool.submit(job) for key, job in jobs.items()}
        return {key: started[key].result() for key in progress(started, label)}
    finally:
        pool.shutdown(cancel_futures=True)
