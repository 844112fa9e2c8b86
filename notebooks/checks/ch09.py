"""Checks for chapter 9, the service node."""

from functools import partial
from math import inf
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Exponential, Simulation, Station, Uniform, simulate
from desim.workbook.checks import Wrong, call, compare, exercise, expect, note, require_function

from ._common import coded_slips


@exercise("9.11")
def ten_minutes_at_the_bench(rejected: Any, n_at_10: Any) -> None:
    hint = "Room for 3 counts the board under test, and a spoiled test leaves n as it is."
    expect(rejected, 2, what="rejected", otherwise=hint)
    expect(n_at_10, 2, what="n_at_10", otherwise=f"{hint} A test ends at minute 9.")


def _deliver(node: Any, boards: int, slip: str = "") -> None:
    before = node.jobs.value
    whole_tray_refused = slip == "all or none" and before + boards > node.room
    for _ in range(boards):
        if whole_tray_refused or node.jobs.value >= node.room:
            node.rejected += 1
        else:
            node.jobs.add(1)
        if slip == "arrive":
            node.gap()
    node.arrived += {"uncounted": 0, "one": 1, "fit": node.jobs.value - before}.get(slip, boards)
    if node.jobs.value and not node.busy.value and slip != "idle":
        node.busy.set(1)
        node.service()


def _after_tray(deliver_tray: Any, in_node: int, room: float, boards: int) -> dict[str, Any]:
    sim, drawn = Simulation(), []

    def draw(what: str) -> float:
        drawn.append(what)
        return 1.5

    node = SimpleNamespace(sim=sim, room=room, retest=0, arrived=10, rejected=2, left=8 - in_node)
    node.jobs, node.busy = sim.level("jobs", in_node), sim.level("busy", min(in_node, 1))
    node.gap, node.service, node.luck = partial(draw, "gap"), partial(draw, "test"), lambda: 0.5
    deliver_tray(node, boards)
    return {
        "in node": node.jobs.value,
        "added to arrived": node.arrived - 10,
        "added to rejected": node.rejected - 2,
        "busy": node.busy.value,
        "tests begun": drawn.count("test"),
        "arrivals scheduled": drawn.count("gap"),
    }


def _tray(rng: Random, size: int) -> tuple[int, int, int]:
    room = rng.randint(2, 6)
    return rng.randint(0, room), room, rng.randint(1, 6)


@exercise("9.12")
def boards_by_the_tray(deliver_tray: Any) -> None:
    require_function(deliver_tray)
    slips = {
        "idle": "The boards are in, but an idle bench never starts on them.",
        "uncounted": "The tray's boards are not counted in node.arrived.",
        "one": "Every board on the tray counts as an arrival.",
        "fit": "A board that is rejected has arrived too.",
        "arrive": "Each board schedules another arrival, as `arrive` does. A tray must not.",
        "all or none": "You reject the whole tray. The boards that fit should go in.",
    }
    compare(
        deliver_tray,
        _deliver,
        _tray,
        through=_after_tray,
        mistakes=coded_slips(_deliver, slips),
        hint="Count every board as arrived, and as either in the node or rejected.",
    )


@exercise("9.13")
def describe_a_bench(pair: Any) -> None:
    if not isinstance(pair, Station) or pair.name != "pair":
        raise Wrong('pair should be a Station called "pair". Describe it without running it.')
    gaps = pair.arrivals.get(None)
    if not isinstance(gaps, Exponential):
        raise Wrong("Boards come at random, so their gaps are Exponential.")
    slips = {"That is 48 a minute.": 1 / 48, "That is the rate a minute, not the mean gap.": 0.8}
    expect(gaps.mean, 1.25, slips, what="The mean gap", otherwise="48 come in 60 minutes.")
    for tests in [*pair.service_by_server, *pair.service.values()]:
        if not isinstance(tests, Uniform) or (tests.mean, tests.quantile(0.25)) != (2, 1.5):
            raise Wrong("A test's time is uniform from 1 to 3, on either tester.")
    expect(pair.servers, 2, what="The number of servers", otherwise="There are two testers.")
    slips = {"Capacity counts the boards under test too.": 4, "Two boards can be under test.": 5}
    expect(pair.capacity, 6, slips, what="The capacity", otherwise="How many boards fit in all?")
    if set(pair.routes) != {"pair"}:
        raise Wrong("A spoiled board goes back to this same station, and the others leave.")
    slips = {"That is the share that leave. A route gives the share that go back.": 0.8}
    expect(pair.routes["pair"], 0.2, slips, what="The share retested", otherwise="One in five.")
    if any(pair.initial.values()):
        raise Wrong("This bench starts empty.")
    if pair.patience or pair.discipline != "fifo":
        raise Wrong("Boards are tested in turn, and never give up: no patience or discipline.")


