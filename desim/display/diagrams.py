"""Boxes and arrows: event graphs and networks of stations, drawn with matplotlib alone."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from desim.display.charts import COLORS
from desim.display.layout import Positions, lay_out, routes
from desim.display.look import INK, axes_or_new, legend_above, literal
from desim.engine.event_graph import Arc, EventGraph
from desim.queues.shifts import Shifts
from desim.queues.stations.network import checked_network
from desim.queues.stations.station import Station

_STYLES: dict[str, dict[str, Any]] = {
    "timed": {"color": COLORS[0], "linewidth": 2.4},
    "immediate": {"color": INK, "linewidth": 1.0},
    "cancelling": {"color": COLORS[3], "linewidth": 1.5, "linestyle": "--"},
    "initial": {"color": COLORS[2], "linewidth": 1.5, "linestyle": ":"},
    "route": {"color": INK, "linewidth": 1.3},
}
_HALF = 0.55 + 0.3j  # inches from a node's center to its corner


def event_graph(
    graph: EventGraph, *, positions: Positions | None = None, ax: Axes | None = None
) -> Axes:
    """Draw an event graph. `positions` is `{event: (column, row)}`, with row 0 at the top."""
    labels = {e: textwrap.fill(e.replace("_", " ").replace(".", ": "), 12) for e in graph.events}
    entries = [Arc("", event, "initial") for event in graph.initial]
    arcs = [*graph.arcs, *entries]
    ax = _diagram(labels, arcs, positions, ax, boxes=False)
    for kind in dict.fromkeys(arc.kind for arc in arcs):
        ax.plot([], [], label=kind, **_STYLES[kind])
    legend_above(ax)
    return ax


def network(
    stations: Iterable[Station], *, positions: Positions | None = None, ax: Axes | None = None
) -> Axes:
    """Draw stations and their routes. `positions` is `{name: (column, row)}`."""
    labels, checked = {}, checked_network(stations)
    for name, station in checked.items():
        count = "∞" if station.servers == math.inf else station.most_servers
        staff = f"{'≤' * isinstance(station.servers, Shifts)}{count} server{'s' * (count != 1)}"
        room = f"\nroom for {station.capacity}" if station.capacity < math.inf else ""
        labels[name] = f"{textwrap.fill(name, 14)}\n{staff}{room}"
    return _diagram(labels, routes(checked), positions, ax, boxes=True)


def _diagram(
    labels: Mapping[str, str],
    arcs: Sequence[Arc],
    positions: Positions | None,
    ax: Axes | None,
    boxes: bool,
) -> Axes:
    at, curves, low, high = lay_out(list(labels), arcs, positions, _HALF)
    width, height = (high - low).real, (high - low).imag
    shrink = min(1, 9 / width)
    ax = axes_or_new(ax, max(width * shrink, 4.8), height * shrink + 0.4)
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()

    fill: dict[str, Any] = {"facecolor": "#E5F1F8", "edgecolor": INK, "zorder": 2}
    for node, p in at.items():
        size = (2 * _HALF.real, 2 * _HALF.imag)
        corner = (p.real - _HALF.real, p.imag - _HALF.imag)
        ax.add_patch(
            FancyBboxPatch(corner, *size, boxstyle="round,pad=0.02", **fill)
            if boxes
            else Ellipse((p.real, p.imag), *size, **fill)
        )
        ax.text(p.real, p.imag, literal(labels[node]), ha="center", va="center", size=9.5 * shrink)
    for arc, path, tip in curves:
        codes = [Path.MOVETO, *[Path.CURVE3 if len(path) == 3 else Path.CURVE4] * (len(path) - 1)]
        line = Path([(p.real, p.imag) for p in path], codes)
        ax.add_patch(
            FancyArrowPatch(path=line, arrowstyle="-|>", mutation_scale=13, **_STYLES[arc.kind])
        )
        if arc.label:
            paper = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            text = literal(textwrap.fill(arc.label, 16))
            ax.text(tip.real, tip.imag, text, ha="center", va="center", size=8.5, bbox=paper)
    return ax
