"""Checks for chapter 17, the stock option."""

import math
from numbers import Real
from random import Random
from statistics import NormalDist
from typing import Any

from desim import Normal
from desim.workbook.checks import (
    Wrong,
    compare,
    compare_means,
    exercise,
    expect,
    note,
    require_function,
)

from ._common import coded_slips, letters

_WILD = Normal(-0.05, 0.3)


@exercise("17.11")
def a_plan_of_her_own(aiming: Any) -> None:
    compare(
        aiming,
        lambda days, target: [100] + [target] * days,
        lambda rng, size: (size, 10 * rng.randint(11, 30)),
        mistakes={
            "The list is back to front. It is indexed by days left.": (
                lambda days, target: [target] * days + [100]
            ),
            "On the last day she takes any profit.": lambda days, target: [target] * (days + 1),
            "The list needs an entry for every number of days left, from 0 to `days`.": (
                lambda days, target: [100] + [target] * (days - 1)
            ),
        },
        hint="boundary[m] is the price to beat with m days left.",
        cases=20,
        largest=8,
    )


@exercise("17.12")
def who_is_peeking(peeking: Any) -> None:
    given = letters(peeking)
    fair = {
        "A": "A needs only today's price and yesterday's.",
        "C": "C looks only at prices that have been.",
        "E": "E needs an expected value, which follows from today's price, μ and σ.",
    }
    for letter in sorted(given & set(fair)):
        raise Wrong(fair[letter])
    if given != {"B", "D"}:
        raise Wrong("A plan that you left out needs a price from a day that has not yet come.")


@exercise("17.13")
def double_or_half(worth_at_140: Any, break_even_price: Any) -> None:
    expect(
        worth_at_140,
        54,
        {
            "If the price halves, she does not exercise, and so loses nothing.": 33,
            "She has to pay the strike.": 84,
            "That is the payoff if the price doubles. How likely is that?": 180,
            "That is the mean price, not the mean payoff.": 133,
        },
        tolerance=0.005,
        what="worth_at_140",
        otherwise="Find the payoff in each case, and weight them by their chances.",
    )
    expect(
        break_even_price,
        175,
        {"That is the payoff at that price. Give the price.": 75},
        tolerance=0.005,
        what="break_even_price",
        otherwise="Write the expected payoff from waiting in terms of P, and set it to P − 100.",
    )


def _waiting(price: float, days: int, returns: Normal) -> float:
    """The expected payoff, at a strike of 100, from waiting exactly `days` days."""
    cdf, spread = NormalDist().cdf, returns.sd * math.sqrt(days)
    b = (days * returns.mean + math.log(price / 100)) / spread
    return price * math.exp(days * returns.mean + spread**2 / 2) * cdf(spread + b) - 100 * cdf(b)


@exercise("17.1")
def be_noor(her_payoff: Any, scored_gain: Any) -> None:
    expect(
        her_payoff,
        91,
        {
            "That is the best price in hindsight. She stops at the first crossing.": 140,
            "That is what holding pays. Does the price cross the boundary sooner?": 50,
            "205 is below the boundary for four days left. Index it by days left.": 105,
            "198 comes with three days left. Compare it with rule[3].": 98,
            "That is the price. She has to pay the strike.": 191,
        },
        tolerance=0.008,
        what="her_payoff",
        otherwise="Compare 205 with rule[4], 198 with rule[3], and so on.",
    )
    expect(
        scored_gain,
        91 - _waiting(191, 2, _WILD),
        {
            "That uses the holder's actual payoff. Conditioning uses the expected one.": 41,
            "That is what the holder expects. Subtract it from her payoff.": _waiting(
                191, 2, _WILD
            ),
            "The holder has two days left to wait, not one.": 91 - _waiting(191, 1, _WILD),
            "The holder has two days left to wait, not three.": 91 - _waiting(191, 3, _WILD),
            "Subtract the other way: her payoff minus the holder's.": _waiting(191, 2, _WILD) - 91,
        },
        tolerance=0.008,
        what="scored_gain",
        otherwise="Take her payoff, less the worth of waiting from there to the last day.",
    )


def _risky(seed: int, boundary: list[float], returns: Normal, rate: float, slip: str = "") -> float:
    rng, days = Random(seed), len(boundary) - 1
    failure = rng.expovariate(1 / rate if slip == "mean" else rate)
    failure = 1 / rate if slip == "constant" else failure
    price = 100.0
    for day in range(1, days + 1):
        price *= math.exp(rng.gauss(returns.mean, returns.sd))
        if price > boundary[days - day]:
            exposed = {"never": 0, "late": day - 1, "early": day + 1, "all": days}.get(slip, day)
            return price - 100 if failure > exposed else 0
    return 0


def _one_option(
    risky_payoff: Any, boundary: list[float], returns: Normal, rate: float, seed: int
) -> dict[str, float]:
    payoff: Any = risky_payoff(seed, boundary, returns, rate)
    if not isinstance(payoff, Real):
        raise Wrong(f"Return the payoff, a number. I got {payoff!r:.60}.")
    return {"payoff": float(payoff), "a payoff of zero": float(payoff == 0)}


