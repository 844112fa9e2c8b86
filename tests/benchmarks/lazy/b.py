"""Lazy studies of client B. Each gets a fresh client, and the worked study's names."""

import re
from statistics import fmean

from desim import Estimate, formulas

STATIONS = ["sanding", "primer", "paint", "oven"]


def averages(client, names):
    """Speed up the station that the lamps show busiest, and cut the response as its load is cut."""
    client.observe("cards", 20)
    lamps, shipping = client.observe("lamps", 20), client.observe("shipping", 20)
    busy = {s: fmean(row["busy"] for row in lamps if row["station"] == s) for s in STATIONS}
    days = [fmean(r["response"] for r in shipping if r["day"] == day) for day in range(1, 21)]
    return f"faster {max(STATIONS, key=busy.get)}", Estimate(days) * 0.75


def textbook(client, names):
    """M/M/1 stations with unlimited room, and the times and rejections that the staff gave."""
    rate, rejected = len(client.observe("cards", 20)) / 20 / 1440, 1 / 20
    said = {s: int(re.search(r"\d+", client.ask(f"the {s} station"))[0]) for s in STATIONS}

    def response(faster):
        trip = 240 * rejected
        for name in STATIONS:
            minutes = said[name] * (0.75 if name == faster else 1)
            trips = min(rate / (1 - rejected), 0.95 / minutes)
            trip += formulas.mmc(trips, minutes, 1).mean_delay + minutes
        return trip / (1 - rejected)

    best = min(STATIONS, key=response)
    return f"faster {best}", response(best)


def one_run(client, names):
    """The worked model with all its data, run for one day from empty under each option."""
    client.observe("cards", 20)
    found = {
        option: names["one_run"](1, names["paint_line"](option), days=1, warmup=0)["response"]
        for option in client.options
    }
    best = min(found, key=found.get)
    return best, found[best]
