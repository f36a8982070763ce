"""Circuits and diagrams with a known answer, for the tests of reduction and extraction."""

from fractions import Fraction

import numpy as np

from support.gates import cx, h, p
from support.judges import diagram_matrix
from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.diagram import Diagram, Kind
from zetac_passes.phase import EIGHTHS, ZERO, Phase

CLIFFORD = EIGHTHS[::2]


def layer(rng, qubits, count, angles=EIGHTHS):
    gates = []
    for _ in range(count):
        a, b = rng.sample(list(qubits), 2)
        gates.append(rng.choice([h(a), p(a, rng.choice(angles)), cx(a, b), Gate(Op.CZ, (a, b))]))
    return gates


def toffoli(a, b, target):
    t = EIGHTHS[1]
    gadgets = [Gate(Op.GADGET, pair, -t) for pair in ((a, b), (a, target), (b, target))]
    gadgets.append(Gate(Op.GADGET, (a, b, target), t))
    return [h(target), p(a, t), p(b, t), p(target, t), *gadgets, h(target)]


def uncomputing(rng, data, ancillas):
    """Toffolis into the ancillas, phases that depend on them, and the Toffolis undone."""
    compute = []
    for q in range(data, data + ancillas):
        compute += toffoli(*rng.sample(range(q), 2), q)
    use = [p(q, Phase(radians=0.3 + q)) for q in range(data, data + ancillas)]
    gates = layer(rng, range(data), 2 * data) + compute + use + inverse(compute)
    return Circuit(data + ancillas, gates + layer(rng, range(data), 2 * data), ZERO, data, data)


def teleporting(width, wire):
    """The identity, times 1/2: `wire` is teleported and its Bell measurement post-selected."""
    a, b = width, width + 1
    gates = [h(a), cx(a, b), cx(wire, a), h(wire), cx(wire, b), cx(b, wire), cx(wire, b)]
    return Circuit(width + 2, gates, ZERO, width, width).to_diagram()


def filtering(width, wire, phase):
    """diag(1 + e^{i·phase}, 1 - e^{i·phase}) / 2 on one wire."""
    gates = [h(width), Gate(Op.CZ, (wire, width)), p(width, phase), h(width)]
    return Circuit(width + 1, gates, ZERO, width, width).to_diagram()


def repeat_until_success(width, wire):
    """(I + i√2·X)/√3 on one wire, with chance 3/4: an isometry that has no flow.

    The circuit is from Paetznick and Svore, arXiv 1311.1074.
    """
    t, a = EIGHTHS[1], width
    gates = [h(a), p(a, t), cx(a, wire), h(a), cx(a, wire), p(a, t), h(a)]
    return Circuit(width + 1, gates, ZERO, width, width).to_diagram()


def qft(width):
    gates = []
    for i in range(width):
        gates.append(h(i))
        for j in range(i + 1, width):
            angle = Phase(Fraction(1, 2 ** (j - i + 1)))
            gates += [p(i, angle), p(j, angle), Gate(Op.GADGET, (i, j), -angle)]
    return Circuit.unitary(width, gates)


def ising(width, steps):
    step = [Gate(Op.GADGET, (q, q + 1), Phase(radians=0.3)) for q in range(width - 1)]
    step += [gate for q in range(width) for gate in (h(q), p(q, Phase(radians=0.2)), h(q))]
    return Circuit.unitary(width, step * steps)


def open_graph(phases, edges, inputs=(), outputs=()):
    """Z spiders joined by Hadamard edges; `inputs` and `outputs` list the spider of each wire."""
    diagram = Diagram()
    for phase in phases:
        diagram.add_vertex(Kind.Z, phase)
    for a, b in edges:
        diagram.add_edge(a, b, True)
    for ends, spiders in ((diagram.inputs, inputs), (diagram.outputs, outputs)):
        for v in spiders:
            ends.append(diagram.add_vertex(Kind.BOUNDARY))
            diagram.add_edge(v, ends[-1])
    return diagram


def assert_equal(found, wanted):
    """The same matrix, scale included."""
    np.testing.assert_allclose(found, wanted, atol=1e-9 * max(1, np.abs(wanted).max()), rtol=0)


def assert_wiring(wiring, diagram):
    found = diagram_matrix(wiring.to_circuit().to_diagram()) * 2.0**wiring.log2
    assert_equal(found, diagram_matrix(diagram))