@exercise("17.2")
def the_company_may_fail(risky_payoff: Any) -> None:
    require_function(risky_payoff)
    slips = {
        "never": "The failure never costs her anything. Its time must change with the seed, "
        "and it must end the run.",
        "constant": "The company always fails at the mean time. Draw the time at random.",
        "mean": "`rate` is used as a mean.",
        "late": "A failure during the day on which she would exercise comes first.",
        "early": "A failure on the day after she exercises is too late to hurt her.",
        "all": "A failure after she has exercised must not take her money back.",
    }
    rising = Normal(0.1, 0.02)  # nearly all the noise is then the failure's
    compare_means(
        risky_payoff,
        _risky,
        [
            ([100, math.inf, math.inf, math.inf], rising, 0.2),
            ([100] * 5, rising, 0.7),
            ([100, 115, 120, 125, 130, 130], Normal(0.05, 0.15), 0.15),
            ([100, 100], Normal(0, 0.2), 1.2),  # shows a failure that is tied to the price
        ],
        runs=800,
        through=_one_option,
        mistakes=coded_slips(_risky, slips),
        hint="Draw one failure time per run, from a stream that the returns do not use. "
        "It matters only if it precedes the exercise.",
    )


Request = tuple[float, str, float | None]


def _flight(
    requests: list[Request], seats: int, limit: int, protect: list[int], slip: str = ""
) -> tuple[int, int]:
    """The sales, with each person's standing in one list, and the money added up at the end."""
    standing = [""] * len(requests)
    agenda = [(float(day), "day", day) for day in range(len(protect))]
    for person, (time, _, cancels) in enumerate(requests):
        agenda += [(time, "asks", person)] + ([(cancels, "cancels", person)] if cancels else [])
    for now, event, who in sorted(agenda):
        moves = event == "day" or (standing[who] == "booked" and event == "cancels")
        if event == "asks":
            moves = requests[who][1] == "saver"
            fits = standing.count("booked") < (seats if slip == "flex to seats" else limit)
            standing[who] = "waiting" if requests[who][1] == "saver" else "booked" if fits else ""
        elif event == "cancels" and standing[who] == "booked":
            keeps = requests[who][1] == "saver" and slip != "saver refund"
            standing[who] = "forfeited" if keeps else ""
        elif event == "cancels" and slip != "stays on list":
            standing[who] = ""
        moves = event != "day" if slip == "no day event" else moves
        waiting = [person for person, word in enumerate(standing) if word == "waiting"]
        room = limit - protect[0 if slip == "first day" else int(now)] - standing.count("booked")
        room += {"saver to seats": seats - limit, "one too many": 1}.get(slip, 0)
        room = min(room, {"one at a time": 1, f"not at {event}": 0}.get(slip, room))
        for person in (waiting[::-1] if slip == "newest" else waiting)[: max(room, 0) * moves]:
            standing[person] = "booked"
        if slip == "no list":
            standing = ["" if word == "waiting" else word for word in standing]
        paid = [requests[p][1] for p, word in enumerate(standing) if word not in ("", "waiting")]
        takings = 300 * paid.count("flex") + 100 * paid.count("saver")
        note(
            now,
            f"day {who} begins" if event == "day" else f"{who} ({requests[who][1]}) {event}",
            booked=[p for p, word in enumerate(standing) if word == "booked"],
            waiting=[p for p, word in enumerate(standing) if word == "waiting"],
            takings=takings,
        )
    bumped = max(standing.count("booked") - seats, 0)
    return takings - (0 if slip == "free bumps" else 500 * bumped), bumped


def _flights(rng: Random, size: int) -> tuple[Any, ...]:
    days, seats = 2 + size // 4, rng.randint(1, 2 + size // 2)
    limit = seats + rng.choice([0, 1, 1, 2])
    times = rng.sample([k / 10 for k in range(10 * days) if k % 10], 2 * (size + 1))
    requests = []
    for first, second in map(sorted, zip(times[::2], times[1::2], strict=True)):
        fare = rng.choice(["saver", "saver", "flex"])
        requests.append((first, fare, second if rng.random() < 0.45 else None))
    return sorted(requests), seats, limit, [rng.randint(0, limit) for _ in range(days)]


@exercise("17.4")
def selling_seats(flight: Any) -> None:
    slips = {
        "no list": "A saver who cannot book at once is lost. There is a waiting list.",
        "not at day": "The waiting list does not move when a new day begins.",
        "no day event": "Nothing happens at the start of a day, when the list may move.",
        "saver to seats": "Savers are held to `seats` less the number kept back. Use `limit`.",
        "one too many": "One saver too many is booked. Rule 4 says fewer than.",
        "not at cancels": "The waiting list does not move when a booking is given up.",
        "one at a time": "Only one person is booked from the list when there is room for more.",
        "newest": "The newest on the waiting list is booked first.",
        "stays on list": "Someone whose plans have changed stays on the waiting list.",
        "saver refund": "A saver who cancels is refunded.",
        "first day": "The first day's protection is used throughout.",
        "flex to seats": "Flex requests are held to `seats`, not to `limit`.",
        "free bumps": "The payments to bumped passengers are missing from the takings.",
    }
    worked = [(0.2, "saver", None), (0.4, "saver", 1.8), (0.6, "saver", None)]
    worked += [(0.8, "flex", 1.5), (1.2, "flex", None), (1.9, "flex", None)]
    compare(
        flight,
        _flight,
        _flights,
        examples=[(worked, 2, 3, [2, 0]), ([], 1, 1, [0])],
        mistakes=coded_slips(_flight, slips),
        hint="Print who is booked and who is waiting after each event. People are numbered from 0.",
        cases=200,
        largest=16,
    )
