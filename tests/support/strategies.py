"""Hypothesis strategies for phases, circuits and diagrams."""

from fractions import Fraction

from hypothesis import strategies as st

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.diagram import Diagram, Kind
from zetac_passes.phase import EIGHTHS, ZERO, Phase

ODD_PHASES = [
    Phase(Fraction(1, 3)),
    Phase(Fraction(-1, 3)),
    Phase(Fraction(1, 8)),
    Phase(radians=0.3),
    Phase(radians=-0.3),
    Phase(Fraction(1, 2), 1e-4),
]
SYMBOLS = [Phase.symbol("a"), -Phase.symbol("a"), Phase(Fraction(1, 4), terms=[("b", 2)])]


def phases(symbolic=True):
    return st.sampled_from([*EIGHTHS, *EIGHTHS, *ODD_PHASES, *(SYMBOLS if symbolic else [])])


@st.composite
def circuits(draw, most_qubits=5, most_gates=40, angles=None, ancillas=False):
    angles = phases() if angles is None else angles
    width = draw(st.integers(1, most_qubits))
    ops = [Op.H, Op.H, Op.X, Op.P, Op.P] + [Op.CX, Op.CX, Op.CX, Op.CZ, Op.GADGET] * (width > 1)
    gates = []
    for _ in range(draw(st.integers(0, most_gates))):
        op = draw(st.sampled_from(ops))
        size = draw(st.integers(2, width)) if op is Op.GADGET else 1 + (op >= Op.CX)
        qubits = tuple(draw(st.permutations(range(width)))[:size])
        gates.append(Gate(op, qubits, draw(angles) if op in (Op.P, Op.GADGET) else ZERO))
    ends = st.integers(0, width) if ancillas else st.just(width)
    return Circuit(width, gates, draw(angles), draw(ends), draw(ends))


@st.composite
def diagrams(draw, most_spiders=8, most_inputs=3, most_outputs=3, angles=None):
    """Any open diagram: self-loops, parallel edges, cups, caps and bare wires included."""
    angles = phases() if angles is None else angles
    diagram = Diagram()
    count = draw(st.integers(1, most_spiders))
    for _ in range(count):
        diagram.add_vertex(draw(st.sampled_from([Kind.Z, Kind.X])), draw(angles))
    spider = st.integers(0, count - 1)
    for _ in range(draw(st.integers(0, 2 * count))):
        diagram.add_edge(draw(spider), draw(spider), draw(st.booleans()))
    for side, most in ((diagram.inputs, most_inputs), (diagram.outputs, most_outputs)):
        side += [diagram.add_vertex(Kind.BOUNDARY) for _ in range(draw(st.integers(0, most)))]
    loose = list(draw(st.permutations(diagram.inputs + diagram.outputs)))
    while loose:
        end = loose.pop()
        bare = loose and draw(st.integers(0, 7)) == 7
        diagram.add_edge(end, loose.pop() if bare else draw(spider), draw(st.booleans()))
    return diagram