@exercise("9.1")
def read_it_off_the_count(utilization: Any, mean_response: Any, mean_delay: Any) -> None:
    expect(
        utilization,
        15 / 20,
        {
            "That is the mean number in the node. The server serves one job at a time.": 23 / 20,
            "The run starts at minute 0, not at the first arrival.": 15 / 18,
            "That is the share of the time that the server is idle.": 5 / 20,
            "Give a share between 0 and 1, not a percentage.": 75,
        },
        tolerance=0.006,
        what="utilization",
        otherwise="For how many of the 20 minutes is the node not empty?",
    )
    expect(
        mean_response,
        23 / 4,
        {
            "That divides the area by the time. A response is an average over jobs.": 23 / 20,
            "That is the sum of the responses. How many jobs share it?": 23,
            "That is the mean service time. A response includes the delay.": 15 / 4,
        },
        tolerance=0.051,
        what="mean_response",
        otherwise="The area under n(t) is the sum of the responses.",
    )
    expect(
        mean_delay,
        8 / 4,
        {
            "That is the mean number waiting. A delay is an average over jobs.": 8 / 20,
            "That leaves out the jobs that did not wait. A delay of zero still counts.": 8 / 2,
        },
        tolerance=0.006,
        what="mean_delay",
        otherwise="Take the time in service away from the area, then average over the jobs.",
    )


def _rejected(arrivals: list[float], services: list[float], room: int, slip: str = "") -> float:
    room += {"more": 1, "fewer": -1}.get(slip, 0)
    exits: list[float] = []
    rejected = 0
    for number, (arrival, needs) in enumerate(zip(arrivals, services, strict=True)):
        present = sum(time > arrival or slip == "stays" for time in exits)
        rejected += present >= room
        if present < room or slip == "ghosts":
            needs = services[len(exits)] if slip == "shifted" else needs
            exits.append(max([arrival, *([] if slip == "at once" else exits)]) + needs)
        outcome = f"gets in, to leave at {exits[-1]:g}" if present < room else "is rejected"
        note(arrival, f"job {number} {outcome}", found_in_node=present)
    others = {"in": len(arrivals) - rejected, "share": rejected / max(len(arrivals), 1)}
    return others.get(slip, rejected)


def _jobs(rng: Random, size: int) -> tuple[list[float], list[float], int]:
    """Each arrival has its own hundredths and services are whole, so nothing ties."""
    minutes = sorted(rng.choices(range(1, 2 * size + 3), k=size + 1))
    arrivals = [minute + number / 100 for number, minute in enumerate(minutes)]
    return arrivals, [rng.randint(1, 5) for _ in arrivals], rng.randint(1, 4)


@exercise("9.2")
def a_rack_for_the_recursion(count_rejected: Any) -> None:
    slips = {
        "more": "That lets one job too many in. `room` counts the job in service.",
        "fewer": "That turns jobs away while there is still one place free.",
        "ghosts": "Rejected jobs are still using the server. They should leave no trace.",
        "in": "That is the number that got in.",
        "share": "That is the share rejected. Return the count.",
        "stays": "Once the node is full it stays full. Forget the jobs that have left.",
        "at once": "A job that gets in cannot start until the one ahead has left.",
        "shifted": "Job i needs services[i], even if jobs before it were rejected.",
    }
    compare(
        count_rejected,
        _rejected,
        _jobs,
        mistakes=coded_slips(_rejected, slips),
        hint="When a job arrives, which of those that got in are still there?",
    )


