"""Routing is exact, follows the device, and picks the circuit that is cheapest there."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import C3XGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties
from qiskit_ibm_runtime.fake_provider import FakeCairoV2, FakeManilaV2, FakeTorino

import zetac
from support import cli
from zetac.run import route
from zetac.run.routing.chaining import chained
from zetac.run.routing.transpiling import Transpiler

LINE = [[0, 1], [1, 2], [2, 3], [3, 4]]
DEVICES = [
    FakeManilaV2(),
    GenericBackendV2(5, ["cz", "rz", "sx", "x"], coupling_map=LINE, seed=1),
    GenericBackendV2(
        5, ["ecr", "rz", "sx", "x"], coupling_map=[[1, 0], [1, 2], [3, 1], [3, 4]], seed=2
    ),
]
TORINO = FakeTorino()


def spread(indices, places):
    return [sum((index >> k & 1) << place for k, place in enumerate(places)) for index in indices]


def block(routed, inputs):
    """The routed circuit's matrix from its inputs to its outputs, with the rest 0 at both ends."""
    unitary = QuantumCircuit(routed.circuit.num_qubits, global_phase=routed.circuit.global_phase)
    for step in routed.circuit.data:
        if step.name not in ("measure", "barrier"):
            unitary.append(step.operation, [routed.circuit.find_bit(q).index for q in step.qubits])
    rows = spread(range(2 ** len(routed.final)), routed.final)
    return Operator(unitary).data[np.ix_(rows, spread(range(2**inputs), routed.initial))]


def fits(circuit, device):
    places = ((s.name, tuple(circuit.find_bit(q).index for q in s.qubits)) for s in circuit.data)
    return all(device.target.instruction_supported(*place) for place in places)


def awkward_circuit(seed):
    """With the swaps and the tiny angles that Qiskit's default pipeline rounds away."""
    rng = random.Random(seed)
    circuit = QuantumCircuit(rng.randint(3, 5), global_phase=rng.random())
    for _ in range(rng.randint(4, 16)):
        a, b, c = rng.sample(range(circuit.num_qubits), 3)
        angle = rng.choice([1e-4, 1e-6, 1e-8, rng.random()])
        gates = [("h", a), ("t", a), ("cx", a, b), ("swap", a, b), ("ccx", a, b, c)]
        name, *arguments = rng.choice([*gates, ("cp", angle, a, b), ("rx", angle, a)])
        getattr(circuit, name)(*arguments)
    return circuit


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from(DEVICES), st.sampled_from([0, 0, 2]))
def test_routing_keeps_the_matrix_and_its_phase(seed, device, level):
    circuit = awkward_circuit(seed)
    routed = route(zetac.compile(circuit, optimize=level), device)
    assert fits(routed.circuit, device)
    assert np.abs(block(routed, circuit.num_qubits) - Operator(circuit).data).max() < 1e-11


@pytest.mark.parametrize("angle", [1e-4, 1e-6, 1e-9])
def test_a_tiny_rotation_beside_a_swap_survives(angle):
    circuit = QuantumCircuit(3)
    for pair in [(0, 1), (1, 2), (0, 2), (0, 1)]:
        circuit.cp(angle, *pair)
    routed = route(zetac.compile(circuit, optimize=0), "fake_manila")
    assert np.abs(block(routed, 3) - Operator(circuit).data).max() < 1e-12


@pytest.mark.parametrize(
    "source",
    ["ζx. ⟨x, x, x⟩", "λ⟨x, y⟩. ⟨(ζz. ⟨z, H z⟩) (T x), ζ_-1 y⟩", "λ⟨a, b, c⟩. ⟨c, H a, b⟩"],
)
def test_a_program_keeps_its_block(source):
    compiled = zetac.compile(source, optimize=1)
    found, wanted = block(route(compiled, "fake_manila"), compiled.inputs), zetac.matrix(source)
    assert np.allclose(found / np.linalg.norm(found), wanted / np.linalg.norm(wanted), atol=1e-11)


@pytest.mark.parametrize("source", ["ζ_20", "ξ_20", "ξx. ⟨x for i in 0..20⟩"])
def test_sharing_needs_no_swap(source):
    assert route(zetac.compile(source, optimize=1), TORINO).twoq == 19


