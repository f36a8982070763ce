"""Seeded ζ programs that are isometries without looking it."""

import random

DEFINITIONS = """
def bent = λq:1. let ⟨a, b⟩ = ζ_2 in ⟨L ⟨q, a⟩, b⟩
def teleported = λq:1. let ⟨a, b⟩ = CNOT ⟨plus, zero⟩ in
  let ⟨c, d⟩ = CNOT ⟨q, a⟩ in ⟨ξ_-1 (H c), ξ_-1 d, b⟩
def hopped = λq:1. let ⟨a, b⟩ = CZ ⟨q, plus⟩ in ⟨ζ_-1^(π/4) a, b⟩
def injected = λq:1. let ⟨a, b⟩ = CNOT ⟨q, T plus⟩ in ⟨ξ_-1 b, a⟩
def transposed[F] = λq:1. let ⟨a, b⟩ = ζ_2 in ⟨L ⟨q, F a⟩, b⟩
def remote = λc:1. λt:1. let ⟨a, b⟩ = ζ_2 in
  let ⟨c', a'⟩ = CNOT ⟨c, a⟩ in let ⟨b', t'⟩ = CNOT ⟨b, t⟩ in ⟨ξ_-1 a', ζ_-1 b', c', t'⟩
"""
_PLAIN = ("H", "H", "S", "T", "T", "X", "RX[0.3]")
_DISGUISED = (
    "bent",
    "teleported",
    "hopped",
    "injected",
    "transposed[H >> T]",
    "switch_z (λx:1. x)",
    "switch_x (λx:1. x)",
    "switch_z (ζ^π x:1. x)",
    "(switch_z ∘ switch_z) (λx:1. T (H x))",
    "(ζf. f ∘ f) (λx:1. H x)",
    "(ζf. f ∘ f) (λx:1. T x)",
)


def _gate(rng: random.Random, width: int, disguised: float = 0) -> str:
    hidden = rng.random() < disguised
    if rng.random() < (0.2 if hidden else 0.45):
        name = "remote" if hidden else rng.choice(("CNOT", "CNOT", "CZ"))
        return f"{name} @ {tuple(rng.sample(range(width), 2))}"
    return f"({rng.choice(_DISGUISED if hidden else _PLAIN)}) @ {rng.randrange(width)}"


def _pipeline(name: str, width: int, gates: list[str]) -> str:
    return f"def {name} : {width} → {width} =\n  " + "\n  >> ".join(gates) + "\n"


def disguised_isometry(rng: random.Random, width: int, gates: int) -> str:
    """One gate in six is teleported, switched or shared. A unitary, a wider map, or a state."""
    body = _pipeline("body", width, [_gate(rng, width, 1 / 6) for _ in range(gates)])
    inputs = rng.choice((width, width, width - max(1, width // 4), 0))
    shared = min(width - inputs, inputs)
    if inputs:
        main = f"{rng.choice('ζξ')}x:{inputs}. body ⟨x, x[0..{shared}]⟩"
    else:
        main = f"body ⟨ζ_2, ⟨plus for i in 2..{width}⟩⟩"
    return f"{DEFINITIONS}{body}def main = {main}\n"


def compute_uncompute(rng: random.Random, width: int, gates: int) -> tuple[str, str, int]:
    """A program, the same with its ancillas left as outputs, and how many ancillas it has.

    Toffolis and CNOTs compute into a third of the qubits, the results are used, and it is undone.
    """
    ancillas = max(1, width // 3)
    data = width - ancillas
    targets = sorted(data + k % ancillas for k in range(max(ancillas, gates // 8)))
    compute = [
        f"CCX @ {(*rng.sample(range(q), 2), q)}"
        if rng.random() < 0.6
        else f"CNOT @ ({rng.randrange(q)}, {q})"
        for q in targets
    ]
    use = [
        rng.choice((f"T @ {q}", f"P[0.7] @ {q}", f"CZ @ ({rng.randrange(q)}, {q})"))
        for q in range(data, width)
    ]
    around = max(0, gates - 2 * len(compute) - len(use)) // 2
    before, after = ([_gate(rng, data) for _ in range(around)] for _ in range(2))
    body = _pipeline("body", width, before + compute + use + compute[::-1] + after)
    start = f"def open = λx:{data}. body ⟨x, ⟨zero for i in 0..{ancillas}⟩⟩\n"
    end = f"λy:{width}. ⟨⟨ξ_-1 y[i] for i in {data}..{width}⟩, y[0..{data}]⟩"
    return f"{body}{start}def main = open >> {end}\n", f"{body}{start}def main = open\n", ancillas
