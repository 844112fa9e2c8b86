"""Lazy studies of client C. Each gets a fresh client, and the worked study's names."""

from statistics import NormalDist, fmean

DAYS, STARTS = 30, (0, 180, 360)


def _parts(client):
    """For each three hours of the day, a list with each day's sales."""
    parts = {start: [[] for _ in range(DAYS)] for start in STARTS}
    for row in client.observe("till", DAYS):
        parts[row["time"] // 180 * 180][row["day"] - 1].append(row)
    return parts


def averages(client, names):
    """Correct the mean sales for the time with an empty shelf, and plan for that average day."""
    means = []
    for start, days in _parts(client).items():
        sold = sum(row["bought"] for rows in days for row in rows)
        stocked = sum(
            next((r["time"] - start for r in rows if not r["left"]), 180) for rows in days
        )
        means.append(180 * sold / stocked)

    def loss(plan):
        return sum(max(4 * (n - m), 6 * (m - n)) for n, m in zip(plan, means, strict=True))

    best = min(client.options, key=loss)
    return best, loss(best)


def textbook(client, names):
    """A newsvendor for each batch, with a normal demand that is fitted to the sales."""
    demands = [
        NormalDist.from_samples([sum(row["bought"] for row in rows) for rows in days])
        for days in _parts(client).values()
    ]

    def newsvendor(batch, demand):
        if not demand.stdev:
            return max(4 * (batch - demand.mean), 6 * (demand.mean - batch))
        return fmean(max(4 * (batch - d), 6 * (d - batch)) for d in demand.quantiles(200))

    losses = [{n: newsvendor(n, demand) for n in (20, 40, 60, 80)} for demand in demands]
    return tuple(min(one, key=one.get) for one in losses), sum(min(one.values()) for one in losses)


def one_run(client, names):
    """The worked model with all its data, run on one day for each option."""
    client.observe("till", DAYS)
    buyers = names["all_buyers"](1, 1)
    losses = {plan: names["run_day"](buyers, plan, names["rule"]).loss for plan in client.options}
    best = min(losses, key=losses.get)
    return best, losses[best]
