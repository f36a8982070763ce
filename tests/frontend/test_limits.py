"""Runaway programs are refused by name, and long or deep ones need no recursion and linear work."""

import sys

import pytest

from support.programs import lowered, refusal, show_file
from support.work import calls
from zetac import limits
from zetac.source import Source
from zetac.syntax.parser import parse

DOUBLING = "def f[n, F] = if n == 0 then F else {} def main = {}"


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        (limits.WIRES, "ζ_1000000000"),
        (limits.WIRES, "λx:10^9. x"),
        (limits.WIRES, "H @ 10^9"),
        (limits.WIRES, "H @ 0..10^30"),
        (limits.WIRES, "ζx. x[10^9]"),
        (limits.WIRES, "qft[10^9]"),
        (limits.WIRES, "⟨ζ_60000, ζ_60000⟩"),
        (limits.WIRES, "repeat[80, ζx. ⟨x, x⟩]"),
        (limits.WIRES, "repeat[80, ζx. ⟨x, x⟩] H"),
        (limits.WIRES, "let ζ a = zero in " + "let ζ a = ⟨a, a⟩ in " * 80 + "*"),
        (limits.NUMBER_SIZE, "P[9^9^9^9]"),
        (limits.NUMBER_SIZE, "P[(1/3)^10^9]"),
        (limits.NUMBER_SIZE, "P[" + "9" * 10**5 + "]"),
        (limits.NUMBER_SIZE, DOUBLING.format("f[n - 1, F * F]", "P[f[80, 3]]")),
        (limits.EXPANSION, DOUBLING.format("f[n - 1, F] >> f[n - 1, F]", "f[80, H]")),
        (limits.EXPANSION, DOUBLING.format("f[n - 1, F >> F]", "f[80, H]")),
        (limits.EXPANSION, DOUBLING.format("f[n - 1, ⟨F, F⟩]", "ζx. f[80, x]")),
        (limits.EXPANSION, DOUBLING.format("f[n - 1, (F, F)]", "H @ f[80, ()]")),
        (limits.EXPANSION, "for i in 0..10^12 do H"),
        (limits.EXPANSION, "⟨zero for i in 0..10^100⟩"),
        (limits.EXPANSION, "param w[10^9] def main = H"),
        (limits.EXPANSION, "def f[n] = if n == 0 then X else ctrl[f[n-1]] def main = f[2300]"),
        (limits.NESTING, "(" * 10**6),
        (limits.NESTING, "P[" + "-" * 30_000 + "1]"),
    ],
    ids=lambda value: getattr(value, "subject", None) or value[:40],
)
def test_a_runaway_program_is_refused_by_name(limit, text):
    found = refusal(text)
    assert found.variable == limit.variable and found.span


@pytest.mark.parametrize(
    ("limit", "low", "text"),
    [
        (limits.FILE_SIZE, 10, "H >> T >> H >> T"),
        (limits.NESTING, 5, "((((((H))))))"),
        (limits.TEMPLATE_DEPTH, 5, "def f[n] = if n == 0 then H else f[n - 1] def main = f[9]"),
        (limits.WIRES, 5, "ζ_6"),
        (limits.WIRES, 5, "⟨ζ_3, ζ_3⟩"),
        (limits.NUMBER_SIZE, 300, "P[π / 2^400]"),
        (limits.EXPANSION, 2000, "repeat[20, H >> T] ζ_200"),
        (limits.EXPANSION, 2000, "for i in 0..50 do for j in 0..50 do P[i + j]"),
        (limits.EXPANSION, 2000, "for i in 0..40 do P[3^6000 // (7^1500 + i)]"),
        (
            limits.EXPANSION,
            2000,
            "param w[70] def main = P[" + "+".join(f"w[{k}]" for k in range(70)) + "]",
        ),
        (limits.EXPANSION, 2000, "⟨" + "*, " * 600 + "*⟩"),
    ],
)
def test_each_limit_can_be_set(limit, low, text, monkeypatch):
    assert lowered(text).type
    monkeypatch.setenv(limit.variable, str(low))
    assert refusal(text).variable == limit.variable


@pytest.mark.parametrize(
    "text",
    ["ζx_. " * 1000 + "*", "P[" + "1^" * 1000 + "1]", "λx:1" + "^*" * 1000 + ". x"],
    ids="ζ^*",
)
def test_nesting_without_brackets_is_limited(text, monkeypatch):
    monkeypatch.setenv(limits.NESTING.variable, "20")
    monkeypatch.setenv(limits.TEMPLATE_DEPTH.variable, "20")
    found = refusal(text)
    assert found.variable == limits.NESTING.variable and found.span


@pytest.mark.parametrize(("text", "value"), [("", 100_000), ("7", 7), ("1,500,000", 1_500_000)])
def test_a_limit_is_read_as_it_is_printed(text, value, monkeypatch):
    monkeypatch.setenv(limits.WIRES.variable, text)
    assert limits.WIRES.value == value
    monkeypatch.setenv(limits.WIRES.variable, "-1")
    assert "whole number" in refusal("H").message


SHAPES = {
    "chain on a wide register": lambda n: " >> ".join(f"CNOT @ ({k}, {k + 1})" for k in range(n)),
    "templates on a wide register": lambda n: (
        f"def g[i] = H @ i >> CZ @ (0, i) def main = for i in 1..{n} do g[i] >> id >> g[1]"
    ),
    "lets": lambda n: "λa. λb. " + "let ⟨a, b⟩ = CNOT b (H a) in " * n + "⟨a, b⟩",
    "applications": lambda n: "H (T (" * n + "zero" + "))" * n,
    "compositions": lambda n: "H >> (" * n + "T" + ")" * n,
    "tuples": lambda n: "λx. " + "⟨" * n + "x" + ", one⟩" * n,
    "binders": lambda n: "".join(f"ζx{k}_. " for k in range(n)) + "*",
    "types": lambda n: "def main : " + "1 → " * n + f"{n} = H",
    "patterns": lambda n: "ζ" + "⟨_, " * n + "_" + "⟩" * n + ". *",
    "recursion": lambda n: (
        f"def f[n] = if n == 0 then id else ζx. ⟨x, f[n - 1] x⟩ def main = f[{n}]"
    ),
    "definitions": lambda n: (
        "".join(f"def f{k} = f{k + 1} >> T " for k in range(n)) + f"def f{n} = H def main = f0"
    ),
    "parameters": lambda n: f"param w[{n}] def main = for k in 0..{n} do RZ[w[k]]",
    "closed recursion": lambda n: (
        f"def f[n] = if n == 0 then id else ζx:1. ⟨x, f[n - 1] (X x)⟩ def main = f[{n}]"
    ),
    "growing register": lambda n: f"for k in 0..{n} do id ⊗ zero >> CNOT @ (k, k + 1)",
    "peeling": lambda n: f"let x = ζ_{n + 1} in " + "let ⟨a, x⟩ = x in ⟨H a, " * n + "x" + "⟩" * n,
    "units": lambda n: f"repeat[{n}, λx. ⟨*, x⟩]",
    "sums": lambda n: "P[" + "0.1 + " * n + "0]",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_work_grows_no_faster_than_the_program(shape):
    lowered(SHAPES[shape](3))
    small, large = (calls(lambda n=n: lowered(SHAPES[shape](n))) for n in (15, 150))
    assert large < 12 * small


@pytest.mark.parametrize("shape", list(SHAPES)[2:])
def test_depth_needs_no_recursion(shape):
    text = SHAPES[shape](sys.getrecursionlimit() + 100)
    assert lowered(text).type
    assert len(show_file(parse(Source(text)))) > len(text) / 2
