"""The one seam between geocore's chunks of work and whatever runs them."""

import gc
import multiprocessing
import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from contextlib import ExitStack
from typing import TypeVar

from pipelines.errors import Failed, WrongUsage

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def _follow_parent() -> None:
    """End with the parent, even one that was killed outright; leave Ctrl-C to it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.set_threshold(50_000)  # the default sweeps hundreds of times while libraries are imported
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _cores() -> int:
    """Those that this process may use. Windows allows no more than 61 workers."""
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, 61)


class Executor(ExitStack):
    """Runs pure functions on local processes or a Dask cluster.

    Tasks and outcomes carry their own bytes, so a worker needs no access to any folder.
    """

    def __init__(self, workers: int | None = None, scheduler: str | None = None) -> None:
        super().__init__()
        self.workers = workers or _cores()
        self._on_two_cores = not workers and self.workers == 2
        self._cluster = self._connect(scheduler) if scheduler else None

    def _connect(self, scheduler: str) -> futures.Executor:
        try:
            from distributed import Client
        except ImportError:
            raise WrongUsage("--scheduler needs the `cluster` extra of geocore") from None
        try:
            client = self.enter_context(Client(scheduler, timeout=15, set_as_default=False))
            client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError) as error:
            self.close()
            raise Failed(f"no working Dask cluster at {scheduler}: {error}") from None
        warnings.filterwarnings("ignore", "Sending large graph")
        self.workers = sum(client.nthreads().values())
        pool: futures.Executor = client.get_executor(pure=False)
        return pool

    def map(
        self,
        function: Callable[[Task], Outcome],
        tasks: Iterable[Task],
        *,
        small: bool = False,
        apart: bool = False,
        beside: bool = False,
    ) -> Generator[Outcome, None, None]:
        """Outcomes in order, with few tasks in flight.

        `small` work is not worth new processes, unless it must be done `apart` from this one.
        Nor is work that runs `beside` a busy caller on two cores: a thread keeps the other busy.
        """
        if self._cluster:
            yield from self._in_order(self._cluster, function, tasks)
        elif (small or self.workers == 1) and not apart:
            yield from map(function, tasks)
        elif beside and self._on_two_cores and not apart:
            with futures.ThreadPoolExecutor(1) as thread:
                yield from self._in_order(thread, function, tasks)
        else:
            spawn = multiprocessing.get_context("spawn")
            pool = futures.ProcessPoolExecutor(self.workers, spawn, _follow_parent)
            self.callback(pool.shutdown, cancel_futures=True)
            try:
                yield from self._in_order(pool, function, tasks)
            finally:  # the steps that follow need the workers' memory
                pool.shutdown(wait=False, cancel_futures=True)

    def _in_order(
        self, pool: futures.Executor, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[Outcome]:
        running: deque[futures.Future[Outcome]] = deque()
        for task in tasks:
            running.append(pool.submit(function, task))
            if len(running) > self.workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
