"""Processes: starting, waiting, interrupts, groups, and what a beginner's slips give."""

import asyncio
import gc
import math
import subprocess
import sys
import traceback
import warnings
import weakref

import pytest

from desim import (
    EventGraph,
    GaveUp,
    Interrupted,
    Resource,
    Signal,
    Simulation,
    Stock,
    Store,
    VaryingPoisson,
)
from desim.support.cautions import ModelWarning


@pytest.fixture(params=[False, True], ids=["plain", "traced"])
def sim(request):
    """A trace fires the events one at a time, so everything is tried both ways."""
    return Simulation(trace=request.param)


def outcome(sim, function, *args):
    """Start a process, and return a list that will hold when it ended and with what."""
    seen = []

    async def watched():
        try:
            value = await function(*args)
        except Interrupted as stop:
            value = f"interrupted: {stop.cause}"
        except GaveUp:
            value = "gave up"
        seen.extend([sim.now, value])

    return sim.start(watched), seen


def test_a_process_begins_after_the_running_event_and_those_already_due(sim):
    order = []

    async def child(name):
        order.append(name)

    async def parent():
        await sim.wait(1)
        sim.start(child, "first")
        sim.schedule(0, order.append, "event")
        sim.start(child, "second")
        sim.schedule(0, order.append, "urgent", priority=-1)
        order.append("parent")

    sim.start(parent)
    sim.schedule(0.5, sim.schedule, 0.5, order.append, "due")
    sim.run()
    assert order == ["parent", "urgent", "due", "first", "event", "second"]


def test_stop_and_step_leave_a_started_process_for_later(sim):
    order = []

    async def child():
        order.append("child")

    async def parent():
        sim.start(child)
        order.append(sim.next_time)
        sim.stop()

    for go in (sim.run, sim.step):
        sim.start(parent)
        go()
        assert order == [0]
        sim.run()
        assert order == [0, "child"]
        order.clear()


def test_awaiting_a_job_gives_its_value_even_long_after_it_ended(sim):
    async def double(x):
        await sim.wait(3)
        return 2 * x

    async def boss():
        job = sim.start(double, 4)
        first = job.alive, await job, sim.now, job.alive
        await sim.wait(5)
        return first, await job

    _, seen = outcome(sim, boss)
    sim.run()
    assert seen == [8, ((True, 8, 3, False), 8)]


def test_decimal_waits_tie_and_priority_settles_the_tie(sim):
    order = []

    async def sleeper(name, delays, priority):
        for delay in delays:
            await sim.wait(delay, priority=priority)
        order.append((name, sim.now))

    sim.start(sleeper, "whole", [0.3], 0)
    sim.start(sleeper, "parts", [0.1, 0.1, 0.1], -1)
    sim.start(sleeper, "never", [math.inf], 0)
    sim.run()
    assert order == [("parts", 0.3), ("whole", 0.3)]


@pytest.mark.parametrize("delay", [5, math.inf])
def test_an_interrupt_withdraws_the_wait(sim, delay):
    job, seen = outcome(sim, sim.wait, delay)
    sim.schedule(2, job.interrupt, "alarm")
    sim.schedule(3, job.interrupt, "too late")
    sim.run()
    assert seen == [2, "interrupted: alarm"] and sim.now == 3


def test_interrupts_come_one_to_a_wait_even_before_the_start(sim):
    causes = []

    async def stubborn():
        for _ in range(4):
            try:
                await sim.wait(10)
            except Interrupted as stop:
                causes.append((sim.now, stop.cause))

    job = sim.start(stubborn)
    job.interrupt("early")
    sim.schedule(1, lambda: [job.interrupt("a"), job.interrupt("b")])
    sim.run()
    assert causes == [(0, "early"), (1, "a"), (1, "b")] and sim.now == 11


def test_a_signal_wakes_only_those_who_are_waiting(sim):
    bell = Signal(sim, "bell")

    async def listen(after):
        await sim.wait(after)
        return await bell

    heard = [outcome(sim, listen, after)[1] for after in (0, 1, 3)]
    sim.schedule(2, bell.fire, "ding")
    sim.schedule(5, bell.fire, "dong")
    sim.run()
    assert heard == [[2, "ding"], [2, "ding"], [5, "dong"]]


def test_first_of_says_which_and_withdraws_the_rest(sim):
    bell, shelf = Signal(sim, "bell"), Store(sim, "shelf")
    _, seen = outcome(sim, lambda: sim.first_of(sim.wait(9), shelf.get(), bell, sim.wait(8)))
    sim.schedule(2, bell.fire, "ding")
    sim.schedule(3, sim.start, shelf.put, "parcel")
    sim.run()
    assert seen == [2, (2, "ding")] and shelf.items == ["parcel"] and sim.now == 3


