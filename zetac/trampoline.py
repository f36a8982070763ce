"""Recursion on the heap, so that no input is too deep for Python's stack.

A recursive function is written as a generator, and `result = yield call(...)` stands for the call.
A callee with nothing to wait for may return its result in place of a generator.
"""

from __future__ import annotations

from collections.abc import Generator
from types import GeneratorType
from typing import Any, TypeAlias, TypeVar, overload

from zetac import limits

_SURELY_SHALLOW, _MOST_CALLS_A_LEVEL = 200, 12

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
    most = 0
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
            # Only the outer frames are kept, or a deep stack would unwind in quadratic time.
            current, error = waiting.pop(), raised
            if len(waiting) > 50:
                raised.__traceback__ = raised.__context__ = None
        else:
            if len(waiting) > _SURELY_SHALLOW and len(waiting) > (most := most or _most_calls()):
                error = limits.NESTING.exceeded()
                continue
            waiting.append(current)
            current, value = value, None


def _most_calls() -> int:
    """Binders and operators nest without brackets, so the lexer's count does not bound them."""
    return _MOST_CALLS_A_LEVEL * (limits.NESTING.value + limits.TEMPLATE_DEPTH.value)
