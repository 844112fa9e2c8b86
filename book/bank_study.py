"""A staffing study of one month of the Anonymous Bank's calls, explained in bank_calls.md.

Give a second, later month to test the plan on its calls. Times are in minutes from midnight.
"""

import argparse
import gzip
import math
import random
import warnings
import zlib
from bisect import bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median, stdev
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, stats
from scipy.special import expit, logit

from desim import Estimate, Exponential, Replay, Shifts, Station, read_log, simulate

WITHIN, TARGET = 1, 0.80  # the promise: this share of callers, answered within this many minutes
HOURS, WEEKEND = range(7, 24), (4, 5)  # the center's full days leave out Friday and Saturday
SHORTEST, LONGEST = 4, 8  # hours in a shift
BREAK = 10  # an agent who takes no call for longer than this has left the phones
HEAD_START = 1.5  # in the queue, for callers of priority 2
LABELS = ("type", "server", "priority")  # the columns that are read as text
SLACK = {"service level": 0.05, "hang-up share": 0.03, "mean wait": 0.25}  # bearable errors


class Call(NamedTuple):
    arrival: float
    wait: float
    service: float | None  # None for a caller who hung up
    kind: str = ""
    agent: str = ""  # empty if the log names nobody
    priority: bool = False


Day = list[Call]
Roster = dict[int, int]  # agents on the phones in each hour
Shift = tuple[int, int]


class Habits(NamedTuple):
    patience: float  # a caller's mean
    wrap_up: float  # an agent's time lost with each call


class Unsuitable(Exception):
    """The log cannot support the study."""


def wanted(row: dict[str, str]) -> bool:
    served = row["outcome"] == "AGENT" and row["ser_time"] != "0"
    return served or (row["outcome"] == "HANG" and row["q_time"] != "0")


def read_calls(path: Path) -> dict[date, Day]:
    try:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        with warnings.catch_warnings(action="ignore"):  # about clock faults, left out below
            log = read_log(
                data,
                date="date",
                date_format="%y%m%d",
                arrival="vru_exit",
                delay="q_time",
                service="ser_time",
                unit="seconds",
                abandoned={"outcome": "HANG"},
                where=wanted,
                keep=LABELS,
                skip_bad=True,
            ).in_unit("minutes")
    except (OSError, EOFError, zlib.error, ValueError) as problem:
        raise Unsuitable(f"Cannot read {path} as a month of the bank's calls: {problem}") from None
    days: dict[Any, Day] = {}
    for when, day in log.days().items():
        labels = [day.columns[name] for name in LABELS]
        rows = zip(day.arrivals, day.delays, day.services, *labels, strict=True)
        days[when] = [
            Call(arrival, wait, service, kind, agent.replace("NO_SERVER", ""), priority == "2")
            for arrival, wait, service, kind, agent, priority in rows
            if wait is not None and wait + (service or 0) < 180
        ]
    bad = len(log.skipped) + len(log) - sum(map(len, days.values()))
    if bad > len(log) / 20:
        raise Unsuitable(f"{bad:,} rows of {path} are unreadable or last 3 hours: that is over 5%.")
    print(f"{path.name}: left out {bad} rows that are unreadable or last 3 hours or more")
    return days


def types_apart(days: Iterable[Day]) -> set[str]:
    """The call types that are mostly answered by agents who answer little else that day."""
    by_kind, by_specialists = Counter[str](), Counter[str]()
    for day in days:
        by_agent = Counter(call.agent for call in day)
        for (agent, kind), count in Counter((c.agent, c.kind) for c in day if c.agent).items():
            by_kind[kind] += count
            by_specialists[kind] += count * (count >= 0.9 * by_agent[agent])
    lesser = by_kind.most_common()[1:]  # the commonest type is the line under study
    return {kind for kind, count in lesser if by_specialists[kind] > count / 2}


