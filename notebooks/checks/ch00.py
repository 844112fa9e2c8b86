"""Checks for the Python primer."""

from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim.workbook.checks import Wrong, call, compare, exercise, require_function

from ._common import Function, moments, slips

_AT_LIMIT = "A stay of exactly `limit` is not longer than it."
_ALL_STAYS = "That is every stay. Keep only the long ones."
_NAMES = ["Ann", "Ben", "Cy", "Di", "Ed", "Flo"]


def _long_stays(came: list[int], left: list[int], limit: int, slip: str = "") -> list[int]:
    shortest = {_AT_LIMIT: limit, _ALL_STAYS: 0}.get(slip, limit + 1)
    return [left[i] - came[i] for i in range(len(came)) if left[i] - came[i] >= shortest]


def _visits(rng: Random, size: int) -> tuple[Any, ...]:
    came = moments(rng, size, 2)
    return came, [time + rng.randint(1, 6) for time in came], rng.randint(1, 4)


@exercise("0.11")
def the_long_stays(long_stays: Any) -> None:
    compare(
        long_stays,
        _long_stays,
        _visits,
        mistakes=slips(_long_stays, _AT_LIMIT, _ALL_STAYS),
        hint="A stay is the departure minus the arrival.",
    )


_FROM_BACK = "That serves the person at the back. Use popleft."
_STAYS = "The person who is served is still in the line."
_EVERYONE = "That serves the whole line. Serve only one."


def _serve_one(shop: SimpleNamespace, slip: str = "") -> None:
    for name in list(shop.line)[{_FROM_BACK: -1}.get(slip, 0) :]:
        shop.served.append(name)
        if slip != _STAYS:
            shop.line.remove(name)
        if slip != _EVERYONE:
            break


def _after_serving(serve: Function, line: list[str], served: list[str]) -> dict[str, list[str]]:
    shop = SimpleNamespace(line=deque(line), served=served)
    serve(shop)
    return {"line": list(shop.line), "served": shop.served}


def _shops(rng: Random, size: int) -> tuple[Any, ...]:
    names, cut = rng.sample(_NAMES, size), rng.randint(0, size)
    return names[:cut], names[cut:]


@exercise("0.12")
def next_please(serve_one: Any) -> None:
    require_function(serve_one)
    compare(
        serve_one,
        _serve_one,
        _shops,
        mistakes=slips(_serve_one, _FROM_BACK, _STAYS, _EVERYONE),
        hint="Change `shop.line` and `shop.served` themselves.",
        through=_after_serving,
        largest=6,
    )


_NO_TIE_RULE = "Among equals that takes the first in the list, who may not have arrived first."
_NO_URGENCY = "That is whoever arrived first. Urgency counts before arrival time."


def _next_patient(patients: list[SimpleNamespace], slip: str = "") -> str:
    lowest = min(patient.urgency for patient in patients)
    equals = [p for p in patients if p.urgency == lowest or slip == _NO_URGENCY]
    if slip != _NO_TIE_RULE:
        equals.sort(key=lambda patient: patient.arrived)
    return str(equals[0].name)


def _asked(choose: Function, name_urgency_arrived: list[tuple[str, int, int]]) -> Any:
    return choose(
        [SimpleNamespace(name=n, urgency=u, arrived=a) for n, u, a in name_urgency_arrived]
    )


def _waiting_room(rng: Random, size: int) -> tuple[Any, ...]:
    pairs = zip(rng.sample(_NAMES, size), rng.sample(range(20), size), strict=True)
    return ([(name, rng.randint(1, 3), time) for name, time in pairs],)


@exercise("0.13")
def who_is_next(next_patient: Any) -> None:
    require_function(next_patient)
    compare(
        next_patient,
        _next_patient,
        _waiting_room,
        mistakes=slips(_next_patient, _NO_TIE_RULE, _NO_URGENCY),
        hint="Choose the patient first, and then return that patient's name.",
        through=_asked,
        largest=6,
    )


_AS_LISTED = "That goes through the list as it stands. Put it in order of time first."


def _do_in_order(todo: list[tuple[int, Function, Any]], slip: str = "") -> list[Any]:
    results = {time: function(argument) for time, function, argument in todo}
    return [results[time] for time in (results if slip else sorted(results))]


def _todo(rng: Random, size: int) -> tuple[Any, ...]:
    jobs: list[tuple[Function, Any]] = [(abs, -n) for n in range(1, 9)]
    jobs += [(len, name) for name in _NAMES]
    return ([(time, *rng.choice(jobs)) for time in rng.sample(range(30), size)],)


@exercise("0.14")
def a_to_do_list(do_in_order: Any) -> None:
    compare(
        do_in_order,
        _do_in_order,
        _todo,
        mistakes=slips(_do_in_order, _AS_LISTED),
        hint="`function(argument)` makes the call.",
        largest=8,
    )
    called: list[str] = []
    call(do_in_order, [(9, called.append, "later"), (4, called.append, "sooner")])
    if called[:1] == ["later"]:
        raise Wrong("The results are in order of time, but the calls are not. Sort, and then call.")


_WITH_ZEROS = "That is the mean of all the delays. Leave out the zeros."


def _mean_wait(delays: list[float], slip: str = "") -> float:
    return sum(delays) / max(len(delays) - (0 if slip else delays.count(0)), 1)


@exercise("0.15")
def mend_it(safe_mean_wait: Any) -> None:
    compare(
        safe_mean_wait,
        _mean_wait,
        lambda rng, size: ([rng.choice([0, 0, 0, 0.5, 1, 2, 3.5, 6]) for _ in range(size)],),
        examples=[([0, 0, 0],), ([],)],
        mistakes=slips(_mean_wait, _WITH_ZEROS),
        hint="Divide by the number who waited, unless that is 0.",
    )
