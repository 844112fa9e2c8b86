"""Checks for chapter 16, insurance risk."""

from fractions import Fraction
from functools import partial
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import compare, exercise, expect, note, require_function

from ._common import coded_slips


def _fund(capital: float, members: int, collected_to: float, now: float, premium: float) -> Any:
    sim = Simulation()
    sim.run(until=now)
    return SimpleNamespace(
        sim=sim,
        capital=capital,
        members=members,
        premium=premium,
        collected_to=collected_to,
    )


def _funds(rng: Random, size: int) -> tuple[int, ...]:
    since = rng.randint(0, size)
    members, premium = rng.choice([2, 4, 5, 10]), rng.choice([2, 5, 10])
    return 50 * rng.randint(0, 4), members, since, since + rng.randint(0, 3), premium


def _balance(fund: Any) -> Any:
    return fund.capital + fund.members * fund.premium * (fund.sim.now - fund.collected_to)


def _sign_up(fund: Any, number: int, collects: bool = True, joins: bool = True) -> None:
    if collects:
        fund.capital, fund.collected_to = _balance(fund), fund.sim.now
    fund.members += number * joins


def _after_signing(
    sign_up: Any,
    capital: int,
    members: int,
    collected_to: int,
    now: int,
    premium: int,
    number: int,
) -> dict[str, float]:
    fund = _fund(capital, members, collected_to, now, premium)
    sign_up(fund, number)
    return {"members": fund.members, "balance now": _balance(fund)}


@exercise("16.11")
def a_rival_firm_signs_up(sign_up: Any) -> None:
    require_function(sign_up)
    compare(
        sign_up,
        _sign_up,
        lambda rng, size: (*_funds(rng, size), rng.randint(1, 5)),
        through=_after_signing,
        mistakes={
            "The newcomers pay for days before they joined.": partial(_sign_up, collects=False),
            "The membership never changes.": partial(_sign_up, joins=False),
        },
        hint="Two things must happen, and their order matters.",
        cases=40,
    )


def _days_until(fund: Any, goal: float, slip: str = "") -> float:
    distance = goal - (fund.capital if slip == "stale" else _balance(fund))
    speed = {"one member": fund.premium, "fixed": 11_000}.get(slip, fund.premium * fund.members)
    days = (distance if slip == "negative" else max(distance, 0)) / speed
    return float(days + (fund.sim.now if slip == "clock" else 0))


def _forecast(
    days_until: Any,
    capital: int,
    members: int,
    collected_to: int,
    now: int,
    premium: int,
    goal: int,
) -> Any:
    return days_until(_fund(capital, members, collected_to, now, premium), goal)


@exercise("16.12")
def when_will_it_get_there(days_until: Any) -> None:
    require_function(days_until)
    slips = {
        "stale": "fund.capital is out of date: premiums have come in since.",
        "one member": "The premium is paid by every member.",
        "fixed": "Not every fund takes in 11,000 a day. Use its members and its premium.",
        "clock": "That is the time on the clock. Count the days from now.",
        "negative": "When the balance is above the goal already, the answer is 0.",
    }
    compare(
        days_until,
        _days_until,
        lambda rng, size: (*_funds(rng, size), 50 * rng.randint(1, 10)),
        through=_forecast,
        mistakes=coded_slips(_days_until, slips),
        hint="How far is the balance from the goal now, and how fast is it rising?",
        cases=60,
    )


@exercise("16.13")
def which_clock_rings(mean_wait: Any, chance_of_claim: Any) -> None:
    expect(
        mean_wait,
        1 / 25,
        {
            "That is the rate. The mean time is one over it.": 25,
            "That is the mean time to the next claim. Joins and departures count too.": 1 / 20,
            "That is for 1,000 members.": 1 / 14,
            "The joins are missing.": 1 / 22,
        },
        what="mean_wait",
        otherwise="Add the three rates, each for the whole fund.",
    )
    expect(
        chance_of_claim,
        20 / 25,
        {"That is a percentage. Give a chance from 0 to 1.": 80, "The joins are missing.": 20 / 22},
        what="chance_of_claim",
        otherwise="What share of the total rate belongs to claims?",
    )


@exercise("16.1")
def a_very_small_fund(least_capital: Any) -> None:
    expect(
        least_capital,
        100,
        {
            "That covers the closing balance, but the fund must be solvent at every claim.": 40,
            "That covers the first claim. A later dip is deeper.": 20,
            "That is the dip at the last claim. An earlier one is deeper.": 80,
            "The fifth member's premiums, from day 2 to day 5, are missing.": 130,
            "That is the dip. The capital needed to cover it is a positive amount.": -100,
            "That covers every claim with no help from the premiums.": 470,
            "That is the largest claim. Follow the balance, with its premiums.": 260,
        },
        tolerance=0.02,
        what="least_capital",
        otherwise="Collect each stretch's premiums from those who were members during it.",
    )


@exercise("16.2")
def how_many_clean_runs(fewest_runs: Any) -> None:
    expect(
        fewest_runs,
        3838,
        {
            "After that many clean runs, a chance of 0.1% is still quite believable.": 1000,
            "That is the rule of three, a one-sided shortcut. Use Wilson's interval.": 3000,
            "That is enough for 1%. The target is 0.1%, which is 0.001.": 381,
            "That makes the half-width 0.1%. It is the upper end that must be below 0.1%.": 1917,
            "Very close, but the upper end is still a hair above 0.1%. Print more digits.": 3837,
            "That is enough, but it is not quite the fewest.": 3839,
        },
        what="fewest_runs",
        otherwise="Find the first n for which proportion(0, n).high is below 0.001.",
    )


