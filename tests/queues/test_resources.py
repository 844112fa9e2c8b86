"""Resources, stocks and stores at their edges: ties, preemption, shifts, and reading results."""

import math
import pickle
import tracemalloc

import pytest

from desim import (
    Exponential,
    GaveUp,
    Interrupted,
    Resource,
    Shifts,
    Simulation,
    Stock,
    Store,
    replicate,
    report,
)


@pytest.fixture(params=[False, True], ids=["plain", "traced"])
def sim(request):
    return Simulation(trace=request.param)


def visit(sim, desk, arrival, service, **request):
    """Start a customer, and return the job and a list that will hold what happened when."""
    story = []

    async def customer():
        await sim.wait(arrival)
        try:
            async with desk.request(**request):
                story.append(sim.now)
                await sim.wait(service)
        except (GaveUp, Interrupted) as error:
            story.append(type(error).__name__)
        story.append(sim.now)

    return sim.start(customer), story


def stories(sim, desk, *customers):
    told = [visit(sim, desk, arrival, service, **more)[1] for arrival, service, more in customers]
    sim.run()
    return told


URGENT = {"priority": -1, "preempt": True}


@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_server_that_comes_free_as_patience_ends_is_taken(sim, unit):
    desk = Resource(sim, "desk")
    line = [(0, 1, math.inf), (0, 2, math.inf), (0, 1, 3), (1, 1, 2)]
    told = stories(sim, desk, *[(a * unit, s * unit, {"patience": p * unit}) for a, s, p in line])
    assert told[2] == pytest.approx([3 * unit, 4 * unit])
    assert told[3] == ["GaveUp", pytest.approx(3 * unit)]


def test_an_interrupt_at_the_instant_of_a_grant_passes_the_server_on(sim):
    desk = Resource(sim, "desk")

    async def first():
        async with desk:
            await sim.wait(5)
        job.interrupt()

    sim.start(first)
    job, second = visit(sim, desk, 1, 9, patience=7)
    _, third = visit(sim, desk, 2, 1)
    sim.run()
    assert (second, third, sim.now) == (["Interrupted", 5], [5, 6], 6)
    result = desk.result
    assert (result.started, result.abandoned, result.mean_delay) == (2, 1, 1.5)


def test_preemption_takes_the_latest_of_the_worst_and_only_if_strictly_worse(sim):
    desk = Resource(sim, "desk", 3)
    ranks = [{"priority": 2}, {"priority": 2}, {"priority": 1}, {"priority": 2, "preempt": True}]
    told = stories(sim, desk, *[(n, 10, rank) for n, rank in enumerate(ranks)], (4, 1, URGENT))
    assert told == [[0, 10], [1, "Interrupted", 4], [2, 12], [5, 15], [4, 5]]
    result = desk.result
    assert (result.arrived, result.served, result.preempted, result.present) == (5, 4, 1, 0)


def test_one_preempted_before_it_could_start_is_interrupted_inside_its_block(sim):
    desk = Resource(sim, "desk")
    told = stories(sim, desk, (0, 5, {}), (1, 5, {}), (0.5, 0, {"patience": 0}))
    assert told[1] == [5, 10]
    _, first = visit(sim, desk, 0, 5)
    _, second = visit(sim, desk, 1, 5)
    sim.schedule(1, lambda: told.append(visit(sim, desk, 4, 1, **URGENT)[1]))
    sim.run()
    assert (first, second, told[-1]) == ([10, 15], [15, "Interrupted", 15], [15, 16])


def test_losing_two_servers_at_once_interrupts_only_once(sim):
    bed, nurse, story = Resource(sim, "bed"), Resource(sim, "nurse"), []

    async def patient():
        try:
            async with bed, nurse:
                await sim.wait(10)
        except Interrupted as stop:
            story.append(stop.cause.name)
        await sim.wait(1)

    async def emergency():
        await sim.wait(2)
        async with bed.request(**URGENT), nurse.request(**URGENT):
            await sim.wait(3)

    sim.start(patient)
    sim.start(emergency)
    sim.run()
    assert story == ["emergency 1"] and sim.now == 5


