"""Plotting helpers. Each takes `ax=` and returns the axes; `x=` and `y=` label the axes."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from desim.display import charts
from desim.display.charts import COLORS
from desim.display.diagrams import event_graph, network
from desim.display.drawing import draw
from desim.display.look import INK, PALE, axes_or_new, legend_above, literal, style, whole_ticks
from desim.engine.counters import Level, Tally
from desim.engine.trace import Trace
from desim.experiments import analysis
from desim.experiments.intervals import Estimate
from desim.processes.simulation import Simulation
from desim.queues.report import report
from desim.queues.resource import Resource
from desim.queues.results import Result
from desim.queues.stores import Stock, Store
from desim.randomness.distributions import as_distribution

__all__ = [
    "COLORS",
    "draw",
    "event_graph",
    "fitted",
    "histogram",
    "intervals",
    "network",
    "qq",
    "steps",
    "style",
    "timeline",
    "welch",
]


def steps(
    source: Level | Trace | Resource | Stock | Store | Sequence[float],
    values: str | Sequence[float] | None = None,
    *,
    x: str = "time",
    y: str | None = None,
    label: str = "",
    color: str | None = None,
    shade: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """A quantity over time, with the area under it shaded.

    Call it as `steps(level)` for a level made with `keep=True`, as `steps(trace, "waiting")`, or
    as `steps(times, values)`. For a resource it draws the number present; for a stock or store made
    with `keep=True`, how much it holds.
    """
    source = source.level if isinstance(source, Stock | Store) else source
    if isinstance(source, Resource):
        name, (times, heights) = (
            f"present at {source.name}",
            source.visits._history(source._sim.now),
        )
    elif isinstance(source, Level):
        name, (times, heights) = source.name, source.history
    elif isinstance(source, Trace):
        snapshots = [source.start, *source]
        if values not in list(snapshots[-1].state):
            raise ValueError(f"Name one of {list(snapshots[-1].state)} to plot, not {values!r}.")
        name = str(values)
        states = [(s.clock, s.state[name]) for s in snapshots if name in s.state]
        times = [time for time, _ in states]
        heights = [height for _, height in states]
    elif values is None or isinstance(values, str):
        raise TypeError("steps needs a level, a trace and a name, or times and values.")
    else:
        name, times, heights = "", list(source), list(values)
    ax = axes_or_new(ax)
    (line,) = ax.plot(times, heights, drawstyle="steps-post", color=color, label=literal(label))
    if shade:
        ax.fill_between(times, heights, step="post", color=line.get_color(), alpha=0.2, lw=0)
    if all(float(height).is_integer() for height in heights):
        whole_ticks(ax.yaxis)
    ax.set(xlabel=literal(x), ylabel=literal(name if y is None else y))
    legend_above(ax)
    return ax


def timeline(
    visits: Iterable[Any] | Result | Resource | Simulation,
    *,
    by: str = "customer",
    until: float | None = None,
    x: str = "time",
    ax: Axes | None = None,
) -> Axes:
    """Who waited and who was served when: one row per customer, or per server (`by="server"`).

    Give it a result, a resource, a simulation that has resources, or a list of visits. A visit is
    a dict or an object with `arrival`, `start` and `departure` (None if it has not happened), and
    optionally `customer` (or `name`), `server` and `station`. Unfinished bars run to `until`, by
    default the end of the run or the last time mentioned; later ones are cut there.
    """
    if by not in ("customer", "server"):
        raise ValueError(f'by must be "customer" or "server", not {by!r}.')
    visits = report(visits) if isinstance(visits, Simulation) else visits
    if isinstance(visits, Result | Resource):
        end_time = visits.end_time if isinstance(visits, Result) else visits._sim.now
        visits, until = visits.visits, end_time if until is None else until
    fields = ("customer", "name", "station", "server", "arrival", "start", "departure")
    records: list[dict[str, Any]] = [
        {f: v.get(f) if isinstance(v, Mapping) else getattr(v, f, None) for f in fields}
        for v in visits
    ]
    if until is None:
        until = max((r[f] for r in records for f in fields[4:] if r[f] is not None), default=0)
    many_stations = len({record["station"] for record in records}) > 1
    spans: list[tuple[object, float, float, str]] = []
    for number, record in enumerate(records, 1):
        if record["arrival"] is None:
            raise ValueError(f"Visit {number} has no arrival. Give arrival, start and departure.")
        end = until if record["departure"] is None else min(record["departure"], until)
        start = end if record["start"] is None else min(record["start"], until)
        place = f"{record['station']} " if many_stations else ""
        who = next(v for v in (record["customer"], record["name"], number) if v is not None)
        if by == "server" and start < end:
            server = "server" if record["server"] is None else record["server"]
            spans.append((f"{place}{server}", start, end, "in service"))
        elif by == "customer" and record["arrival"] <= until:
            spans.append((who, record["arrival"], start, "waiting"))
            spans.append((who, start, end, f"in service{' at ' if place else ''}{place}".strip()))
    spans = _in_lanes(spans) if by == "customer" else spans
    rows = sorted({span[0] for span in spans}, key=str) if by == "server" else []
    chart = charts.gantt(spans, x=x, y=by, rows=rows)
    return draw(chart, ax=axes_or_new(ax, height=min(1.3 + 0.27 * len(chart["rows"]), 6)))


def _in_lanes(spans: list[Any]) -> list[Any]:
    """A customer who is in two places at once gets a second row, so that neither bar is hidden."""
    lanes: dict[object, list[list[Any]]] = {who: [[]] for who, *_ in spans}
    for who, start, end, activity in sorted(spans, key=lambda span: span[1]):
        own = lanes[who]
        if start < end and all(lane and lane[-1][1] > start for lane in own):
            own.append([])
        lane = next((lane for lane in own if not lane or lane[-1][1] <= start), None)
        if lane is not None:
            lane.append((start, end, activity))
    return [
        (f"{who} ({number + 1})" if number else who, *bar)
        for who in lanes
        for number, lane in enumerate(lanes[who])
        for bar in lane
    ]


def histogram(
    values: Tally | Estimate | Iterable[float] | Mapping[str, Iterable[float]],
    *,
    x: str = "value",
    y: str = "count",
    bins: int | Sequence[float] = 30,
    marks: Mapping[str, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A histogram of one sample or of `{name: sample}`. `marks` draws labeled vertical lines."""
    sample = values.values if isinstance(values, Tally | Estimate) else values
    return draw(charts.histogram(sample, x=x, y=y, bins=bins, marks=marks), ax=ax)


