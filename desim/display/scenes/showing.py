"""`scene`: watch any model run."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import isfinite
from string import Formatter
from typing import Any

from desim.display.scenes import still
from desim.display.scenes.figures import FIGURES, STAFF, checked_look
from desim.display.scenes.film import Film, Zone
from desim.display.scenes.places import Moment, Place, guess_places
from desim.display.scenes.scenery import lay_out
from desim.engine.trace import Snapshot, Trace, tracing
from desim.support.validate import whole

#: The output type from which `desim book` builds the scene on the page.
MIME = "application/vnd.desim.scene+json"
#: For each option, each of its runs.
Runs = Mapping[str, Sequence[Sequence[Moment]]]


def scene(
    model: Any,
    *places: Place,
    look: str = "person",
    number: str | None = None,
    chart: str | None = None,
    unit: str = "",
    options: Mapping[str, Mapping[str, Any]] | None = None,
    seeds: Iterable[int] | None = None,
    long_run: Mapping[str, str] | None = None,
    events: int = 1000,
) -> "Scene":
    """Watch a model run. Make the call the last line of a cell.

    Args:
        model: A function of a seed that runs a `Simulation` or calls `simulate`; it need not ask
            for a trace. Or a simulation, result or trace from a run with `trace=True`.
        places: What to draw, and where. With none, they are guessed from the trace.
        look: What the customers are: "person", "caller", "box", "car", "truck", "ambulance",
            "forklift" or "boat". One whose name begins with such a word looks like that.
        number: The key number, such as `"Mean delay: {delay:.1f} minutes"`. In the braces, name a
            level or a tally for its mean so far, or a watched number. Any scene also has `delay`
            (all time spent in line, per customer), `in line`, `present`, `served` and `gave up`
            (a share).
        chart: A level or a watched number to plot. The default is the number in line.
        unit: The clock's unit, such as "minutes".
        options: Decisions to try, as `{words on the button: keyword arguments for model}`.
        seeds: The days to try each on. The default is one.
        long_run: For each option, the words to show beside its days' results.
        events: The most events to show of one run.
    """
    whole("events", events)
    if not callable(model):
        if options is not None or seeds is not None:
            raise TypeError(
                "options= and seeds= need the model's function, and not a finished run."
            )
        runs = {"": [moments_of(trace_of(model, "scene"), events)]}
    else:
        seeds = [1] if seeds is None else list(seeds)
        if not seeds or options == {}:
            raise ValueError("Give at least one seed, and at least one option.")
        runs = {
            str(words): [moments_of(_traced(model, seed, given, events), events) for seed in seeds]
            for words, given in (options or {"": {}}).items()
        }
    if long_run is not None and list(long_run) != list(runs):
        raise ValueError(f"long_run needs the keys of options, {list(runs)}; got {list(long_run)}.")
    made = Scene(runs, places, look=look, number=number, chart=chart, unit=unit)
    made.data["long run"] = [str(words) for words in (long_run or {}).values()]
    return made


def trace_of(run: Any, user: str) -> Trace:
    """The trace of a simulation or a result."""
    trace = run.trace if hasattr(type(run), "trace") else run
    if not isinstance(trace, Trace):
        raise TypeError(f"{user} needs a trace, such as sim.trace; got {run!r:.60}.")
    return trace


def _traced(model: Callable[..., Any], seed: int, given: Mapping[str, Any], events: int) -> Trace:
    with tracing(events) as traces:
        model(seed, **given)
    ran = [trace for trace in traces if len(trace)]
    if not ran:
        raise ValueError("The model fired no events. Does it make a Simulation, and call run?")
    return ran[0]


def moments_of(trace: Trace, events: int) -> list[Moment]:
    """A trace's start and its first events. A model that watches nothing shows what is to come."""
    shots = [trace.start, *list(trace)[:events]]
    is_bare = not any(isinstance(v, int | float | list | dict) for v in shots[-1].state.values())
    has_processes = any(shot.processes for shot in shots)

    def state(shot: Snapshot) -> dict[str, Any]:
        if is_bare and has_processes:
            return {"processes": list(shot.processes)}
        return {"future events": ["•"] * shot.pending} if is_bare else shot.state

    return [Moment(s.clock, state(s), s.counters, s.event.label, bool(s.scheduled)) for s in shots]


