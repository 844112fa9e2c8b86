"""Lazy studies of client A. Each gets a fresh client, and the worked study's names."""

import re
from statistics import fmean

from desim import Estimate, formulas

COUNTERS = ["sandwich", "toaster", "juice", "coffee", "till"]


def _by_formula(rate, shares, minutes):
    """Each counter as an M/M/c queue."""

    def delay(second):
        total = 0
        for name in COUNTERS:
            servers, load = 1 + (name == second), rate * shares[name] * minutes[name]
            arrivals = min(load, 0.95 * servers) / minutes[name]
            total += shares[name] * formulas.mmc(arrivals, minutes[name], servers).mean_delay
        return total

    best = min(COUNTERS, key=delay)
    return f"second {best}", delay(best)


def averages(client, names):
    """Double the busiest counter, and take its share of the work off the observed delay."""
    client.observe("door", 8)
    work, cameras = client.observe("stopwatch", 8), client.observe("exit", 8)
    loads = {c: sum(row["minutes"] for row in work if row["counter"] == c) for c in COUNTERS}
    best = max(COUNTERS, key=loads.get)
    days = [fmean(row["delay"] for row in cameras if row["day"] == day) for day in range(1, 9)]
    return f"second {best}", Estimate(days) * (1 - loads[best] / sum(loads.values()))


def textbook(client, names):
    """Poisson arrivals and exponential services, with the means that the staff gave."""
    door = client.observe("door", 11)
    said = {c: int(re.search(r"\d+", client.ask(f"the {c} counter"))[0]) / 60 for c in COUNTERS}
    shares = {c: fmean(row[c] > 0 for row in door) for c in COUNTERS}
    return _by_formula(len(door) / 11 / 180, shares, said)


def one_run(client, names):
    """The worked model with all its data, run once for each option."""
    client.observe("door", 11)
    delays = {c: names["replay_day"](1, 1, c)["delay"] for c in COUNTERS}
    best = min(COUNTERS, key=delays.get)
    return f"second {best}", delays[best]