def test_overtime_is_not_preempted_until_the_server_is_back_on_duty(sim):
    desk = Resource(sim, "desk", Shifts({0: 1, 5: 0, 10: 1}, period=100))
    assert stories(sim, desk, (0, 20, {}), (6, 2, URGENT)) == [[0, "Interrupted", 10], [10, 12]]
    assert sim.now == 12 and desk.result.utilization == 1  # and the roster let the run end


def test_a_line_that_nobody_will_ever_serve_is_noted(sim):
    desk = Resource(sim, "desk", Shifts({0: 1, 5: 0}))
    assert stories(sim, desk, (6, 1, {})) == [[]]
    assert report(sim).notes == ["The events ran out with customers still at ['desk']."]


def test_first_of_two_lines_keeps_one_server_and_counts_the_customer_as_served(sim):
    tills = [Resource(sim, "left"), Resource(sim, "right")]

    async def customer(minutes):
        _, turn = await sim.first_of(till.request() for till in tills)
        async with turn:
            await sim.wait(minutes)

    for minutes in (4, 4, 1, 1):
        sim.start(customer, minutes)
    sim.run()
    assert [(stay.departure, stay.outcome) for stay in report(sim).overall.visits] == [
        (time, "served") for time in (4, 4, 5, 5)
    ]


def test_all_of_hands_back_what_it_had_when_a_part_gives_up(sim):
    bed, nurse, tank = Resource(sim, "bed"), Resource(sim, "nurse"), Stock(sim, "tank", 5)
    visit(sim, nurse, 0, 10)

    async def patient():
        await sim.wait(1)
        with pytest.raises(GaveUp):
            await sim.all_of(bed.request(), tank.get(2), nurse.request(patience=3))

    sim.start(patient)
    sim.run(2)
    assert (bed.busy, tank.value, nurse.waiting) == (1, 3, 1)
    sim.run(4)
    assert (bed.busy, tank.value, nurse.waiting) == (0, 5, 0)


def test_a_turn_can_be_released_inside_its_block(sim):
    first, second = Resource(sim, "first"), Resource(sim, "second")

    async def part():
        async with first as turn:
            await sim.wait(1)
            async with second:
                turn.release()
                await sim.wait(5)

    sim.start(part)
    sim.start(part)
    sim.run()
    assert [(v.start, v.departure, v.service) for v in first.visits] == [(0, 1, 1), (1, 6, 5)]


def taker(sim, wait, after=0):
    story = []

    async def process():
        await sim.wait(after)
        try:
            got = await wait()
        except (GaveUp, Interrupted) as error:
            got = type(error).__name__
        story.extend([sim.now, got])

    return sim.start(process), story


def test_a_small_get_waits_behind_a_large_one_until_that_gives_up(sim):
    tank = Stock(sim, "tank", 10)
    _, large = taker(sim, lambda: tank.get(30, patience=4))
    _, small = taker(sim, lambda: tank.get(5), after=1)
    sim.run(8)
    assert (large, small) == ([4, "GaveUp"], [4, 5])
    assert (tank.value, tank.mean, tank.mean_delay) == (5, 7.5, 3)


def test_ten_tenths_make_one(sim):
    tank = Stock(sim, "tank", capacity=1)
    _, story = taker(sim, lambda: tank.get(1))
    for time in range(10):
        sim.schedule(time, sim.start, tank.put, 0.1)
    sim.run()
    assert story == [9, 1] and tank.value == 0


def test_an_interrupt_at_the_instant_of_a_get_loses_nothing(sim):
    shelf = Store(sim, "shelf")
    job, first = taker(sim, shelf.get)
    _, second = taker(sim, shelf.get, after=1)

    async def supplier():
        await sim.wait(2)
        await shelf.put("parcel")
        job.interrupt()

    sim.start(supplier)
    sim.run()
    assert (first, second, shelf.items) == ([2, "Interrupted"], [2, "parcel"], [])


