"""What a scene draws is what the model's own records say."""

import json
import re
from collections import Counter, deque
from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given, settings
from test_stations_properties import networks

from desim import (
    Constant,
    Exponential,
    GaveUp,
    Place,
    Replay,
    Resource,
    Simulation,
    Station,
    Stock,
    scene,
    simulate,
    stepper,
)
from desim.display.frames import speeds
from desim.display.player import Player
from desim.display.scenes.still import poses, svg


def stories(made, looks=("person",)):
    """For each customer, every (time, role, place) that they pass through."""
    data = getattr(made, "data", None) or made.scene
    film = data["films"][0][0]
    return [
        [
            (film["times"][step], *data["zones"][zone])
            for step, zone in zip(m[::2], m[1::2], strict=True)
        ]
        for look, _, *m in film["actors"]
        if look in looks
    ]


def drive_through(name="order"):
    gaps, orders = Replay([0.5, 0.5, 1, 1]), Replay([1, 1, 1, 1.8])
    order = Station(name, arrivals=gaps, service=orders, routes={"window": 1})
    window = Station("window", service=Replay([4, 0.3, 0.4, 0.5]), capacity=2)
    return simulate([order, window], trace=True)


def test_a_car_waits_is_served_is_blocked_and_moves_on():
    assert stories(scene(drive_through()))[2] == [
        (2, "line", "order"),
        (2.5, "seat", "order"),
        (3.5, "blocked", "order"),
        (5.5, "line", "window"),
        (5.8, "seat", "window"),
        (6.2, "left", ""),
    ]


@settings(max_examples=60)
@given(networks())
def test_everyone_in_a_network_is_at_their_station(stations):
    try:
        result = simulate(stations, until=60, trace=True)
    except RuntimeError as deadlock:
        result = deadlock.result
    assume(not result.trace.cut and len(result.trace))
    drawn = Counter(story[-1][2] for story in stories(scene(result)) if story[-1][2])
    assert drawn == Counter(visit.station for visit in result.visits if visit.outcome is None)


def shop(seed, servers=2, names=False, patience=3):
    """An event model that watches only a line, and counts its busy servers."""
    sim = Simulation(seed)
    line, busy, draw = (
        sim.watch("line", deque()),
        sim.level("busy"),
        sim.sampler("u", Exponential(mean=1)),
    )
    sim.waits, sim.lost = [], []

    def arrive(number):
        if number < 60:
            sim.schedule(draw(), arrive, number + 1)
        line.append(who := {"came": sim.now} | ({"name": f"C{number}"} if names else {}))
        who["timer"] = sim.schedule(patience, give_up, who)
        start()

    def give_up(who):
        line.remove(who)
        sim.lost.append(sim.now)

    def start(done=0):
        busy.add(-done)
        if line and busy.value < servers:
            sim.cancel((who := line.popleft())["timer"])
            busy.add(1)
            sim.waits.append(sim.now - who["came"])
            sim.schedule(2.2 * draw(), start, 1)

    sim.schedule(0, arrive, 1)
    sim.run()
    return sim


@pytest.mark.parametrize("names", [False, True])
def test_an_event_model_is_followed_with_no_description_and_no_trace_of_its_own(names):
    made, sim = scene(lambda seed: shop(seed, names=names), number="{delay:.6f}"), shop(1)
    told = stories(made)
    lost = [story[-1][0] for story in told if story[-1][1] == "gave up"]
    waits = [story[-2][0] - story[0][0] for story in told if story[-1][1] == "left"]
    assert len(told) == 60 and sim.lost and sorted(lost) == pytest.approx(sim.lost)
    assert waits == pytest.approx(sim.waits, abs=1e-5)
    number = float(made.data["films"][0][0]["number"][-1])
    assert number == pytest.approx((sum(sim.waits) + 3 * len(lost)) / 60, abs=1e-5)
    assert len(stories(made, ["clerk"])) == 2 and Simulation()._trace is None


def test_a_process_travels_between_places_and_an_amount_fills():
    sim = Simulation(trace=True)
    pit, dump, heap = Resource(sim, "pit"), Resource(sim, "dump"), Stock(sim, "heap")

    async def truck():
        async with pit:
            await sim.wait(2)
        await sim.wait(6)
        async with dump:
            await sim.wait(1)
            await heap.put(10)

    sim.start(truck)
    sim.run()
    made = scene(sim)
    assert stories(made, ["truck"]) == [
        [(0, "seat", "pit"), (2, "road", "pit"), (8, "seat", "dump"), (9, "left", "")]
    ]
    ((_, full, values),) = made.data["films"][0][0]["amounts"]
    assert (values[0], values[-1], full) == (0, 10, 10)


