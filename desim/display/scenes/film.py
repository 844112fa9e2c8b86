"""Follow each thing from place to place, through a trace that only says who is where.

Things that have names are followed by name. The others are taken to leave a place in the order in
which they came, and whoever leaves one place as another gains someone has moved there.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from desim.display.scenes.figures import CUSTOMERS
from desim.display.scenes.places import Moment, Place


class Zone(NamedTuple):
    """A part of a place, or the road between two."""

    #: "line", "area", "seat", "blocked", "staff", "chairs", "amount", "road", "left" or "gave up".
    role: str
    place: str = ""
    #: A seat's number, or the place that a road leads to.
    part: int | str = 0


LEFT, GAVE_UP = Zone("left"), Zone("gave up")
#: A place, "line" or "seat", and the seat's name if the model gives it one.
_Group = tuple[Place, str, str | None]


@dataclass(eq=False)
class Actor:
    """One figure, and the zone that it goes to at each step where it moves."""

    look: str
    label: str = ""
    moves: dict[int, Zone] = field(default_factory=dict)
    #: What the model calls it where it is now, which may be nothing.
    tag: str = ""
    #: The step at which it was last missed, and was not yet seen again.
    missed: int = 0

    @property
    def zone(self) -> Zone:
        return next(reversed(self.moves.values()))

    def go(self, step: int, zone: Zone) -> None:
        if not self.moves or zone != self.zone:
            self.moves[step] = zone


def _is_name(label: str) -> bool:
    """A line often holds arrival times, which say nothing of who comes next."""
    return bool(re.search(r"[^\d\s.,e+()•-]", label))


class Film:
    """The `actors` of one run, with a step for each of its `moments`."""

    def __init__(self, moments: Sequence[Moment], places: Sequence[Place], look: str):
        self.moments, self.places, self.look = moments, places, look
        self.actors: list[Actor] = []
        #: The names of each place's seats, in order, where it has any.
        self.seats: dict[str, list[str]] = {}
        for place in places:
            groups = (group for moment in moments for group in place._groups(moment.state))
            self.seats[place.name] = list(dict.fromkeys(g[1] for g in groups if g[1] is not None))
        self._groups: dict[_Group, list[Actor]] = {}
        self._loose: list[Actor] = []  # missed during this instant, and perhaps about to reappear
        self._away: dict[str, Actor] = {}  # by name
        for self._step, moment in enumerate(moments):
            if moment.time != moments[max(self._step - 1, 0)].time:
                self._let_go()
            self._follow(moment)
        self._let_go()
        self.customers = list(self.actors)
        for place in places:
            self._furnish(place)

    def _follow(self, moment: Moment) -> None:
        now = {
            (p, role, seat): who for p in self.places for role, seat, who in p._groups(moment.state)
        }
        new: list[tuple[_Group, str]] = []
        for group in self._groups | now:
            labels = [label.removesuffix(" (blocked)") for label in now.get(group, [])]
            new += [(group, label) for label in self._compare(group, labels)]
        for place in self.places:
            new += self._next_please(place, moment, [group for group, _ in new])
        # A server takes from its own line before anyone else can.
        for group, label in sorted(
            new, key=lambda one: (not _is_name(one[1]), one[0][1] != "seat")
        ):
            self._enter(group, label, self._who(group, label))
        for group, labels in now.items():
            if group[2] is not None and labels and labels[0].endswith(" (blocked)"):
                (actor,) = self._groups[group]
                actor.go(self._step, actor.zone._replace(role="blocked"))

    def _compare(self, group: _Group, labels: list[str]) -> list[str]:
        """Turn loose those who have gone from a group, and return the labels that are new in it."""
        here, wanted = self._groups.setdefault(group, []), Counter(labels)
        spare = Counter(actor.tag for actor in here) - wanted
        new = list((wanted - Counter(actor.tag for actor in here)).elements())
        for actor in [actor for actor in here if spare[actor.tag]]:
            if not spare[actor.tag]:
                continue
            spare[actor.tag] -= 1
            if not actor.tag and new and len(here) > 1:  # it was too far back to be named
                actor.tag = actor.label = new.pop(0)
            else:
                self._miss(group, actor)
        return new

    def _miss(self, group: _Group, actor: Actor) -> None:
        self._groups[group].remove(actor)
        actor.missed = self._step
        self._loose.append(actor)

    def _next_please(
        self, place: Place, moment: Moment, gaining: list[_Group]
    ) -> Iterator[tuple[_Group, str]]:
        """A count of busy servers stays the same when one service ends and the next begins."""
        line = Zone("line", place.name)
        called = [one for one in self._loose if one.missed == self._step and one.zone == line]
        if len(called) <= sum(g[:2] == (place, "seat") for g in gaining) or not moment.scheduled:
            return
        words = re.split(r"[(),]\s*", moment.event)
        seated = [
            (group, actor)
            for group, actors in self._groups.items()
            for actor in actors
            if group[:2] == (place, "seat") and not actor.tag
        ]
        if seated:
            group, done = min(
                seated, key=lambda s: (not {s[0][2], s[1].label} & {*words} - {""}, max(s[1].moves))
            )
            self._miss(group, done)
            yield group, ""

    def _who(self, group: _Group, label: str) -> Actor:
        """The actor that a new label stands for."""
        place, role, _ = group
        if _is_name(label):
            found = [actor for actor in self._loose if actor.label == label]
            if not found and label in self._away:  # it has been on its way since it was missed
                actor = self._away.pop(label)
                source = list(actor.moves.values())[-2].place
                if source != place.name and actor.zone == LEFT:
                    actor.moves[actor.missed] = Zone("road", source, place.name)
                return actor
        else:
            own = [one for one in self._loose if one.zone == Zone("line", place.name)]
            others = [one for one in self._loose if one.zone.place != place.name]
            found = own * (role == "seat") + [one for one in others if not _is_name(one.tag)]
        if found:
            self._loose.remove(found[0])
            return found[0]
        kind = re.split(r"[\s_]", label.lower())[0]
        self.actors.append(Actor(kind if kind in CUSTOMERS else self.look, label))
        return self.actors[-1]

    def _enter(self, group: _Group, label: str, actor: Actor) -> None:
        place, role, seat = group
        here, names = self._groups[group], self.seats[place.name]
        if place.between:
            zone = Zone("road", *place.between)
        elif role == "line":
            zone = Zone(place._role, place.name)
        elif seat is None:
            taken = {other.zone.part for other in here}
            zone = Zone("seat", place.name, next(n for n in count() if n not in taken))
        else:
            zone = Zone("seat", place.name, names.index(seat))
        actor.tag, actor.label = label, actor.label or label
        actor.go(self._step, zone)
        here.append(actor)

    def _let_go(self) -> None:
        served = {place.name for place in self.places if place.servers is not None}
        present = {actor.label for actors in self._groups.values() for actor in actors}
        for actor in self._loose:
            in_vain = actor.zone.role == "line" and actor.zone.place in served
            actor.go(actor.missed, GAVE_UP if in_vain else LEFT)
            if actor.label not in present and len(actor.moves) > 1:
                self._away[actor.label] = actor
        self._loose = []

    def _furnish(self, place: Place) -> None:
        """Servers and chairs are actors too, since they can come and go."""
        names, states = self.seats[place.name], [moment.state for moment in self.moments]
        duty = [
            {names.index(seat) for _, seat, _ in place._groups(state) if seat is not None}
            for state in states
        ]
        zones = (zone for actor in self.customers for zone in actor.moves.values())
        used = {int(z.part) for z in zones if z[:2] == ("seat", place.name)} | {0}
        if isinstance(place.servers, int):
            used = set(range(place.servers))
        for number in range(len(names)) if names else sorted(used) * (place.servers is not None):
            is_called = isinstance(place.servers, list | tuple)
            self.actors.append(actor := Actor(place.staff, names[number] if is_called else ""))
            for step, on_duty in enumerate(duty):
                if not names or number in on_duty:
                    actor.go(step, Zone("staff", place.name, number))
                elif actor.moves:
                    actor.go(step, LEFT)
        chairs = states[-1][place.chairs] if isinstance(place.chairs, str) else place.chairs
        for _ in range(min(int(chairs or 0), 100)):
            self.actors.append(Actor("chair", moves={0: Zone("chairs", place.name)}))

    def numbers(self) -> Iterator[dict[str, float]]:
        """At each step, what a scene's number can show: the model's own, and the film's."""
        changes: list[Counter[str]] = [Counter() for _ in self.moments]
        for actor in self.customers:
            before = "outside"
            for step, zone in actor.moves.items():
                changes[step].subtract([before])
                is_new = before in ("outside", "left", "gave up", "road")
                changes[step].update(
                    [before := zone.role, *["came"] * (is_new and bool(zone.place))]
                )
        roles, waited, start = Counter[str](), 0.0, self.moments[0].time
        last = start
        for moment, change in zip(self.moments, changes, strict=True):
            waited += roles["line"] * (moment.time - last)
            roles.update(change)
            came, last, counters = roles["came"], moment.time, moment.counters
            found = {
                "delay": waited / max(came, 1),
                "in line": roles["line"],
                "gave up": roles["gave up"] / max(came, 1),
                "present": sum(roles[role] for role in ("line", "area", "seat", "blocked", "road")),
                "served": roles["left"],
            }
            found |= {n: v for n, v in moment.state.items() if isinstance(v, int | float)}
            for name, value in counters.items():
                stem, _, kind = name.rpartition(" ")
                if kind == "area" and last > start:
                    found[stem] = value / (last - start)
                elif kind == "total":
                    found[stem] = value / max(counters[f"{stem} count"], 1)
            yield found
