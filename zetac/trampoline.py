"""Recursion on the heap, so that no input is too deep for Python's stack.

A recursive function is written as a generator, and `result = yield call(...)` stands for the call.
A callee with nothing to wait for may return its result in place of a generator.
"""

from __future__ import annotations

from collections.abc import Generator
from types import GeneratorType
from typing import Any, TypeAlias, TypeVar, overload

T = TypeVar("T")
Steps: TypeAlias = Generator[Any, Any, T]


@overload
def run(call: Steps[T]) -> T: ...
@overload
def run(call: object) -> Any: ...
def run(call: Any) -> Any:
    """The result of a call. An exception passes up through the callers, as usual."""
    if not isinstance(call, GeneratorType):
        return call
    waiting: list[Steps[Any]] = []
    current: Steps[Any] = call
    value: Any = None
    error: Exception | None = None
    while True:
        try:
            if error is None:
                value = current.send(value)
            else:
                thrown, error = error, None
                value = current.throw(thrown)
            while type(value) is not GeneratorType:
                value = current.send(value)
        except StopIteration as stop:
            if not waiting:
                return stop.value
            current, value = waiting.pop(), stop.value
        except Exception as raised:
            if not waiting:
                raise
            # A deep stack would make a huge traceback, so only its outer frames are kept.
            current, error = waiting.pop(), raised
            if len(waiting) > 50:
                raised.__traceback__ = None
        else:
            waiting.append(current)
            current, value = value, None