def test_a_count_can_be_a_road():
    sim = Simulation(trace=True)
    here, away, there = (sim.level(name) for name in ("a", "b", "c"))
    here.set(1)
    sim.schedule(1, lambda: (here.add(-1), away.add(1)))
    sim.schedule(5, lambda: (away.add(-1), there.add(1)))
    sim.run()
    places = Place("A", line="a"), Place("C", line="c"), Place("B", line="b", between=["A", "C"])
    assert stories(scene(sim, *places)) == [[(0, "area", "A"), (1, "road", "A"), (5, "area", "C")]]


def test_a_process_is_drawn_at_everything_that_it_holds_or_waits_for():
    sim = Simulation(trace=True)
    rooms, nurse = Resource(sim, "rooms", 2), Resource(sim, "nurse")

    async def patient():
        with suppress(GaveUp):
            async with rooms.request(patience=1), nurse:
                await sim.wait(5)

    for _ in range(3):
        sim.start(patient)
    sim.run()
    told = stories(stepper(sim))
    at_first = Counter([move for move in story if move[0] == 0][-1][1:] for story in told)
    assert at_first == {
        ("seat", "rooms"): 2,
        ("line", "rooms"): 1,
        ("seat", "nurse"): 1,
        ("line", "nurse"): 1,
    }
    assert sum(story[-1] == (1, "gave up", "") for story in told) == 1


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_two_hundred_fit_inside_the_picture_each_in_a_spot_of_its_own(shape):
    made = scene(simulate(Station("gate", service=Constant(1), initial=200, servers=4), trace=True))
    view, standing = made.data["views"][shape], poses(made.data, 1, shape).values()
    assert (
        len({pose[:2] for pose in standing}) == len(standing) >= {"wide": 200, "tall": 150}[shape]
    )
    assert all(0 < pose.x < view["width"] and 0 < pose.y < view["height"] for pose in standing)


def test_each_option_meets_each_seed():
    made = scene(shop, options={"one": {"servers": 1}, "three": {"servers": 3}}, seeds=[1, 2])
    one, three = ([float(film["number"][-1]) for film in days] for days in made.data["films"])
    assert one[0] > three[0] and one[1] > three[1] and one[0] != one[1]


@pytest.mark.parametrize("run", [lambda sim: None, lambda sim: sim.tally("t").add(1)])
def test_a_model_that_watches_nothing_still_has_a_scene(run):
    sim = Simulation(trace=True)
    sim.schedule(1, run, sim)
    sim.run()
    assert ElementTree.fromstring(svg(scene(sim).data, 0)).findall(".//{*}use")


def test_a_users_words_stay_text():
    name = '</script><b>"a" &'
    made = scene(drive_through(name), number=name + " {delay}", unit=name)
    assert name in ElementTree.fromstring(svg(made.data, 1)).itertext()
    html = made._repr_html_()
    assert html.count("</script>") == 2 and "<b>" not in html
    assert json.loads(re.search(r'json">(.*?)</script>', html)[1])["words"]["unit"] == name


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: scene(shop, Place("x", line="lines")), r"needs 'lines'.*\['line', 'busy'\]"),
        (lambda: scene(shop, Place("x", line=deque())), "name in quotes"),
        (lambda: scene(shop, "line"), "give places"),
        (lambda: scene(shop, look="ship"), "Give one of"),
        (lambda: scene(shop, number="{wait}"), "no number 'wait'"),
        (lambda: scene(shop, number="delay"), "one name in braces"),
        (lambda: scene(shop, Place("x", line="line", between=("a", "b"))), "two of the places"),
        (lambda: scene(shop(1)), "trace=True"),
        (lambda: scene(lambda seed: Simulation(seed)), "call run"),
        (lambda: scene(drive_through(), seeds=[1, 2]), "the model's function"),
        (lambda: stepper(Simulation(trace=True), positions={"a": (0, 0)}), "has neither"),
        (lambda: stepper(drive_through(), positions={"order": (0, 0)}), "window"),
    ],
)
def test_a_slip_is_named(slip, words):
    with pytest.raises((TypeError, ValueError), match=words):
        slip()


def test_play_follows_the_simulated_clock_at_the_chosen_speed():
    station = Station("s", arrivals=Replay([1, 1, 8]), service=Constant(20))
    made = stepper(simulate(station, until=15, trace=True))
    player = Player(made.frames, made.scene)
    player.speed.value = 2
    player.play.click()
    seen = []
    for _ in range(6):
        player.ticks.value += 9  # tenths of a second
        seen.append(player.position.value)
    assert seen == [1, 2, 2, 2, 2, 3] and player.play.description == "Play"


@pytest.mark.parametrize("times", [[0], [0, 0, 0], [0, 5], [0, 1e-9, 2e-9], [0, 1e7, 3e7, 3e7]])
def test_any_run_has_speeds(times):
    choices, usual = speeds(times)
    assert usual in choices[1:-1] and choices == sorted(set(choices)) and choices[0] > 0
