"""Checks for chapter 6, random numbers."""

from bisect import bisect
from itertools import accumulate
from math import log
from random import Random
from typing import Any

from desim.workbook.checks import Wrong, call, compare, exercise, expect, note, require_function
from desim.workbook.checks.matching import plain

from ._common import coded_slips

_M = 2**31 - 1


@exercise("6.11")
def how_long_before_it_repeats(period_with_6: Any, period_with_5: Any) -> None:
    for what, got, right in [
        ("period_with_6", period_with_6, 12),
        ("period_with_5", period_with_5, 4),
    ]:
        mistakes = {
            "That counts the seed twice, at the start and at the end.": right + 1,
            "That leaves out the last step, back to the seed.": right - 1,
        }
        hint = "Multiply, take the remainder on dividing by 13, and repeat until you get 1."
        expect(got, right, mistakes, what=what, otherwise=hint)


@exercise("6.12")
def three_cars(third_delay: Any) -> None:
    since_first = -7.5 * log(0.8 * 0.9)
    expect(
        third_delay,
        14 - since_first,
        {
            "That includes the third car's own wash.": 20 - since_first,
            "That is when its wash begins. When did it arrive?": 14 - 7.5 * log(0.5),
            "That is the second car's delay.": 10 + 7.5 * log(0.8),
            "That forgets the second car's wash.": 10 - since_first,
        },
        tolerance=0.07,
        what="third_delay",
        otherwise="Each gap counts from the arrival before it. On the staircase, 0.85 gives 10.",
    )


@exercise("6.13")
def thin_five_cars(arrivals: Any) -> None:
    got = plain(arrivals, like=[0])
    candidates = {50: True, 110: False, 130: True, 300: True, 500: False}
    if not isinstance(got, list) or any(minute not in list(candidates) for minute in got):
        raise Wrong(f"arrivals should be a list of minutes taken from {list(candidates)}.")
    if len(set(got)) < len(got):
        raise Wrong("A minute is in your list twice.")
    if set(got) == {110, 500}:
        raise Wrong("Those are the rejected candidates. List the ones that are kept.")
    for minute, kept in candidates.items():
        if (minute in got) != kept:
            raise Wrong(
                f"Look again at minute {minute}. Which block is it in, and is its number below "
                "that block's rate divided by 13?"
            )


@exercise("6.1")
def invert_a_ramp(drying_time: Any) -> None:
    compare(
        drying_time,
        lambda u: 2 + (16 * u) ** 0.5,
        lambda rng, size: (rng.randrange(1, 1000) / 1000,),
        examples=[(0.25,)],
        mistakes={
            "That is F itself, which turns a time into a height. Go the other way.": (
                lambda u: ((u - 2) / 4) ** 2
            ),
            "That makes all times from 2 to 6 equally likely. Undo the square too.": (
                lambda u: 2 + 4 * u
            ),
            "That squares u, which favors short times. What undoes a square?": (
                lambda u: 2 + 4 * u**2
            ),
            "The shortest time should be 2 minutes, and yours is 0.": lambda u: 4 * u**0.5,
            "The longest time should be 6 minutes, and yours is 8.": lambda u: 2 + 6 * u**0.5,
            "The distribution is right, but a larger u should give a longer time.": (
                lambda u: 2 + 4 * (1 - u) ** 0.5
            ),
        },
        hint="Put your time into F. It should give back u.",
    )


def _waxed_washes(seed: int, slip: str = "") -> Any:
    drawn = [0, 0, 0]

    def draw(j: int) -> float:
        drawn[j] = 1 if slip in ("restart", f"restart {j}") else drawn[j] + 1
        return int(seed * 22925**j * pow(48271, drawn[j], _M)) % _M / _M

    def wash() -> int:
        u = draw(2 if slip == "swapped" else 1)
        v = u if slip == "same" else draw({"turns": 1, "swapped": 1, "gaps": 0}.get(slip, 2))
        waxed = {"never": False, "top": v >= 0.7, "most": v >= 0.3}.get(slip, v < 0.3)
        return [4, 6, 10][bisect([0.5, 0.8], u)] + 2 * waxed

    return wash


def _first_cars(waxed_washes: Any, seed: int, cars: int) -> list[float]:
    wash = waxed_washes(seed)
    if not callable(wash):
        raise Wrong("Return the function wash itself, without parentheses.")
    require_function(wash)
    return [wash() for _ in range(cars)]


