"""Checks for chapter 3, the grocery store."""

import re
from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import Function, expect_truths, moments, require_entries, slips

# Each column's value at clock 29, the likely mistakes, and what to say if none of them fits.
_ROW_29: dict[str, tuple[float, dict[str, float], str]] = {
    "LQ": (
        0,
        {},
        "Take the snapshot after the departure, and leave out whoever is being served.",
    ),
    "LS": (1, {"Somebody was waiting, so the cashier goes straight on.": 0}, "LS is 0 or 1."),
    "D": (
        32,
        {
            "A departure is scheduled when service starts, not when the customer arrives.": 29,
            "That is the next arrival.": 33,
        },
        "When does C7's service start, and how long does it take?",
    ),
    "B": (
        18,
        {
            "That includes work still to come. B counts only time that has passed.": 21,
            "The cashier is idle from 21 until the next arrival.": 20,
        },
        "From each row to the next, add the time between them if LS was 1.",
    ),
    "MQ": (
        2,
        {"That counts the customer being served, who is not in line.": 3},
        "MQ is the largest LQ in any row so far.",
    ),
    "S": (
        24,
        {
            "Those are service times only. A response includes the delay.": 18,
            "Those are delays only. A response includes the service.": 6,
            "C7 has not left yet. S grows only at a departure.": 30,
            "C7 is still inside. S grows only at a departure.": 27,
        },
        "At each departure, add the clock minus that customer's arrival time.",
    ),
    "ND": (
        6,
        {"That counts arrivals, and C7 has not left.": 7, "Count the departure at 29 too.": 5},
        "Add one at each departure.",
    ),
    "F": (
        5,
        {"That counts long services. Compare the whole response with 4.": 3},
        "F is 2 at clock 18. Add one for each response of exactly 4 or more, delay included.",
    ),
}


@exercise("3.1")
def six_more_rows(row_29: Any) -> None:
    require_entries(row_29, "row_29", _ROW_29)
    if notice := re.fullmatch(r"D\s*(\d+)", str(row_29["D"]).strip().upper()):
        row_29 = {**row_29, "D": int(notice[1])}
    for column, (right, mistakes, otherwise) in _ROW_29.items():
        expect(row_29[column], right, mistakes, what=f"Your {column}", otherwise=otherwise)


_FIFO = "That is first come, first served. Choose by service time."
_LIFO = "That serves the newest arrival first. Choose by service time."
_LARGEST = "That serves the largest basket first."
_DELAYS = "Those are delays. A response includes the service."
_CLOCK = "Those are departure times. Subtract each arrival time."
_AS_THEY_LEFT = "The values are right, but in order of leaving. List them in order of arrival."
_FORESEES = "The cashier waits for a small basket that has not arrived yet."


def _responses(customers: list[tuple[float, float]], slip: str = "") -> list[float]:
    left, now, stays, events = list(customers), 0.0, {}, []
    while left:
        now = max(now, left[0][0])
        here = [c for c in left if c[0] <= now or slip == _FORESEES]
        by_size = sorted(here, key=lambda customer: customer[1])
        chosen = {_FIFO: here[0], _LIFO: here[-1], _LARGEST: by_size[-1]}.get(slip, by_size[0])
        left.remove(chosen)
        came, needs = chosen
        start = max(now, came)
        now = start + needs
        stays[chosen] = {_DELAYS: start - came, _CLOCK: now}.get(slip, now - came)
        for time, what in [(came, "arrives"), (start, "starts"), (now, "departs")]:
            events.append((time, f"customer {customers.index(chosen)} {what}"))
    for time, event in sorted(events, key=lambda event: event[0]):
        note(time, event)
    return [stays[customer] for customer in (stays if slip == _AS_THEY_LEFT else customers)]


def _baskets(rng: Random, size: int) -> tuple[Any, ...]:
    """Fewer than 20 times that end in .05 never add up to a whole minute, so nothing ties."""
    needs = [minutes + 0.05 for minutes in rng.sample(range(size + 4), size)]
    return (list(zip(moments(rng, size, rng.choice([1, 3, 9]), first=0), needs, strict=True)),)


@exercise("3.2")
def smallest_basket_first(smallest_first: Any) -> None:
    compare(
        smallest_first,
        _responses,
        _baskets,
        examples=[([(0, 5), (1, 4), (2, 1)],)],
        mistakes=slips(
            _responses, _FIFO, _LIFO, _LARGEST, _DELAYS, _CLOCK, _AS_THEY_LEFT, _FORESEES
        ),
        hint="Each departure must use the arrival time of the one who is leaving.",
        largest=15,
    )