def test_chaining_keeps_the_block():
    changed = 0
    for seed in range(500):
        rng, circuit = random.Random(seed), QuantumCircuit(5)
        inputs = rng.randint(0, 2)
        for _ in range(rng.randint(4, 16)):
            name = rng.choice(
                ["cx", "cx", "cx", "cz", "cz", "h", "h", "h", "x", "y", "s", "t", "rx"]
            )
            hub = rng.choice([0, 0, 0, 1])
            if name in ("cx", "cz"):
                getattr(circuit, name)(*[hub, rng.randint(2, 4)][:: rng.choice([1, 1, -1])])
            elif name == "rx":
                rng.choice([circuit.rx, circuit.rz])(
                    Parameter(f"p{len(circuit)}"), rng.randrange(5)
                )
            else:
                getattr(circuit, name)(rng.choice([hub, rng.randrange(5)]))
        if (chain := chained(circuit, inputs)) is not None:
            changed += 1
            values = [0.4 + k for k in range(circuit.num_parameters)]
            a, b = (Operator(c.assign_parameters(values)).data for c in (circuit, chain))
            assert np.allclose(a[:, : 2**inputs], b[:, : 2**inputs], atol=1e-12), seed
    assert changed > 50


def test_polishing_after_routing_is_exact_and_saves_gates():
    circuit = QuantumCircuit(5)
    for k in range(3):
        circuit.ccx(k, k + 1, (k + 3) % 5)
    compiled = zetac.compile(circuit)
    routed = route(compiled, "fake_manila")
    assert routed.twoq < route(replace(compiled, _level=1), "fake_manila").twoq
    assert np.abs(block(routed, 5) - Operator(circuit).data).max() < 1e-11


def test_parameters_stay_unbound():
    circuit = QuantumCircuit(3)
    circuit.h([0, 1])
    for pair in [(0, 1), (1, 2), (0, 2)]:
        circuit.rzz(2 * Parameter("a") if pair == (0, 2) else 0.3, *pair)
    routed = route(zetac.compile(circuit, optimize=1), "fake_manila")
    bound = replace(routed, circuit=routed.circuit.assign_parameters([0.7]))
    assert np.allclose(block(bound, 3), Operator(circuit.assign_parameters([0.7])).data, atol=1e-11)


def test_a_permutation_costs_no_gate():
    circuit = QuantumCircuit(3)
    circuit.swap(0, 1)
    circuit.swap(1, 2)
    routed = route(zetac.compile(circuit, optimize=0), "fake_manila")
    assert routed.twoq == 0
    assert routed.final == [routed.initial[k] for k in (1, 2, 0)]


def test_a_swap_merges_with_the_gate_beside_it():
    circuit = QuantumCircuit(3)
    for k, pair in enumerate([(0, 1), (1, 2), (0, 2)]):
        circuit.rzz(0.3 + k, *pair)
    assert route(zetac.compile(circuit, optimize=0), "fake_manila").twoq == 7


def test_the_candidate_that_is_cheapest_after_routing_wins():
    """A star of four CNOTs needs swaps on a line, and the same map in seven needs none."""
    star, chain = QuantumCircuit(5), QuantumCircuit(5)
    star.cx(0, [1, 2, 3, 4])
    for k in (3, 2, 1, 0, 1, 2, 3):
        chain.cx(k, k + 1)
    assert Operator(star) == Operator(chain)
    repeated = []
    for part in (star, chain):
        whole = QuantumCircuit(5)
        for _ in range(4):
            whole.compose(part, inplace=True)
            whole.rx(0.4, range(5))
            whole.t(range(5))
        repeated.append(whole)
    alone = zetac.compile(repeated[0], optimize=0)
    both = zetac.compile(repeated[0], optimize=0)
    both.__dict__["_alternatives"] = [repeated[1]]
    assert route(both, "fake_manila").twoq == 28 < route(alone, "fake_manila").twoq
    assert route(both, GenericBackendV2(5, seed=1)).twoq == 16


def test_broken_couplers_are_avoided():
    """A ring of five fits this device with no swap, but only over its broken coupler."""
    device = GenericBackendV2(5, coupling_map=[*LINE, [4, 0]], seed=1)
    device.target.update_instruction_properties("cx", (4, 0), InstructionProperties(1e-7, 1.0))
    circuit = QuantumCircuit(5)
    circuit.cx(range(5), [1, 2, 3, 4, 0])
    assert route(zetac.compile(circuit, optimize=0), device).fidelity > 0.9


