"""Checks for chapter 14, the inventory."""

from functools import partial
from itertools import accumulate
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

_INSTANT = "That is the bill with instant delivery. The filters now arrive at month 2.7."
_PER_MONTH = "That is the bill per month. Give the total for the three months."

Demands = list[tuple[float, int]]


@exercise("14.11")
def another_policy(ordered: Any) -> None:
    if not hasattr(ordered, "__len__") or len(ordered) != 3:
        raise Wrong("Give a list of three numbers, for months 0, 1 and 2.")
    first, second, third = ordered
    expect(first, 0, what="The order at month 0", otherwise="Is the stock below 6 then?")
    expect(
        second,
        5,
        {
            "She orders up to S, so what she has counts toward it.": 10,
            "That brings the stock to s. She orders up to S.": 1,
            "The stock is 5, and s is now 6.": 0,
        },
        what="The order at month 1",
        otherwise="What is the stock then, and how far is that from S?",
    )
    expect(
        third,
        7,
        {"That leaves out the filters that came at month 1.": 12},
        what="The order at month 2",
        otherwise="Start from the stock after month 1's order, and take off two demands.",
    )


def _spoil(store: Any, least: float = 1, again: str = "always", every: float = 0.5) -> None:
    found = store.stock.value >= least
    if found:
        store.stock.add(-1)
        store.backlog.set(max(-store.stock.value, 0))
    note(store.sim.now, "spoil", stock=store.stock.value)
    if again == "always" or (again == "if found" and found):
        store.sim.schedule(every, _spoil, store, least, again, every)


def _damp_store(spoil: Any, start: int, monthly_changes: list[int]) -> dict[str, list[float]]:
    sim = Simulation()
    store = SimpleNamespace(sim=sim, stock=sim.level("stock", start), backlog=sim.level("backlog"))
    sim.schedule(0.5, spoil, store)
    stocks, backlogs = [], []
    for month, change in enumerate(monthly_changes):
        store.stock.add(change)
        store.backlog.set(max(-store.stock.value, 0))
        note(sim.now, f"the stock changes by {change}", stock=store.stock.value)
        sim.run(until=month + 1.25)
        stocks.append(store.stock.value)
        backlogs.append(store.backlog.value)
    return {"stocks": stocks, "backlogs": backlogs}


@exercise("14.12")
def damp(spoil: Any) -> None:
    require_function(spoil)
    compare(
        spoil,
        _spoil,
        lambda rng, size: (rng.randint(0, 4), [rng.randint(-3, 5) for _ in range(size)]),
        through=_damp_store,
        mistakes={
            "A filter spoils even when the shelf is empty.": partial(_spoil, least=-1e9),
            "At a stock of 0 there is nothing to spoil.": partial(_spoil, least=0),
            "The event never books its successor.": partial(_spoil, again="never"),
            "After one empty shelf it never comes again.": partial(_spoil, again="if found"),
            "It comes every month, not every half month.": partial(_spoil, every=1),
        },
        hint="The stock is read at months 1.25, 2.25, ... Two events fall between readings.",
        largest=6,
    )


@exercise("14.13")
def a_till_that_counts(arrows: Any) -> None:
    events = ("demand", "order", "deliver")
    try:
        given = {(a.strip().lower(), b.strip().lower()) for a, b in arrows}
    except (TypeError, ValueError, AttributeError):
        raise Wrong('Give a list of pairs of names, each like ("this", "that").') from None
    if strange := {name for pair in given for name in pair} - set(events):
        raise Wrong(f"The events are {events}, and {min(strange)!r} is not one of them.")
    questions = {
        ("demand", "demand"): "What keeps the customers coming?",
        ("demand", "order"): "What sets off an order?",
        ("order", "deliver"): "What sends the truck on its way?",
    }
    for source, target in sorted(given - set(questions)):
        raise Wrong(f"In this story {source!r} never schedules {target!r}.")
    for arrow, question in questions.items():
        if arrow not in given:
            raise Wrong(f"An arrow is missing. {question}")


