"""Checks for chapter 25, choosing the best."""

import math
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note

from ._common import coded_slips

Results = dict[str, list[int]]


@exercise("25.11")
def short_morning(morning_cost: Any) -> None:
    mistakes = {
        "That is the staff's time alone. Add the patients' delays.": 240,
        "That is the delays alone. Add the staff's time.": 40,
        "You charged for the visits too. A patient's delay ends when the visit starts.": 340,
        "The staff's time costs 4 dollars a minute.": 100,
        "The second patient is booked at 0, and waits too.": 270,
    }
    hint = "List when each visit starts and ends."
    expect(morning_cost, 280, mistakes, what="morning_cost", otherwise=hint)


@exercise("25.12")
def every_pair(level_each: Any) -> None:
    mistakes = {
        "That shares 10% among 56 claims, or 5% among 28. There is one claim for each pair, "
        "and she allows 10%.": 1 - 0.1 / 56,
        "That allows for 8 claims. Count the pairs.": 1 - 0.1 / 8,
        "That allows for 7 claims. Count the pairs.": 1 - 0.1 / 7,
        "That is each interval's chance of a miss. Give its confidence level.": 0.1 / 28,
        "That is a percentage. Give a share from 0 to 1.": 100 - 10 / 28,
        "That would do for independent intervals, but these share their runs.": 0.9 ** (1 / 28),
    }
    hint = "Share the 10% among the pairs."
    expect(level_each, 1 - 0.1 / 28, mistakes, tolerance=6e-5, what="level_each", otherwise=hint)


@exercise("25.13")
def second_stage(more_mornings: Any) -> None:
    total = math.ceil((3.727 * 30) ** 2)
    mistakes = {
        "That is the total. The first 20 are already made.": total,
        "You rounded down. The procedure rounds up.": total - 21,
        "Mornings come whole. Round up.": (3.727 * 30) ** 2 - 20,
        "Square the whole of h × s / margin.": math.ceil(3.727 * 30) - 20,
        "That uses H_BENCH, which is for three designs.": math.ceil((2.587 * 30) ** 2) - 20,
    }
    hint = "The margin is 10 dollars."
    expect(
        more_mornings, total - 20, mistakes, tolerance=0.05, what="more_mornings", otherwise=hint
    )


@exercise("25.14")
def funnel_tip(longest_race: Any) -> None:
    mistakes = {
        "That is the width of the mouth. How many runs does it take to close?": 540,
        "The walls close by half the margin in each run, not the whole.": 108,
        "That is twice too many. Both terms of the allowed total have a 2 below the line.": 432,
        "The 6 is already h squared.": 36 * 36,
        "The 900 is already the variance.": 6 * 900 * 36,
    }
    hint = "Set the allowed total to zero, and solve for r."
    expect(longest_race, 216, mistakes, what="longest_race", otherwise=hint)


def _variance(values: list[int], lost: int = 1) -> Fraction:
    n = len(values)
    return Fraction(n * sum(x * x for x in values) - sum(values) ** 2, n * (n - lost))


def _minus(ours: list[int], theirs: list[int]) -> list[int]:
    return [a - b for a, b in zip(ours, theirs, strict=True)]


def _table(rng: Random, designs: int, days: int) -> Results:
    """Costs that share each day's luck, some more closely than others."""
    luck = [rng.randint(10, 20) for _ in range(days)]
    swing = [rng.randint(-3, 3) for _ in range(days)]
    table = {}
    for name in rng.sample("abcde", designs):
        offset, noise, share = rng.randint(0, 3), rng.choice([1, 2, 4]), rng.randint(0, 1)
        days_of = zip(luck, swing, strict=True)
        table[name] = [x + share * y + offset + rng.randint(0, noise) for x, y in days_of]
    return table


def _shortlist(results: Results, t: float, slip: str = "") -> list[str]:
    def loses(ours: list[int], theirs: list[int]) -> bool:
        gaps, n = _minus(ours, theirs), len(ours)
        spread = _variance(gaps, lost=0 if slip == "n" else 1)
        if slip == "unpaired":
            spread = _variance(ours) + _variance(theirs)
        return sum(gaps) / n > t * math.sqrt(spread / (1 if slip == "sd" else n))

    rivals = [min(results.values(), key=sum)] if slip == "leader" else list(results.values())
    return [name for name in results if not any(loses(results[name], one) for one in rivals)]


