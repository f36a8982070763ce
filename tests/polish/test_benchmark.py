"""The benchmark's own checks must be able to fail, and its sums must be right."""

import importlib
from pathlib import Path

import pytest
from qiskit import QuantumCircuit


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module


@pytest.mark.parametrize(
    ("method", "sees_phase"),
    [
        ("_by_matrix", True),
        ("_by_random_state", True),
        ("_by_rewriting", False),
        ("_by_decision_diagrams", False),
        ("_by_sparse_states", False),
    ],
)
def test_a_check_passes_only_the_same_circuit(module, method, sees_phase):
    if not sees_phase:
        pytest.importorskip("mqt.qcec")
    checking = module("checking")

    def passes(angle, phase):
        circuits = [QuantumCircuit(4, global_phase=0.4 + shift) for shift in (0, phase)]
        for circuit, turn in zip(circuits, (0.3, angle), strict=True):
            circuit.h(0)
            circuit.cx(0, 1)
            circuit.rz(turn, 1)
        return getattr(checking, method)(*circuits) not in (None, checking.WRONG)

    assert passes(0.3, 0)
    assert not passes(0.31, 0)
    assert passes(0.3, 0.01) != sees_phase


def test_the_report_takes_geometric_means_and_lists_losses(module):
    report = module("report")
    counts = {"as-written": (100, 10), "peer": (25, None), "zetac-O2": (36, 4)}
    rows = [
        report.Row("suite", circuit, name, twoq, seconds=1.0)
        for name, pair in counts.items()
        for circuit, twoq in zip("ab", pair, strict=True)
    ]
    found = report.Report(rows, {})
    assert "| peer | 0.500 | 2.0 and 1 failed |" in found.summary()
    assert "| zetac-O2 | 0.379 | 2.0 |" in found.summary()
    assert found.losses().splitlines()[2:] == ["| a | two-qubit | 36 | 25 |  |"]
