"""A report counts every customer, whatever they wait for, and says what each column covers."""

import pickle
from contextlib import suppress

import pytest

from desim import GaveUp, Resource, Shifts, Signal, Simulation, Stock, Store, plots, report
from desim.support.cautions import ModelWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def sim():
    return Simulation()


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("gate", ["store", "stock", "signal"])
def test_those_still_on_a_waiting_list_are_counted(sim, gate, named):
    doctor, bell = Resource(sim, "doctor"), Signal(sim, "bell")
    slots, doses = Store(sim, "slots", initial=["a", "b"]), Stock(sim, "doses", 2)
    sim.schedule(1.5, bell.fire)

    async def patient():
        await {"store": slots.get, "stock": lambda: doses.get(1), "signal": lambda: bell}[gate]()
        async with doctor:
            await sim.wait(0.5)

    for day in range(10):
        sim.schedule_at(day, sim.start, patient)
    sim.run(until=100)
    stays = pickle.loads(pickle.dumps(report(sim, *[patient] * named))).overall
    assert (stays.arrived, stays.present) == (10, 8)
    assert stays.finished_within(28) == stays.started_within(28) == pytest.approx(0.2)


def test_two_methods_with_one_name_are_two_kinds_of_process(sim):
    nurse = Resource(sim, "nurse")

    class Patient:
        async def run(self):
            async with nurse:
                await sim.wait(2)

    class Lunch:
        async def run(self):
            async with nurse:
                await sim.wait(30)

    sim.start(Patient().run)
    sim.schedule_at(10, sim.start, Lunch().run)
    sim.run()
    result = report(sim, Patient.run)
    assert (result.overall.arrived, result.overall.mean_response) == (1, 2)
    assert result.notes == ["The utilization of 'nurse' includes 0.75 held by Lunch.run."]
    with pytest.raises(ValueError, match="Lunch.run.*Patient.run"):
        _ = report(sim).overall


def test_tests_that_run_alongside_belong_to_their_patient(sim):
    xray, lab = Resource(sim, "x-ray", Shifts({0: 0, 3: 1})), Resource(sim, "lab")

    async def examine(place, minutes):
        async with place:
            await sim.wait(minutes)

    async def patient():
        await sim.wait(1)
        await sim.all_of(sim.start(examine, xray, 1), sim.start(examine, lab, minutes=2))
        await sim.wait(0.5)

    sim.start(patient)
    sim.run()
    stays = report(sim, patient).overall
    assert (stays.arrived, stays.mean_delay, stays.mean_response) == (1, 1, 4.5)
    with pytest.warns(ModelWarning, match=r"report\(sim, patient\)"):
        assert report(sim).overall.arrived == 2


def test_each_way_of_leaving_has_its_outcome(sim):
    desk, tank = Resource(sim, "desk"), Stock(sim, "tank", 1, 1)

    async def customer(deed):
        with suppress(GaveUp):
            if deed in ("get", "put"):
                async with desk:
                    await sim.wait(1)
                await (tank.put(1, patience=1) if deed == "put" else tank.get(1, patience=1))
            elif deed == "walk":
                await sim.wait(1)

    for time, deed in enumerate(["put", "get", "get", "walk", "balk"]):
        sim.schedule_at(10 * time, sim.start, customer, deed)
    sim.run()
    outcomes = [stay.outcome for stay in report(sim).overall.visits]
    assert outcomes == ["abandoned", "served", "abandoned", "served", "rejected"]


def test_stocks_and_stores_are_in_the_report(sim):
    tank = Stock(sim, "tank", 10)

    async def driver():
        with suppress(GaveUp):
            await tank.get(6, patience=3)

    for time in 0, 1, 5:
        sim.schedule_at(time, sim.start, driver)
    sim.schedule_at(6, sim.start, tank.put, 2)
    sim.run(until=8)
    result = report(sim)
    row = result.to_frame().loc["tank"]
    assert list(row[["arrived", "served", "abandoned", "mean_delay", "mean_level"]]) == [
        *(3, 2, 1, 0.5, 3)
    ]
    assert "mean_level" in repr(result) and result.overall.p_abandon == 1 / 3