def _shortlist_inputs(rng: Random, size: int) -> tuple[Results, float]:
    while True:
        table = _table(rng, rng.randint(2, min(2 + size // 2, 5)), rng.randint(2, 3 + size // 4))
        t = rng.choice([1.5, 2, 2.5, 3])
        if _shortlist(table, t - 1e-6) == _shortlist(table, t + 1e-6):
            return table, t


@exercise("25.1")
def subset(shortlist: Any) -> None:
    slips = {
        "unpaired": "You treated the designs as independent. Take the differences run by run.",
        "sd": "You used the SD of the differences. The standard error divides it by √n.",
        "n": "The sample variance divides by n − 1.",
        "leader": "You compared each design only with the leader. Any other can rule it out.",
    }
    compare(
        shortlist,
        _shortlist,
        _shortlist_inputs,
        examples=[
            ({"a": [1, 2, 3], "b": [3, 3, 6], "c": [4, 0, 5]}, 2),
            ({"a": [1, 5], "b": [1, 5]}, 2),
            ({"a": [1, 5]}, 2),
            ({"a": [0, 9, 0], "b": [4, 4, 4], "c": [5, 5, 5]}, 2),
        ],
        mistakes=coded_slips(_shortlist, slips),
        hint="Work out one pair's differences, their mean and its standard error by hand.",
    )


def _race(miles: Results, first: int, margin: float, h2: float, slip: str = "") -> Any:
    last_day, days = {}, len(next(iter(miles.values())))  # when each of those who are out dropped
    for day in range(first + (slip == "late"), days + 1):
        field = [name for name in miles if name not in last_day]
        leader = min(field, key=lambda name: sum(miles[name][:day]))
        rivals = {"leader": [leader], "ghosts": list(miles)}.get(slip, field)
        for name, rival in product(field, rivals):
            if name == rival:
                continue
            gaps = _minus(miles[name][:day], miles[rival][:day])
            spread = _variance(gaps if slip == "update" else gaps[:first], slip != "n")
            if slip == "unpaired":
                spread = _variance(miles[name][:first]) + _variance(miles[rival][:first])
            allowance = (
                h2 * (math.sqrt(spread) if slip == "sd" else spread) / (2 * margin)
                - margin * day / 2
            )
            allowance = allowance if slip == "negative" else max(allowance, 0)
            if sum(gaps) > allowance and not (slip == "in turn" and rival in last_day):
                last_day[name] = day
                event = f"{name} loses to {rival}"
                note(day, event, behind_by=sum(gaps), allowance=round(float(allowance), 2))
        left = [name for name in miles if name not in last_day]
        note(day, "the day ends", still_in=left)
        if len(left) <= 1:
            days = day
            break
    left = [name for name in miles if name not in last_day]
    return left, sum(days if slip == "all pay" else last_day.get(name, days) for name in miles)


def _race_inputs(rng: Random, size: int) -> tuple[Results, int, float, float]:
    while True:
        first = rng.randint(2, 4)
        miles = _table(
            rng, rng.randint(2, min(2 + size // 2, 5)), first + rng.randint(0, 2 + size // 2)
        )
        margin, h2 = rng.choice([0.5, 1, 2, 3]), rng.choice([3, 4, 6, 9])
        nudged = [_race(miles, first, margin, h2 + nudge) for nudge in (-1e-6, 1e-6)]
        if nudged[0] == nudged[1]:
            return miles, first, margin, h2


@exercise("25.3")
def route_planners(race_planners: Any) -> None:
    slips = {
        "update": "You update the variances. They come from the first days alone.",
        "n": "The sample variance divides by first − 1.",
        "sd": "You used the SD of the differences. The allowance takes their variance.",
        "unpaired": "You add two planners' own variances. Take that of their daily differences.",
        "leader": "You compare each planner only with the leader. Any other can knock it out.",
        "ghosts": "A planner that dropped out on an earlier day can no longer knock out others.",
        "negative": "Your allowance goes below zero, so that even the leader can drop out.",
        "in turn": "A planner that drops out today can still knock out another today.",
        "late": "The first judging comes right after day `first`, before any more replays.",
        "all pay": "You go on paying for planners that have dropped out.",
    }
    compare(
        race_planners,
        _race,
        _race_inputs,
        examples=[
            ({"a": [10, 12, 11, 10], "b": [11, 15, 14, 12], "c": [20, 22, 21, 20]}, 2, 1, 6),
            ({"a": [5, 6, 7]}, 2, 1, 6),
            ({"a": [5, 6, 7], "b": [5, 6, 7]}, 2, 1, 6),
            ({"b": [12, 13, 12], "a": [10, 10, 10], "c": [13, 15, 14]}, 2, 1, 12),
        ],
        mistakes=coded_slips(_race, slips),
        hint="Print each pair's gap and allowance, day by day.",
        cases=100,
    )