def test_a_device_with_two_kinds_of_coupler():
    device = FakeCairoV2()
    circuit = QuantumCircuit(16)
    circuit.cx(range(15), range(1, 16))
    assert fits(route(zetac.compile(circuit, optimize=0), device).circuit, device)


def test_the_fidelity_is_the_product_of_the_calibrations():
    device = DEVICES[0]
    routed = route(zetac.compile("ζx. ⟨x, x⟩"), device, measure=True)
    a, b = routed.initial
    errors = [
        device.target["cx"][a, b].error,
        *(device.target["measure"][q,].error for q in (a, b)),
    ]
    assert dict(routed.circuit.count_ops()) == {"cx": 1, "measure": 2}
    assert routed.fidelity == pytest.approx(np.prod(1 - np.array(errors)))


def test_a_gate_is_not_trusted_by_name():
    body = QuantumCircuit(2, name="cx")
    body.cz(0, 1)
    circuit = QuantumCircuit(2)
    circuit.append(body.to_gate(), [0, 1])
    routed = route(zetac.compile(circuit, optimize=0), "fake_manila")
    assert np.allclose(block(routed, 2), Operator(body).data)
    circuit.append(Gate("sx", 1, []), [0])
    with pytest.raises(zetac.ZetaError, match="cannot run the opaque gate `sx`"):
        route(zetac.compile(circuit), "fake_manila")


def test_the_command_says_where_each_qubit_is(tmp_path):
    (tmp_path / "p.zeta").write_text("λ⟨x, y⟩. ⟨y, (ζz. ⟨z, z⟩) x⟩")
    ran = cli.zetac(tmp_path / "p.zeta", "--target", "fake_torino", "--measure", "--json")
    report = json.loads(ran.out)
    circuit = qasm2.loads(report["qasm"], strict=True)
    measured = {s.clbits[0]: s.qubits[0] for s in circuit.data if s.name == "measure"}
    assert report["output_qubits"] == [circuit.find_bit(measured[b]).index for b in circuit.clbits]
    assert f"output qubits: {', '.join(map(str, report['output_qubits']))}" in ran.err
    assert fits(circuit, TORINO)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("fake_manilla", "did you mean `fake_manila`?"),
        ("torino", "did you mean `fake_torino`?"),
        ("aer", "name a device"),
        ("fake_armonk", "it needs 2 qubits, and fake_armonk has 1"),
    ],
)
def test_a_bad_target(tmp_path, target, message):
    (tmp_path / "p.zeta").write_text("ζx. ⟨x, x⟩")
    ran = cli.zetac(tmp_path / "p.zeta", "--target", target)
    assert (ran.status, ran.out) == (1, "") and message in ran.err


def test_the_bytes_repeat_under_another_hash_seed(tmp_path):
    path = tmp_path / "c.qasm"
    path.write_text(qasm2.dumps(awkward_circuit(3).compose(awkward_circuit(3))))
    arguments = [path, "-O1", "--target", "fake_cairo", "--emit", "qpy", "-o"]
    assert cli.zetac(*arguments, tmp_path / "here").status == 0
    assert cli.installed_zetac(*arguments, tmp_path / "there", PYTHONHASHSEED="7").status == 0
    assert (tmp_path / "here").read_bytes() == (tmp_path / "there").read_bytes()


def test_a_classical_register_may_have_the_name_of_the_devices_qubits():
    circuit = QuantumCircuit(QuantumRegister(2, "a"), ClassicalRegister(2, "q"))
    circuit.x(1)
    circuit.measure([0, 1], [0, 1])
    compiled = zetac.compile(circuit)
    assert route(compiled, "fake_manila").circuit.count_ops() == {"measure": 2, "x": 1}
    assert compiled.run("fake_manila", shots=100, seed=1).counts["10"] > 80


def test_gadgets_are_opened():
    source = "ζx:3. ⟨G[0.3] x, x⟩"
    routed = route(zetac.compile(source, optimize=1, gadgets=True), "fake_manila")
    assert np.allclose(block(routed, 3), zetac.matrix(source), atol=1e-11)


def test_routing_borrows_no_idle_qubit_as_if_it_were_zero():
    circuit = QuantumCircuit(6)
    circuit.append(C3XGate(), range(4))
    device = GenericBackendV2(6, ["cz", "rz", "sx", "x"], seed=1)
    routed = Transpiler(device.target).routed(circuit, 0)
    np.testing.assert_allclose(
        Operator.from_circuit(routed).data, Operator(circuit).data, atol=1e-9
    )
