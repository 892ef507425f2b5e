"""Running independent jobs here, on the local cores, or on any executor."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from symdesign.errors import InputError

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_MOST_BY_DEFAULT = 8
"""A search has a few dozen short jobs: more processes would cost more to start than they save."""


class Workers:
    """Runs jobs in local processes, or on the user's executor if there is one.

    Results come back in the order of the jobs, so the number of workers never changes them.
    """

    def __init__(self, count: int | None = None, executor: Executor | None = None) -> None:
        if count is not None and count < 1:
            raise InputError(f"the number of workers must be at least 1, not {count}")
        self._count, self._executor = count, executor

    def map(self, jobs: Sequence[Callable[[], T]], is_quick: bool = False) -> Iterator[T]:
        """Run the jobs, and yield their results in order.

        `is_quick` says that the jobs take less time than processes take to start. They then run in
        this process.
        """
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
        """The pool of local processes, or None if the jobs should run in this one."""
        import multiprocessing

        import loky

        count = self._count or min(loky.cpu_count(), _MOST_BY_DEFAULT)
        if count == 1 or multiprocessing.current_process().daemon:
            return None
        # Unlike the standard pool, loky's needs no `if __name__ == "__main__"` in a user's script.
        executor: Executor = loky.get_reusable_executor(
            count, initializer=_prepare, env=_ONE_THREAD
        )
        if multiprocessing.parent_process() is not None:
            _shut_down_at_exit(executor)
        return executor


@cache
def _shut_down_at_exit(executor: Executor) -> None:
    """End the workers when this process, itself a worker of the user's pool, ends.

    Such a process waits for its children before the usual exit hooks run, and idle workers would
    keep it waiting for 10 s. The priority is above that of the finalisers which close the queues.
    """
    from multiprocessing.util import Finalize

    Finalize(None, executor.shutdown, exitpriority=100)


def _prepare() -> None:
    """Set up a worker: it ignores Ctrl-C, and lets go of its parent's output streams.

    The parent decides what Ctrl-C means. A pipe that a worker held open would keep the program
    that reads it waiting after the parent has ended.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit numpy's linear algebra to one thread.

    Small matrices gain nothing from more, and results must not depend on their number.
    """
    import numpy  # noqa: F401  (loaded first, or its library would escape the limit)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield
