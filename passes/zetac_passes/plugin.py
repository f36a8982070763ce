"""`transpile(circuit, backend, init_method="zetac")`.

Qiskit loads this module for every transpilation, so the optimiser is imported only when it runs.
"""

from __future__ import annotations

import copy
from typing import Any

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.transpiler import PassManager, TransformationPass, preset_passmanagers
from qiskit.transpiler.passes import ElidePermutations
from qiskit.transpiler.preset_passmanagers.plugin import (
    PassManagerStagePlugin,
    PassManagerStagePluginManager,
)

_CANDIDATES = 4


class ZetacInit(PassManagerStagePlugin):  # type: ignore[misc]
    """Qiskit's own `init` stage, with zetac's optimiser ahead of it from level 1 up."""

    def pass_manager(self, pass_manager_config: Any, optimization_level: int | None = None) -> Any:
        config = pass_manager_config
        level = 2 if optimization_level is None else optimization_level

        def default(level: int) -> Any:
            stages = PassManagerStagePluginManager()
            return stages.get_passmanager_stage("init", "default", config, level) or PassManager()

        # Qiskit goes first where it may do what we may not: borrow idle qubits, and relabel swaps.
        stage = default(0)
        if level >= 2 and config.routing_method != "none":
            stage.append(ElidePermutations())
        if level >= 1:
            stage.append(_Optimise(config, level))
            stage += default(level)
        return stage


class _Optimise(TransformationPass):  # type: ignore[misc]
    """Fewer gates may need more swaps, so each candidate is routed, and the given one too."""

    def __init__(self, config: Any, level: int) -> None:
        super().__init__()
        self._config = config
        self._level = level

    def run(self, dag: Any) -> Any:
        from zetac_passes.options import Options
        from zetac_passes.stretches import optimised_forms

        given = dag_to_circuit(dag)
        candidates = optimised_forms(given, Options(level=min(self._level, 2)), _CANDIDATES)
        trial = self._rest_of_pipeline()
        best = min([given, *candidates], key=lambda circuit: _cost(trial.run(circuit)))
        return dag if best is given else circuit_to_dag(best)

    def _rest_of_pipeline(self) -> Any:
        config = copy.copy(self._config)
        config.init_method = config.scheduling_method = None
        config.seed_transpiler = config.seed_transpiler or 0
        return getattr(preset_passmanagers, f"level_{self._level}_pass_manager")(config)


def _cost(circuit: QuantumCircuit) -> tuple[int, int]:
    gates = [step for step in circuit.data if not step.is_directive()]
    return sum(len(step.qubits) > 1 for step in gates), len(gates)
