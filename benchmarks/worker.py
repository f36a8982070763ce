"""One child process on one thread, in which a call can be given a limit on processor time."""

import multiprocessing
import os
import signal
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import cache


def limited(function, *arguments, seconds):
    """The result of the call, or None if it raises or runs out of time."""
    try:
        return _pool().submit(_call, function, arguments, seconds).result()
    except BrokenExecutor:
        _pool.cache_clear()
    except Exception as error:
        print(f"{function.__name__} failed: {error!r}", file=sys.stderr)
    return None


@cache
def _pool():
    """Spawned, since Qiskit hangs in a fork of a process that has used its threads."""
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS")
    os.environ.update(dict.fromkeys(threads, "1"), QISKIT_PARALLEL="FALSE")
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def _call(function, arguments, seconds):
    """The timer's signal ends the process, even in the middle of compiled code."""
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return function(*arguments)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
