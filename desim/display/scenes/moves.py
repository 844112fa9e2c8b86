"""A scene's moments and places from a plain record of moves, for a model that has no trace.

A move is (time, who, the place that they go to), where "" is out of the system, and "A to B" is the
road; or it is (time, an amount's name, its value). Whoever waits for "A" is in "A line".
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from desim.display.scenes.places import Moment, Place


def moments_from(moves: Iterable[tuple[float, str, Any]]) -> list[Moment]:
    """A moment for each instant at which something moves."""
    where: dict[str, str] = {}
    state: dict[str, Any] = {}
    moments = []
    for time, together in groupby(moves, key=lambda move: move[0]):
        for _, who, to in together:
            if old := where.pop(who, None):
                state[old] = [other for other in state[old] if other != who]
            if not isinstance(to, str):
                state[who] = to
            elif to and " to " not in to:  # a film takes whoever is nowhere to be on the road
                where[who], state[to] = to, [*state.get(to, []), who]
        moments.append(Moment(time, dict(state), scheduled=False))
    return moments


def places_from(runs: Sequence[Sequence[Moment]]) -> list[Place]:
    """Every place that the moves of these runs name."""
    state = {name: value for moments in runs for name, value in moments[-1].state.items()}
    places = []
    for name in dict.fromkeys(name.removesuffix(" line") for name in state):
        line = f"{name} line"
        if isinstance(state.get(name), int | float):
            places.append(Place(name, amount=name))
        elif line in state and name in state:
            places.append(Place(name, line=line, servers=name))
        else:
            places.append(Place(name, line=name if name in state else line))
    return places