def test_groups_nest_and_take_lists(sim):
    async def after(delay):
        await sim.wait(delay)
        return delay

    async def boss():
        jobs = [sim.start(after, delay) for delay in (3, 1, 7)]
        early = await sim.first_of(sim.all_of(jobs), sim.all_of(jobs[:2]))
        return early, sim.now, await sim.all_of(), await sim.all_of(*jobs)

    _, seen = outcome(sim, boss)
    sim.run()
    assert seen == [7, ((1, [3, 1]), 3, [], [3, 1, 7])]


def test_the_trace_shows_processes_as_ordinary_events():
    sim = Simulation(trace=True)
    room, nurse = Resource(sim, "room", 2), Resource(sim, "nurse")

    async def patient():
        async with room, nurse:
            await sim.wait(4)

    sim.start(patient)
    sim.start(patient, name="Ann")
    sim.run()
    assert [str(snapshot.event) for snapshot in sim.trace] == [
        *("patient 1 starts at 0", "Ann starts at 0", "patient 1 wakes at 4"),
        *("Ann gets nurse at 4", "Ann wakes at 8"),
    ]
    assert sim.trace[1].processes == {
        "patient 1": {"holds": ["room", "nurse"], "waits": "time 4"},
        "Ann": {"holds": ["room"], "waits": "nurse"},
    }
    assert sim.trace[1].state["nurse line"] == ["Ann"]
    assert sim.trace[1].state["room servers"] == {"server 0": "patient 1", "server 1": "Ann"}
    assert "patient gets nurse" in EventGraph.from_trace(sim.trace).events


