"""Lazy studies of client E. Each gets a fresh client, and the worked study's names."""

from statistics import fmean

from desim import Estimate, formulas

DAYS = 12


def _minutes_a_call(names, calls, option):
    """A forklift's mean time on a call: (the empty drive, all of it). Nobody is in its way."""
    places = names["PLACES"] | ({"wrapper": 350} if option == "move wrapper" else {})
    speed = names["SPEED"] * (1.1 if option == "faster motors" else 1)
    mean = {name: values.mean for name, values in names["INPUTS"].items()}

    def trips(pairs):
        ends = [(places[start], places[end]) for start, end in pairs]
        meters = fmean(abs(a - b) for a, b in ends)
        crossings = fmean((a < 200) != (b < 200) for a, b in ends)
        return meters, (meters - 40 * crossings) / speed + crossings

    # With four forklifts, each takes about every fourth call.
    empty_meters, empty = trips((a["to"], b["from"]) for a, b in zip(calls, calls[4:]))  # noqa: B905
    meters, loaded = trips((call["from"], call["to"]) for call in calls)
    if option == "nearest first":  # a guess: it halves the empty travel
        empty_meters, empty = empty_meters / 2, empty / 2
    typing = fmean(call["bad label"] for call in calls) * mean["type"] * (option != "new printer")
    charge = 3 if option == "spare batteries" else mean["charge"]
    charging = charge * (empty_meters + meters) / mean["battery"]
    carts = sum(row["minutes"] for row in names["carts"]) / len(calls) * (option != "wide passage")
    return empty, empty + loaded + mean["pick up"] + mean["set down"] + typing + charging + carts


def averages(client, names):
    """Take the option that saves the most forklift time, and cut the observed wait in step."""
    calls, waits = client.observe("calls", DAYS), client.observe("waits", 6)
    work = {option: _minutes_a_call(names, calls, option)[1] for option in [None, *client.options]}
    best = min(client.options, key=work.get)
    days = [fmean(row["wait"] for row in waits if row["day"] == day) for day in range(1, 7)]
    return best, Estimate(days) * (work[best] / work[None])


def textbook(client, names):
    """An M/M/4 queue with the measured means, plus the empty drive."""
    calls = client.observe("calls", DAYS)

    def wait(option):
        empty, work = _minutes_a_call(names, calls, option)
        rate = min(len(calls) / DAYS / 480, 0.95 * 4 / work)
        return formulas.mmc(rate, work, 4).mean_delay + empty

    best = min(client.options, key=wait)
    return best, wait(best)


def one_run(client, names):
    """The worked model with all its data, run on one day for each option."""
    client.observe("calls", DAYS)
    calls, carts = (names["of_day"](names[rows], 1) for rows in ("calls", "carts"))
    waits = {option: names["run_day"](1, calls, carts, option) for option in client.options}
    best = min(waits, key=waits.get)
    return best, waits[best]