@exercise("14.1")
def the_toy_case_with_a_truck(holding_bill: Any, shortage_bill: Any) -> None:
    expect(
        holding_bill,
        11.4,
        {
            _INSTANT: 18,
            _PER_MONTH: 11.4 / 3,
            "The backlog has cancelled some of the holding. Count only the area above zero.": 9.2,
            "The delivery does not reach S: the order was fixed before the last demand.": 12,
            "Some of the delivery goes to the customers who are owed filters.": 12.6,
            "The stretch from the delivery to month 3 is missing.": 9,
        },
        tolerance=0.005,
        what="holding_bill",
        otherwise="Add up the rectangles above zero, from month 0 to month 3.",
    )
    expect(
        shortage_bill,
        11,
        {
            _INSTANT: 2,
            _PER_MONTH: 11 / 3,
            "That is the area below zero. Each filter owed costs 5 dollars a month.": 2.2,
            "The demand at month 2.5 comes before the truck, and deepens the backlog.": 9,
            "Shortage is charged by how long each filter is owed, not once per filter.": 20,
            "A bill is positive, even though the stock is negative.": -11,
        },
        tolerance=0.005,
        what="shortage_bill",
        otherwise="Add up the rectangles below zero, from month 1.8 until the delivery.",
    )


_ORDERING = {
    "The review still looks at the stock alone. Add what is on order.": "stock only",
    "Use the position for the size of the order, as well as for the test.": "amount from stock",
    "Filters that have been delivered are still counted as on order.": "never cleared",
    "One delivery clears everything on order, but others may still be on the road.": "all cleared",
    "Only the latest order is counted, but several may be on the road at once.": "latest only",
    "Order only when the position is below s, not when it equals s.": "at s",
    "The first review is at month 0, and it can order too.": "late start",
}


def _reviews(
    policy: tuple[int, int], start: int, demands: Demands, lag: float, months: int, slip: str = ""
) -> tuple[list[int], list[int]]:
    """The stock at each review, and the sizes of the orders."""
    s, top = policy
    placed: Demands = []  # when each order is due, and its size
    counts = []
    for now in range(months):
        came = sum(n for due, n in placed if due < now and slip != "no delivery")
        stock = start - sum(n for time, n in demands if time < now) + came
        coming = [
            (due, n) for due, n in placed if due > now or slip in ("never cleared", "no delivery")
        ]
        if slip == "all cleared":
            last = max((due for due, _ in placed if due < now), default=-1)
            coming = [(due, n) for due, n in coming if due - lag > last]
        if slip == "latest only":
            coming = coming[-1:]
        position = stock + (0 if slip == "stock only" else sum(n for _, n in coming))
        amount = 0
        if position < s + (slip == "at s") and (now or slip != "late start"):
            amount = top - (stock if slip == "amount from stock" else position)
            placed.append((now + lag, amount))
        counts.append(position if slip == "position" else stock)
        note(now, "review", stock=stock, position=position, orders=amount)
    return counts, [n for _, n in placed]


def _counts(*store: Any, slip: str = "") -> list[int]:
    return _reviews(store[0], store[1], store[2], store[3], store[4], slip)[0]


def _orders(
    policy: Any, start: int, gaps: Any, sizes: Any, lag: float, months: int, slip: str = ""
) -> list[int]:
    demands = list(zip(accumulate(gaps), sizes, strict=True))
    return _reviews(policy, start, demands, lag, months, slip)[1]


def _stores(rng: Random, size: int) -> tuple[Any, ...]:
    months, s = 2 + size // 2, rng.randint(2, 7)
    slots = [k / 4 for k in range(4 * months) if k % 4]
    demands = [(time, rng.randint(1, 5)) for time in sorted(rng.sample(slots, size + 1))]
    lag = rng.choice([0.5, 1.5, 1.5, 2.5, 3.25])
    return (s, s + rng.randint(1, 6)), rng.randint(0, 10), demands, lag, months


def _stores_by_gaps(rng: Random, size: int) -> tuple[Any, ...]:
    policy, start, demands, lag, months = _stores(rng, size)
    times, sizes = zip(*demands, strict=True)
    gaps = [b - a for a, b in zip((0, *times), times, strict=False)]
    return policy, start, gaps, list(sizes), lag, months


@exercise("14.2", retired=True)
def remember_what_you_ordered(careful_orders: Any) -> str:
    compare(
        careful_orders,
        _orders,
        _stores_by_gaps,
        mistakes={text: partial(_orders, slip=slip) for text, slip in _ORDERING.items()},
        hint="Print the stock and the amount on order at each review.",
    )
    return (
        "Orders are the same whenever the truck comes, so your deliveries are untested. "
        "Exercise 14.4, in the current chapter, tests them."
    )


