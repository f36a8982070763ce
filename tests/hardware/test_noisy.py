"""Fake devices and other backends: the same path, on this machine."""

import json

import pytest
from qiskit import QuantumCircuit
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import zetac
from support import cli
from zetac.run import route

GROVER = """
def oracle = X @ 2 >> CCZ >> X @ 2
def diffuse = H >> X >> CCZ >> X >> H
def main = (oracle >> diffuse) ⟨plus, plus, plus⟩
"""


def commonest(result, count):
    return set(sorted(result.counts, key=result.counts.get)[-count:])


@pytest.mark.parametrize("backend", ["fake_manila", "fake_torino"])
def test_grover_peaks_at_the_marked_state(backend):
    result = zetac.compile(GROVER, optimize=1).run(backend, shots=2000, seed=1)
    # Without noise the marked state has 25/32 = 0.78 of the shots.
    assert commonest(result, 1) == {"011"} and 0.5 < result.counts["011"] / 2000 < 0.775


@pytest.mark.parametrize(("backend", "width"), [("fake_manila", 5), ("fake_torino", 16)])
def test_ghz_has_two_peaks_and_some_noise(backend, width):
    result = zetac.compile(f"ζ_{width}", optimize=1).run(backend, shots=120, seed=1)
    assert commonest(result, 2) == {"0" * width, "1" * width}
    assert len(result.counts) > 2 and result.backend == backend


def test_the_noise_is_that_of_the_qubits_used():
    compiled, device = zetac.compile("⟨one, zero, one⟩"), FakeManilaV2()
    circuit = route(compiled, device, measure=True).circuit
    whole = AerSimulator.from_backend(device).run(circuit, shots=40_000, seed_simulator=2)
    ours = compiled.run(device, shots=40_000, seed=1).counts
    for bits, count in whole.result().get_counts().items():
        assert ours.get(bits, 0) == pytest.approx(count, abs=6 * count**0.5 + 3)


def test_a_seed_repeats_a_noisy_run():
    bell = zetac.compile_file("bell.zeta")
    first, again, other = (bell.run("fake_manila", seed=seed).counts for seed in (0, 0, 1))
    assert first == again != other


@pytest.mark.parametrize("flag", ["--twirling", "--dynamical-decoupling"])
def test_mitigation_keeps_the_answer(flag):
    arguments = ("filter.zeta", "--input", "001", "--shots", 200, "--seed", 1, "--json", flag)
    report = json.loads(cli.zetac("run", *arguments, "--backend", "fake_torino").out)
    assert report["shots"] == 200 and report["counts"]["011"] > 0.8 * report["kept"] > 60
    assert "aer has none" in cli.zetac("run", *arguments).err


def test_no_wait_can_be_rehearsed():
    arguments = (
        "run",
        "turn.zeta",
        "--sweep",
        "theta=0,pi",
        "--backend",
        "fake_manila",
        "--seed",
        4,
    )
    id = cli.zetac(*arguments, "--no-wait").out.strip()
    assert cli.zetac("result", id).out == cli.zetac(*arguments).out
    assert [line.split()[:2] for line in cli.zetac("jobs").out.splitlines()[1:]] == [[id, "done"]]


def test_a_circuit_with_conditions_on_a_fake_device():
    circuit = QuantumCircuit(3, 2)
    circuit.x(2)
    circuit.measure(2, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(2, 0)
    circuit.measure(0, 1)
    assert commonest(zetac.compile(circuit).run("fake_torino", shots=100, seed=1), 1) == {"11"}


class Counting(GenericBackendV2):
    runs = 0

    def run(self, *arguments, **options):
        self.runs += 1
        return super().run(*arguments, **options)


def test_any_other_backend_does_its_own_running():
    line = Counting(4, coupling_map=[[0, 1], [1, 2], [2, 3]], noise_info=False)
    compiled = zetac.compile_file("filter.zeta")
    for backend in (line, AerSimulator(), BasicSimulator()):
        result = compiled.run(backend, shots=200, seed=1, input="111")
        assert list(result.counts) == ["010"] and 70 < result.kept < 130
    assert line.runs == 1
    with pytest.raises(zetac.ZetaError, match="twirling needs an IBM device or a fake one"):
        compiled.run(line, twirling=True)
    with pytest.raises(zetac.ZetaError, match="a name or a Qiskit BackendV2"):
        compiled.run(object())


def test_a_dry_run_follows_the_input_and_warns_of_a_futile_run(capsys):
    compiled = zetac.compile("λ⟨x, y⟩. ⟨ξ_-1 x, y⟩")
    assert compiled.run("fake_manila", input="10", dry_run=True).expected_kept == 1024
    assert not capsys.readouterr().err
    assert compiled.run("fake_manila", input="01", dry_run=True).expected_kept == 0
    assert "hardly a shot" in capsys.readouterr().err


@pytest.mark.parametrize("backend", ["aer", "fake_sherbrooke"])
def test_a_condition_on_a_qubit_that_no_measurement_depends_on(backend):
    circuit = QuantumCircuit(4, 2)
    circuit.x(0)
    with circuit.if_test((circuit.cregs[0], 0)):
        circuit.h(1)
    circuit.measure([0, 3], [0, 1])
    assert commonest(zetac.compile(circuit).run(backend, shots=50, seed=1), 1) == {"01"}