def test_a_choosy_get_holds_nobody_up_and_a_full_store_holds_up_puts(sim):
    shelf = Store(sim, "shelf", 3, initial=[5, 3, 0])
    _, even = taker(sim, lambda: shelf.get(lambda n: n > 7))
    _, put = taker(sim, lambda: shelf.put(8), after=1)
    _, least = taker(sim, lambda: shelf.get(key=abs), after=2)
    sim.run()
    assert (even, put, least, shelf.items) == ([2, 8], [2, None], [2, 0], [5, 3])


def test_a_stocks_average_starts_at_the_warm_up(sim):
    tank = Stock(sim, "tank", 100, warmup=5)
    taker(sim, lambda: tank.get(90), after=2)
    sim.run(4)
    assert math.isnan(tank.mean)
    sim.run(10)
    assert tank.mean == 10 and math.isnan(tank.mean_delay)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda sim: Resource("desk", 2), "simulation and then a name"),
        (lambda sim: Resource(sim, 2), "simulation and then a name"),
        (lambda sim: Resource(sim, "desk", 0), "1 or more"),
        (lambda sim: Resource(sim, "desk", 1.5), "whole number"),
        (lambda sim: [Resource(sim, "desk"), Stock(sim, "desk")], "already has .* 'desk'"),
        (lambda sim: Stock(sim, "tank", 5, 4), "does not fit"),
        (lambda sim: Store(sim, "shelf", initial=3), "list of items"),
        (lambda sim: Stock(sim, "tank").put(1), r"outside a process.*sim.start"),
        (lambda sim: Stock(sim, "tank") == 0, "Use .value"),
        (lambda sim: bool(Stock(sim, "tank")), "Use .value"),
        (report, "no Resource"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=message):
        make(Simulation())


def busy_day(seed, until=300, pauses=1, **options):
    sim = Simulation(seed)
    desk = Resource(sim, "desk", Shifts({0: 2, 7: 1}, period=10), warmup=20, **options)
    draw = sim.sampler("times", Exponential(mean=1))

    async def customer(rank):
        try:
            async with desk.request(rank, 3 * draw(), preempt=True, kind=rank):
                await sim.wait(1.5 * draw())
        except (GaveUp, Interrupted):
            pass

    async def door():
        while True:
            await sim.wait(draw())
            sim.start(customer, int(draw() > 1))

    sim.start(door)
    readings = []
    for pause in range(1, pauses + 1):
        sim.run(until * pause / pauses)
        readings.append(report(sim))
    return readings


def test_pausing_and_reading_change_nothing_and_a_reading_stays_as_it_was():
    readings = busy_day(1, pauses=60)
    for until, reading in [(300, readings[-1]), (150, readings[29])]:
        (straight,) = busy_day(1, until)
        assert reading["desk"] == straight["desk"] and reading.visits == straight.visits
        assert reading.overall.visits == straight.overall.visits
    assert set(straight["desk"].by_class) == {0, 1} and straight["desk"].preempted > 0


def test_a_report_can_be_pickled_and_a_process_model_runs_in_workers():
    (result,) = busy_day(1)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.overall.response_percentile(80) == result.overall.response_percentile(80)
    assert copy["desk"].by_class[1].started_within(1) == result["desk"].by_class[1].started_within(
        1
    )


@pytest.mark.slow
def test_workers_give_the_same_results():
    def delay(seed):
        sim = Simulation(seed)
        desk, draw = Resource(sim, "desk"), sim.sampler("times", Exponential(mean=1))

        async def customer():
            async with desk:
                await sim.wait(draw())

        for _ in range(9):
            sim.start(customer)
        sim.run(5)
        return {"delay": desk.result.mean_delay}

    assert replicate(delay, 4, workers=2)["delay"].values == replicate(delay, 4)["delay"].values


def test_memory_is_flat_without_records():
    peaks = []
    for until in (3000, 9000):  # the buffers, which have a fixed size, are full by 3000
        tracemalloc.start()
        busy_day(1, until, records=False)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 100_000  # keeping 20 bytes a customer would exceed this
