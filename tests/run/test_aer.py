import json
import math
import random

import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit
from qiskit.synthesis import synth_qft_full

import zetac
from support.cli import zetac as command
from support.outcomes import distribution
from support.qiskit_circuits import qiskit_circuits
from zetac.run.simulation.aer import Simulator

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; '
GHZ = "def n = 3\ndef main = (ζx. ⟨x for i in 0..n⟩) plus"


def assert_drawn_from(counts, chances):
    shots = sum(counts.values())
    assert set(counts) <= set(chances)
    for value, chance in chances.items():
        spread = math.sqrt(abs(chance * (1 - chance)) / shots)
        assert abs(counts.get(value, 0) / shots - chance) <= 5 * spread + 2 / shots


@settings(max_examples=25)
@given(qiskit_circuits())
def test_any_circuit_is_sampled_from_its_distribution(circuit):
    circuit.measure([0, 3], [0, 2])
    assert_drawn_from(Simulator(random.Random(1)).outcomes(circuit, 500), distribution(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_pauli_frames_give_the_distribution_of_a_clifford_circuit(seed):
    rng = random.Random(seed)
    for _ in range(8):
        circuit = QuantumCircuit(3, 3)
        for name in rng.choices(["h", "h", "s", "sdg", "y", "cx", "cz", "cz"], k=24):
            getattr(circuit, name)(*rng.sample(range(3), 1 + name.startswith("c")))
        circuit.measure(range(3), range(3))
        assert_drawn_from(
            Simulator(random.Random(1)).outcomes(circuit, 2000), distribution(circuit)
        )


@pytest.mark.parametrize(
    ("gates", "chances"),
    [
        ("h m h", {0: 0.5, 1: 0.5}),
        ("h r h", {0: 0.5, 1: 0.5}),
        ("h r", {0: 1}),
        ("h s s h", {1: 1}),
        ("h s h s h", {0: 1}),
    ],
)
def test_a_collapsed_qubit_forgets_its_phase(gates, chances):
    circuit = QuantumCircuit(1, 1)
    for name in [*gates.split(), "m"]:
        circuit.measure(0, 0) if name == "m" else getattr(circuit, {"r": "reset"}.get(name, name))(
            0
        )
    assert_drawn_from(Simulator(random.Random(1)).outcomes(circuit, 2000), chances)


def test_a_wide_ghz_state():
    counts = zetac.compile(GHZ, values={"n": 500}, optimize=1).run(seed=1).counts
    assert_drawn_from(counts, {"0" * 500: 0.5, "1" * 500: 0.5})


def test_a_wide_weakly_entangled_circuit():
    circuit = QuantumCircuit(80)
    circuit.ry(1.0, 0)
    for qubit in range(79):
        circuit.cx(qubit, qubit + 1)
    circuit.measure_all()
    chances = {0: math.cos(0.5) ** 2, 2**80 - 1: math.sin(0.5) ** 2}
    assert_drawn_from(Simulator(random.Random(1)).outcomes(circuit, 500), chances)


def test_a_wide_fourier_transform_finds_its_frequency():
    circuit = QuantumCircuit(32)
    for qubit in range(32):
        circuit.h(qubit)
        circuit.p(-2 * math.pi * ((123456789 << qubit) % 2**32) / 2**32, qubit)
    circuit.compose(synth_qft_full(32), inplace=True)
    circuit.measure_all()
    assert Simulator(random.Random(1)).outcomes(circuit, 50) == {123456789: 50}


def test_the_limits_on_simulation_can_be_moved(monkeypatch):
    circuit = QuantumCircuit(6)
    for qubit in range(3):
        circuit.ry(1.0, qubit)
        circuit.cx(qubit, qubit + 3)
    exact = circuit.measure_all(inplace=False)
    monkeypatch.setenv("ZETAC_MAX_SIMULATION_WIDTH", "5")
    monkeypatch.setenv("ZETAC_MAX_BOND_DIMENSION", "7")
    with pytest.raises(zetac.ZetaError, match="ZETAC_MAX_SIMULATION_WIDTH"):
        Simulator(random.Random(1)).outcomes(exact, 10)
    monkeypatch.setenv("ZETAC_MAX_BOND_DIMENSION", "8")
    assert_drawn_from(Simulator(random.Random(1)).outcomes(exact, 2000), distribution(exact))


def test_bits_are_in_qiskits_order():
    assert zetac.compile("⟨one, zero, zero⟩").run(shots=5).counts == {"001": 5}
    assert zetac.compile("CNOT").run(shots=5, input="01").counts == {"11": 5}
    assert zetac.compile("CNOT").run(shots=5, input="10").counts == {"10": 5}


@pytest.mark.parametrize(
    ("wires", "bits"),
    [("0..2", "01"), ("2", "1"), ("1..", "010"), ("3,0..1", "10"), ([1, 0], "10")],
)
def test_wires_choose_outputs(wires, bits):
    assert zetac.compile("⟨one, zero, one, zero⟩").run(shots=5, wires=wires).counts == {bits: 5}


@pytest.mark.parametrize("reuse", [False, True])
def test_post_selection_drops_shots(reuse):
    program = "λ⟨a, b⟩. ⟨X a, ζ_-1 b⟩"
    result = zetac.compile(program, reuse=reuse).run(shots=2000, seed=3)
    assert result.counts == {"1": result.kept}
    assert (result.shots, result.backend) == (2000, "aer")
    assert 900 < result.kept < 1100


def test_programs_with_no_outputs_or_no_qubits():
    assert zetac.compile("ξ_-1").run(shots=7).counts == {"": 7}
    assert zetac.compile("ξ_-1").run(shots=7, input="1").kept == 0
    assert zetac.compile("ζ_0").run(shots=7).counts == {"": 7}


def test_a_seed_repeats_and_neighbouring_seeds_do_not():
    compiled = zetac.compile(
        HEAD
        + "qreg q[1]; creg c[12];"
        + "".join(f"ry(1.5) q[0]; measure q[0] -> c[{k}];" for k in range(12))
    )
    first, again, other = (compiled.run(shots=30, seed=seed).counts for seed in (1, 1, 2))
    assert first == again
    assert len(set(first) & set(other)) < 10


def test_parameters_are_bound_or_reported_where_they_are_declared():
    compiled = zetac.compile("param unused\nparam θ, w[2]\ndef main = RX[θ + w[1]] zero")
    with pytest.raises(zetac.ZetaError, match="`θ` has no value") as caught:
        compiled.run()
    assert (caught.value.line, caught.value.column) == (2, 7)
    sweep = [{"θ": 0, "w": [9, 0]}, {"θ": "pi/2", "w[1]": math.pi / 2}]
    assert [result.counts for result in compiled.run(shots=9, values=sweep)] == [{"0": 9}, {"1": 9}]


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("qreg q[2]; creg a[1]; creg b[2]; x q[1]; measure q[1] -> b[0];", {"010": 4}),
        ("qreg q[2]; x q[1];", {"10": 4}),
        ("qreg out[2]; x out[1];", {"10": 4}),
        ("qreg q[2]; creg c[5]; x q[1];", {"10": 4}),
        (
            "gate swap a,b { x a; } qreg q[2]; creg c[2]; if(c==0) swap q[0],q[1]; measure q->c;",
            {"01": 4},
        ),
    ],
)
def test_circuits_count_their_own_bits(text, counts):
    assert zetac.compile(HEAD + text).run(shots=4).counts == counts


