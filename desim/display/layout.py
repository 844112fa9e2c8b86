"""Where a diagram's nodes and arrows go. Points are complex numbers x + yj, in inches."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from desim.engine.event_graph import Arc
from desim.queues.stations.network import Network

Positions = Mapping[str, tuple[float, float]]
#: An arc, the control points of its Bézier curve, and where its label goes.
Curve = tuple[Arc, list[complex], complex]

_COLUMN, _ROW = 2.2, 1.3  # between neighboring nodes


class Layout(NamedTuple):
    """Each node's center, the arrows, and the corners of a box that holds them all."""

    at: dict[str, complex]
    curves: list[Curve]
    low: complex
    high: complex


def lay_out(
    nodes: Sequence[str], arcs: Sequence[Arc], positions: Positions | None, half: complex
) -> Layout:
    """Place nodes that reach `half` from their centers to their corners.

    An arc with no source comes from outside, and one with no target leaves.
    """
    positions = positions or columns_for(nodes, arcs)
    if missing := [node for node in nodes if node not in positions]:
        raise ValueError(f"positions has no (column, row) for {missing}.")
    at = {node: complex(positions[node][0] * _COLUMN, -positions[node][1] * _ROW) for node in nodes}
    curves = list(_curves(arcs, at, half))
    points = [p + side * (half + 0.05 + 0.05j) for p in at.values() for side in (-1, 1)] or [0j]
    points += [p for _, path, tip in curves for p in (path[0], path[-1], tip - 0.15j, tip + 0.15j)]
    xs, ys = [p.real for p in points], [p.imag for p in points]
    margin = 0.2 + 0.1j
    return Layout(
        at, curves, complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin
    )


def routes(network: Network) -> list[Arc]:
    """A network's ways in, on and out, labeled with their probabilities."""
    arcs = []
    for name, station in network.items():
        shares = {**station.routes, "": round(1 - math.fsum(station.routes.values()), 9)}
        arcs += [Arc("", name, "route")] * bool(station.arrivals)
        arcs += [Arc(name, to, "route", f"{p:.3g}" * (p < 1)) for to, p in shares.items() if p > 0]
    return arcs


def columns_for(nodes: Sequence[str], arcs: Sequence[Arc]) -> Positions:
    """Columns by distance from where things start, each column centered."""
    depth = {arc.target: 0 for arc in arcs if not arc.source}
    for root in [*depth, *nodes]:
        frontier = list(depth) if root in depth else [root]
        depth.setdefault(root, 0)
        for node in frontier:
            for arc in arcs:
                if arc.source == node and arc.target and arc.target not in depth:
                    depth[arc.target] = depth[node] + 1
                    frontier.append(arc.target)
    columns = [[node for node in nodes if depth[node] == d] for d in sorted(set(depth.values()))]
    return {
        node: (x, y - (len(column) - 1) / 2)
        for x, column in enumerate(columns)
        for y, node in enumerate(column)
    }


def _curves(arcs: Sequence[Arc], at: Mapping[str, complex], half: complex) -> Iterable[Curve]:
    middle = sum(at.values()) / (len(at) or 1)

    def rim(center: complex, toward: complex) -> complex:
        way = toward - center
        reach = ((way.real / half.real) ** 4 + (way.imag / half.imag) ** 4) ** 0.25
        return center + way * 1.06 / (reach or 1)

    seen: Counter[tuple[str, str]] = Counter()
    pairs = Counter((arc.source, arc.target) for arc in arcs)
    for arc in arcs:
        earlier = seen[arc.source, arc.target]
        seen[arc.source, arc.target] += 1
        if not arc.source or not arc.target:  # in from the left, or out to the right
            node, side = at[arc.source or arc.target], 1 if arc.source else -1
            crowded = any(
                (p - node).real * side > 0 and abs((p - node).imag) < 0.7 for p in at.values()
            )
            way = side * 0.75 - 0.85j if crowded else side * 1.35
            ends = [node + way, rim(node, node + way)][::-side]
            yield (
                arc,
                [ends[0], sum(ends) / 2, ends[1]],
                sum(ends) / 2 + (-0.25 if crowded else 0.14j),
            )
        elif arc.source == arc.target:
            node = at[arc.source]
            up = (-1j if node.imag < middle.imag - 0.01 else 1j) * (1 + 0.5 * earlier)
            one, two = node + 0.85 * up - 0.5, node + 0.85 * up + 0.5
            yield arc, [rim(node, one), one, two, rim(node, two)], node + 0.87 * up
        else:
            start, end = at[arc.source], at[arc.target]
            along = (end - start) / (abs(end - start) or 1)
            offsets = [(p - start) / along for p in at.values() if p not in (start, end)]
            in_the_way = any(0 < o.real < abs(end - start) and abs(o.imag) < 0.5 for o in offsets)
            aside = 1j * along  # arcs keep to their left, so opposite ones never cross
            lane = 0.09 * aside * bool(pairs[arc.target, arc.source])
            control = (start + end) / 2 + aside * (1.5 * in_the_way - 0.8 * earlier)
            ends = [
                rim(p, p + 0.45 * (control - p) / (abs(control - p) or 1) + lane)
                for p in (start, end)
            ]
            path = [ends[0], control + lane, ends[1]]
            clear = lane * (2.2 if "\n" in textwrap.fill(arc.label, 16) else 1.4)
            yield arc, path, (path[0] + 2 * path[1] + path[2]) / 4 + clear
