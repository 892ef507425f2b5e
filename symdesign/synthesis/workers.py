"""Running independent jobs here, on the local cores, or on any executor."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TypeVar

from symdesign.errors import InputError

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_MOST_BY_DEFAULT = 8
"""A search has a few dozen short jobs: more processes would cost more to start than they save."""


class Workers:
    """Results come back in the order of the jobs, so the number of workers never changes them."""

    def __init__(self, count: int | None = None, executor: Executor | None = None) -> None:
        if count is not None and count < 1:
            raise InputError(f"the number of workers must be at least 1, not {count}")
        self._count, self._executor = count, executor

    def map(self, jobs: Sequence[Callable[[], T]], is_quick: bool = False) -> Iterator[T]:
        """`is_quick` says that the jobs take less time than processes take to start."""
        executor = self._executor or (None if is_quick else self._local())
        if executor is None:
            yield from (job() for job in jobs)
            return
        futures = [executor.submit(job) for job in jobs]
        try:
            yield from (future.result() for future in futures)
        finally:
            for future in futures:
                future.cancel()

    def _local(self) -> Executor | None:
        import multiprocessing

        import loky

        count = self._count or min(loky.cpu_count(), _MOST_BY_DEFAULT)
        if count == 1 or multiprocessing.current_process().daemon:
            return None
        # Unlike the standard pool, loky's needs no `if __name__ == "__main__"` in a user's script.
        executor: Executor = loky.get_reusable_executor(
            count, initializer=_prepare, env=_ONE_THREAD
        )
        return executor


def _prepare() -> None:
    """Ctrl-C is for the process that owns the search. Nor may a worker hold its output open."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


@contextmanager
def one_thread() -> Iterator[None]:
    """Small matrices gain nothing from threads, and results must not depend on their number."""
    import numpy  # noqa: F401  (loaded first, or its library would escape the limit)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield
