"""Tables and a plot from the rows that circuits.py measures."""

import csv
import math
from collections import defaultdict
from statistics import geometric_mean
from typing import NamedTuple

WRITTEN = "as-written"
METRICS = {"twoq": "two-qubit", "t": "T", "depth": "two-qubit depth"}


class Row(NamedTuple):
    """A figure is None if the run failed or ran out of time, or the figure means nothing there."""

    suite: str
    circuit: str
    peer: str
    twoq: int | None = None
    t: int | None = None
    depth: int | None = None
    seconds: float | None = None
    check: str = ""


def read_rows(path):
    with open(path, newline="") as file:
        return [
            Row(
                line["suite"],
                line["circuit"],
                line["peer"],
                *(int(line[metric]) if line.get(metric) else None for metric in METRICS),
                float(line["seconds"]) if line["seconds"] else None,
                line.get("check", ""),
            )
            for line in csv.DictReader(file)
        ]


def write_rows(path, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Row._fields, *rows])


def read_records(path):
    """The best published figure for each (circuit, metric)."""
    records = {}
    with open(path, newline="") as file:
        for line in csv.DictReader(file):
            key = line["circuit"], line["metric"]
            records[key] = min(int(line["value"]), records.get(key, math.inf))
    return records


def our_name(level, objective):
    return f"zetac-O{level}" + ("" if objective == "twoq" else f"-{objective}")


class Report:
    def __init__(self, rows, records):
        self.rows = {(row.suite, row.circuit, row.peer): row for row in rows}
        self.records = records
        self.suites = defaultdict(list)
        for row in rows:
            if row.peer == WRITTEN:
                self.suites[row.suite].append(row.circuit)
        names = list(dict.fromkeys(row.peer for row in rows if row.peer != WRITTEN))
        self.peers = [name for name in names if not name.startswith("zetac")]
        self.ours = sorted({name[: len("zetac-O1")] for name in names if name.startswith("zetac")})
        self.columns = [
            (suite, metric)
            for metric in METRICS
            for suite in self.suites
            if self.ours and self.ratio(self.ours[0], suite, metric)
        ]

    def figure(self, name, suite, circuit, metric):
        """Ours is from the run with that objective."""
        if name == "best peer":
            figures = [self.figure(peer, suite, circuit, metric) for peer in [WRITTEN, *self.peers]]
            return min((figure for figure in figures if figure is not None), default=None)
        if name == "best published":
            return self.records.get((circuit, metric))
        run = our_name(name[-1], metric) if name in self.ours else name
        return getattr(self.rows.get((suite, circuit, run)), metric, None)

    def ratio(self, name, suite, metric):
        """The geometric mean of the ratio to the circuit as written, which a failed run keeps."""
        pairs = [
            [self.figure(who, suite, circuit, metric) for who in (name, WRITTEN)]
            for circuit in self.suites[suite]
        ]
        if all(found is None for found, _ in pairs) or any(given is None for _, given in pairs):
            return None
        return geometric_mean(1 if a is None else max(a, 1) / max(b, 1) for a, b in pairs)

    def runs(self, name, suite=None):
        return [
            row for row in self.rows.values() if row.peer == name and suite in (None, row.suite)
        ]

    def seconds(self, name, suite=None):
        return sum(row.seconds or 0 for row in self.runs(name, suite))

    def summary(self):
        header = ["", *(f"{suite}, {METRICS[metric]}" for suite, metric in self.columns), "seconds"]
        lines = []
        for name in [
            *self.peers,
            "best peer",
            *["best published"] * bool(self.records),
            *self.ours,
        ]:
            ratios = [self.ratio(name, *column) for column in self.columns]
            failed = sum(row.twoq is None for row in self.runs(name))
            time = f"{self.seconds(name):.1f}" if self.runs(name) else ""
            time += f" and {failed} failed" if failed else ""
            lines.append([name, *(f"{ratio:.3f}" if ratio else "" for ratio in ratios), time])
        return table(header, lines)

    def losses(self):
        """Where our highest level is beaten, by a peer or by a published figure."""
        names = [*self.ours, "best peer", "best published"]
        lines = []
        for suite, metric in self.columns:
            for circuit in self.suites[suite]:
                figures = [self.figure(name, suite, circuit, metric) for name in names]
                best = figures[-3]
                if best is None or any(
                    other is not None and other < best for other in figures[-2:]
                ):
                    lines.append(
                        [circuit, METRICS[metric], *("" if f is None else f for f in figures)]
                    )
        return table(["circuit", "count", *names], lines)

    def plot(self, path):
        import matplotlib

        matplotlib.use("Agg")
        matplotlib.rcParams.update({"svg.hashsalt": "zetac", "svg.fonttype": "none"})
        from matplotlib import pyplot

        columns = [column for column in self.columns if column[1] != "depth"]
        size = 3.8 * len(columns), 4.2
        figure, (panels,) = pyplot.subplots(
            1, len(columns), figsize=size, squeeze=False, layout="constrained"
        )
        for panel, column in zip(panels, columns, strict=True):
            self._plot_panel(panel, *column)
        panels[0].set_ylabel("ratio to as written (lower is better)")
        entries = {
            label: handle
            for panel in panels
            for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=5, frameon=False)
        figure.savefig(path, metadata={"Date": None} if str(path).endswith(".svg") else None)

    def _plot_panel(self, panel, suite, metric):
        from matplotlib.ticker import FuncFormatter, NullFormatter

        for k, name in enumerate(self.peers):
            # The time of a peer that did not finish every circuit would flatter it.
            finished = sum(row.twoq is not None for row in self.runs(name, suite))
            ratio = self.ratio(name, suite, metric)
            if ratio and finished >= 0.9 * len(self.suites[suite]):
                style = {"marker": "sD^v<>PX"[k % 8], "color": f"C{k % 9 + 1}", "label": name}
                panel.plot(self.seconds(name, suite), ratio, linestyle="", **style)
        times = [self.seconds(our_name(name[-1], metric), suite) for name in self.ours]
        ratios = [self.ratio(name, suite, metric) for name in self.ours]
        panel.plot(times, ratios, "o-", color="C0", label="zetac")
        for name, *point in zip(self.ours, times, ratios, strict=True):
            panel.annotate(name[-3:], point, (3, 5), textcoords="offset points", color="C0")
        if record := self.ratio("best published", suite, metric):
            panel.axhline(record, color="grey", linestyle="--", label="best published")
        panel.set(xscale="log", xlabel="seconds for the suite", title=f"{suite}, {METRICS[metric]}")
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        panel.xaxis.set_minor_formatter(NullFormatter())
        panel.margins(0.12)


def table(header, lines):
    """Markdown."""
    cells = [header, ["---"] * len(header), *lines]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in cells)
