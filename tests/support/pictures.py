"""Reads our SVG back as geometry, to judge a picture by what a reader would see."""

from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import networkx as nx
import numpy as np

_SVG = "{http://www.w3.org/2000/svg}"


class Rect(NamedTuple):
    kind: str
    centre: complex
    width: float
    height: float
    radius: float

    def holds(self, points):
        apart = np.asarray(points) - self.centre
        dx = np.maximum(abs(apart.real) - self.width / 2 + self.radius, 0)
        dy = np.maximum(abs(apart.imag) - self.height / 2 + self.radius, 0)
        return np.hypot(dx, dy) <= self.radius

    def overlaps(self, other):
        width, height = self.width + other.width - 0.1, self.height + other.height - 0.1
        return Rect("", self.centre, width, height, self.radius + other.radius).holds(other.centre)


class Seen:
    def __init__(self, svg):
        self.root = root = ElementTree.fromstring(svg)
        self.rects = [_rect(e) for e in root.iter(f"{_SVG}rect") if e.get("class")]
        self.paths = [(e.get("class"), _trail(e.get("d"))) for e in root.iter(f"{_SVG}path")]
        self.texts = [
            (e.text, complex(float(e.get("x")), float(e.get("y")) - 4), e.get("font-style"))
            for e in root.iter(f"{_SVG}text")
        ]
        self.words = [text for text, _, _ in self.texts]
        self.spiders = [rect for rect in self.rects if rect.kind in ("Z", "X")]
        self.boxes = [rect for rect in self.rects if rect.kind == "H"]

    def where(self, word):
        (place,) = [at for text, at, _ in self.texts if text == word]
        return place

    def overlaps(self):
        """Whatever lies on something that it should not."""
        names = [Rect("name", at, 6 * len(text), 10, 0) for text, at, style in self.texts if style]
        solids = self.spiders + self.boxes + names
        found = [(a, b) for a, b in combinations(solids, 2) if a.overlaps(b)]
        for rect in self.spiders + names:
            through = [trail for _, trail in self.paths if rect.holds(trail).any()]
            found += [rect for trail in through if abs(trail[[0, -1]] - rect.centre).min() > 0.1]
        found += [b for b in self.boxes if sum(b.holds(t).any() for _, t in self.paths) != 1]
        return found

    def crossings(self):
        total = 0
        for (_, first), (_, second) in combinations(self.paths, 2):
            a, b = first[4:-5:4, None], first[8:-1:4, None]
            c, d = second[4:-5:4], second[8:-1:4]
            total += ((_side(a, b, c) != _side(a, b, d)) & (_side(c, d, a) != _side(c, d, b))).any()
        return total

    def graph(self):
        """The diagram as drawn: each vertex has its colour and label, each edge its Hadamard."""
        graph = nx.MultiGraph()
        for spider in self.spiders:
            inside = [text for text, at, _ in self.texts if abs(at - spider.centre) < 1]
            graph.add_node(_key(spider.centre), label=(spider.kind, "".join(inside)))
        for kind, trail in self.paths:
            for end in trail[[0, -1]]:
                if _key(end) not in graph:
                    text, _, _ = min(self.texts, key=lambda text: abs(text[1] - end))
                    graph.add_node(_key(end), label=text)
            hadamard = kind == "hadamard" or any(box.holds(trail).any() for box in self.boxes)
            graph.add_edge(_key(trail[0]), _key(trail[-1]), hadamard=hadamard)
        return graph


def _side(start, end, point):
    return (np.conj(end - start) * (point - start)).imag > 1e-6


def _key(point):
    return round(point.real, 1), round(point.imag, 1)


def _rect(element):
    x, y, width, height, radius = (
        float(element.get(k)) for k in ("x", "y", "width", "height", "rx")
    )
    return Rect(element.get("class"), complex(x + width / 2, y + height / 2), width, height, radius)


def _trail(data):
    numbers = np.array([float(word.lstrip("MLC")) for word in data.split()])
    points = numbers[::2] + 1j * numbers[1::2]
    return np.concatenate([_bezier(points[k : k + 4]) for k in range(0, len(points) - 1, 3)])


def _bezier(points):
    trail = points[:, None] * np.ones(402)
    t = np.linspace(0, 1, 402)
    while len(trail) > 1:
        trail = trail[:-1] * (1 - t) + trail[1:] * t
    return trail[0]