_NEEDS_NAMES = {
    "share of arrivals who find the cashier busy": (
        False,
        "What can you read from the state at the moment when an A fires?",
    ),
    "longest response": (True, "Compare it in the two stories, which have the same LQ and LS."),
    "total minutes that customers spend in the checkout": (
        False,
        "If three people are inside for one minute, does the total depend on who they are?",
    ),
    "number who wait in line for 2 minutes or more": (
        True,
        "When a service starts, do LQ and LS say how long that customer has waited?",
    ),
}


@exercise("3.3")
def who_needs_names(needs_names: Any) -> None:
    expect_truths(needs_names, "needs_names", _NEEDS_NAMES)


@exercise("3.11")
def four_more_rows(sixth_row: Any) -> None:
    require_entries(sixth_row, "sixth_row", ["clock", "LQ", "future events", "B"])
    expect(
        sixth_row["clock"],
        15,
        {"That is the fifth row. Add one more.": 14, "A notice is due before that D.": 18},
        what="Your clock",
        otherwise="The next row's clock is the earliest time on the future event list.",
    )
    expect(
        sixth_row["LQ"],
        1,
        {"That counts the customer being served, who is not in line.": 2},
        what="Your LQ",
        otherwise="What is LS when this arrival fires?",
    )
    found = re.findall(r"([ADE])\W*(\d+)", str(sixth_row["future events"]).upper())
    notices = sorted(kind + time for kind, time in found)
    if not notices:
        raise Wrong('Write the future events as one piece of text, like "D4 A8 E60".')
    if sum(notice[0] == "D" for notice in notices) > 1:
        raise Wrong("You have more than one D. A D is scheduled only when a service starts.")
    if notices != ["A23", "D18", "E60"]:
        raise Wrong(
            "Your future events are not right. General hint: copy the row above, take off the "
            "notice that fired, and add what its rule schedules."
        )
    expect(
        sixth_row["B"],
        6,
        {"That includes work still to come. B counts only time that has passed.": 9},
        what="Your B",
        otherwise="From each row to the next, add the time between them if LS was 1.",
    )


@exercise("3.12")
def spot_the_impossible(possible: Any) -> None:
    truths = {
        "LQ 2, LS 0, future A33 E60": (False, "What is the cashier doing?"),
        "LQ 3, LS 1, future A31 D35 E60": (True, "Does someone in line have a notice of her own?"),
        "LQ 1, LS 1, future D31 D34 A35 E60": (False, "When is a D scheduled?"),
        "LQ 0, LS 1, future D32 E60": (False, "What does every arrival schedule?"),
    }
    expect_truths(possible, "possible", truths)


_COUNT_ONLY = "LQ goes down, but the person is still in `store.inside`."
_LIST_ONLY = "The person leaves `store.inside`, but LQ still counts her."
_FROM_FRONT = "That removes the person at the front, who is being served."
_EVEN_IF_SERVED = "With nobody waiting, that removes the person being served. Test LQ."


def _forget_wallet(store: SimpleNamespace, slip: str = "") -> None:
    if len(store.inside) > (slip != _EVEN_IF_SERVED):
        if slip != _COUNT_ONLY:
            del store.inside[0 if slip == _FROM_FRONT else -1]
        if slip != _LIST_ONLY:
            store.LQ.set(store.LQ.value - 1)


def _after(event: Function, inside: list[str]) -> dict[str, Any]:
    sim = Simulation()
    people = deque(SimpleNamespace(name=name, arrived=0) for name in inside)
    store = SimpleNamespace(sim=sim, inside=people, F=0, promise=4, came=len(inside))
    store.LQ, store.LS = sim.level("LQ", len(inside[1:])), sim.level("LS", len(inside[:1]))
    store.response = sim.tally("response", keep=True)
    event(store)
    counters = {"LQ": store.LQ.value, "LS": store.LS.value, "ND": store.response.count}
    return {"inside": [person.name for person in store.inside], **counters, "F": store.F}


@exercise("3.13")
def the_forgotten_wallet(forget_wallet: Any) -> None:
    require_function(forget_wallet)
    compare(
        forget_wallet,
        _forget_wallet,
        lambda rng, size: ([f"C{number}" for number in range(1, size)],),
        mistakes=slips(_forget_wallet, _COUNT_ONLY, _LIST_ONLY, _FROM_FRONT, _EVEN_IF_SERVED),
        hint="Only LQ and `store.inside` change, and only if someone is waiting.",
        through=_after,
        cases=20,
        largest=6,
    )