@exercise("14.4")
def the_truck_on_the_road(careful_counts: Any) -> None:
    slips = {
        "The orders never reach the shelf.": "no delivery",
        "Your counts include filters on the road. Either you report the position, not the stock, "
        "or orders arrive without the lag.": "position",
        **_ORDERING,
    }
    compare(
        careful_counts,
        _counts,
        _stores,
        examples=[((5, 10), 6, [(0.5, 3), (1.25, 4)], 1.5, 4), ((5, 10), 2, [], 1.5, 3)],
        mistakes={text: partial(_counts, slip=slip) for text, slip in slips.items()},
        hint="Print the stock and the amount on order at each review.",
    )


def _bank(
    requests: Demands, target: int, lag: float, life: float, days: int, slip: str = ""
) -> tuple[int, int]:
    """The blood bank, a quarter of a day at a time."""
    shelf: list[float] = []  # when each unit expires
    road: list[float] = []  # when each unit is due
    wasted = short = 0
    steps = {
        "late expiry": ["delivery", "request", "expiry", "count"],
        "late delivery": ["expiry", "request", "delivery", "count"],
        "early count": ["expiry", "delivery", "count", "request"],
        "stale count": ["delivery", "request", "count", "expiry"],
    }.get(slip, ["expiry", "delivery", "request", "count"])
    for now in (tick / 4 for tick in range(4 * days + (slip == "at the end"))):
        for step in steps:
            if step == "expiry":
                units = sum(time <= now for time in shelf)
                shelf, wasted = shelf[units:], wasted + units
            elif step == "delivery":
                units = road.count(now)
                road = road[units:]
                shelf += [now + life - (lag if slip == "aged" else 0)] * units
            elif step == "request":
                units = sum(n for time, n in requests if time == now)
                used = min(units, len(shelf))
                short += units - used
                shelf = shelf[: len(shelf) - used] if slip == "newest" else shelf[used:]
            else:
                held = len(shelf) + (0 if slip == "no road" else len(road))
                due = now % 1 == 0 and (now > 0 or slip != "late start")
                units = max(target - held, 0) if due else 0
                road += [now + lag] * units
            if units:
                event = f"{'order' if step == 'count' else step} of {units}"
                note(now, event, expiry_times=shelf, on_order=len(road), wasted=wasted, short=short)
    return (short, wasted) if slip == "swapped" else (wasted, short)


def _banks(rng: Random, size: int) -> tuple[Any, ...]:
    days = 2 + size // 2
    times = sorted(rng.randint(0, 2 * days + 1) / 2 for _ in range(size + 1))
    requests = [(time + rng.choice([0, 0, 0, 0.25]), rng.randint(1, 3)) for time in times]
    lag, life = rng.choice([0.25, 0.5, 1, 1, 1.5, 2]), rng.choice([0.5, 1, 1.5, 2, 2, 2.5, 3])
    return sorted(requests), rng.randint(1, 8), lag, life, days


@exercise("14.5")
def a_blood_bank(blood_bank: Any) -> None:
    slips = {
        "Requests take the newest units. They should take the oldest.": "newest",
        "The daily count leaves out the units on order.": "no road",
        "The count at time 0 is missing. See rule 2.": "late start",
        "A unit's life is counted from its order, not from its delivery.": "aged",
        "A request gets a unit that expires at that very instant. See rule 6.": "late expiry",
        "A request misses a delivery that comes at the same instant. See rule 6.": "late delivery",
        "The daily count comes before a request at the same instant. See rule 6.": "early count",
        "Expiry comes last among the events of an instant. It should be first.": "stale count",
        "Events at exactly `days` are counted. See rule 7.": "at the end",
        "The two numbers are the wrong way round. Return (wasted, short).": "swapped",
    }
    compare(
        blood_bank,
        _bank,
        _banks,
        examples=[
            ([(0.5, 1), (1.5, 2), (2.25, 1), (3.75, 3)], 4, 1, 2, 4),
            ([], 2, 0.5, 1, 4),
            ([(1.5, 2)], 0, 1, 2, 3),
        ],
        mistakes={text: partial(_bank, slip=slip) for text, slip in slips.items()},
        hint="Print the shelf after each event, and look hardest where two events share a time.",
    )