def test_a_loser_of_first_of_has_abandoned_only_if_nothing_served_it(sim):
    a, b = Resource(sim, "a"), Resource(sim, "b")

    async def customer():
        which, turn = await sim.first_of(a.request(), b.request(), sim.wait(2))
        if which < 2:
            async with turn:
                await sim.wait(5)

    for time in range(3):
        sim.schedule_at(time, sim.start, customer)
    sim.run()
    assert [(r.arrived, r.abandoned) for r in (a.result, b.result)] == [(2, 1), (2, 1)]
    assert a.result.by_period(10)[0].arrived == 2 and report(sim).overall.abandoned == 1


def test_first_of_wakes_its_process_once_and_loses_nothing(sim):
    tank, woke = Stock(sim, "tank"), []

    async def trader():
        woke.append(await sim.first_of(tank.get(1), tank.get(2), tank.put(3)))
        await sim.wait(5)
        woke.append(sim.now)

    sim.start(trader)
    sim.run()
    assert (woke, tank.value, tank.result.arrived) == ([(2, None), 5], 3, 0)


def test_what_is_handed_back_keeps_its_place_and_was_never_served(sim):
    store = Store(sim, "store", initial=list("abcd"))
    closed = Resource(sim, "desk", Shifts({0: 0, 50: 1}))

    async def picker():
        with suppress(GaveUp):
            await sim.all_of(store.get("c".__eq__), store.get(), closed.request(patience=1))

    sim.start(picker)
    sim.run()
    assert store.items == list("abcd") and (store.result.started, store.result.abandoned) == (0, 2)


@pytest.mark.parametrize("initial, amount", [(1000, 0.1), (1e9, 1e9 / 3000), (700, 0.07)])
def test_a_stock_pays_out_all_that_it_holds_and_no_more(sim, initial, amount):
    tank = Stock(sim, "tank", initial)

    async def user():
        while True:
            await tank.get(amount)

    sim.start(user)
    sim.run()
    assert (tank.result.served, tank.value) == (round(initial / amount), 0)


def test_one_warm_up_serves_the_whole_model_and_the_footer_tells_of_exceptions():
    sim = Simulation(warmup=10)
    a, b, tank = Resource(sim, "a"), Resource(sim, "b", warmup=0), Stock(sim, "tank", 3)
    early, stays = Stock(sim, "early", 3, warmup=0), sim.tally("stays")

    async def customer():
        await sim.all_of(tank.get(1), early.get(1))
        for place in a, b:
            async with place:
                await sim.wait(1)
        stays.add(2)

    for time in 0, 5, 10:
        sim.schedule_at(time, sim.start, customer)
    sim.run(until=20)
    result = report(sim)
    assert [result[name].arrived for name in ("a", "b", "tank")] == [1, 3, 1]
    assert (stays.count, tank.mean, early.mean, result.overall.arrived) == (1, 0, 0.75, 1)
    assert "Measured a from 10, b from 0, tank from 10, early from 0, to 20." in repr(result)


def test_utilization_is_told_by_class(sim):
    machine = Resource(sim, "machine")

    async def hold(hours):
        async with machine:
            await sim.wait(hours)

    sim.start(hold, 6, kind="job"), sim.start(hold, 2, kind="repair")
    sim.run(until=10)
    assert machine.result.utilization_by_class == {"job": 0.6, "repair": 0.2}
    assert "utilization, repair" in repr(machine)


def test_without_records_there_are_totals_and_no_stays():
    sim = Simulation(records=False)
    desk = Resource(sim, "desk")

    async def customer():
        async with desk:
            await sim.wait(1)

    for _ in range(250):
        sim.start(customer)
    sim.run()
    assert desk.result.mean_delay == 124.5 and not sim._cast.endings
    with pytest.raises(ValueError, match="records=False"):
        _ = report(sim).overall


def test_a_timeline_gives_two_things_held_together_a_row_each(sim):
    bed, nurse = Resource(sim, "bed"), Resource(sim, "nurse")

    async def patient():
        async with bed, nurse:
            await sim.wait(3)

    sim.start(patient)
    sim.run()
    labels = plots.timeline(sim).get_yticklabels()
    assert [label.get_text() for label in labels] == ["patient 1", "patient 1 (2)"]
