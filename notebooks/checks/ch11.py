"""Checks for chapter 11, tandem queues."""

import math
from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Exponential, Simulation, Station
from desim.workbook.checks import Wrong, call, compare, exercise, expect, note, require_function

from ._common import coded_slips

_ENDLESS = "That is the answer for an endless lane. A blocked car keeps the next from ordering."
_TOO_ROOMY = "That allows one car too many. K counts the car at the window."
_BLOCKED_EARLY = "That makes a car wait for room before ordering. It orders first, and then waits."


@exercise("11.11")
def three_cars_two_stops(leaves_post: Any, drives_off: Any) -> None:
    slips = {"It cannot begin to order until the two ahead have ordered.": 6}
    hint = "The post works without a break from minute 0."
    expect(leaves_post, 8, slips, what="leaves_post", otherwise=hint)
    slips = {"When it reaches the window, the second car is still there.": 9}
    hint = "At the window, each car waits for the one ahead."
    expect(drives_off, 11, slips, what="drives_off", otherwise=hint)


def _park(stage: Any, slip: str = "") -> None:
    after = stage.after
    is_full = len(after.cars) >= after.room + (slip == "roomy")
    car = stage.cars.pop() if is_full and slip == "last" else stage.cars.popleft()
    stage.present.add(0 if is_full and slip == "level" else -1)
    if is_full:
        stage.parked += 1
    if not is_full or slip == "both":
        after.cars.append(car)
    goes_on = bool(stage.cars) and not (is_full and slip == "stops")
    if goes_on:
        stage.service()
    stage.serving.set(int(goes_on or (is_full and slip == "serving")))


def _after_an_order(finish: Any, at_post: int, at_pickup: int, room: int) -> dict[str, Any]:
    sim, orders = Simulation(), []
    sim.run(until=5)

    def order() -> float:
        orders.append(1)
        return 1

    def stage(name: str, cars: int) -> SimpleNamespace:
        made = SimpleNamespace(sim=sim, name=name, before=None, after=None)
        made.cars = deque(range(1, cars + 1))
        for level, value in {"present": cars, "serving": min(cars, 1), "blocked": 0}.items():
            setattr(made, level, sim.level(f"{name} {level}", value))
        made.response, made.finish = sim.tally(f"{name} response"), finish
        return made

    post, window = stage("order", at_post), stage("pickup", at_pickup)
    post.after, post.service, post.parked = window, order, 0
    window.before, window.service, window.room = post, lambda: 1, room
    finish(post)
    return {
        "cars at the post": list(post.cars),
        "present": post.present.value,
        "serving": post.serving.value,
        "orders begun": len(orders),
        "cars at pickup": len(window.cars),
        "parked": post.parked,
    }


def _lane(rng: Random, size: int) -> tuple[int, int, int]:
    room = rng.randint(1, 3)
    return rng.randint(1, 3), rng.randint(0, room), room


@exercise("11.12")
def pull_over(finish_or_park: Any) -> None:
    require_function(finish_or_park)
    slips = {
        "roomy": _TOO_ROOMY,
        "level": "A parked car is still counted in stage.present.",
        "last": "That parks the car at the back of the line. The one at the front has ordered.",
        "both": "A parked car goes into the lane as well.",
        "stops": "After a car is parked, the next one never begins to order.",
        "serving": "After the last car is parked, stage.serving should be 0.",
    }
    compare(
        finish_or_park,
        _park,
        _lane,
        through=_after_an_order,
        mistakes=coded_slips(_park, slips),
        hint="A parked car does all that `depart` does, except enter the next stage.",
    )


@exercise("11.13")
def a_quicker_post(blocked_share: Any, most_per_minute: Any) -> None:
    slips = {
        "That is for equal speeds.": 1 / 3,
        "That is the share for which the window is starved.": 1 / 7,
        "That is for K = 2. With K = 1 there are three boxes.": 8 / 15,
        "Give a share between 0 and 1, not a percentage.": 400 / 7,
    }
    hint = "Half a minute an order is a rate of 2. Balance the arrows between each pair of boxes."
    expect(blocked_share, 4 / 7, slips, tolerance=0.008, what="blocked_share", otherwise=hint)
    slips = {"That is for equal speeds.": 2 / 3, "Even so, the window is sometimes starved.": 1}
    hint = "The window serves one car a minute in every box but one."
    expect(most_per_minute, 6 / 7, slips, tolerance=0.008, what="most_per_minute", otherwise=hint)