def full_days(path: Path, apart: Iterable[str] = ()) -> tuple[dict[date, Day], set[str]]:
    """The main line's calls on the days that kept the usual hours, and the types left out."""
    month = read_calls(path)
    apart = {*apart, *types_apart(month.values())}
    days = {
        when: [call for call in day if call.kind not in apart and call.arrival // 60 in HOURS]
        for when, day in month.items()
        if when.weekday() not in WEEKEND
    }
    spans = {  # when the first and the last tenth of a day's calls come
        when: np.quantile([call.arrival for call in day], [0.1, 0.9])
        for when, day in days.items()
        if len(day) >= 100 and any(call.agent for call in day)
    }
    usual = [median(ends) for ends in zip(*spans.values(), strict=True)]
    kept = {when: days[when] for when in spans if max(abs(spans[when] - usual)) <= 180}
    if len(kept) < 10:
        raise Unsuitable(
            "The study takes 10 full days, Sunday to Thursday, each with 100 calls or more and "
            f"with agents' names. {path} has {len(kept)}."
        )
    print(f"Studying {sum(map(len, kept.values())):,} callers on {len(kept)} full days")
    print("Weekdays set aside:", ", ".join(f"{d:%d %b}" for d in days if d not in kept) or "none")
    print("Types left out, with agents of their own:", ", ".join(sorted(apart)) or "none")
    return kept, apart


def spells(day: Day, longest_gap: float) -> list[list[float]]:
    """Each agent's calls, joined into [start, end] across gaps of up to `longest_gap`."""
    found: dict[str, list[list[float]]] = defaultdict(list)
    talks = sorted((c.arrival + c.wait, c.service, c.agent) for c in day if c.agent and c.service)
    for start, service, agent in talks:
        own = found[agent]
        if own and start - own[-1][1] <= longest_gap:
            own[-1][1] = max(own[-1][1], start + service)
        else:
            own.append([start, start + service])
    return [spell for own in found.values() for spell in own]


def headcount(periods: Iterable[Sequence[float]]) -> Any:
    """How many of the periods cover each second of the day."""
    count = np.zeros(24 * 3600)
    for start, end in periods:
        count[round(60 * start) : round(60 * end)] += 1
    return count


def roster_of(days: list[Day]) -> Roster:
    """The mean number of agents on the phones in each hour, to the nearest whole agent."""
    on_phones = headcount(spell for day in days for spell in spells(day, BREAK)) / len(days)
    return {h: max(1, round(on_phones[3600 * h : 3600 * (h + 1)].mean())) for h in HOURS}


def habits_of(days: list[Day]) -> Habits:
    calls, lost = [call for day in days for call in day], 0.0
    hung_up = sum(call.service is None for call in calls)
    queued = sum(call.wait > 0 and call.service is not None for call in calls)
    if not hung_up or not queued:
        raise Unsuitable("The log must hold callers who hung up, and others who waited.")
    for day in days:
        silent = headcount(spells(day, BREAK)) - headcount(spells(day, 0))
        waiting = headcount((call.arrival, call.arrival + call.wait) for call in day)
        lost += silent[waiting > 0].sum() / 60
    return Habits(patience=sum(call.wait for call in calls) / hung_up, wrap_up=lost / queued)


def model(day: Day, roster: Roster, habits: Habits, seed: int) -> Day:
    """Live a logged day again, with its own arrivals and service times but none of its waits."""
    known, rng = [call.service for call in day if call.service], random.Random(seed)
    times = [0, *(call.arrival for call in day)]
    desk = Station(
        "desk",
        arrivals=Replay([later - earlier for earlier, later in pairwise(times)], then=math.inf),
        service=Replay([(call.service or rng.choice(known)) + habits.wrap_up for call in day]),
        servers=Shifts({0: 0, **{60 * hour: agents for hour, agents in roster.items()}}),
        patience=Exponential(mean=habits.patience),
    )
    visits: list[Any] = simulate(desk, close=24 * 60, seed=seed).visits
    return [
        Call(v.arrival, v.departure - v.arrival, None)
        if v.start is None
        else Call(v.arrival, v.start - v.arrival, v.service)
        for v in visits
    ]


def run(days: list[Day], roster: Roster | None, habits: Habits) -> list[Day]:
    """Model each day once: under `roster`, or if that is None, under the day's own."""
    return [model(day, roster or roster_of([day]), habits, n) for n, day in enumerate(days)]


def totals(days: list[Day], measure: str = "service level") -> Any:
    def score(call: Call) -> float:
        if measure == "service level":
            return call.service is not None and call.wait <= WITHIN + 1e-9
        return call.service is None if measure == "hang-up share" else call.wait

    return np.array([sum(map(score, day)) for day in days])


def per_caller(sums: Any, days: list[Day]) -> Estimate:
    """The days' total over their callers, with an interval that treats each day as one value."""
    callers = np.array([len(day) for day in days])
    ratio = sums.sum() / callers.sum()
    return Estimate(ratio + (sums - ratio * callers) / callers.mean(), quiet=True)


def level(days: list[Day]) -> Estimate:
    return per_caller(totals(days), days)


def judge(error: Estimate, slack: float) -> str:
    if abs(error.mean) + error.half_width <= slack:
        return "passed"
    return "failed" if abs(error.mean) - error.half_width > slack else "not settled"


def validate(fitting: list[Day], held_back: list[Day]) -> tuple[str, float, float]:
    """The verdict, and the error in the service level with its half-width, both in log-odds."""
    habits = habits_of(fitting)
    told, verdicts = run(held_back, None, habits), set()
    print(f"\nValidation on the last {len(held_back)} days, given each day's staffing.")
    print("That is read from when agents talked, so it depends indirectly on the day's waits.")
    for measure, slack in SLACK.items():
        logged = totals(held_back, measure)
        error = per_caller(totals(told, measure) - logged, held_back)
        verdicts.add(verdict := judge(error, slack))
        seen = per_caller(logged, held_back).mean
        print(f"  {measure:14} logged {seen:.3f}, error {error:+.3f}: {verdict}")

    blind = run(held_back, roster_of(fitting), habits)
    error = per_caller(totals(blind) - totals(held_back), held_back)
    print("Given the earlier days' roster instead, and so nothing from those waits:")
    print(f"  service level  error {error:+.3f}: {judge(error, SLACK['service level'])}")

    real, ours = level(held_back).mean, level(told).mean
    compare(fitting, habits, held_back, "the last days")
    error = per_caller(totals(told) - totals(held_back), held_back)
    worst = next(one for one in ("failed", "not settled", "passed") if one in verdicts)
    return worst, log_odds(ours) - log_odds(real), error.half_width * slope(real)


def compare(past: list[Day], habits: Habits, future: list[Day], name: str) -> None:
    """Set the model's forecast beside the naive one, that the service level will not change."""
    ours, naive = level(run(past, roster_of(past), habits)).mean, level(past).mean
    real = level(future).mean
    closer = "model" if abs(ours - real) < abs(naive - real) else "naive forecast"
    print(f"Forecast of {name} from earlier days alone: model {ours:.1%}, naive {naive:.1%}")
    print(f"  It was {real:.1%}, so the {closer} was closer.")


def log_odds(share: float) -> float:
    return float(logit(np.clip(share, 0.001, 0.999)))


def slope(share: float) -> float:
    """How fast the log-odds change with the share."""
    return 1 / max(share * (1 - share), 0.001)


def promise(days: list[Day], bias: float, doubt: float) -> tuple[float, float]:
    """An interval for next month's service level, from this month's modeled days."""
    month, cuts = level(days), [len(days) * n // 4 for n in range(5)]
    weeks = [log_odds(level(days[a:b]).mean) for a, b in pairwise(cuts)]
    few_days = math.sqrt(2) * month.half_width * slope(month.mean)
    change = stats.t.ppf(0.975, 3) * stdev(weeks) * math.sqrt(1 + 1 / 4)
    middle, half = log_odds(month.mean), math.hypot(max(few_days, change), doubt)
    return expit(middle - max(bias, 0) - half), expit(middle - min(bias, 0) + half)


def cover(needs: Roster) -> list[Shift]:
    """The shifts that meet each hour's need in the fewest hours, and then with fewest people."""
    kinds = [(h, h + n) for h in HOURS for n in range(SHORTEST, LONGEST + 1) if h + n <= HOURS.stop]
    if not kinds:
        raise Unsuitable(f"No shift of {SHORTEST} to {LONGEST} hours fits in the day.")
    works = [[start <= hour < end for start, end in kinds] for hour in HOURS]
    cost = [end - start + 0.01 + math.sqrt(start * end) / 1e5 for start, end in kinds]  # no ties
    enough = optimize.LinearConstraint(works, lb=[needs[hour] for hour in HOURS])
    best = optimize.milp(cost, integrality=1, constraints=enough, options={"mip_rel_gap": 0})
    return [kind for kind, people in zip(kinds, best.x, strict=True) for _ in range(round(people))]


def on_duty(shifts: list[Shift]) -> Roster:
    return {hour: sum(start <= hour < end for start, end in shifts) for hour in HOURS}


def choose(days: list[Day], bias: float, doubt: float) -> tuple[list[Shift], float, float]:
    """The first plan, as the cushion grows, whose whole interval keeps the promise."""
    habits, calls = habits_of(days), [call for day in days for call in day]
    busy = fmean(call.service for call in calls if call.service) + habits.wrap_up
    arrivals = Counter(call.arrival // 60 for call in calls)
    load = {hour: arrivals[hour] / len(days) * busy / 60 for hour in HOURS}
    print(f"\nMean patience {habits.patience:.1f} minutes, wrap-up {60 * habits.wrap_up:.0f} s")
    enough = math.inf  # hours that reach the target on these days, with no allowance for doubt
    print("cushion  hours  these days  next month")
    for cushion in [step / 4 for step in range(17)]:
        shifts = cover({h: max(1, round(a + cushion * math.sqrt(a))) for h, a in load.items()})
        modeled = run(days, roster := on_duty(shifts), habits)
        low, high = promise(modeled, bias, doubt)
        hours, share = sum(roster.values()), level(modeled).mean
        print(f"{cushion:7.2f}  {hours:5}  {share:10.1%}  {low:.1%} to {high:.1%}")
        enough = min(enough, hours) if share >= TARGET else enough
        if low >= TARGET:
            print(f"{enough} hours would do for these days. The rest is insurance against doubt.")
            return shifts, low, high
    raise Unsuitable("No plan surely keeps the promise: the days or the model vary too much.")


def memo(shifts: list[Shift], days: list[Day], verdict: str) -> None:
    heading = {"passed": "Recommended", "not settled": "Only worth a trial", "failed": "Do not use"}
    print(f"\n{heading[verdict]} (validation {verdict}):")
    for (start, end), count in Counter(shifts).items():
        print(f"  {count} from {start}:00 to {end}:00")
    hours, people = sum(on_duty(shifts).values()), fmean(len(spells(d, math.inf)) for d in days)
    phones, present = (
        sum(end - start for day in days for start, end in spells(day, gap)) / 60 / len(days)
        for gap in (BREAK, math.inf)
    )
    print(f"Plan: {len(shifts)} people a day, {hours} hours on the phones")
    print(f"Bank: {people:.1f} people a day, {phones:.0f} hours on the phones,", end=" ")
    print(f"{present:.0f} from first call to last; service level {level(days).mean:.1%}")
    print(f"At the bank's ratio, the plan takes {hours * present / phones:.0f} hours at work.")
    if len(shifts) < people or hours < present:
        less = "people" if len(shifts) < people else "hours at work"
        print(f"The plan lists FEWER {less} than the bank used. That is no case for a cut:")
        print("it allows for wrap-up, but not for long breaks, absence or agents' other work.")


def patience_curve(days: list[Day]) -> tuple[list[float], list[float]]:
    """Kaplan-Meier: the waits in order, and the share whose patience ends by each of them."""
    waits = sorted((call.wait, call.service is not None) for day in days for call in day)
    stay = [1 if served else 1 - 1 / (len(waits) - n) for n, (_, served) in enumerate(waits)]
    return [wait for wait, _ in waits], (1 - np.cumprod(stay)).tolist()


def replay(day: Day, roster: Roster, wrap_up: float, curve: Any, rng: random.Random) -> Day:
    """A second opinion, with none of `model`'s code: priorities, and patience as logged."""
    (waits, gone), known = curve, [call.service for call in day if call.service]

    def patience(call: Call) -> float:
        if call.service is None:
            return call.wait
        rank = bisect_right(gone, rng.uniform(gone[bisect_right(waits, call.wait) - 1], 1))
        return waits[rank] if rank < len(waits) else math.inf  # more than she was seen to wait

    def staffed(seat: int, time: float) -> float:
        hours = range(min(int(time // 60), HOURS[-1]), HOURS.stop)  # the last hour's agents stay
        return next((max(time, 60 * h) for h in hours if roster.get(h, 0) > seat), math.inf)

    coming, line, done = deque(day), list[tuple[Call, float]](), []
    free = [staffed(seat, 0) for seat in range(max(roster.values()))]
    while coming or line:
        seat = free.index(now := min(free))
        while coming and coming[0].arrival <= now:
            line.append((coming[0], patience(coming.popleft())))
        done += [Call(c.arrival, limit, None) for c, limit in line if now - c.arrival > limit]
        line = [(c, limit) for c, limit in line if now - c.arrival <= limit]
        if line:
            line.sort(key=lambda one: one[0].arrival - HEAD_START * one[0].priority)
            call, _ = line.pop(0)
            service = call.service or rng.choice(known)
            done.append(Call(call.arrival, now - call.arrival, service))
            free[seat] = staffed(seat, now + service + wrap_up)
        elif coming:
            free[seat] = staffed(seat, coming[0].arrival)
    return done


def try_plan(shifts: list[Shift], low: float, high: float, days: list[Day]) -> None:
    """Replay a later month under the plan, and under its own staffing as a check of the replay."""
    wrap_up, curve, rng = habits_of(days).wrap_up, patience_curve(days), random.Random(0)
    own = [replay(day, roster_of([day]), wrap_up, curve, rng) for day in days]
    error = per_caller(totals(own) - totals(days), days)
    planned = [replay(day, on_duty(shifts), wrap_up, curve, rng) for day in days]
    got = level(planned).mean
    kept = "kept" if got >= TARGET else "BROKEN"
    held = "inside" if low <= got <= high else "OUTSIDE"
    print(f"The plan, replayed on these calls: {got:.1%}, {held} its interval. Promise {kept}.")
    poor = sum(ok < TARGET * len(day) for ok, day in zip(totals(planned), days, strict=True))
    print(f"Below {TARGET:.0%} on {poor} of {len(days)} days.")
    print(f"The replay's own error, given each day's staffing and this month's waits: {error:+.1%}")


def study(path: Path, later: Path | None = None) -> None:
    month, apart = full_days(path)
    days = list(month.values())
    verdict, bias, doubt = validate(days[: len(days) // 2], days[len(days) // 2 :])
    shifts, low, high = choose(days, bias, doubt)
    memo(shifts, days, verdict)
    print(f"Next month, under this plan: {low:.1%} to {high:.1%} of callers answered in time")
    if later:
        print()
        new, _ = full_days(later, apart)
        if min(new) <= max(month):
            raise Unsuitable(f"{later} must begin after {path} ends, or it is no test of the plan.")
        compare(days, habits_of(days), list(new.values()), "this month")
        try_plan(shifts, low, high, list(new.values()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("month", type=Path, help="a monthly file, plain or .gz")
    parser.add_argument("later", type=Path, nargs="?", help="a later month, to test the plan on")
    arguments = parser.parse_args()
    try:
        study(arguments.month, arguments.later)
    except Unsuitable as reason:
        raise SystemExit(f"The study stops here. {reason}") from None
