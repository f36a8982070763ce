"""A compiled circuit with its measurements: what is written out and what is run."""

from __future__ import annotations

from qiskit import ClassicalRegister, QuantumCircuit

from zetac_passes.interop.reuse import reusing


def measured(
    circuit: QuantumCircuit, inputs: int, outputs: int, *, measure: bool, reuse: bool
) -> QuantumCircuit:
    """Measures the post-selected qubits into `post` and, if `measure`, the outputs into `out`.

    The inputs stay on the first qubits. `metadata["outputs"]` lists the qubits that the outputs
    end on. With `reuse`, a qubit that has been post-selected is reset and serves as an ancilla.
    """
    taken = {register.name for register in circuit.qregs}
    out = ClassicalRegister(outputs if measure else 0, "out_" if "out" in taken else "out")
    post = ClassicalRegister(circuit.num_qubits - outputs, "post")
    registers = [register for register in (out, post) if register.size]
    narrower = reusing(circuit, inputs, outputs, registers) if reuse and post.size else None
    if narrower:
        result, ends = narrower
    else:
        result, ends = circuit.copy(), list(range(outputs))
        result.add_register(*registers)
        for qubit, bit in enumerate(post, outputs):
            result.measure(qubit, bit)
    for qubit, bit in zip(ends, out, strict=False):
        result.measure(qubit, bit)
    result.metadata = {**circuit.metadata, "outputs": ends}
    return result