@exercise("11.1")
def no_lane_at_all(minutes_blocked: Any, last_exit: Any) -> None:
    expect(
        minutes_blocked,
        3,
        {
            "Nobody was blocked. With K = 1 the only place is at the window itself.": 0,
            "That includes the time spent ordering. Blocking starts when the order ends.": 4,
            "That is how long the window starves between cars. When is the post stuck?": 2,
        },
        what="minutes_blocked",
        otherwise="The post is blocked from the end of an order until the window is free.",
    )
    expect(
        last_exit,
        11,
        {_ENDLESS: 9, _BLOCKED_EARLY: 13},
        what="last_exit",
        otherwise="The third car cannot start to order until the second has left the post.",
    )


def _exits(
    arrivals: list[float], orders: list[float], pickups: list[float], room: float, slip: str = ""
) -> list[float]:
    room = {"endless": math.inf, "roomy": room + 1, "tight": max(room - 1, 1)}.get(slip, room)
    exits: list[float] = []
    post = 0.0
    for car, (arrival, order, pickup) in enumerate(zip(arrivals, orders, pickups, strict=True)):
        ordered = post = max(arrival, post) + order * (slip != "early")
        while len(ahead := [time for time in exits if time > post]) >= room:
            post = min(ahead)
        post += order * (slip == "early")
        exits.append(max([post, *exits]) + pickup)
        note(exits[-1], f"car {car} drives off", had_ordered_at=ordered, left_the_post_at=post)
    return [left - came * (slip == "response") for left, came in zip(exits, arrivals, strict=True)]


def _cars(rng: Random, size: int) -> tuple[Any, ...]:
    arrivals = sorted(rng.sample(range(4 * size + 1), size + 1))
    orders, pickups = ([rng.choice([0.5, 1, 2, 3, 7]) for _ in arrivals] for _ in range(2))
    return arrivals, orders, pickups, rng.randint(1, 4)


@exercise("11.2")
def car_by_car(exit_times: Any) -> None:
    slips = {
        "endless": _ENDLESS,
        "roomy": _TOO_ROOMY,
        "early": _BLOCKED_EARLY,
        "tight": "That allows one car too few at the pickup stage.",
        "response": "Those are responses. Return the times on the clock.",
    }
    compare(
        exit_times,
        _exits,
        _cars,
        mistakes=coded_slips(_exits, slips),
        hint="Return one time for each car. At each stop, a car waits for the one ahead.",
    )


@exercise("11.3")
def where_to_put_the_pay_window(three_stops: Any) -> str:
    for before, after in [(1, 3), (4, 0)]:
        built = call(three_stops, before, after)
        if not isinstance(built, list | tuple) or not all(isinstance(s, Station) for s in built):
            raise Wrong("Return a list of Station objects, without running them.")
        if sorted(station.name for station in built) != ["order", "pay", "pickup"]:
            raise Wrong('There should be three stations, called "order", "pay" and "pickup".')
        stops = {station.name: station for station in built}
        if [name for name, station in stops.items() if station.arrivals] != ["order"]:
            raise Wrong('Only "order" has arrivals from the street. The others are fed by routes.')
        expect(
            _exponential_mean(stops["order"].arrivals, "The gaps between cars"),
            1 / 0.6,
            {"0.6 is the rate of arrivals, not the mean gap.": 0.6},
            tolerance=0.01,
            what="The mean gap",
            otherwise="Cars come at 0.6 a minute.",
        )
        for name, mean, routes, spaces in [
            ("order", 1, {"pay": 1}, math.inf),
            ("pay", 0.5, {"pickup": 1}, before),
            ("pickup", 1, {}, after),
        ]:
            station = stops[name]
            if station.routes != routes or station.servers != 1:
                raise Wrong(
                    f"Look again at {station!r}. Each stop has one server, and every car goes "
                    "from order to pay to pickup, and then leaves."
                )
            expect(
                _exponential_mean(station.service, f"The service times at {name!r}"),
                mean,
                what=f"The mean service time at {name!r}",
                otherwise="Paying has a mean of 0.5 minutes, and the other stops of 1.",
            )
            expect(
                station.capacity,
                spaces + 1,
                {"Capacity counts the car being served, as well as the spaces.": spaces},
                what=f"In three_stops({before}, {after}), the capacity of {name!r}",
                otherwise="A lane belongs to the stop that it leads to. The first has no limit.",
            )
    return "That is the network. Now compare the five ways to divide the spaces."