def _refunds(
    ceiling: int, income: int, gaps: list[int], sizes: list[int], days: int, slip: str = ""
) -> int:
    """The refunds, a day at a time."""
    claims = {sum(gaps[: number + 1]): size for number, size in enumerate(sizes)}
    end = {
        "no last stretch": max((day for day in claims if day <= days), default=0),
        "past the end": max(days, *claims),
    }.get(slip, days)
    capital, total = ceiling, 0
    for day in range(1, end + 1):
        total += max(capital + income - ceiling, 0)
        capital = min(capital + income, ceiling) - claims.get(day, 0)
        if day in claims:
            note(day, f"claim of {claims[day]}", capital=capital, refunded=total)
        if capital < (slip == "zero is ruin") and slip != "no ruin":
            return total
    note(days, "end", capital=capital, refunded=total)
    return total + (capital - ceiling if slip == "negative" else 0)


def _ceilings(rng: Random, size: int) -> tuple[Any, ...]:
    gaps = [rng.randint(1, 6) for _ in range(size)]
    sizes = [10 * rng.randint(1, 6) for _ in gaps]
    days = max(1, sum(gaps) + rng.randint(-5, 5))
    return rng.choice([50, 60, 80, 100]), rng.choice([10, 10, 20]), gaps, sizes, days


@exercise("16.3")
def give_the_surplus_back(refunds: Any) -> None:
    slips = {
        "no last stretch": "The premiums after the last claim are missing. Collect once more.",
        "past the end": "Claims after the last day are played too. Stop at `days`.",
        "no ruin": "The fund goes on refunding after it is ruined.",
        "zero is ruin": "A balance of exactly zero is not ruin.",
        "negative": "When the fund ends below the ceiling, your last refund is negative.",
    }
    compare(
        refunds,
        _refunds,
        _ceilings,
        examples=[(100, 10, [2], [30], 10), (100, 10, [1, 30], [100, 40], 23)],
        mistakes=coded_slips(_refunds, slips),
        hint="At each claim: collect, move the excess out of the capital, and then pay.",
        largest=10,
    )


class _Tie(Exception):
    """The generator switches exactly at a change or at the end, which the problem rules out."""


def _battery(
    changes: list[tuple[int, int]],
    capacity: int,
    low: int,
    high: int,
    power: int,
    hours: int,
    slip: str = "",
) -> tuple[int, float, float]:
    """The battery, from each change to the next, in exact fractions."""
    charge, on, starts = Fraction(capacity), False, 0
    running = unmet = Fraction(0)
    ends = [time for time, _ in changes[1:]] + [hours]
    for (begin, net), end in zip(changes, ends, strict=True):
        now, event = Fraction(begin), f"net becomes {net}"
        while now < end:
            rate = net + power * on
            note(float(now), event, charge=float(charge), rate=rate, unmet=float(unmet))
            needed = ((high if on else low) - charge) / rate if rate else Fraction(-1)
            if needed == end - now and slip in ("", "overfull"):
                raise _Tie
            switches = 0 < needed < end - now and slip != "only at changes"
            span = needed if switches else end - now
            charge += rate * span
            if switches or end < hours or slip != "no last stretch":
                running += span * on
                unmet -= min(charge, Fraction(0))
            charge = charge if slip == "overfull" else min(charge, Fraction(capacity))
            charge = max(charge, Fraction(0))
            now += span
            if slip == "only at changes" and now < hours:
                switches = charge >= high if on else charge <= low
            if switches:
                on = not on
                starts += on or slip == "stops counted"
                event = "generator starts" if on else "generator stops"
    note(hours, "end", charge=float(charge), unmet=float(unmet))
    return starts, float(running), float(unmet)


def _batteries(rng: Random, size: int) -> tuple[Any, ...]:
    while True:
        times = [0, *sorted(rng.sample(range(1, 4 * size), size - 1))]
        changes = [(time, rng.choice([-8, -6, -4, -4, -2, -2, -1, 0, 1, 2, 4])) for time in times]
        low, high, capacity = sorted(rng.sample(range(1, 13), 3))
        clinic = (
            changes,
            capacity,
            low,
            high,
            rng.choice([2, 3, 4, 6]),
            times[-1] + rng.randint(1, 9),
        )
        try:
            _battery(*clinic)
            _battery(*clinic, slip="overfull")  # with a tie, that slip would go unrecognized
        except _Tie:
            continue
        return clinic


@exercise("16.5")
def a_battery(battery: Any) -> None:
    slips = {
        "only at changes": "The generator switches only at a change, not when the mark is reached.",
        "overfull": "The battery charges beyond its capacity.",
        "no last stretch": "The stretch from the last event to `hours` is missing from the totals.",
        "stops counted": "Stops are counted as starts too.",
    }
    compare(
        battery,
        _battery,
        _batteries,
        examples=[([(0, -2), (6, -7), (9, 1)], 10, 2, 8, 3, 12), ([(0, 0)], 10, 2, 8, 3, 5)],
        mistakes=coded_slips(_battery, slips),
        hint="Print the charge at each event, and compare it with the table. Does it stay between "
        "0 and `capacity`? After every change and every switch, is the next switch found afresh?",
        largest=12,
        tolerance=1e-6,
    )
