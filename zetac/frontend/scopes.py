"""Which binder each name refers to, read from the syntax alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from zetac.diagnostics import Diagnostic
from zetac.expansion.errors import UnknownIfUsed
from zetac.expansion.frames import unknown_name
from zetac.expansion.modules import Module
from zetac.source import Span
from zetac.syntax import terms as t


class Local(NamedTuple):
    name: str
    span: Span
    role: str


def children_in_scope(node: t.Node) -> Iterator[tuple[t.Node, list[Local]]]:
    """Each child, with the names that `node` binds for it."""
    if isinstance(node, t.Comprehension):
        bound: list[Local] = []
        for clause in node.clauses:
            yield clause, bound
            bound = bound + _locals(clause.pattern, "loop variable")
        yield node.part, bound
    elif isinstance(node, t.Loop):
        yield node.clause, []
        yield node.body, _locals(node.clause.pattern, "loop variable")
    elif isinstance(node, t.Binder | t.Let):
        role = f"shared in the {node.basis.name} basis" if node.basis else "linear"
        for child in node.children():
            yield child, _locals(node.pattern, role) if child is node.body else []
    elif isinstance(node, t.Definition):
        bound = [Local(name.name, name.span, "template parameter") for name in node.parameters]
        yield from ((child, [] if child is node.name else bound) for child in node.children())
    else:
        yield from ((child, []) for child in node.children())


def locate(item: t.Item, offset: int) -> tuple[t.Node, dict[str, Local]]:
    """The innermost node at an offset, and the local names in scope there."""
    node: t.Node = item
    scope: dict[str, Local] = {}
    while True:
        # The `main` of a bare term is written nowhere, and has an empty span.
        written = (
            pair for pair in children_in_scope(node) if pair[0].span.start < pair[0].span.end
        )
        begun = [pair for pair in written if pair[0].span.start <= offset]
        if not begun:
            return node, scope
        child, bound = max(begun, key=lambda pair: pair[0].span.start)
        if isinstance(node, t.Tuple | t.Comprehension | t.Index) and offset >= node.span.end:
            return node, scope
        node = child
        scope.update((local.name, local) for local in bound)


def unknown_in_templates(module: Module) -> Iterator[Diagnostic]:
    """A template is expanded only where it is used, but a misspelt name shows without that."""
    for item in module.file.items:
        if isinstance(item, t.Definition) and item.parameters and not module.incomplete:
            for name, scope in _free_names(item):
                if module.find(name.name) is None:
                    advice = unknown_name(name, [*scope, *module.visible()]).advice
                    yield UnknownIfUsed(name.span, advice, name.name)


def _free_names(root: t.Node) -> Iterator[tuple[t.Name, Iterable[str]]]:
    """Each with the names that are bound around it."""
    depths: dict[str, int] = {}
    stack: list[tuple[t.Node | None, list[Local]]] = [(root, [])]
    while stack:
        node, bound = stack.pop()
        for local in bound:
            depths[local.name] = depths.get(local.name, 0) + (1 if node else -1)
            if not depths[local.name]:
                del depths[local.name]
        if node is None:
            continue
        if bound:
            stack.append((None, bound))
        if not isinstance(node, t.Name):
            stack += reversed(list(children_in_scope(node)))
        elif node.name not in depths:
            yield node, depths


def _locals(pattern: t.Pattern | None, role: str) -> list[Local]:
    return [Local(name.name, name.span, role) for name in t.names_in(pattern)] if pattern else []
