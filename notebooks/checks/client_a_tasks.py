"""The checks of the steps in client A's job."""

from random import Random
from typing import Any

from desim.workbook.checks import Wrong, compare, exercise, expect, note

from ._common import require_entries, slips

_COUNTERS = ("sandwich", "toaster", "juice", "coffee", "till")
_NO_STOPS = "The stops make no difference in your model. Each should keep one person from serving."
_STOP_QUEUES = "A stop waits behind the customers in the line. It should go ahead of them."
_NO_SECOND = "The counter named by `second` still has one person."
_PER_VISIT = "You divided by the number of visits. The client's measure is for each customer."
_WITH_SERVICE = "Your delay includes the service. Count only the time in line."
_SAME_ORDER = "Each line is served in the order of arrival at the door, not at that counter."

Customers = list[tuple[int, list[tuple[str, int]]]]
Stops = list[tuple[int, str, int]]


@exercise("A.11")
def which_list(kind_of: Any) -> None:
    rights = {
        "the new person will be as fast as the old one": "assumption",
        "every coffee takes the average time": "simplification",
        "shorter lines will not attract more customers": "assumption",
        "people who come as a group arrive one by one": "simplification",
    }
    require_entries(kind_of, "kind_of", rights)
    for key, right in rights.items():
        given = str(kind_of[key]).strip().lower()
        if given not in rights.values():
            raise Wrong(f'Answer "assumption" or "simplification" for "{key}".')
        if given != right:
            raise Wrong(f'Think again about "{key}". Do you already know whether it is true?')


@exercise("A.12")
def honest_interval(half_width: Any, days_needed: Any) -> None:
    mistakes = {
        "With only four values the multiplier is t = 3.18, not 1.96.": 0.3099,
        "That is the standard error. Multiply it by t.": 0.1581,
        "That is the whole width. Give half of it.": 1.0064,
        "The 4,000 runs are not 4,000 days. There are four values.": 0.0098,
    }
    expect(half_width, 0.5032, mistakes, tolerance=0.005, what="half-width")
    mistakes = {
        "The width falls with the square root of the number of days.": 8,
        "That is how many more. Give the number in all.": 12,
    }
    expect(days_needed, 16, mistakes, tolerance=0.5, what="number of days")


class _Tie(Exception):
    """The result would depend on which of two events at one instant comes first."""


def _lunch(
    customers: Customers, stops: Stops, second: Any, slip: str = "", strict: bool = False
) -> float:
    """Nobody walks back, so each counter can be done in turn."""
    clocks, total, events = [arrival for arrival, _ in customers], 0, []
    for counter in _COUNTERS:
        free = [0] * (2 if counter == second and slip != _NO_SECOND else 1)
        todo = [(due, 0, m) for due, at, m in stops if at == counter and slip != _NO_STOPS]
        for who, (_, visits) in enumerate(customers, 1):
            todo += [(clocks[who - 1], who, m) for at, m in visits if at == counter]
        if strict and len({job[0] for job in todo}) < len(todo):
            raise _Tie
        while todo:
            now = max(min(free), min(todo)[0])
            due = [job for job in todo if job[0] <= now]
            if strict and any(job[:2] == (min(free), 0) for job in due):
                raise _Tie
            job = min([job for job in due if not job[1] and slip != _STOP_QUEUES] or due)
            if slip == _SAME_ORDER and job[1]:
                job = min((job for job in todo if job[1]), key=lambda job: job[1])
            todo.remove(job)
            came, who, minutes = job
            now = max(now, came)
            free[free.index(min(free))] = now + minutes
            if who:
                clocks[who - 1] = now + minutes
                total += now - came + minutes * (slip == _WITH_SERVICE)
            what = f"customer {who}" if who else "a stop"
            events.append((now, f"{what} starts at {counter}", now - came if who else None))
    for now, what, delay in sorted(events, key=lambda event: event[0]):
        note(now, what, delay=delay)
    return total / (sum(len(v) for _, v in customers) if slip == _PER_VISIT else len(customers))


def _lunches(rng: Random, size: int) -> tuple[Customers, Stops, Any]:
    used = sorted(rng.sample(range(4), min(4, 1 + size // 4)))
    while True:
        customers = [
            (
                arrival,
                [(_COUNTERS[at], rng.randint(2, 19)) for at in used if rng.random() < 0.7]
                + [("till", rng.randint(1, 9))],
            )
            for arrival in sorted(rng.sample(range(1, 6 * size + 4), size + 1))
        ]
        stops = [
            (due, _COUNTERS[rng.choice([*used, 4])], rng.randint(3, 15))
            for due in sorted(rng.sample(range(1, 8 * size + 8), rng.randint(0, 1 + size // 3)))
        ]
        case = customers, stops, rng.choice([None, "till", *(_COUNTERS[at] for at in used)])
        try:
            for slip in ("", _NO_STOPS, _STOP_QUEUES, _NO_SECOND):
                _lunch(*case, slip, strict=True)
        except _Tie:
            continue
        return case


@exercise("A.23")
def canteen(lunch: Any) -> None:
    two = [(1, [("juice", 4), ("till", 2)]), (2, [("juice", 1), ("till", 2)])]
    compare(
        lunch,
        _lunch,
        _lunches,
        examples=[(two, [(3, "juice", 5)], None), (two, [(3, "juice", 5)], "juice")],
        mistakes=slips(
            _lunch, _NO_STOPS, _STOP_QUEUES, _NO_SECOND, _PER_VISIT, _WITH_SERVICE, _SAME_ORDER
        ),
        hint="When a person becomes free, what do they look at first? Where does the customer go?",
        largest=10,
    )
