"""Terms to text that parses back to the same terms, with no more brackets than that needs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from zetac.syntax import terms as t
from zetac.syntax.operators import COMPARISONS, LEVEL, RIGHT_ASSOCIATIVE

_TEST, _TERM, _APPLY, _ATOM = 0, LEVEL["binder"], LEVEL["apply"], LEVEL["atom"]
_TIGHT = ("..", "^", "/")


class _Placed(NamedTuple):
    """A node in a place that needs `level` or tighter. In the `last` place a binder may stand."""

    node: t.Node
    level: int = _TERM
    last: bool = True


_Pieces: TypeAlias = list[str | _Placed]


def show(node: t.Node) -> str:
    """A term, a pattern or an item, on one line."""
    text: list[str] = []
    stack: _Pieces = [_Placed(node, _TEST)]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            text.append(piece)
            continue
        level = _level(piece.node)
        fits = level >= piece.level if level != _TERM else piece.last and piece.level < _APPLY
        pieces = _pieces(piece.node, piece.last or not fits)
        stack += reversed(pieces if fits else ["(", *pieces, ")"])
    return "".join(text)


def _level(node: t.Node) -> int:
    match node:
        case t.Binder() | t.Let() | t.If() | t.Loop():
            return _TERM
        case t.Chain() | t.Binary():
            return LEVEL[node.operator]
        case t.Prefix():
            return LEVEL["negate" if node.operator == "-" else "not"]
        case t.Apply():
            return _APPLY
    return _ATOM


def _pieces(node: t.Node, last: bool) -> _Pieces:
    match node:
        case t.Name() | t.TypeVariable():
            return ["(_)" if node.name == "_" else node.name]  # lest it start a script
        case t.Numeral():
            return [node.text]
        case t.Top():
            return ["⊤"]
        case t.Generator():
            return [node.basis.value, *_script("^", node.phase), *_script("_", node.legs)]
        case t.Rotation():
            return [node.basis.value + "\u0302", *_script("^", node.phase)]
        case t.Tuple():
            return ["⟨", *_listed(node.parts), "⟩"]
        case t.Comprehension():
            clauses = [piece for clause in node.clauses for piece in (" ", _Placed(clause))]
            return ["⟨", _Placed(node.part, _TEST), *clauses, "⟩"]
        case t.Annotated():
            level = _ATOM if _ends_like_a_binder(node.term) else _TEST
            return ["(", _Placed(node.term, level), " : ", _Placed(node.type), ")"]
        case t.Index():
            return [*_before_suffix(node.subject), "[", *_listed(node.arguments), "]"]
        case t.Dual():
            return [_Placed(node.type, _ATOM), "^*"]
        case t.Apply() | t.Chain() | t.Binary() | t.Prefix():
            return _operation(node, last)
        case t.Definition() | t.Parameter() | t.Import() | t.Assertion():
            return _item(node)
    return _binding(node)


def _operation(node: t.Apply | t.Chain | t.Binary | t.Prefix, last: bool) -> _Pieces:
    level = _level(node)
    if isinstance(node, t.Prefix):
        return ["-" if node.operator == "-" else "not ", _Placed(node.operand, level, last)]
    if isinstance(node, t.Apply):
        numerals = [p.text for p in (node.function, *node.arguments) if isinstance(p, t.Numeral)]
        if len(node.arguments) == 1 and numerals[1:] == ["π"]:
            return list(numerals)
        pieces: _Pieces = [_Placed(node.function, _APPLY, False)]
        for argument in node.arguments:
            pieces += [" ", _Placed(argument, _ATOM, False)]
        return pieces
    if isinstance(node, t.Chain):
        pieces = []
        for operand in node.operands[:-1]:
            pieces += [_Placed(operand, level + 1, False), f" {node.operator} "]
        return [*pieces, _Placed(node.operands[-1], level + 1, last)]
    rightwards = node.operator in RIGHT_ASSOCIATIVE
    left = _Placed(node.left, level + (rightwards or node.operator in COMPARISONS), False)
    right = _Placed(node.right, level + (not rightwards), last)
    if node.operator == "^":
        return [*_before_suffix(node.left), "^", right]
    return [left, node.operator if node.operator in _TIGHT else f" {node.operator} ", right]


def _binding(node: t.Node) -> _Pieces:
    match node:
        case t.NamePattern():
            return [node.name, *_annotation(":", node.type)]
        case t.TuplePattern():
            return ["⟨", *_listed(node.parts), "⟩", *_annotation(":", node.type)]
        case t.Binder():
            gap = " " if node.phase else ""
            return [*_head(node), gap, _Placed(node.pattern), ". ", _Placed(node.body)]
        case t.Let():
            head = [*_head(node), " "] if node.basis else []
            value = _Placed(node.value)
            return ["let ", *head, _Placed(node.pattern), " = ", value, " in ", _Placed(node.body)]
        case t.If():
            condition = _Placed(node.condition, _TEST)
            branches = _Placed(node.then), " else ", _Placed(node.otherwise)
            return ["if ", condition, " then ", *branches]
        case t.Loop():
            return [_Placed(node.clause), " do ", _Placed(node.body)]
        case t.Clause() if node.pattern:
            return ["for ", _Placed(node.pattern), " in ", _Placed(node.subject)]
        case t.Clause():
            return ["if ", _Placed(node.subject, _TEST)]
    raise TypeError(f"{type(node).__name__} is no part of the syntax")


def _item(item: t.Item) -> _Pieces:
    match item:
        case t.Definition():
            assert item.body
            parameters = ["[", *_listed(item.parameters), "]"] if item.parameters else []
            head = ["def ", item.name.name, *parameters, *_annotation(" : ", item.type)]
            return [*head, " = ", _Placed(item.body, _TEST)]
        case t.Parameter():
            length: _Pieces = ["[", _Placed(item.length), "]"] if item.length else []
            return ["param ", item.name.name, *length]
        case t.Import():
            return [f'import "{item.path}"', f" as {item.name.name}" if item.name else ""]
        case t.Assertion():
            relation = " == " if item.equal else " != "
            return ["assert ", _Placed(item.left), relation, _Placed(item.right)]


def _head(node: t.Binder | t.Let) -> _Pieces:
    return [node.basis.value if node.basis else "λ", *_script("^", node.phase)]


def _annotation(colon: str, annotation: t.Term | None) -> _Pieces:
    return [colon, _Placed(annotation)] if annotation else []


def _before_suffix(term: t.Term) -> _Pieces:
    """A generator would take a `^` or `[` that follows it for part of its scripts."""
    if isinstance(term, t.Generator | t.Rotation):
        return ["(", _Placed(term), ")"]
    return [_Placed(term, _ATOM)]


def _ends_like_a_binder(node: t.Node) -> bool:
    """Before a colon, the `ξ x` of `CNOT ξ x` would start one."""
    while _level(node) < _APPLY:
        *_, node = node.children()
    return isinstance(node, t.Apply) and any(isinstance(p, t.Generator) for p in node.children())


def _script(mark: str, script: t.Term | None) -> _Pieces:
    if script is None:
        return []
    negated = isinstance(script, t.Prefix) and script.operator == "-"
    inner = script.operand if isinstance(script, t.Prefix) and negated else script
    if isinstance(inner, t.Numeral) or (isinstance(inner, t.Name) and "_" not in inner.name):
        return [mark, _Placed(script)]
    return [mark, "(", _Placed(script), ")"]


def _listed(nodes: Iterable[t.Node]) -> _Pieces:
    return [piece for node in nodes for piece in (", ", _Placed(node, _TEST))][1:]
