"""Only ZetaError comes out of reading, compiling and writing OpenQASM."""

import random
import re
from pathlib import Path

import zetac
from support.fuzzing import assert_some_survive, use_small_limits
from zetac.formats.qasm.reader import read_qasm
from zetac.formats.text import source_of

VERSION_2 = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; qreg r[3]; creg c[3];
gate g(a, b) x, y { rz(a/2 + sin(b)) x; cx x, y; U(a, b, 0) y; } opaque o(a) x;
g(pi/4, -2^3) q[0], q[1]; cx q, r; barrier q; o(1) r[2]; measure q -> c;
if (c == 2) g(1, 2) q[2], r[0]; reset q[1]; ccx q[0], q[1], r[1];
"""
GATES_3 = """OPENQASM 3.0; include "stdgates.inc"; input float w; const int n = 3; qubit[n] q;
gate g(a, b) x, y { rz(a/2 + sin(b)) x; cx x, y; gphase(a); }
ctrl @ inv @ g(w, 2**3) q[0], q[1], q[2]; pow(2) @ s q[0:1]; let r = q[{0, 2}] ++ q[1:1];
for int i in [0:n-2] { negctrl @ rx(pi*i + w) r[i], r[i+1]; } h q[2:-1:0];
"""
BRANCHES_3 = """OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; bit[3] c; bit b;
h q; b = measure q[0]; if (b) { x q[1]; } else { ry(0.5) q[2]; } c = measure q;
while (c == 2) { reset q[1]; c[1] = measure q[1]; if (!c[0]) break; } delay[10ns] q[0];
"""
TOKEN = re.compile(r'\s+|"[^"]*"|\d+\.\d+|\w+|->|==|\+\+|\*\*|.')
ALIKE = [
    line.split()
    for line in """0 1 2 3 -1 0.5 pi w n i a 1e400 10**9 true () (1/0) 2im 5ns
    q r c b x y $0 $7
    h x s g o cx rz U gphase measure reset barrier
    + - * / ** ^ % == != < ++ && <<
    ctrl negctrl inv pow(0.5) pow(-3) ctrl(2)
    int float uint angle bool bit qubit complex duration""".splitlines()
]


def damaged(seed, files):
    rng = random.Random(seed)
    tokens = TOKEN.findall(rng.choice(files))
    for _ in range(rng.choice([1, 1, 2, 3])):
        at, move = rng.randrange(len(tokens)), rng.random()
        if move < 0.7:
            places = [(k, group) for k, t in enumerate(tokens) for group in ALIKE if t in group]
            at, group = rng.choice(places)
            tokens[at] = rng.choice(group)
        elif move < 0.85:
            del tokens[at : at + rng.choice([1, 2, 5])]
        else:
            tokens.insert(at, rng.choice(tokens))
    return "".join(tokens)


def compiles(text):
    """What is written must read back, too."""
    try:
        written = zetac.compile(source_of(text, "fuzz.qasm"), optimize=1).to_qasm()
    except zetac.ZetaError:
        return False
    read_qasm(source_of(written))
    return True


def test_damaged_circuits_are_compiled_or_refused(monkeypatch):
    use_small_limits(monkeypatch)
    reported = sorted((Path(__file__).parent / "reported").glob("*.qasm"))
    files = [path.read_text("utf-8") for path in reported]
    files += [VERSION_2, GATES_3, BRANCHES_3] * len(files)
    assert all(map(compiles, set(files)))
    assert_some_survive(lambda seed: damaged(seed, files), compiles, 150)
