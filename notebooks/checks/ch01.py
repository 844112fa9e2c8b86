"""Checks for chapter 1, the first simulation."""

import math
from random import Random
from typing import Any

from desim import Estimate, Exponential
from desim.workbook.checks import Wrong, compare, exercise, expect, note

from ._common import moments, slips
from .ch01_tasks import NEVER_DONE, RESPONSE

_PERCENT = "Give a share from 0 to 1, not a percentage."
_WAITERS_ONLY = "That is the mean over those who wait. A delay of zero still counts."


@exercise("1.1")
def four_answers_by_hand(
    cook_idle: Any, chance_of_waiting: Any, mean_delay: Any, delay_if_you_wait: Any
) -> None:
    starts = "An order starts at the later of its arrival and the previous departure."
    expect(
        cook_idle,
        5 / 20,
        {
            "That is the share of the time that the cook is busy.": 15 / 20,
            "The cook is also idle before the first customer comes.": 3 / 20,
            "Start from minute 0, not from the first arrival.": 3 / 18,
            "The run ends at the last departure, not at the last arrival.": 5 / 13,
            "That is a share of the customers. Find the share of the time.": 2 / 5,
            "Those are the idle minutes. Divide by the length of the run.": 5,
            _PERCENT: 25,
        },
        tolerance=0.008,
        what="cook_idle",
        otherwise="Add up the minutes with nobody at the counter, and divide by the run's length.",
    )
    expect(
        chance_of_waiting,
        3 / 5,
        {
            "That is the share who do not wait.": 2 / 5,
            "That is the share of the time that the cook is busy. Count customers.": 15 / 20,
            "That is how many wait. Divide by the number of customers.": 3,
            _PERCENT: 60,
        },
        tolerance=0.008,
        what="chance_of_waiting",
        otherwise=starts,
    )
    expect(
        mean_delay,
        7 / 5,
        {_WAITERS_ONLY: 7 / 3, RESPONSE: 22 / 5},
        tolerance=0.008,
        what="mean_delay",
        otherwise=starts,
    )
    expect(
        delay_if_you_wait,
        7 / 3,
        {"That is the mean over everyone. Leave out the zeros.": 7 / 5, RESPONSE: 15 / 3},
        tolerance=0.008,
        what="delay_if_you_wait",
        otherwise="Divide the total delay by the number who waited, to two decimal places.",
    )


def _expect_exponential(name: str, given: Any, per_hour: int, other_per_hour: int) -> None:
    if given is ...:
        raise Wrong(f"{name} is still missing.")
    if not isinstance(given, Exponential):
        raise Wrong(f"{name} should be an Exponential with a mean= or a rate=, not {given!r:.60}.")
    expect(
        given.mean,
        60 / per_hour,
        {
            "You have taken a rate for a mean, or the reverse. A number per minute goes with "
            "rate=, and a number of minutes with mean=.": (per_hour / 60),
            f"You have taken a rate for a mean: {per_hour} an hour is a rate.": per_hour,
            "That is in hours. The model's clock counts minutes.": 1 / per_hour,
            "The gaps and the orders seem to be swapped.": 60 / other_per_hour,
        },
        tolerance=0.002,
        what=f"The mean of {name}",
        otherwise=f"At {per_hour} an hour, how many minutes does one take?",
    )


@exercise("1.2")
def the_other_branch(branch_gaps: Any, branch_orders: Any, branch_delay: Any) -> str:
    _expect_exponential("branch_gaps", branch_gaps, 24, 30)
    _expect_exponential("branch_orders", branch_orders, 30, 24)
    if branch_delay is ...:
        raise Wrong("Both distributions are right. Now estimate branch_delay.")
    if hasattr(branch_delay, "keys"):
        raise Wrong('branch_delay holds several results. Pick one out with ["mean delay"].')
    if isinstance(branch_delay, Estimate) and branch_delay.count < 30:
        raise Wrong(f"Use 30 replications; this estimate has {branch_delay.count}.")
    weekly_sd = 1.4  # of one week's mean delay at this load
    runs = branch_delay.count if isinstance(branch_delay, Estimate) else 30
    expect(
        branch_delay,
        8,
        {
            "That looks like the delay of those who wait. A delay of zero still counts.": 10,
            "That looks like the first counter. Does your function use the new distributions?": 4.5,
        },
        tolerance=max(4.5 * weekly_sd / math.sqrt(runs), 0.3),
        what="branch_delay",
        otherwise='Replicate a whole week 30 times, and take the result called "mean delay".',
    )
    if isinstance(branch_delay, Estimate) and branch_delay.sd > 1.8 * weekly_sd:
        raise Wrong("Your replications vary more than whole weeks do. Is each one 7 days long?")
    return "The exact mean delay is 8 minutes."


_TOO_FEW = "Yours lets one too few wait. The person being served does not count as waiting."
_TOO_MANY = "Yours lets one too many wait. A customer who finds exactly `limit` waiting leaves."
_IN_TURN = "Customer i needs orders[i], even if earlier customers were lost."
_SERVED = "That is the number served. Return the number lost."
_NONE_LOST = "Nobody is ever lost. Does the cook become busy, and do you count those who leave?"
_STAYS_ON = "A customer whom you count as lost still joins the line."


