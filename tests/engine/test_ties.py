"""Times that should tie do, whatever unit the model is written in."""

import sys
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from random import Random

import pytest

from desim import Exponential, Replay, Resource, Simulation, Station, arrays, simulate


def ticking(seed, unit, start=0, absolute=False):
    """The order in which several clocks, with different periods and priorities, tick."""
    random, sim, fired = Random(seed), Simulation(), []

    def tick(who, period, priority):
        fired.append(who)
        if absolute:
            sim.schedule_at(sim.now + period, tick, who, period, priority, priority=priority)
        else:
            sim.schedule(period, tick, who, period, priority, priority=priority)

    def begin():
        for who in range(5):
            tick(who, random.randint(1, 12) / unit, random.randint(0, 2))

    sim.schedule(start, begin)
    sim.run(until=start + (60 if start else 600) / unit)
    return fired


@pytest.mark.parametrize("unit", [10, 100, 1000, 10**6, 3, 7, 60, 3600])
@pytest.mark.parametrize("absolute", [False, True])
def test_a_model_in_fractions_equals_the_same_model_in_whole_numbers(unit, absolute):
    for seed in range(5):
        assert ticking(seed, unit, absolute=absolute) == ticking(seed, 1)


def test_fixed_delays_after_a_random_time_tie_too():
    for seed in range(40):
        assert ticking(seed, 10, start=Random(seed).uniform(0, 900)) == ticking(seed, 1, start=1)


def test_error_does_not_build_up_in_a_long_run():
    sim, times = Simulation(), []

    def tick():
        times.append(sim.now)
        sim.schedule(0.1, tick)

    sim.schedule(0.1, tick)
    sim.run(until=5000)
    assert times == [k / 10 for k in range(1, 50_001)]


def test_gaps_taken_from_clock_readings_tie():
    sim = Simulation()
    assert sim.schedule(540.3 - 540.1, print).time == 0.2


def test_a_rounding_error_is_not_the_past():
    sim, fired = Simulation(), []
    sim.schedule(0.8, fired.append, "on time")
    sim.run(until=0.7 + 0.1)
    sim.run(until=0.7 + 0.1)
    sim.schedule_at(0.7 + 0.1, fired.append, "at")
    sim.schedule(0.7 + 0.1 - sim.now, fired.append, "after")
    sim.run()
    assert (fired, sim.now) == (["on time", "at", "after"], 0.8)
    with pytest.raises(ValueError, match="negative"):
        sim.schedule(-1e-9, print)


@pytest.mark.parametrize("first, second", [(480, 480 + 1e-9), (1e-12, 2e-12), (10**17, 10**17 + 1)])
def test_times_that_really_differ_stay_apart(first, second):
    sim, fired = Simulation(), []
    sim.schedule(second, lambda: fired.append(sim.now), priority=-1)
    sim.schedule(first, lambda: fired.append(sim.now))
    sim.run()
    assert fired == [first, second]


def test_random_times_are_left_as_drawn():
    sim, times = Simulation(), []
    gap, again = (s.sampler("gap", Exponential(mean=500)) for s in (sim, Simulation()))

    def arrive():
        times.append(sim.now)
        sim.schedule(gap(), arrive)

    sim.schedule(gap(), arrive)
    sim.run(until=1e7)
    assert times == list(accumulate(again() for _ in times))


@pytest.mark.parametrize("step", [3, Fraction(1, 11), Decimal("0.1")])
def test_exact_numbers_stay_exact(step):
    sim = Simulation()
    sim.schedule(step, sim.schedule, step, int)
    sim.schedule_at(2 * step, int)
    sim.run()
    assert sim.now == 2 * step and type(sim.now) is type(step)


@pytest.mark.parametrize("start", [1e6, 1e8, 1.7e9])
def test_a_fast_queue_is_not_rounded_on_a_large_clock(start):
    def total_delay(start):
        sim = Simulation()
        sim.run(until=start)
        gap, work = (sim.sampler(n, Exponential(mean=m)) for n, m in [("g", 1e-5), ("w", 8e-6)])
        desk = Resource(sim, "desk")

        async def customer(work):
            async with desk:
                await sim.wait(work)

        async def door():
            for _ in range(3000):
                await sim.wait(gap())
                sim.start(customer, work())

        sim.start(door)
        sim.run()
        return desk.result.mean_delay

    assert total_delay(start) == pytest.approx(total_delay(0), rel=0.01)


@pytest.mark.parametrize("edge", [0.1 + 0.2, 0.7 + 0.1, 3 * 1.1, 480])
@pytest.mark.parametrize("at_opening", [0, 5])
def test_resources_stations_and_arrays_agree_on_who_is_inside_an_edge(edge, at_opening):
    gaps = [0] * at_opening + [0.1] * 4900
    inside = at_opening + round(10 * edge)
    till = Station("till", arrivals=Replay(gaps), service=Replay([0.01 * 2**0.5] * len(gaps)))
    assert simulate(till, close=edge)["till"].arrived == inside
    assert arrays.days(gaps, till.service[None].values, edge)["customers"][0] == inside

    sim = Simulation()
    desk = Resource(sim, "desk", warmup=edge)

    async def door():
        for gap in gaps:
            await sim.wait(gap)
            async with desk:
                pass

    sim.start(door)
    sim.run()
    after = simulate(till, warmup=edge)["till"].arrived
    assert desk.result.arrived == after == len(gaps) - inside + 1


def test_cancelled_ties_cost_no_more_than_other_cancelled_events():
    def lines_run(time_of):
        sim, steps = Simulation(), []
        for number in range(600):
            event = sim.schedule(time_of(number), int)
            if number % 2:
                sim.cancel(event)

        def tracer(*_):
            steps.append(None)
            return tracer

        before = sys.gettrace()
        sys.settrace(tracer)
        try:
            sim.run()
        finally:
            sys.settrace(before)
        return len(steps)

    assert lines_run(lambda n: 5.5 + (n % 2 == 0)) < 2 * lines_run(lambda n: 5.5 + n)