def _exponential_mean(by_class: dict[str | None, Any], what: str) -> float:
    distribution = by_class.get(None)
    if not isinstance(distribution, Exponential):
        raise Wrong(f"{what} should come from one Exponential.")
    return distribution.mean


def _climb(
    arrivals: list[float],
    lifts: list[list[float]],
    resets: list[float],
    moorings: list[int],
    slip: str = "",
) -> tuple[list[float], list[float]]:
    """Boat by boat: there is room above once a certain earlier boat has entered the next lock."""
    spare = {"endless": len(arrivals), "roomy": 1, "tight": -1}.get(slip, 0)
    entered: list[list[float]] = [[] for _ in resets]
    ready, blocked, exits, events = [0.0] * len(resets), [0.0] * len(resets), [], []
    for boat, now in enumerate(arrivals):
        for k, reset in enumerate(resets):
            entered[k].append(max(now, ready[k]))
            now = risen = entered[k][boat] + lifts[boat][k]
            if k < len(moorings):
                places = max(moorings[k] + spare, 0)
                if places == 0:
                    now = max(now, ready[k + 1])
                elif boat >= places:
                    now = max(now, entered[k + 1][boat - places])
            blocked[k] += now - risen
            drained = {"no reset": now, "drains early": max(now, risen + reset)}
            ready[k] = drained.get(slip, now + reset)
            events += [(entered[k][boat], boat, "enters", k), (now, boat, "leaves", k)]
            events += [(risen, boat, "is blocked in", k)] * (now > risen)
        exits.append(now)
    for time, boat, does, k in sorted(events, key=lambda event: event[:2]):
        note(time, f"boat {boat} {does} lock {k}")
    return exits, blocked


def _flight(rng: Random, size: int) -> tuple[Any, ...]:
    locks = rng.choice([1, 2, 2, 3, 3, 4] if size > 2 else [2, 2, 3])
    arrivals = sorted(rng.choices(range(rng.choice([2, 5]) * size + 1), k=size + 1))
    lifts = [[rng.choice([1, 1, 2, 3.5, 5, 9]) for _ in range(locks)] for _ in arrivals]
    resets = [rng.choice([0, 1, 2, 3]) for _ in range(locks)]
    return arrivals, lifts, resets, [rng.choice([0, 0, 1, 1, 2]) for _ in range(locks - 1)]


@exercise("11.5")
def a_flight_of_locks(climb: Any) -> None:
    slips = {
        "endless": "No lock is ever blocked. The moorings are limited.",
        "roomy": "One boat too many can wait between two locks.",
        "tight": "One boat too few can wait. The moorings do not count the boat in the lock.",
        "no reset": "Your locks are ready as soon as a boat leaves. They must drain first.",
        "drains early": "A lock cannot begin to drain while a boat is blocked in it.",
    }
    compare(
        climb,
        _climb,
        _flight,
        largest=16,
        examples=[
            ([0, 1, 2], [[2, 6], [2, 3], [2, 3]], [1, 2], [0]),
            ([], [], [1, 2], [1]),
            ([3], [[2]], [1], []),
        ],
        mistakes=coded_slips(_climb, slips),
        hint="Return (exits, blocked). When a lock has drained, does it wake the lock below?",
    )