def test_loops_and_boxes_run():
    text = """OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c;
    while (!c[0]) { h q[0]; c[0] = measure q[0]; }
    for int i in [0:4] { box { ch q[0], q[1]; z q[1]; ch q[0], q[1]; } if (c[0]) break; }
    delay[10ns] q[0]; c[1] = measure q[1];"""
    assert zetac.compile(text).run(shots=20).counts == {"11": 20}


@pytest.mark.parametrize(
    ("program", "asked", "words"),
    [
        ("CNOT", {"input": "1"}, "has 1 bit, but the program has 2 inputs"),
        ("CNOT", {"input": "0x"}, "0s and 1s"),
        ("CNOT", {"wires": "0..3"}, "no wire 2"),
        ("CNOT", {"wires": "1..1"}, "leaves out b"),
        ("CNOT", {"wires": "a"}, "cannot read the wires"),
        ("CNOT", {"shots": 0}, "number of shots"),
        ("CNOT", {"backend": "aerr"}, "did you mean `aer`"),
        ("CNOT", {"values": {"θ": 1}}, "no parameter named `θ`"),
        (HEAD + "opaque magic a; qreg q[1]; magic q[0];", {}, "opaque gate `magic`"),
    ],
)
def test_bad_requests_are_explained(program, asked, words):
    with pytest.raises(zetac.ZetaError, match=words):
        zetac.compile(program).run(**asked)


def run_file(folder, text, *options):
    (folder / "p.zeta").write_text(text, encoding="utf-8")
    return command("run", folder / "p.zeta", *options)


def test_the_command_draws_a_histogram(tmp_path):
    ran = run_file(tmp_path, "⟨one, zero⟩", "--shots", 10, "--plot", tmp_path / "p.svg")
    assert ran.out == f"01  10  100.0%  {'█' * 40}\nkept 10 of 10 shots on aer\n"
    assert "<svg" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_a_long_histogram_is_cut(tmp_path):
    lines = run_file(tmp_path, "⟨plus for i in 0..6⟩", "--seed", 1).out.splitlines()
    assert len(lines) == 34
    assert lines[32].startswith("… and 32 more")


def test_the_command_prints_json(tmp_path):
    ran = run_file(tmp_path, "CNOT", "--input", "01", "--wires", "1..2", "--json")
    assert json.loads(ran.out) == {
        "counts": {"1": 1024},
        "shots": 1024,
        "kept": 1024,
        "backend": "aer",
    }


def test_the_command_says_what_to_do_when_no_shot_is_kept(tmp_path):
    ran = run_file(tmp_path, "λ⟨a, b⟩. ⟨a, ξ_-1 b⟩", "--input", "10")
    assert "kept 0 of 1024" in ran.out
    assert "no shot passed post-selection" in ran.err
    assert "--input" in ran.err


def test_a_fourier_transform_of_a_product_state_beyond_the_small_state_vectors():
    # Output 0 is the last input in the X basis, whatever the other inputs are.
    counts = (
        zetac.compile("qft[17] ⟨⟨RY[0.3 * i] zero for i in 0..16⟩, minus⟩", optimize=1)
        .run(wires="0", shots=20, seed=1)
        .counts
    )
    assert counts == {"1": 20}


@pytest.mark.parametrize(
    ("text", "options", "limit"),
    [("ζ_10001", {}, "SIMULATED_QUBITS"), ("one", {"shots": 10**12}, "SHOTS")],
)
def test_a_runaway_run_is_refused(text, options, limit):
    with pytest.raises(zetac.ZetaError, match=f"ZETAC_MAX_{limit}"):
        zetac.compile(text, optimize=0).run(**options)
