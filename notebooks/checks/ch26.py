"""Checks for chapter 26, designed experiments."""

from functools import partial
from itertools import accumulate
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note

from ._common import coded_slips

Pair = tuple[int, int]


@exercise("26.11")
def two_effects(effect_of_b: Any, interaction: Any) -> None:
    hint = "Average the rows where the column is +1, and subtract the average of the others."
    mistakes = {
        "That is B's effect when A is low. Average it with its effect when A is high.": 6,
        "That is B's effect when A is high. Average it with its effect when A is low.": -6,
    }
    expect(effect_of_b, 0, mistakes, what="effect_of_b", otherwise=hint)
    mistakes = {
        "Subtract the mean at −1 from the mean at +1, not the other way.": 6,
        "That is the whole change in A's effect. The interaction is half of it.": -12,
        "Each of the two means is over two rows, not four.": -3,
    }
    expect(interaction, -6, mistakes, what="interaction", otherwise=hint)


def _fraction(k: int, parities: tuple[int, ...] = (0,)) -> list[tuple[int, ...]]:
    """Corners are binary numbers, and the signs multiply to +1 if an even count of them are 0."""
    rows = [f"{number:0{k}b}" for number in range(2**k)]
    return [tuple(2 * int(bit) - 1 for bit in r) for r in rows if r.count("0") % 2 in parities]


@exercise("26.12")
def half_of_the_corners(half_fraction: Any) -> None:
    compare(
        half_fraction,
        _fraction,
        lambda rng, size: (size,),
        mistakes={
            "That is every corner. Keep half of them.": partial(_fraction, parities=(0, 1)),
            "That is the other half, whose signs multiply to −1.": partial(
                _fraction, parities=(1,)
            ),
            "Those are the right corners, in reverse. List −1 before +1.": (
                lambda k: _fraction(k)[::-1]
            ),
        },
        hint="For two factors the answer is [(-1, -1), (1, 1)].",
        cases=20,
        largest=7,
    )


@exercise("26.13")
def vertex(best_s: Any) -> None:
    mistakes = {
        "That is the coded x. Turn it back into filters.": -0.1,
        "The bottom is on the cheaper side of the middle, at x = −b / (2c).": 11,
        "That is the best of the three that were run. The curve goes lower between them.": 10,
        "That is the lowest cost. At which s does it come?": 42.95,
        "A step of 1 in x is a step of 10 in s.": 9.9,
    }
    expect(best_s, 9, mistakes, tolerance=0.01, what="best_s", otherwise="Find b and c first.")


def _latin(bounds: list[Pair], orders: list[list[int]], slip: str = "") -> list[tuple[float, ...]]:
    def value(factor: int, point: int) -> float:
        low, high = bounds[factor]
        share = (orders[factor][point] + (0 if slip == "edge" else 0.5)) / len(orders[0])
        return share * (high - low) if slip == "low" else (1 - share) * low + share * high

    points = [tuple(value(i, j) for i in range(len(bounds))) for j in range(len(orders[0]))]
    return list(zip(*points, strict=True)) if slip == "columns" else points


def _latin_inputs(rng: Random, size: int) -> tuple[list[Pair], list[list[int]]]:
    n, lows = rng.randint(1, 1 + size), [rng.randint(-5, 20) for _ in range(rng.randint(1, 4))]
    bounds = [(low, low + n * rng.randint(1, 5)) for low in lows]
    return bounds, [rng.sample(range(n), n) for _ in lows]


@exercise("26.2")
def hypercube(latin: Any) -> None:
    slips = {
        "edge": "Your points are at the lower edges of their slices, not the middles.",
        "low": "Your ranges start at 0. Each starts at its factor's low.",
        "columns": "You return one row for each factor. Return one for each point.",
    }
    compare(
        latin,
        _latin,
        _latin_inputs,
        examples=[([(0, 8), (10, 30)], [[1, 0], [0, 1]]), ([(0, 1)], [[2, 0, 3, 1]])],
        mistakes=coded_slips(_latin, slips),
        hint="How wide is one slice, and where is the middle of slice 0?",
        largest=8,
    )