@exercise("6.2")
def add_wax(waxed_washes: Any) -> None:
    call(waxed_washes, 1)
    slips = {
        "restart": "Every car gets the same time. Do the streams restart for each car?",
        "restart 1": "Every car gets the same wash. Does stream 1 restart for each car?",
        "restart 2": "Either all the cars get wax or none. Does stream 2 restart for each car?",
        "same": "One number picks both, so only quick washes get wax.",
        "turns": "Wash and wax take turns on one stream, so cars get other washes than before.",
        "swapped": "The streams are swapped: 1 is for washes, and 2 for wax.",
        "gaps": "Stream 0 makes the gaps, so wax would follow short gaps.",
        "never": "Nobody gets wax.",
        "top": "Wax is for u below 0.3.",
        "most": "Seven in ten get wax, not three.",
    }
    compare(
        waxed_washes,
        _waxed_washes,
        lambda rng, size: (rng.randrange(10**5, 10**6), size),
        through=_first_cars,
        mistakes=coded_slips(_waxed_washes, slips),
        hint="Take one number from stream 1 and one from stream 2 for every car.",
    )


def _parties(
    rates: list[tuple[float, float]],
    sizes: dict[int, float],
    for_gaps: list[float],
    for_tests: list[float],
    for_sizes: list[float],
    slip: str = "",
) -> list[tuple[float, int]]:
    minutes, heights = zip(*rates, strict=True)
    peak, steps = max(heights), list(accumulate(sizes.values()))
    kept: list[tuple[float, int]] = []
    now = minutes[0]
    for number, u in enumerate(for_gaps):
        gap = -log(u if slip == "ln u" else 1 - u) * (peak if slip == "mean" else 1 / peak)
        now = gap + (now if slip != "from kept" else kept[-1][0] if kept else minutes[0])
        if now > minutes[-1]:
            note(round(now, 3), "a candidate after closing")
            break
        i = bisect(minutes, now)
        share = 0 if slip == "steps" else (now - minutes[i - 1]) / (minutes[i] - minutes[i - 1])
        rate = (1 - share) * heights[i - 1] + share * heights[i]
        accepted = for_tests[number] < (rate if slip == "no peak" else rate / peak)
        if accepted != (slip == "above"):
            place = number if slip == "every size" else len(kept)
            kept.append((now, list(sizes)[bisect(steps, for_sizes[place])]))
        outcome = f"a party of {kept[-1][1]}" if kept and kept[-1][0] == now else "rejected"
        note(round(now, 3), outcome, chance=round(rate / peak, 3), test=for_tests[number])
    return kept


def _museum_day(rng: Random, size: int) -> tuple[Any, ...]:
    def uniform() -> float:
        return (10 * rng.randrange(100) + rng.choice([1, 3, 7, 9])) / 1000  # never on a step

    minutes = sorted(rng.sample(range(size + 6), rng.randint(2, min(size + 1, 5))))
    heights = [rng.choice([0, 0.25, 0.5, 1, 2]) for _ in minutes]
    heights[0] = heights[0] if any(heights) else 0.5
    sizes = rng.choice([{1: 0.5, 2: 0.3, 5: 0.2}, {2: 0.4, 3: 0.6}, {1: 0.1, 4: 0.2, 6: 0.7}])
    gaps: list[float] = []
    while -sum(log(1 - u) for u in gaps) <= max(heights) * (minutes[-1] - minutes[0]):
        gaps.append(uniform())
    gaps.append(uniform())  # one to spare, for a design that draws ahead
    tests, picks = ([uniform() for _ in gaps] for _ in range(2))
    return list(zip(minutes, heights, strict=True)), sizes, gaps, tests, picks


@exercise("6.4")
def a_crowd_for_the_museum(parties: Any) -> None:
    slips = {
        "steps": "Your rate stays flat until the next point. It should follow a straight line.",
        "every size": "Rejected candidates use up numbers of for_sizes. Only kept parties do.",
        "from kept": "A gap counts from the last candidate, even one that was rejected.",
        "no peak": "The chance of being kept is the rate divided by the peak rate.",
        "above": "You keep the candidates that should be rejected.",
        "mean": "The peak is a rate. The mean gap is 1 / peak.",
        "ln u": "Use ln(1 - u) for the gaps, as the rules say, and not ln(u).",
    }
    numbers = [0.63, 0.86, 0.86, 0.95], [0.41, 0.62, 0.33], [0.91, 0.12, 0.55]
    compare(
        parties,
        _parties,
        _museum_day,
        examples=[([(10, 0), (14, 1), (16, 0.5)], {1: 0.5, 2: 0.3, 5: 0.2}, *numbers)],
        mistakes=coded_slips(_parties, slips),
        hint="Print each candidate's time and its chance of being kept. The day starts at opening.",
    )
