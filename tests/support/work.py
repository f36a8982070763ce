"""Counts work, for tests of how it grows."""

import sys


def calls(work):
    """A measure of time that no other process disturbs."""
    count = 0

    def tick(*_):
        nonlocal count
        count += 1

    sys.setprofile(tick)
    try:
        work()
    finally:
        sys.setprofile(None)
    return count
