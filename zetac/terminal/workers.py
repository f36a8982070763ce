"""Where long work runs, and the bar that shows it."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from zetac.diagnostics import fault
from zetac.libraries import from_extra

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_A_CORE = 4  # more processes would only use up memory


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def pool(jobs: int, scheduler: str | None = None) -> Iterator[Executor | None]:
    """A Dask cluster if there is an address, else `jobs` processes; None stands for this one."""
    if scheduler is not None:
        with _cluster(scheduler) as executor:
            yield executor
    elif jobs > 1:
        with _processes(min(jobs, _MOST_A_CORE * available_cores())) as executor:
            yield executor
    else:
        yield None


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others, threads = set(multiprocessing.active_children()), set(threading.enumerate())
    managers: list[threading.Thread] = []
    # Forking would copy the locks of Qiskit's threads.
    executor = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        # A worker inherits this, and so leaves Ctrl-C to its parent even while it starts up.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            for _ in range(jobs):
                executor.submit(int)
            managers = [t for t in threading.enumerate() if t not in threads and not t.daemon]
        finally:
            signal.signal(signal.SIGINT, handler)
        yield executor
    finally:
        # This goes first: Python 3.11 fails on a cancelled task that it holds when a worker dies.
        executor.shutdown(wait=False, cancel_futures=True)
        # After Ctrl-C the workers may be minutes from the end of their tasks.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        for manager in managers:
            manager.join()


def _start_worker() -> None:
    """A worker ends when its parent does, however that ends."""
    import multiprocessing

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def follow_parent() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = from_extra("dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise fault(
            f"cannot reach the Dask scheduler at {address}: {error}",
            "start one with `dask scheduler`, and pass the address that it prints",
        ) from None
    with client:
        yield client.get_executor(pure=False)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). Nothing is drawn unless standard error is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, redirect_stdout=False, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
