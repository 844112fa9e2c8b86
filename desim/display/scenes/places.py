"""The places of a scene, and how to read from a trace who is in them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from desim.display.scenes.figures import checked_look
from desim.support.validate import finite, positive

State = Mapping[str, Any]
_MOST = 400  # things that are followed in one place
_SERVING = re.compile(r"busy|serv|in use|working|^LS$", re.I)
_WAITING = re.compile(r"wait|line|queue|hold|^LQ$", re.I)


class Moment(NamedTuple):
    """The state just after one event."""

    time: float
    state: State
    counters: Mapping[str, float] = {}
    event: str = ""
    #: Did the event schedule another? That tells a start of service from giving up.
    scheduled: bool = True


@dataclass(frozen=True, eq=False)
class Place:
    """One place in a `scene`. Its parts name the model's levels, or what it has watched.

    A place with the name of a `Station`, `Resource`, `Stock` or `Store` finds its own parts.

    Args:
        name: The words on it.
        at: Its `(column, row)`. By default, places go from left to right, the way that things flow.
        line: A watched list of those who are here, or a level that counts them.
        servers: A level that counts the busy servers; or a list of levels, one for each server; or
            a watched dict of who is with each. A number says that so many of `line` are in service.
        chairs: How many in the line can sit, or the name of that number. The rest stand out.
        amount: A level to draw as a tank.
        full: What fills the tank. The default is the most that it ever holds.
        between: The names of two places. This one is then the road from the first to the second.
        staff: What a server looks like: "clerk", "machine" or "bay".
    """

    name: str
    at: tuple[float, float] | None = None
    _: KW_ONLY
    line: str | None = None
    servers: str | int | Sequence[str] | None = None
    chairs: str | int | None = None
    amount: str | None = None
    full: float | None = None
    between: tuple[str, str] | None = None
    staff: str = "clerk"

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"A place's name must be text, not {self.name!r:.60}.")
        for part in ("line", "amount"):
            if not isinstance(given := getattr(self, part), str | None):
                raise TypeError(f"{part}= takes a name in quotes, not {given!r:.60}.")
        for part in ("at", "between"):
            given = getattr(self, part)
            if given is not None and (not isinstance(given, tuple | list) or len(given) != 2):
                raise ValueError(f"{part}= takes a pair, not {given!r:.60}.")
        for number in self.at or ():
            finite(f"at= of {self.name!r}", number)
        if self.full is not None:
            positive("full", self.full)
        checked_look(self.staff, staff=True)

    def _in(self, state: State) -> "Place":
        """This place with its own parts found, once the state is known to have them all."""
        parts: dict[str, Any] = dict(vars(self))
        if self.line is self.servers is self.amount is None:
            own = [f"{self.name} {part}" for part in ("line", "servers", "sharing")]
            line, *servers = (name if name in state else None for name in own)
            parts.update(line=line, servers=servers[0] or servers[1])
            if isinstance(state.get(self.name), list):
                parts["line"] = self.name
            elif self.name in state or not any([line, *servers]):
                parts["amount"] = self.name
        place = Place(**parts)
        for name in place._names():
            if not isinstance(name, str) or name not in state:
                raise ValueError(
                    f"Place {self.name!r} needs {name!r:.40}, which the trace does not have. "
                    f"It has {list(state)}. Give a level's name, or use sim.watch to add a list."
                )
        if place.amount and not isinstance(state[place.amount], int | float):
            raise ValueError(f"amount={place.amount!r} must name a number. Use line= for a list.")
        return place

    @property
    def _role(self) -> str:
        """Do those in `line` wait for something, or are they only here?"""
        return "line" if self.servers is not None or _WAITING.search(self.line or "") else "area"

    def _names(self) -> list[Any]:
        servers = self.servers if isinstance(self.servers, list | tuple) else [self.servers]
        parts = [self.line, *servers, self.chairs, self.amount]
        return [name for name in parts if not isinstance(name, int | None)]

    def _groups(self, state: State) -> Iterator[tuple[str, str | None, list[str]]]:
        """Who is here: ("line" or "seat", the seat's name if it is known, their labels)."""
        line, servers = labels(state.get(self.line or "")), self.servers
        if isinstance(servers, int):
            yield "seat", None, line[:servers]
            line = line[servers:]
        elif isinstance(servers, str) and isinstance(seats := state.get(servers), dict):
            for seat, who in seats.items():
                if seat != "…":
                    yield "seat", seat, labels([who] if who is not None else [])
        elif isinstance(servers, str):
            yield "seat", None, labels(state.get(servers))
        else:
            for name in servers or ():
                if name in state:
                    yield "seat", name, labels(state[name])[:1]
        yield "line", None, line


def labels(value: Any) -> list[str]:
    """A label for each thing in a watched list or a count. One that has no name gets ""."""
    if isinstance(value, dict):
        value = [who for seat, who in value.items() if who is not None and seat != "…"]
    if not isinstance(value, list):
        return [""] * min(int(value), _MOST) if isinstance(value, int | float) and value > 0 else []
    more = re.fullmatch(r"… ([\d,]+) more", value[-1]) if value else None
    named = ["" if label == "•" else label for label in (value[:-1] if more else value)]
    return named + [""] * min(int(more[1].replace(",", "")), _MOST) if more else named


def guess_places(moments: Sequence[Moment], busy: str | None = None) -> list[Place]:
    """Sensible places for a model that has no description. `busy` counts busy servers."""
    state = {name: value for moment in moments for name, value in moment.state.items()}
    owners = [name.removesuffix(" present") for name in state if name.endswith(" present")]
    owners = [name for name in owners if {f"{name} servers", f"{name} sharing"} & state.keys()]
    owners += [name for name in state if f"{name} line" in state]  # a stock or a store
    places = [Place(name)._in(state) for name in owners]
    taken = {name for name in state for owner in owners if f"{name} ".startswith(f"{owner} ")}

    def sizes(name: str) -> list[int]:
        return [len(labels(moment.state.get(name))) for moment in moments]

    rest = [name for name in state if name not in taken]
    lines = [name for name in rest if isinstance(state[name], list)]
    servers, amounts = [name for name in rest if isinstance(state[name], dict)], []
    for name in rest:
        values = [moment.state.get(name, 0) for moment in moments]
        if f"{name} area" not in moments[-1].counters:
            continue
        is_count = all(isinstance(value, int) and value >= 0 for value in values)
        if name == busy or (is_count and _SERVING.search(name)):
            servers.append(name)
        elif is_count and any(sizes(name) == sizes(line) for line in lines):
            continue  # it only counts a list that is drawn
        elif is_count and _WAITING.search(name):
            lines.append(name)
        elif is_count and max(values) <= 1:
            servers.append(name)
        elif is_count and all(abs(a - b) <= 1 for a, b in pairwise(values)):
            lines.append(name)
        else:
            amounts.append(name)

    if len(lines) == 1 and len(servers) > 1 and all(max(sizes(name)) <= 1 for name in servers):
        places.append(Place(lines[0], line=lines[0], servers=servers))
        lines, servers = [], []
    in_pairs = len(lines) == len(servers)
    for name in lines:
        words = set(name.split())
        mates = [one for one in servers if words & set(one.split())]
        mate = next(iter(mates or (servers if in_pairs or _WAITING.search(name) else [])), None)
        servers = [one for one in servers if one != mate]
        places.append(Place(f"{name}, {mate}" if mate else name, line=name, servers=mate))
    places += [Place(name, servers=name) for name in servers]
    return places + [Place(name, amount=name) for name in amounts]