SLIPS = {
    "sim.wait(2)": r"sim.wait\(...\) was not awaited",
    "sim.wait(2); await sim.wait(3)": "was not awaited",
    "while True: sim.wait(2)": "was not awaited",
    "tank.get(2)": r"Write await tank.get\(2\)",
    "desk.request()": r"Write await desk.request\(\)",
    "desk.request().release()": "before it had one",
    "helper()": r"Write await helper\(...\)",
    "sim.start(helper())": r"not sim.start\(helper\(...\)\)",
    "with desk: pass": "async with desk",
    "with desk.request(): pass": "async with desk.request",
    "await desk": "async with desk",
    "await asyncio.sleep(1)": "asyncio",
    "await asyncio.sleep(0)": "asyncio",
    "await other.wait(1)": "another Simulation",
    "async with Resource(other, 'far'): pass": "another Simulation",
    "await other.start(helper)": "another Simulation",
    "nap = sim.wait(0); await nap; await nap": "used before",
    "turn = await desk.request(); turn.release(); turn.release()": "twice",
    "await desk.request()": "ended while holding a server of 'desk'",
    "await tank.get(9, patience=0)": "gave up waiting for tank.*except GaveUp",
    "sim.current.interrupt('fire'); await sim.wait(1)": r"\(fire\).*except Interrupted",
    "await sim.wait(-1)": "negative: -1",
    "await sim.wait(math.nan)": "is nan",
    "await sim.wait(helper)": "must be a number",
    "await desk.request(patience=-1)": "patience is negative",
    "await desk.request(priority='high')": "priority must be a number",
    "await tank.get(-1)": "negative",
    "await tank.get(11)": "capacity of 10",
    "await Store(sim, 'shelf').get(3)": "use a Stock",
    "await sim.first_of(helper(), sim.wait(1))": "cannot wait for a coroutine",
    "await sim.first_of(desk, sim.wait(1))": "cannot wait for a Resource",
    "await sim.first_of()": "at least one",
    "sim.start(helper, kind='major')": "not passed on",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("line", SLIPS)
def test_a_slip_names_the_process_the_time_and_the_fix(line):
    sim = Simulation()
    names = globals() | {"sim": sim, "other": Simulation(), "asyncio": asyncio}
    names |= {"desk": Resource(sim, "desk"), "tank": Stock(sim, "tank", 5, 10)}
    exec(f"async def helper(kind=1): pass\nasync def clerk():\n await sim.wait(7)\n {line}", names)
    sim.start(names["clerk"])
    with pytest.raises(Exception, match=f"Process 'clerk 1' at time 7: .*{SLIPS[line]}"):
        sim.run()


def test_asyncio_is_refused_where_its_loop_is_running_as_in_a_notebook():
    async def clerk():
        await asyncio.sleep(5)

    async def cell():
        sim = Simulation()
        with pytest.raises(RuntimeError, match="outside a process"):
            await sim.wait(1)
        sim.start(clerk)
        with pytest.raises(TypeError, match="'clerk 1' at time 0: .*sim.wait"):
            sim.run()

    asyncio.run(cell())


@pytest.mark.parametrize(
    ("code", "fix"),
    [
        ("def clerk(): yield sim.wait(1)", "await in place of yield"),
        ("async def clerk(): yield sim.wait(1)", "await in place of yield"),
        ("def clerk(): sim.wait(1)", "async def"),
    ],
)
def test_a_function_that_is_not_a_coroutine_is_refused(sim, code, fix):
    exec(code, names := {"sim": sim})
    sim.start(names["clerk"])
    with pytest.raises(TypeError, match=f"'clerk 1' at time 0: .*{fix}"):
        sim.run()


@pytest.mark.slow
def test_a_loop_that_never_has_to_wait_is_stopped():
    sim = Simulation()
    tank = Stock(sim, "tank")

    async def pump():
        while True:
            await tank.put(1)

    sim.start(pump)
    with pytest.raises(RuntimeError, match="without ever having to wait"):
        sim.run()


def test_an_exception_stops_the_run_at_the_students_line_and_the_run_can_go_on(sim):
    desk = Resource(sim, "desk")

    async def clerk(divisor):
        async with desk:
            await sim.wait(2)
            return 1 / divisor

    jobs = [sim.start(clerk, 0), sim.start(clerk, 1)]
    with pytest.raises(ZeroDivisionError) as caught:
        sim.run()
    assert traceback.extract_tb(caught.tb)[-1].line == "return 1 / divisor"
    assert caught.value.__notes__ == ["This happened in process 'clerk 1' at time 2."]
    sim.run()
    assert sim.now == 4 and not any(job.alive for job in jobs)


def crossing(sim, patience=math.inf):
    """Two processes that each take one resource, and then want the other's."""
    bed, scanner = Resource(sim, "bed"), Resource(sim, "scanner")

    async def patient(first, second):
        async with first:
            await sim.wait(1)
            async with second.request(patience=patience):
                await sim.wait(1)

    return [outcome(sim, patient, *pair) for pair in [(bed, scanner), (scanner, bed)]]


@pytest.mark.parametrize("until", [None, 50])
def test_a_deadlock_names_its_cycle(sim, until):
    crossing(sim)
    sim.schedule(99, int)
    circle = "1 holds bed and waits for scanner, held by watched 2; .*2 holds scanner and waits"
    with pytest.raises(RuntimeError, match=circle):
        sim.run(until)


def test_processes_that_await_each_other_are_a_deadlock(sim):
    async def after(index):
        await jobs[index]

    jobs = [sim.start(after, 1), sim.start(after, 0)]
    with pytest.raises(RuntimeError, match="after 1 waits for after 2 to end; after 2 waits"):
        sim.run()


def test_a_circle_that_patience_or_an_interrupt_will_break_is_no_error(sim):
    (_, first), (_, second) = crossing(sim, patience=5)
    sim.run(3)
    sim.run()
    assert (first, second) == ([6, "gave up"], [7, None])

    sim = Simulation()
    (job, first), (_, second) = crossing(sim)
    sim.schedule(5, job.interrupt, "watchdog")
    outcome(sim, sim.wait, 1)[0].interrupt()  # shows that this is a model with interrupts
    with pytest.warns(ModelWarning, match="deadlock"):
        sim.run(3)
    sim.run()
    assert (first, second) == ([5, "interrupted: watchdog"], [6, None])


LEFT_WAITING = """
import gc
from desim import Resource, Simulation, Stock

def day():
    sim = Simulation()
    desk, tank = Resource(sim, "desk", 3), Stock(sim, "tank")

    async def customer():
        turn = await desk.request()
        try:
            async with desk, desk.request():
                await sim.wait(100)
        finally:
            turn.release()
            await tank.put(1)

    async def machine():
        while True:
            try:
                await sim.wait(100)
            except:
                await sim.wait(1)

    async def solo():
        async with Resource(sim, "own"):
            await sim.wait(100)

    for function in (machine, solo, customer):
        sim.start(function)
    sim.run(5)
    sim.start(machine)
    return sim

day()
gc.collect()
kept = day()
"""


def test_processes_left_waiting_are_discarded_in_silence():
    run = subprocess.run([sys.executable, "-Werror", "-c", LEFT_WAITING], capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_process_that_waits_for_ever_lives_as_long_as_its_simulation_and_no_longer():
    ended = []

    async def sleeper(sim):
        try:
            await sim.wait(math.inf)
        finally:
            ended.append(True)

    sim = Simulation()
    sim.start(sleeper, sim)
    sim.run()
    gc.collect()
    assert not ended
    gone = weakref.ref(sim)
    del sim
    gc.collect()
    assert ended and gone() is None


def test_a_coroutine_dropped_outside_a_process_still_gets_pythons_own_warning(sim):
    async def helper():
        pass

    sim.start(helper)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        helper()
    assert "never awaited" in str(caught[0].message)


@pytest.mark.parametrize("by_process", [False, True])
def test_a_varying_gap_counts_from_now_even_after_one_was_thrown_away(sim, by_process):
    gap, times = sim.sampler("gaps", VaryingPoisson({0: 0, 9: 10, 17: 0})), []
    gap()

    def arrive():
        times.append(sim.now)
        sim.schedule(gap(), arrive)

    async def door():
        while True:
            await sim.wait(gap())
            times.append(sim.now)

    sim.start(door) if by_process else sim.schedule(gap(), arrive)
    sim.run()
    assert 9 < times[0] < 10 and 16 < times[-1] < 17