def _lost(arrivals: list[float], orders: list[float], limit: int, slip: str = "") -> int:
    room = limit + {_TOO_FEW: -1, _TOO_MANY: 1, _NONE_LOST: len(arrivals)}.get(slip, 0)
    leaving: list[float] = []
    lost = 0
    for number, now in enumerate(arrivals):
        while leaving and leaving[0] < now and slip != NEVER_DONE:
            note(leaving.pop(0), "depart", waiting=max(len(leaving) - 1, 0), lost=lost)
        is_full = len(leaving) > room
        lost += is_full
        if not is_full or slip == _STAYS_ON:
            order = orders[number - lost if slip == _IN_TURN else number]
            leaving.append(max([now, *leaving]) + order)
        note(
            now, "arrive, and give up" if is_full else "arrive", waiting=len(leaving) - 1, lost=lost
        )
    return len(arrivals) - lost if slip == _SERVED else lost


def _impatient_drivers(rng: Random, size: int) -> tuple[Any, ...]:
    """Fewer than 20 orders that end in .05 never add up to a whole minute, so nothing ties."""
    orders = [rng.randint(0, 5) + 0.05 for _ in range(size + 2)]
    return moments(rng, size + 2, rng.randint(1, 3)), orders, rng.choice([1, 1, 2, 3, 5])


@exercise("1.3")
def drivers_who_give_up(customers_lost: Any) -> None:
    compare(
        customers_lost,
        _lost,
        _impatient_drivers,
        mistakes=slips(
            _lost, _TOO_FEW, _TOO_MANY, _IN_TURN, _SERVED, _NONE_LOST, NEVER_DONE, _STAYS_ON
        ),
        hint="Print the clock and the line after each event, and follow them by hand.",
        largest=17,
    )


_ONE_SPACE = "Every vehicle is treated as a car. A truck needs 3 spaces."
_SQUEEZES = "A truck gets in whenever any space is free. It needs all 3."
_EXACT_FIT = "A vehicle that would exactly fill the lot is turned away. It should park."
_FREES_ONE = "A truck takes 3 spaces, and gives only 1 back. It should give back all 3."
_NEVER_LEAVES = "No space is ever given back. Does each vehicle leave, and in order of time?"
_GHOST = "A vehicle that was turned away later gives back spaces that it never took."
_STAY_AS_TIME = (
    "A vehicle leaves at its arrival time plus its stay, not when the clock reads `stay`."
)
_CLOCK_TWICE = "Vehicles stay too long. `schedule` takes a delay from now, not a time on the clock."
_NOBODY = "Nobody is ever turned away. Do the events run, and does parking use up spaces?"
_PARKED = "That is the number that parked. Return the number turned away."
_BY_SPACES = "A truck that is turned away counts as one vehicle, not as 3."


def _turned_away(spaces: int, vehicles: list[tuple[float, float, int]], slip: str = "") -> int:
    due: list[tuple[float, int]] = []  # when each parked vehicle leaves, and what it gives back
    free, refused = spaces, 0
    for now, stay, size in vehicles:
        while due and min(due)[0] < now and slip != _NEVER_LEAVES:
            time, back = due.pop(due.index(min(due)))
            free += back
            note(time, f"size {back} leaves", free=free, turned_away=refused)
        size = 1 if slip == _ONE_SPACE else size
        fits = free >= {_SQUEEZES: 1, _EXACT_FIT: size + 1}.get(slip, size) or slip == _NOBODY
        if fits or slip == _GHOST:
            leaves = stay + {_STAY_AS_TIME: 0, _CLOCK_TWICE: 2 * now}.get(slip, now)
            due.append((leaves, 1 if slip == _FREES_ONE else size))
        if fits:
            free -= size
        else:
            refused += size if slip == _BY_SPACES else 1
        note(now, f"size {size} {'parks' if fits else 'drives on'}", free=free, turned_away=refused)
    return len(vehicles) - refused if slip == _PARKED else refused


def _traffic(rng: Random, size: int) -> tuple[Any, ...]:
    times = moments(rng, size + 1, 2, first=0)
    vehicles = [(time, rng.randint(0, 11) + 0.5, rng.choice([1, 1, 3])) for time in times]
    return rng.randint(1, 3 + size // 3), vehicles


@exercise("1.5")
def the_parking_lot(turned_away: Any) -> None:
    worked = [(1, 5.5, 1), (2, 6.5, 3), (3, 1.5, 1), (7, 4.5, 3), (8, 2.5, 1), (9, 1.5, 3)]
    sizes = _ONE_SPACE, _SQUEEZES, _EXACT_FIT, _FREES_ONE, _BY_SPACES
    leaving = _NEVER_LEAVES, _GHOST, _STAY_AS_TIME, _CLOCK_TWICE
    compare(
        turned_away,
        _turned_away,
        _traffic,
        examples=[(4, worked), (2, []), (1, [(1, 1.25, 1), (2.5, 1, 1), (3.25, 1, 1)])],
        mistakes=slips(_turned_away, *sizes, *leaving, _NOBODY, _PARKED),
        hint="Print the clock and the free spaces after each event.",
    )
