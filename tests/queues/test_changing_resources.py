"""Several servers at once, and servers, priorities and holders that change in mid-run."""

import copy
import math
import random
from contextlib import AsyncExitStack, suppress

import pytest

from desim import (
    Erlang,
    Estimate,
    Exponential,
    GaveUp,
    Interrupted,
    Replay,
    Resource,
    Shifts,
    Signal,
    Simulation,
    Station,
    Stock,
    Store,
    Uniform,
    arrays,
    report,
    simulate,
)
from desim.support.cautions import ModelWarning

pytestmark = pytest.mark.filterwarnings("error")


def told(sim, desk, *customers, until=None):
    """Run (arrival, work, request) for each. Gives when each began and ended, and how."""
    stories = [[] for _ in customers]

    async def customer(story, work, request):
        try:
            async with desk.request(**request):
                story.append(sim.now)
                await sim.wait(work)
        except (GaveUp, Interrupted) as error:
            story.append(type(error).__name__)
        story.append(sim.now)

    for story, (arrival, work, request) in zip(stories, customers, strict=True):
        sim.schedule_at(arrival, sim.start, customer, story, work, request)
    sim.run(until)
    return stories


TWO = {"amount": 2}


def test_a_request_for_two_takes_both_or_none_and_is_one_customer():
    sim = Simulation()
    tugs = Resource(sim, "tugs", 3)
    assert told(sim, tugs, (0, 4, TWO), (0, 4, TWO), (1, 1, {})) == [[0, 4], [4, 8], [4, 5]]
    result = tugs.result
    assert (result.arrived, len(tugs.visits), result.utilization) == (3, 3, 17 / 24)
    assert result.mean_in_system == (4 + 8 + 4) / 8


def test_a_small_request_passes_a_large_one_only_by_rank_or_when_that_leaves():
    sim = Simulation()
    line = (0, 9, TWO), (1, 1, TWO | {"patience": 4}), (2, 1, {}), (3, 1, {"priority": -1})
    assert told(sim, Resource(sim, "tugs", 3), *line) == [[0, 9], ["GaveUp", 5], [5, 6], [3, 4]]


def test_a_request_for_several_preempts_as_few_as_it_needs_or_nobody():
    sim = Simulation()
    holders = (0, 9, {"priority": 1}), (0, 9, {"priority": 3}), (0, 9, {"priority": 2})
    urgent = [(n, 1, {"amount": n, "priority": 1, "preempt": True, "patience": 0}) for n in (3, 2)]
    urgent = [(1, *urgent[0][1:]), urgent[1]]
    stories = told(sim, Resource(sim, "crew", 3), *holders, *urgent)
    assert stories == [[0, 9], *[[0, "Interrupted", 2]] * 2, ["GaveUp", 1], [2, 3]]


@pytest.mark.parametrize("amount", [0, 1.5, 4, True])
def test_an_amount_that_could_never_be_met_is_refused(amount):
    sim = Simulation()
    with pytest.raises((TypeError, ValueError), match="amount"):
        told(sim, Resource(sim, "tugs", 3), (0, 1, {"amount": amount}))


def test_servers_can_be_added_and_taken_away():
    sim = Simulation()
    desk = Resource(sim, "desk")
    for time, servers in (2, 2), (5, 0), (20, 1):
        sim.schedule_at(time, setattr, desk, "servers", servers)
    assert told(sim, desk, *[(0, 10, {})] * 3) == [[0, 10], [2, 12], [20, 30]]
    assert desk.result.utilization == 1  # finishing a customer counts as time on duty


def test_a_count_replaces_shifts_from_now_on():
    sim = Simulation()
    desk = Resource(sim, "desk", Shifts({0: 0, 10: 1, 12: 0}, period=20))
    sim.schedule_at(3, setattr, desk, "servers", 1)
    assert told(sim, desk, (0, 1, {}), (15, 1, {})) == [[3, 4], [15, 16]]
    assert desk.result.utilization == 2 / 13


