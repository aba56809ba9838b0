"""A progress bar over a chapter's slow studies, while two processes share them."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from sixdma_core.support.workers import workers
from sixdma_core.viz.book.progress import progress

__all__ = ["run_all", "workers"]

Key = TypeVar("Key")
Value = TypeVar("Value")


def run_all(jobs: Mapping[Key, Callable[[], Value]], label: str) -> dict[Key, Value]:
    """The result of each job under its key, with a progress bar meanwhile."""
    pool = workers(__name__)
    try:
        started = {key: pool.submit(job) for key, job in jobs.items()}
        return {key: started[key].result() for key in progress(started, label)}
    except BaseException:
        # After Stop or a failure, the workers would go on with the jobs that they already hold.
        # Python 3.14 has terminate_workers for this.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
