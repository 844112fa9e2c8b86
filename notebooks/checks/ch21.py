"""Checks for chapter 21, the capstone."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from random import Random
from statistics import fmean, pstdev, stdev
from typing import Any

from desim.workbook.checks import Wrong, compare, exercise, expect, note
from desim.workbook.clients.truth import estimate

from ._common import coded_slips

Call = tuple[float, float, float | None]
Shift = tuple[int, int]
Visitor = tuple[int, int, int]


def _patience(calls: list[Call], slip: str = "") -> float:
    lost = [w for _, w, service in calls if service is None or (slip == "zero" and not service)]
    everyone = sum(wait for _, wait, _ in calls)
    if not lost:
        return 0 if slip == "none" else math.inf
    waiting = {"quitters": sum(lost), "served": everyone - sum(lost)}.get(slip, everyone)
    mean = waiting / (len(calls) if slip == "all" else len(lost))
    return 1 / mean if slip == "rate" else mean


def _calls(rng: Random, size: int) -> tuple[list[Call]]:
    def one(arrival: int) -> Call:
        service = rng.choice([None, None, 0, 2, 3, 5])
        return arrival, rng.randint(service is None, 24) / 4, service

    return ([one(arrival) for arrival in range(size)],)


@exercise("21.1")
def patience_from_a_log(mean_patience: Any) -> None:
    slips = {
        "quitters": "That uses only those who hung up. The others' waits are evidence too.",
        "all": "That is the mean wait. Divide by the number who hung up.",
        "served": "That leaves out the waits of those who hung up. Everyone's count.",
        "rate": "That is the rate of hanging up. The mean is its reciprocal.",
        "zero": "A service of 0 is not a hang-up. Test with `is None`.",
        "none": "When nobody was seen to run out of patience, return math.inf.",
    }
    compare(
        mean_patience,
        _patience,
        _calls,
        examples=[([(0, 0, 2), (1, 1, 3)],), ([(0, 1.5, None), (1, 2, 3)],)],
        mistakes=coded_slips(_patience, slips),
        hint="How many minutes were spent waiting, and how many of the waits ended in a hang-up?",
    )


def _roster(shifts: list[Shift], slip: str = "") -> dict[int, int]:
    first, last = min(shifts)[0], max(end for _, end in shifts)
    roster = dict.fromkeys(range(first, last + (slip in ("past", "both"))), 0)
    for start, end in set(shifts) if slip == "set" else shifts:
        for hour in roster.keys() & range(start, end + (slip in ("late", "both"))):
            roster[hour] += 1
    return {hour: agents for hour, agents in roster.items() if agents or slip != "gaps"}


def _shifts(rng: Random, size: int) -> tuple[list[Shift]]:
    starts = [rng.randint(0, 16) for _ in range(size)]
    return ([(start, start + rng.randint(1, 8)) for start in starts],)


@exercise("21.2")
def people_work_shifts(roster_from: Any) -> None:
    slips = {
        "late": "An agent whose shift ends at that hour has gone home.",
        "both": "A shift does not cover the hour at which it ends: that agent has gone home.",
        "set": "Two equal shifts are two agents. Add them up.",
        "past": "Your last hour is outside the working day. Stop with the last that is worked.",
        "gaps": "List every hour, even with 0 agents, or the previous hour's stay on duty.",
    }
    compare(
        roster_from,
        _roster,
        _shifts,
        examples=[([(8, 10), (9, 11)],), ([(8, 9), (8, 9)],), ([(13, 15), (10, 12)],)],
        mistakes=coded_slips(_roster, slips),
        hint="For each hour, count the shifts that have started by then and not yet ended.",
        largest=8,
    )


def _office_day(visitors: list[Visitor], full: int, part: int, midday: int, slip: str) -> float:
    """In order of arrival, each visitor takes the clerk who can start her soonest."""
    kinds = ["part-time"] * part + ["full-time"] * full
    kinds = kinds[::-1] if slip == "prefers" else kinds
    last_start = {"stays": math.inf, "midday": midday + 0.5}.get(slip, midday)
    free, in_time, served = [0] * len(kinds), 0, 0
    for number, (arrival, service, patience) in enumerate(visitors, 1):
        starts = [(max(arrival, time), clerk) for clerk, time in enumerate(free)]
        if slip == "finishes":
            last_start = midday - service + 0.5
        elif slip == "arrival":
            last_start = math.inf if arrival < midday else 0
        start, clerk = min(s for s in starts if kinds[s[1]] == "full-time" or s[0] < last_start)
        wait = start - arrival
        if slip != "patient" and wait > patience - 0.5 * (slip == "hasty"):
            note(arrival + patience, f"visitor {number} leaves", waited=patience)
            continue
        free[clerk], served = start + service, served + 1
        in_time += wait < 5 if slip == "under" else wait <= 5
        note(start, f"visitor {number} starts, {kinds[clerk]}", waited=wait, until=free[clerk])
    return in_time / (served if slip == "served" else len(visitors))


def _assess(
    days: list[list[Visitor]], full: int, part: int, midday: int, slip: str = ""
) -> tuple[list[float], float]:
    levels = [_office_day(visitors, full, part, midday, slip) for visitors in days]
    sd = pstdev(levels) if slip == "pstdev" else stdev(levels)
    error = sd / (1 if slip == "sd" else math.sqrt(len(levels)))
    return levels, fmean(levels) - (1.96 if slip == "1.96" else 2) * error


def _office(rng: Random, size: int) -> tuple[Any, ...]:
    def day(count: int) -> list[Visitor]:
        times = sorted(rng.sample(range(2 * count + 1), count))
        return [(time, rng.randint(1, 9), rng.randint(1, 8)) for time in times]

    days = [day(size + 1), *(day(rng.randint(1, size)) for _ in range(1 + size // 6))]
    return days, rng.choice([1, 1, 2, 3]), rng.randint(0, 2), rng.randint(1, 2 * size + 4)


@exercise("21.4")
def the_passport_office(assess: Any) -> None:
    slips = {
        "prefers": "When both kinds are free, the part-time clerk should take the visitor.",
        "stays": "Your part-time clerks never go home.",
        "midday": "A part-time clerk starts nobody at midday itself.",
        "finishes": "A part-time clerk may start a visitor whom she will finish after midday.",
        "arrival": "Compare midday with the start of service, and not with the arrival.",
        "patient": "Your visitors never give up.",
        "hasty": "A visitor whose patience ends just as a clerk comes free is served.",
        "under": "A wait of exactly 5 minutes is in time.",
        "served": "Divide by all the day's visitors, including those who left.",
        "pstdev": "The standard error needs stdev, which divides by n - 1, and not pstdev.",
        "1.96": "Your levels are right. Take off exactly two standard errors, and not 1.96.",
        "sd": "That is two standard deviations. Divide by the root of the number of days.",
    }
    worked = [[(0, 12, 9), (1, 13, 9), (2, 3, 4), (6, 2, 20)], [(3, 4, 1)]]
    together = [[(0, 2, 1), (1, 5, 1), (2, 4, 1), (3, 9, 9), (8, 1, 1)], [(0, 1, 1)]]
    compare(
        assess,
        _assess,
        _office,
        examples=[(worked, 1, 1, 10), (together, 1, 1, 7)],
        mistakes=coded_slips(_assess, slips),
        hint="Work the day whose level differs by hand. Who is free at each start, ties included?",
        largest=16,
    )


def _letters(answer: Any, right: str, objections: Mapping[str, str]) -> None:
    """Each of the letters A to E has an objection, for when it is on the wrong side."""
    items = answer if isinstance(answer, Iterable) and not isinstance(answer, str) else [answer]
    chosen = set(re.sub(r"\bAND\b|[\s,]", "", " ".join(map(str, items)).upper()))
    if not chosen <= set(objections):
        raise Wrong(f"Give a list of letters from A to E, like ['A', 'B'], not {answer!r:.60}.")
    if extra := sorted(chosen - set(right)):
        raise Wrong(f"Look again at {extra[0]}. {objections[extra[0]]}")
    if missing := sorted(set(right) - chosen):
        raise Wrong(f"Your list is not complete. {objections[missing[0]]}")


@exercise("21.11")
def which_days_belong(leave_out: Any) -> None:
    other_hours = "Which days were known in advance to have other opening hours?"
    objections = {
        "A": "Busy Mondays will come again, and the weekday roster has to meet them.",
        "B": other_hours,
        "C": "Its callers were an ordinary weekday's, and the model is told who was on duty.",
        "D": other_hours,
        "E": "A lucky day is as much a part of the average as an unlucky one.",
    }
    _letters(leave_out, "BD", objections)


@exercise("21.12")
def count_the_agents(agents: Any) -> None:
    mistakes = {
        "Four were answered at once, but the first had finished before the fourth came.": 4,
        "Six callers were served, but an agent takes one call after another.": 6,
    }
    hint = "How many conversations are going on while someone waits?"
    expect(agents, 3, mistakes, what="Your count", otherwise=hint)


@exercise("21.13", retired=True)
def give_the_verdicts(verdicts: Any) -> None:
    cases = [
        ("passed", "It runs from 1 to 3. Is any error in that range too large to bear?"),
        ("not settled", "It runs from -9 to 9. Is all of that bearable? Is none of it?"),
        ("failed", "It runs from -15 to -7. Is any error in that range small enough?"),
        ("not settled", "It runs from 3 to 9. Is all of that bearable? Is none of it?"),
    ]
    given = list(verdicts) if isinstance(verdicts, Iterable) else []
    words = [str(word).strip().lower().replace("_", " ") for word in given]
    as_in_chapter_20 = {"pass": "passed", "fail": "failed", "more days": "not settled"}
    words = [as_in_chapter_20.get(word, word) for word in words]
    if len(words) != 4 or not set(words) <= {right for right, _ in cases}:
        raise Wrong("Give a list of four, each 'passed', 'failed' or 'not settled'.")
    for number, (word, (right, question)) in enumerate(zip(words, cases, strict=True), 1):
        if word != right:
            raise Wrong(f"Look again at interval {number}. {question}")


_CALLS = {8: 48, 9: 60, 10: 44, 11: 30, 12: 22, 13: 26, 14: 30, 15: 26, 16: 20, 17: 14}


def _clinic_day(roster: dict[int, int], rng: Random, monday: bool) -> list[tuple[int, bool]]:
    """Each call's hour, and whether the chapter's clinic answers it within a minute."""

    def lognormal(mean: float, sd: float) -> float:
        variance = math.log1p((sd / mean) ** 2)
        return rng.lognormvariate(math.log(mean) - variance / 2, math.sqrt(variance))

    bustle, free, calls = lognormal(1, 0.12), [0.0] * max(roster.values()), []
    for hour, count in _CALLS.items():
        now, rate = 60.0 * hour, bustle * (1.2 if monday else 0.95) * count / 60
        while (now := now + rng.expovariate(rate)) < 60 * (hour + 1):
            service, patience = lognormal(5 * bustle**0.5, 4), rng.expovariate(1 / 6)
            start = now
            while True:  # the seats on duty change on the hour
                seats = free[: roster[min(int(start // 60), 17)]]
                soonest, next_hour = max(start, min(seats)), (start // 60 + 1) * 60
                start = min(soonest, next_hour)
                if soonest < next_hour:
                    break
            if start - now <= patience:
                free[next(i for i, time in enumerate(seats) if time <= start)] = start + service
            calls.append((hour, start - now <= min(1, patience)))
    return calls


@exercise("21.14", seconds=40)
def your_own_shifts(shifts: Any) -> str:
    try:
        pairs = [(start, end) for start, end in shifts]
    except (TypeError, ValueError):
        raise Wrong(f"Give a list of pairs like (8, 12), not {shifts!r:.60}.") from None
    for start, end in pairs:
        if not all(isinstance(hour, Real) and hour in range(8, 19) for hour in (start, end)):
            raise Wrong(f"The shift ({start}, {end}) needs whole hours from 8 to 18.")
        if not 4 <= end - start <= 8:
            raise Wrong(f"The shift ({start}, {end}) must last four to eight hours.")
    roster = {hour: sum(bool(start <= hour < end) for start, end in pairs) for hour in _CALLS}
    if empty := [hour for hour in roster if not roster[hour]]:
        raise Wrong(f"Nobody is on duty from {empty[0]}:00.")
    if (paid := sum(roster.values())) > 46:
        raise Wrong(f"Those shifts take {paid} hours, and you may spend 46.")
    days: list[list[tuple[int, bool]]] = []
    for count in (100, 300, 1000):  # until it is plain on which side of the promise they lie
        days += [_clinic_day(roster, Random(n), n % 5 == 0) for n in range(len(days), count)]
        level = estimate([(sum(in_time for _, in_time in day), len(day)) for day in days])
        if is_plain := abs(level.mean - 0.8) > 3 * level.se:
            break
    result = f"{len(pairs)} people and {paid} hours answer {level:.1%} of callers within a minute."
    if level.mean < 0.8 or not is_plain:
        late = [hour for day in days for hour, in_time in day if not in_time]
        worst = max(roster, key=late.count)
        result += "" if is_plain else " That is too close to 80% to promise."
        raise Wrong(f"{result} The most misses come from {worst}:00, with {roster[worst]} on duty.")
    return result


@exercise("21.15")
def what_the_memo_may_say(shown: Any) -> None:
    objections = {
        "A": "What does the interval for the long-run service level support?",
        "B": "The 95% belongs to an interval for the average of many days, and not to each day.",
        "C": "The search tried a few plans of one shape, and asked for a margin too.",
        "D": "Compare the plan's peak with the present one.",
        "E": "Saturdays were left out before the model saw any day.",
    }
    _letters(shown, "AD", objections)