def test_a_waiting_request_moves_and_keeps_its_arrival():
    sim, order = Simulation(), []
    desk = Resource(sim, "desk")

    async def patient(name, *ranks):
        turn = desk.request(priority=5)
        for delay, rank in enumerate(ranks, 1):
            sim.schedule(delay, setattr, turn, "priority", rank)
        async with turn:
            order.append((name, turn.arrival))
            await sim.wait(10)

    for time, story in enumerate([("a",), ("b", 9, 5), ("c",), ("d", 1), ("e", 1, 5)]):
        sim.schedule_at(time, sim.start, patient, *story)
    sim.run()
    assert order == [("a", 0), ("d", 3), ("b", 1), ("c", 2), ("e", 4)]
    assert (desk.result.arrived, desk.result.abandoned) == (5, 0)


@pytest.mark.parametrize("work, end, preempted", [(5, 35, 1), (2, 16, 0), (12, 58, 2)])
def test_work_stops_at_closing_unless_it_ends_then(work, end, preempted):
    sim = Simulation()
    lathe = Resource(sim, "lathe", Shifts({0: 0, 8: 1, 16: 0}, period=24, overtime=False))

    async def job(left):
        while left:
            try:
                async with lathe as turn:
                    await sim.wait(left)
                    left = 0
            except Interrupted:
                left -= sim.now - turn.start

    sim.schedule_at(14, sim.start, job, work)
    sim.run()
    assert (sim.now, lathe.result.preempted) == (end, preempted)
    assert lathe.result.utilization == pytest.approx(work / (work + 6))


def test_a_station_and_the_arrays_refuse_to_stop_work():
    shifts = Shifts({0: 1, 5: 0, 6: 1}, overtime=False)
    with pytest.raises(ValueError, match="only for a Resource"):
        Station("a", service=Replay([1]), servers=shifts)
    with pytest.raises(ValueError, match="only for a Resource"):
        arrays.days([1, 99], [1, 1], 10, servers=shifts)


@pytest.mark.parametrize("in_block", [False, True])
def test_a_bed_is_handed_to_a_cleaner(in_block):
    sim, starts = Simulation(), []
    bed = Resource(sim, "bed")

    async def clean(*, turn):
        async with turn:
            assert bed.holders == [sim.current]
            await sim.wait(2)

    async def stay(turn):
        starts.append(sim.now)
        await sim.wait(5)
        sim.start(clean, turn=turn)

    async def patient():
        if in_block:
            async with bed as turn:
                await stay(turn)
        else:
            await stay(await bed.request())

    sim.start(patient)
    sim.start(patient)
    sim.run()
    assert starts == [0, 7] and [stay.departure for stay in report(sim).overall.visits] == [5, 12]


def test_a_turn_that_a_process_only_reads_goes_back_and_one_that_it_forgets_is_an_error():
    async def look(turn, minutes):
        await sim.wait(minutes)

    async def patient(waits_for_it):
        async with bed as turn:
            job = sim.start(look, turn, 1)
            await (job if waits_for_it else sim.wait(0))

    sim = Simulation()
    bed = Resource(sim, "bed")
    sim.start(patient, True)
    sim.run()
    assert (bed.busy, bed.result.mean_response) == (0, 1)
    sim.start(patient, False)
    with pytest.raises(RuntimeError, match="look 2.*ended while holding.*given to sim.start"):
        sim.run()


def test_an_exit_stack_releases_the_resource_that_it_entered():
    sim = Simulation()
    a, b, c = (Resource(sim, name) for name in "abc")

    async def part():
        async with AsyncExitStack() as first:
            await first.enter_async_context(a)
            await sim.wait(1)
            async with b, c:
                await first.aclose()
                await sim.wait(5)

    sim.start(part)
    sim.run()
    assert [place.result.mean_response for place in (a, b, c)] == [1, 5, 5]


@pytest.mark.parametrize("rounds", [1, 9])
@pytest.mark.parametrize("how", [lambda turn: turn.release, lambda turn: lambda: turn.release()])
def test_a_scheduled_release_is_no_deadlock_and_no_loose_end(rounds, how):
    async def gatekeeper():
        for _ in range(rounds):
            sim.schedule(5, how(await gate.request()))

    sim = Simulation()
    gate = Resource(sim, "gate")
    sim.start(gatekeeper)
    sim.run(until=12)
    assert gate.result.served == min(rounds, 2)


def test_requests_for_several_can_deadlock_and_a_server_that_is_due_may_end_it():
    async def ship():
        async with tugs:
            await sim.wait(1)
            async with tugs.request(amount=2):
                pass

    sim = Simulation()
    tugs = Resource(sim, "tugs", 3)
    sim.start(ship), sim.start(ship)
    with pytest.raises(RuntimeError, match="Deadlock"):
        sim.run()
    sim.schedule(5, setattr, tugs, "servers", 4)
    with pytest.warns(ModelWarning, match="deadlock"):
        sim.run(until=2)
    sim.run()
    assert tugs.result.served == 4