def intervals(
    estimates: Mapping[Any, Estimate] | Sequence[Estimate],
    *,
    exact: float | None = None,
    exact_label: str = "exact",
    x: str = "estimate",
    y: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Confidence intervals, one per row. Given `exact`, those that miss it stand out."""
    rows = dict(estimates if isinstance(estimates, Mapping) else enumerate(estimates, 1))
    ax = axes_or_new(ax, height=min(1.2 + 0.3 * len(rows), 4.5))
    size = 5 if len(rows) <= 25 else 2.5
    for place, estimate in enumerate(rows.values()):
        missed = exact is not None and not estimate.low <= exact <= estimate.high
        color, marker = (COLORS[3], "s") if missed else (COLORS[0], "o")
        ax.plot([estimate.low, estimate.high], [place, place], color=color, linewidth=size / 2.5)
        ax.plot(estimate.mean, place, marker, color=color, markersize=size)
    if exact is not None:
        ax.axvline(exact, color=INK, linestyle="--", linewidth=1.2, label=literal(exact_label))
    every = 1 if len(rows) <= 25 else 10
    names = [literal(name) for name in rows]
    ax.set_yticks(range(len(rows))[every - 1 :: every], names[every - 1 :: every])
    ax.set(xlabel=literal(x), ylabel=literal(y), ylim=(len(rows) - 0.4, -0.6))
    ax.grid(False, axis="y")
    legend_above(ax)
    return ax


def fitted(fits: Any, *, x: str = "value", bins: int = 40, ax: Axes | None = None) -> Axes:
    """The histogram of the data given to `fit`, under each fitted density.

    The axis ends at the 99th percentile; `qq` shows the tail.
    """
    ax = axes_or_new(ax)
    edges = np.linspace(0, np.quantile(fits.data, 0.99) or max(fits.data), bins + 1)
    heights = np.histogram(fits.data, edges)[0] / len(fits.data) / edges[1]
    ax.stairs(heights, edges, fill=True, color=PALE, label="data")
    grid = np.linspace(edges[1] / 10, edges[-1], 300)
    for (name, one), color, dashes in zip(
        fits.items(), cycle(COLORS), cycle(["-", "--", "-.", ":"])
    ):
        ax.plot(grid, one.frozen.pdf(grid), dashes, color=color, label=name)
    ax.set(xlabel=literal(x), ylabel="density", ylim=(0, 1.35 * heights.max()))
    legend_above(ax)
    return ax


def qq(
    values: Iterable[float],
    distribution: Any,
    *,
    unit: str = "",
    label: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Sorted data against a distribution's quantiles. A good fit lies along the diagonal."""
    recipe = as_distribution(getattr(distribution, "distribution", distribution))
    data = np.sort(list(values))
    if not data.size:
        raise ValueError("qq got no values. Give it the observations.")
    spread = np.linspace(0, len(data) - 1, 300).astype(int)  # enough dots, and the whole far tail
    shown = np.union1d(spread, np.arange(len(data))[-50:])
    expected = [recipe.quantile((rank + 0.5) / len(data)) for rank in shown]
    ax = axes_or_new(ax, 3.8, 3.5)
    ax.plot(expected, data[shown], "o", markersize=3, label=literal(label))
    ax.axline((data[0], data[0]), slope=1, color=INK, linewidth=1, linestyle="--")
    suffix = f" ({literal(unit)})" if unit else ""
    ax.set(xlabel=f"model quantile{suffix}", ylabel=f"data quantile{suffix}")
    legend_above(ax)
    return ax


def welch(
    runs: Iterable[Sequence[float]],
    window: int = 0,
    *,
    x: str = "observation number",
    y: str = "mean over replications",
    ax: Axes | None = None,
) -> Axes:
    """Welch's plot: the average of the runs, and its moving average (see `analysis.welch`)."""
    runs, ax = list(runs), axes_or_new(ax)
    curves = [(0, PALE, f"mean of {len(runs)} runs"), (window, COLORS[0], "moving average")]
    for reach, color, label in curves if window else [(0, COLORS[0], "")]:
        curve = analysis.welch(runs, reach)
        ax.plot(range(1, len(curve) + 1), curve, color=color, label=label)
    ax.set(xlabel=literal(x), ylabel=literal(y))
    legend_above(ax)
    return ax
