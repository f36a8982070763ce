"""How long `zetac lsp` takes to answer after an edit, as a client sees it. The goal is 100 ms.

There are two files of 200 lines. The typical one has 9 tokens a line, as examples/ has. The dense
one has 22, and 180 definitions. The peer is Python compiling a 200-line module, which shows how
fast the machine is in the same run.

    python benchmarks/lsp.py
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.lsp import Editor

LINES, REPEATS, GOAL_MS = 200, 10, 100
BLOCKS = {"typical": 8, "dense": 20}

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


def program(blocks: int, edit: int) -> str:
    """Comments fill what the blocks leave. The cursor, ‸, is in the last definition."""
    comments = "# Prose, as in a program that is meant to be read.\n" * (LINES // blocks - 10)
    text = "".join(comments + BLOCK.format(k=k) for k in range(blocks))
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


def cpu_ms(editor: Editor) -> float:
    """The server's processor time, which a busy machine hardly changes. Only Linux tells it."""
    threads = Path(f"/proc/{editor.process.pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6


def measure(editor: Editor, name: str, blocks: int) -> float:
    """Prints a table, and returns its highest median."""
    file = Path(tempfile.gettempdir(), f"never-saved-{name}.zeta")
    requests = {
        "diagnostics": lambda _: editor.diagnostics(file) == [],
        "hover": lambda cursor: editor.hover(file, cursor),
        "definition": lambda cursor: editor.definition(file, cursor),
        "completion": lambda cursor: editor.completions(file, cursor),
        "outline": lambda _: editor.outline(file),
    }
    start = time.perf_counter()
    editor.write(file, program(blocks, 0))
    editor.diagnostics(file)
    opening = 1000 * (time.perf_counter() - start)
    peer, medians = peer_ms(), []
    print(f"{name}: {opening:.0f} ms to open; the peer takes {peer:.1f} ms")
    print(f"  {'':12}{'median':>10}{'worst':>10}{'/ peer':>8}{'mean CPU':>10}")
    for kind, request in requests.items():
        times, cpu = [], cpu_ms(editor)
        for edit in range(REPEATS):
            start = time.perf_counter()
            answer = request(editor.write(file, program(blocks, edit + 1)))
            times.append(1000 * (time.perf_counter() - start))
            assert answer, f"no answer to {kind}"
            editor.diagnostics(file)
        medians.append(median := statistics.median(times))
        cpu = (cpu_ms(editor) - cpu) / REPEATS
        print(f"  {kind:12}{median:7.0f} ms{max(times):7.0f} ms{median / peer:8.1f}{cpu:7.0f} ms")
    editor.close(file)
    return max(medians)


def main() -> int:
    editor = Editor()
    slowest = {name: measure(editor, name, blocks) for name, blocks in BLOCKS.items()}
    editor.stop()
    return int(slowest["typical"] > GOAL_MS)


if __name__ == "__main__":
    sys.exit(main())