@pytest.mark.parametrize("seed", range(20))
def test_everything_at_once_loses_no_server_and_obeys_littles_law(seed):
    rng, sim = random.Random(seed), Simulation()
    desk = Resource(sim, "desk", Shifts({0: 3, 4.5: 1}, period=7, overtime=seed % 2))

    async def customer():
        amount = rng.randint(1, 3)
        turn = desk.request(rng.randint(0, 3), 6, rng.random() < 0.3, amount=amount)
        sim.schedule(rng.randint(0, 20) / 10, setattr, turn, "priority", rng.randint(0, 3))
        with suppress(GaveUp, Interrupted):
            async with turn:
                await sim.wait(rng.randint(0, 30) / 10)
        if turn.start is not None:
            work.append(amount * (sim.now - turn.start))

    def audit():
        if desk.waiting and desk.servers >= 3:
            assert desk.busy
        assert desk.busy <= 4 and (seed % 2 or sim.now > 40 or desk.busy <= desk.servers)

    work = []
    for _ in range(80):
        sim.schedule(rng.randint(0, 600) / 10, sim.start, customer)
        sim.schedule(rng.uniform(0, 60), audit)
    sim.schedule(40, setattr, desk, "servers", 4)
    sim.run()
    result, stays = desk.result, [visit.departure - visit.arrival for visit in desk.visits]
    assert (result.arrived, result.present, desk.busy) == (80, 0, 0)
    assert result.mean_in_system * sim.now == pytest.approx(sum(stays))
    assert sum(desk._reading().time_held(by=2).values()) == pytest.approx(sum(work))


@pytest.mark.parametrize(
    "make, names",
    [
        (lambda sim: Resource(sim, "x"), "name warmup capacity records busy result"),
        (lambda sim: Stock(sim, "x"), "name warmup level value mean"),
        (lambda sim: Store(sim, "x"), "name warmup level items"),
        (lambda sim: Signal(sim, "x"), "name waiting"),
        (lambda sim: (sim.stream("a"), sim)[1], "seed warmup records current next_time"),
        (lambda sim: (Resource(sim, "x"), report(sim))[1], "warmup end_time"),
        (lambda sim: Estimate([1, 2]), "confidence"),
        (lambda sim: Uniform(0, 2), "mean variance"),
    ],
)
def test_an_assignment_that_could_not_take_effect_is_refused(make, names):
    thing = make(Simulation())
    for name in names.split():
        with pytest.raises(AttributeError):
            setattr(thing, name, 0.5)


def test_other_assignments_take_effect():
    sim = Simulation()
    tank = Stock(sim, "tank", 5, 5)
    sim.start(tank.put, 3)
    sim.schedule(1, setattr, tank, "capacity", 8)
    sim.run()
    assert tank.value == 8

    for recipe, name, value, factor in [
        (Exponential(mean=1), "rate", 4, 0.25),
        (Erlang(2, mean=1), "mean", 3, 3),
        (Uniform(0, 2), "high", 4, 2),
    ]:
        draw = recipe.sampler(lambda: 0.3)
        before = draw()
        setattr(recipe, name, value)
        assert (draw(), recipe.mean) == pytest.approx((before * factor, factor))
        with pytest.raises(ValueError, match="-1"):
            setattr(recipe, name, -1)

    till = Station("till", arrivals=Replay([0, 0]), service=Replay([1, 1]))
    till.service, till.servers = Replay([3, 3]), 2
    assert simulate(till)["till"].mean_response == 3
    till.capacity = 1
    with pytest.raises(ValueError, match="capacity=1 is below"):
        simulate(till)


def test_a_copy_is_refused_unless_it_would_stand_alone():
    sim = Simulation()
    sim.schedule(2, sim.level("x").add, 1)
    twin = copy.deepcopy(sim)
    twin.run()
    assert (twin.now, sim.now, sim.next_time) == (2, 0, 2)
    sim.sampler("gap", Replay([math.pi]))
    with pytest.raises(TypeError, match="same seed"):
        copy.deepcopy(sim)