def _kiln_cost(arrivals: list[int], quorum: int, limit: int, slip: str) -> int:
    """Firing by firing: each starts at the earliest hour that the rules allow."""
    unfired, free, cost = list(arrivals), 0, 0
    while unfired:
        needed = quorum + (slip == "more than")
        due = (max(unfired[0], free) if slip == "clock" else unfired[0]) + limit
        if slip == "last" and len(unfired) < needed:
            due = min(due, arrivals[-1])
        start = max(free, min([due, *unfired[needed - 1 : needed]]))
        load = [hour for hour in unfired if hour <= start]
        if slip == "tie" and load[-1] == start and (due <= start or len(load) > needed):
            load.pop()
        load = load if slip == "room" else load[: min(quorum, 4) if slip == "quorum" else 4]
        unfired, free = unfired[len(load) :], start + 6
        cost += 20 + sum((free if slip == "end" else start) - hour for hour in load)
        note(start, "a firing starts", quorum=quorum, limit=limit, pots=load, cost_so_far=cost)
    return cost


def _kiln_study(arrivals: list[int], quorums: Pair, limits: Pair, slip: str = "") -> Any:
    a, b, c, d = costs = [_kiln_cost(arrivals, q, wait, slip) for q in quorums for wait in limits]
    if slip == "one at a time":
        return costs, [c - a, b - a, (a + d - b - c) / 2]
    if slip == "whole":
        return costs, [(c + d - a - b) / 2, (b + d - a - c) / 2, a + d - b - c]
    if slip == "order":
        b, c = c, b
        costs = [a, b, c, d]
    divisor = {"sums": 1, "quarters": 4}.get(slip, 2)
    return costs, [total / divisor for total in (c + d - a - b, b + d - a - c, a + d - b - c)]


def _kiln_inputs(rng: Random, size: int) -> tuple[list[int], Pair, Pair]:
    gaps = rng.choice([[1, 1, 1, 2], [1, 1, 2, 3, 5], [1, 2, 4, 9]])
    arrivals = list(accumulate(rng.choices(gaps, k=size + 1), initial=rng.randint(0, 2)))
    quorums, limits = sorted(rng.sample(range(1, 6), 2)), sorted(rng.sample(range(1, 12), 2))
    return arrivals, (quorums[0], quorums[1]), (limits[0], limits[1])


@exercise("26.3")
def kiln(kiln_study: Any) -> None:
    slips = {
        "more than": "You wait for more than the quorum. Exactly that many is enough.",
        "tie": "A pot that arrives just as a firing starts misses it. Let arrivals go first.",
        "room": "Your kiln takes every pot on the shelf. It has room for 4.",
        "quorum": "You load only a quorum of pots. The kiln takes up to 4.",
        "end": "You charge until the firing ends. A pot's wait ends when it starts.",
        "clock": "You count the limit from when the kiln is free. Count from the pot's arrival.",
        "last": "You fire as soon as the last pot has come. The keeper does not know it is last.",
        "order": "Your two middle corners are swapped. The second is (low quorum, high limit).",
        "whole": "The costs are right. The interaction is half the change in the quorum's effect.",
        "one at a time": "The costs are right. A main effect averages over the other factor.",
        "sums": "The costs are right. An effect is a difference of means, not of sums.",
        "quarters": "The costs are right. Each mean in an effect is over two corners, not four.",
    }
    compare(
        kiln_study,
        _kiln_study,
        _kiln_inputs,
        examples=[([0, 1, 5], (1, 3), (2, 8)), ([], (1, 3), (2, 8)), ([3], (1, 2), (1, 4))],
        mistakes=coded_slips(_kiln_study, slips),
        hint="If a corner's cost differs, print when its firings start. "
        "If none does, work the three effects by hand.",
        largest=16,
    )