class Scene:
    """What `scene` returns. `data` is all that the player needs, and can be stored as JSON."""

    def __init__(
        self,
        runs: Runs,
        places: Sequence[Place] = (),
        *,
        look: str = "person",
        number: str | None = None,
        chart: str | None = None,
        unit: str = "",
        by_event: bool = False,
    ):
        """With `by_event`, things wear their labels, and each step says which event it is."""
        every = [moments for days in runs.values() for moments in days]
        places = _checked(places, every)
        films = [[Film(day, places, checked_look(look)) for day in days] for days in runs.values()]
        flat = [film for days in films for film in days]
        zones = [Zone("amount", place.name) for place in places if place.amount]
        zones += dict.fromkeys(
            z for film in flat for one in film.actors for z in one.moves.values()
        )
        has_line = any(zone.role == "line" for zone in zones)
        amount = next((place.amount for place in places if place.amount), None)
        if number is chart is None and has_line and any(p.servers is not None for p in places):
            number = f"Mean delay: {{delay:.1f}} {unit}"
        chart = chart or ("in line" if has_line else amount or "present")
        before, field, style, after = _template(number, chart)
        self._zones = {zone: index for index, zone in enumerate(zones)}
        self._fields, self._by_event = (field, style, chart), by_event
        self._full = {
            place.name: place.full or max(m.state.get(place.amount, 0) for ms in every for m in ms)
            for place in places
            if place.amount
        }
        names = ", ".join(place.name for place in places)
        self.data: dict[str, Any] = {
            "alt": f"The model at work, at: {names}. Orange is waiting, and blue is served.",
            "options": list(runs),
            "zones": [zone[:2] for zone in zones],
            "views": lay_out(places, flat, zones),
            "figures": {one.look: FIGURES[one.look] for film in flat for one in film.actors},
            "films": [[self._described(film) for film in days] for days in films],
            "words": {"before": before, "after": after, "chart": chart, "unit": str(unit)},
        }

    def _described(self, film: Film) -> dict[str, Any]:
        (field, style, chart), numbers = self._fields, list(film.numbers())
        for name in filter(None, [field, chart]):
            if name not in numbers[-1]:
                raise ValueError(f"There is no number {name!r}. There are {list(numbers[-1])}.")
        pairs = list(zip(film.moments, numbers, strict=True))

        def current(name: str) -> list[float]:
            values = (m.state.get(name, found.get(name, 0)) for m, found in pairs)
            return [_short(value) if isfinite(value) else 0 for value in values]

        def badge(label: str, look: str) -> str:
            if look in STAFF:
                return label[:12]
            return re.sub(r"^\D+ (?=\d)|\s", "", label)[:5] if self._by_event else ""

        plotted = current(chart)
        return {
            "times": [_short(moment.time, 8) for moment in film.moments],
            "events": [moment.event for moment in film.moments] if self._by_event else [],
            "actors": [
                [one.look, badge(one.label, one.look)]
                + [n for step, zone in one.moves.items() for n in (step, self._zones[zone])]
                for one in film.actors
            ],
            "amounts": [
                [self._zones[Zone("amount", p.name)], self._full[p.name] or 1, current(p.amount)]
                for p in film.places
                if p.amount
            ],
            "number": [format(n.get(field, 0), style) for n in numbers] if field else plotted,
            "chart": plotted,
        }

    def __repr__(self) -> str:
        return f"A moving scene. {self.data.get('note', self.data['alt'])}"

    def _repr_html_(self) -> str:
        player = still.asset("scene.js").replace("export ", "")
        text = as_text(self.data)
        return (
            f'<div data-scene>{picture(self.data)}<script type="application/json">{text}</script>'
            f"</div><style>{still.asset('scene.css')}</style>"
            f"<script>(() => {{{player}\nmountScenes();}})()</script>"
        )

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {MIME: as_text(self.data)}


def as_text(data: Any) -> str:
    """JSON on one line, which a notebook's file keeps small and which cannot end a script."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def picture(data: dict[str, Any]) -> str:
    """A scene's still picture, from a busy moment of its first film."""
    chart = data["films"][0][0]["chart"]
    busiest = sorted(range(len(chart)), key=chart.__getitem__)
    return still.image(data, busiest[len(chart) * 4 // 5])


def _checked(places: Sequence[Place], runs: Sequence[Sequence[Moment]]) -> list[Place]:
    for place in places:
        if not isinstance(place, Place):
            raise TypeError(
                f'After the model, give places, such as Place("till"); got {place!r:.60}.'
            )
    moments = [moment for run in runs for moment in run]
    state = {name: value for moment in moments for name, value in moment.state.items()}
    found = [place._in(state) for place in places] or guess_places(moments)
    found = found or [
        Place(name, amount=name) for name, v in state.items() if isinstance(v, int | float)
    ]
    rooms = [place.name for place in found if not place.between]
    for place in found:
        if [other.name for other in found].count(place.name) > 1:
            raise ValueError(f"Two places are called {place.name!r}. Give each its own name.")
        if not set(place.between or ()) <= set(rooms):
            raise ValueError(f"between={place.between!r} must name two of the places {rooms}.")
    return found


def _template(number: str | None, chart: str) -> tuple[str, str, str, str]:
    """The words before the key number, its name, its format, and the words after it."""
    if number is None:
        return chart, "", "", ""
    parts = list(Formatter().parse(number))
    if not parts or not parts[0][1] or any(part[1] is not None for part in parts[1:]):
        raise ValueError(
            f'number= needs one name in braces, as in "Mean delay: {{delay:.1f}}"; got {number!r}.'
        )
    before, field, style, _ = parts[0]
    return before.rstrip(": "), str(field), style or ".4g", "".join(part[0] for part in parts[1:])


def _short(value: float, digits: int = 5) -> float:
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() else rounded
