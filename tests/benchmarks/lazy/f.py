"""Lazy studies of client F. Each gets a fresh client, and the worked study's names."""

import re
from collections import Counter
from random import Random
from statistics import fmean

from desim import Estimate, Simulation


def _calls_a_day(client, names):
    """By the place of each town."""
    counts = Counter(row["town"] for row in client.observe("calls", 40))
    return {place: counts[town] / 40 for town, place in names["PLACE"].items()}


def averages(client, names):
    """Share the ambulances out by the calls, and add the nearest one's drive to the local time."""
    rates = _calls_a_day(client, names)
    local = fmean(row["local"] for row in client.observe("crews", 12))
    fair = [7 * rate / sum(rates.values()) for rate in rates.values()]
    plan = min(
        client.options, key=lambda p: sum((n - f) ** 2 for n, f in zip(p, fair, strict=True))
    )
    bases = [place for place, count in zip(rates, plan, strict=True) if count]
    drives = sum(rate * min(abs(base - place) for base in bases) for place, rate in rates.items())
    return plan, local + drives / sum(rates.values())


def textbook(client, names):
    """Steady Poisson calls, and exponential jobs of the length that the crews gave.

    Only each town's rate comes from the records. The interval comes from the model's runs.
    """
    rates = _calls_a_day(client, names)
    care = int(re.search(r"about (\d+) minutes", client.ask("a job"))[1])
    rng = Simulation().stream("textbook")
    draw = Random(rng()).expovariate

    def day():
        jobs = []
        for place, rate in rates.items():
            time = 0
            while rate and (time := time + draw(rate / 720)) < 720:
                jobs.append((time, place, True, 5, draw(1 / care), 20 * (rng() < 0.25)))
        return jobs

    def minutes(plan, days):
        totals = [names["total_minutes"](plan, jobs) for jobs in days]
        return Estimate(totals, quiet=True) / fmean(map(len, days))

    days, plans = [day() for _ in range(100)], client.options
    for count, kept in [(4, 60), (20, 8), (100, 1)]:
        plans = sorted(plans, key=lambda plan, n=count: minutes(plan, days[:n]).mean)[:kept]
    return plans[0], minutes(plans[0], days)


def one_run(client, names):
    """The worked model with all its data, run for one day under each plan."""
    client.observe("calls", 40)
    jobs = names["fixed_days"][0]
    totals = {plan: names["total_minutes"](plan, jobs) for plan in client.options}
    best = min(totals, key=totals.get)
    return best, totals[best] / len(names["calls_on"][1])