@exercise("9.3")
def boards_not_visits(share_sent_away: Any) -> None:
    for retest, room in [(0.3, 3), (0.1, 2), (0.5, 1)]:
        bench = Station(
            "bench",
            arrivals=Exponential(mean=2),
            service=Uniform(1, 2),
            capacity=room,
            routes={"bench": retest},
        )
        result = simulate(bench, close=1000)
        counts, boards = result["bench"], len({visit.customer for visit in result.visits})
        expect(
            call(share_sent_away, result),
            counts.rejected / boards,
            {
                "That is a share of visits. A retested board is counted more than once.": (
                    counts.p_reject
                ),
                "That divides by the tests done. Divide by the boards that came.": (
                    counts.rejected / counts.served
                ),
                "That divides by the boards that got in. The rejected ones came too.": (
                    counts.rejected / (boards - counts.rejected)
                ),
                "That is the number rejected. Return their share.": counts.rejected,
            },
            tolerance=0.0005,
            what=f"With room for {room} and a chance of {retest} of a retest, your share",
            otherwise="Use the result that is passed in, and count each customer number once.",
        )


def _cache_waits(
    requests: list[tuple[float, str]], slots: float, life: float, fetch: float, slip: str = ""
) -> list[float]:
    slots = {"roomy": inf, "extra": slots + 1}.get(slip, slots)
    stored: dict[str, float] = {}  # when each plan expires, from least to most recently used
    landing: list[tuple[float, str]] = []
    waits = []

    def expire(now: float) -> None:
        for plan in sorted(stored, key=stored.__getitem__):
            if stored[plan] < now and slip != "forever":
                note(stored.pop(plan), f"{plan} expires", least_recent_first=" ".join(stored))

    for time, plan in requests:
        while landing and landing[0][0] < time:
            now, landed = landing.pop(0)
            if slip != "dead slots":
                expire(now)
            stored.pop(landed, None)
            if len(stored) >= slots:
                del stored[next(iter(stored))]
            stored[landed] = now + life - fetch * (slip == "early")
            note(now, f"{landed} is stored", least_recent_first=" ".join(stored))
        if slip != "dead slots":
            expire(time)
        if stored.get(plan, -1) > time or (slip == "forever" and plan in stored):
            ends = stored[plan] if slip == "fifo" else stored.pop(plan)
            stored[plan] = time + life if slip == "renewed" else ends
            waits.append(0.0)
        else:
            due = [when for when, coming in landing if coming == plan and slip != "twice"]
            if not due:
                landing.append((time + fetch, plan))
            waits.append(due[0] - time if due and slip != "full wait" else fetch)
        note(time, f"request for {plan}", least_recent_first=" ".join(stored), wait=waits[-1])
    return waits


def _requests(rng: Random, size: int) -> tuple[Any, ...]:
    """Requests fall on whole seconds, fetches end on halves, and expiries on three quarters."""
    slots, times = rng.randint(1, 3), sorted(rng.sample(range(4 * size + 4), 2 * size + 1))
    requests = [(time, rng.choice("AABCDE"[: slots + 3])) for time in times]
    return requests, slots, rng.choice([3, 6, 9, 14, 25]) + 0.25, rng.choice([0.5, 1.5, 2.5, 4.5])


@exercise("9.5")
def a_cache_for_the_test_plans(cache_waits: Any) -> None:
    slips = {
        "roomy": "Nothing is ever thrown out to make room.",
        "extra": "Your cache holds one plan more than it has slots.",
        "forever": "Nothing in your cache ever expires.",
        "dead slots": "An expired plan keeps its slot, so a live one is thrown out in its place.",
        "early": "A copy's life starts when it is stored, not when it is asked for.",
        "fifo": "You throw out the plan stored longest ago. A request that finds a plan uses it.",
        "renewed": "Using a plan must not extend its life.",
        "twice": "A request for a plan that is on its way starts a second fetch.",
        "full wait": "A request that joins a fetch waits only for what is left of it.",
    }
    compare(
        cache_waits,
        _cache_waits,
        _requests,
        examples=[
            (list(zip([0, 1, 2, 4, 5, 7, 10, 17], "AABACBCC", strict=True)), 2, 9.25, 1.5),
            ([], 1, 3.25, 0.5),
            ([(0, "A"), (1, "B"), (2, "A"), (4, "A")], 1, 3.25, 0.5),
            ([(0, "A"), (2, "B"), (3, "A"), (4, "C"), (5, "B")], 2, 3.25, 0.5),
            ([(0, "A"), (2, "B"), (4, "A"), (5, "C"), (7, "B")], 2, 4.25, 1.5),
        ],
        mistakes=coded_slips(_cache_waits, slips),
        hint="Print the cache after each event. Is the right plan thrown out, and can the expiry "
        "of a copy that was thrown out still act?",
    )
