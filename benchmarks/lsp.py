"""How long `zetac lsp` takes to answer, as a client sees it. Expect under 100 ms for each.

Every request follows an edit, so none is answered from a cache. The peer is Python compiling a
200-line module, which shows how fast the machine is in the same run.

    python benchmarks/lsp.py
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.lsp import Editor

LINES, REPEATS, GOAL_MS = 200, 30, 100

BLOCK = """\
# Block {k}
param gamma{k}
def edges{k} = ((0, 1), (1, 2), (2, 3), (3, 0), (0, 2))
def cost{k} = ζx:4. ⟨⟨G[-gamma{k}] ⟨x[i], x[j]⟩ for (i, j) in edges{k}⟩, x⟩
def share{k} = ζ^(π/4) x. ⟨x, T x⟩
def ghz{k}[n] = if n == 1 then id else ζx. ⟨x, ghz{k}[n-1] x⟩
def send{k} = λq. let ⟨a, b⟩ = ζ_2 in ⟨L ⟨q, a⟩, b⟩
def layer{k} : 4 → 4 = for i in 0..3 do CNOT @ (i, i + 1) >> RZ[{k} * π / 7] @ i
def switched{k} = (ζf. f ∘ H ∘ f) (S >> send{k})
def state{k} = (cost{k} >> layer{k} >> switched{k} @ 0) (ghz{k}[4] plus)
"""


def program(edit: int) -> str:
    """Ten lines a block. The cursor, ‸, is in the last definition."""
    text = "".join(BLOCK.format(k=k) for k in range(LINES // 10))
    before, _, after = text.rpartition("layer")
    return f"{before}P[{edit}] >> ‸layer{after}"


def peer_ms() -> float:
    module = "".join(f"def f{k}(x, y):\n    return [x * {k} + i for i in y]\n" for k in range(100))
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        compile(module, "peer", "exec")
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> int:
    editor = Editor()
    file = Path(tempfile.gettempdir(), "never-saved.zeta")
    requests = {
        "diagnostics": lambda _: editor.diagnostics(file) == [],
        "hover": lambda cursor: editor.hover(file, cursor),
        "definition": lambda cursor: editor.definition(file, cursor),
        "completion": lambda cursor: editor.completions(file, cursor),
        "outline": lambda _: editor.outline(file),
        "colours": lambda _: editor.colours(file),
    }
    start = time.perf_counter()
    editor.write(file, program(0))
    editor.diagnostics(file)
    print(f"first diagnostics after opening: {1000 * (time.perf_counter() - start):.0f} ms")
    peer, slowest = peer_ms(), 0.0
    print(f"{'after an edit':14}{'median':>10}{'worst':>10}{'/ peer':>8}   (peer: {peer:.1f} ms)")
    for name, request in requests.items():
        times = []
        for edit in range(REPEATS):
            start = time.perf_counter()
            answer = request(editor.write(file, program(edit + 1)))
            times.append(1000 * (time.perf_counter() - start))
            assert answer, f"no answer to {name}"
            editor.diagnostics(file)
        median = statistics.median(times)
        slowest = max(slowest, median)
        print(f"{name:14}{median:7.0f} ms{max(times):7.0f} ms{median / peer:8.1f}")
    editor.stop()
    return int(slowest > GOAL_MS)


if __name__ == "__main__":
    sys.exit(main())
