"""Client E's true system: four forklifts in a warehouse of two halls. Reading it spoils the job."""

from collections.abc import Generator, Iterator
from heapq import heappop, heapreplace
from itertools import cycle
from math import exp, inf
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row

#: Meters from the west wall. One road joins them all.
PLACES = {"inbound": 0, "wrapper": 30, "racks": 100, "charger": 130, "packing": 300, "dock": 400}
WEST_END, EAST_END, CROSSING = 180, 220, 1.0  # of the passage, and the minutes that it takes
NEW_WRAPPER, SWAP, FASTER = 350, 3.0, 1.1
FORKLIFTS, SHIFT = 4, 480
_ROUTES = (
    *[("inbound", "racks"), ("racks", "inbound"), ("packing", "dock"), ("dock", "packing")],
    *[("racks", "packing"), ("packing", "wrapper"), ("wrapper", "dock")],
)
_REMEDIES = ("nearest first", "wide passage", "spare batteries", "move wrapper", "new printer")


class Call(NamedTuple):
    time: float
    origin: str
    goal: str
    bad_label: bool
    pick_up: float  # minutes, with a good label
    typing: float  # the minutes that a bad label adds
    set_down: float
    speed: float  # meters a minute, on the way to this pallet and with it


class Day(NamedTuple):
    calls: list[Call]
    carts: list[tuple[float, float]]  # (when it comes to the passage, minutes in it)
    batteries: list[tuple[float, float]]  # in turn: (meters until the lamp, minutes to charge)


class Shift:
    """One day under one option. Each forklift is a generator, which yields its own clock before
    it touches anything that is shared, so that those things happen in the order of time."""

    def __init__(self, day: Day, option: Any, without: str = "", logged: bool = False):
        self.option, self.without, self.logged = option, without, logged
        self.places = PLACES | {"wrapper": NEW_WRAPPER} if option == "move wrapper" else PLACES
        self.is_narrow = option != "wide passage" and without != "passage"
        self.coming, self.carts = day.calls[::-1], [(inf, 0.0), *reversed(day.carts)]
        self.batteries = cycle(day.batteries)
        self.waiting: list[Call] = []
        self.passage_free = self.charger_free = 0.0
        self.waits: list[tuple[float, float]] = []  # (the time of the call, the wait)
        self.charges: list[tuple[float, float, float]] = []  # (when, meters, minutes)
        self.moves: list[Move] = []
        clocks = [(0.0, n, self._forklift(f"forklift {n + 1}")) for n in range(FORKLIFTS)]
        while clocks:
            _, number, forklift = clocks[0]
            if (now := next(forklift, None)) is None:
                heappop(clocks)
            else:
                heapreplace(clocks, (now, number, forklift))

    def _forklift(self, name: str) -> Iterator[float]:
        places, option, coming, waiting = self.places, self.option, self.coming, self.waiting
        now, here, driven, (reach, charging) = 0.0, "charger", 0, next(self.batteries)
        faster, typed = FASTER if option == "faster motors" else 1, option != "new printer"
        self.moves.append((now, name, here))
        while coming or waiting:
            while coming and coming[-1][0] <= now:
                waiting.append(coming.pop())
            first = 0
            if option == "nearest first" and len(waiting) > 1:
                distances = [abs(places[call[1]] - places[here]) for call in waiting]
                first = distances.index(min(distances))
            # With nothing waiting, the next call is for the forklift that came free first.
            call = waiting.pop(first) if waiting else coming.pop()
            time, origin, goal, bad_label, pick_up, typing, set_down, speed = call
            now, speed = time if time > now else now, speed * faster
            if origin != here and self.without != "empty travel":
                now = yield from self._drive(name, now, here, origin, speed)
                driven += abs(places[origin] - places[here])
            self.waits.append((time, now - time))
            now += pick_up + typing if bad_label and typed else pick_up
            now = set_down + (yield from self._drive(name, now, origin, goal, speed))
            here, driven = goal, driven + abs(places[goal] - places[origin])
            if driven >= reach and self.without != "charging":
                now = yield from self._drive(name, now, here, "charger", speed)
                yield now
                self.charges.append((now, reach, charging))
                start = max(now, self.charger_free)
                if self.logged and start > now:
                    self.moves[-1:] = [(now, name, "charger line"), (start, name, "charger")]
                now = start + (SWAP if option == "spare batteries" else charging)
                self.charger_free = now
                here, driven, (reach, charging) = "charger", 0, next(self.batteries)
            yield now

    def _drive(
        self, name: str, now: float, origin: str, goal: str, speed: float
    ) -> Generator[float, None, float]:
        """Returns the time of arrival."""
        start, end = self.places[origin], self.places[goal]
        if (start < WEST_END) == (end < WEST_END):
            there = now + abs(end - start) / speed
            if self.logged:
                self.moves += [(now, name, f"{origin} to {goal}"), (there, name, goal)]
            return there
        way_in, way_out = (WEST_END, EAST_END) if start < end else (EAST_END, WEST_END)
        enters = came = now + abs(way_in - start) / speed
        if self.is_narrow:
            yield came
            while self.carts[-1][0] <= came:
                due, minutes = self.carts.pop()
                self.passage_free = left = max(due, self.passage_free) + minutes
                if self.logged:
                    cart = f"cart {len(self.carts)}"
                    self.moves += [(left - minutes, cart, "passage"), (left, cart, "")]
            if self.passage_free > came:
                enters = self.passage_free
            self.passage_free = enters + CROSSING
        there = enters + CROSSING + abs(end - way_out) / speed
        if self.logged:
            self.moves.append((now, name, f"{origin} to passage"))
            self.moves += [(came, name, "passage line")] * (enters > came)
            self.moves += [(enters, name, "passage")]
            self.moves += [(enters + CROSSING, name, f"passage to {goal}"), (there, name, goal)]
        return there


class Warehouse(System):
    title = "the warehouse"
    staff, chart = "bay", "pallets waiting"
    layout = {
        name: (n / 2, n % 2)
        for n, name in enumerate(
            [*list(PLACES)[:4], "passage", *list(PLACES)[4:], "pallets waiting"]
        )
    }
    measure = "mean wait of a pallet, in minutes, from its call until a forklift reaches it"
    options = ("faster motors", *_REMEDIES)
    budget = 700
    sources = {
        "calls": Source(
            30,
            "A row for each call: its time (minutes after 6:00), from where, to where, and "
            "whether the label was bad.",
        ),
        "passage": Source(
            10,
            "A row for anything but a forklift that used it: the time that it came, and its "
            "minutes inside.",
        ),
        "stopwatch": Source(
            25,
            "A row for each task timed: 'pick up', 'type' or 'set down', with its minutes; or "
            "'drive', loaded, inside one hall, with its minutes and meters.",
        ),
        "charger": Source(
            10,
            "A row for each charge: the time, the meters from a full battery until the lamp came "
            "on, and the minutes plugged in.",
        ),
        "waits": Source(20, "A row for each call: its time, and the minutes that it waited."),
        "opinions": Source(15, "A row for each driver: the option that they would choose today."),
    }
    informative, fair_days = ("calls",), 12
    runs = 180

    def __init__(self, rng: Random):
        super().__init__(rng)
        self._choose_facts(rng, rng.choice(_REMEDIES))
        self._write(rng)

    def _choose_facts(self, rng: Random, remedy: str) -> None:
        """The trouble that `remedy` cures is large. Each of the others is small or absent."""

        def fact(option: str, large: tuple[float, float], usual: tuple[float, float]) -> float:
            return rng.uniform(*(large if option == remedy else usual))

        self.speed = fact("nearest first", (54, 64), (100, 130))
        self.handling = fact("nearest first", (1.0, 1.25), (1.0, 1.4))
        self.carts = fact("wide passage", (20, 27), (3, 5) if rng.random() < 0.5 else (0, 0))
        self.bad_labels = fact("new printer", (0.34, 0.44), (0.03, 0.05))
        self.reach = fact("spare batteries", (2800, 3400), (5000, 6000))
        self.charging = fact("spare batteries", (27, 33), (6, 10))
        wrapped = fact("move wrapper", (0.27, 0.33), (0.01, 0.03))
        across = fact("nearest first", (0.04, 0.1), (0.25, 0.45)) * (1 - 2 * wrapped)
        in_one_hall = (1 - 2 * wrapped - across) / 2
        self.shares = [0.7 * in_one_hall, 0.3 * in_one_hall] * 2 + [across, wrapped, wrapped]
        self.rush = rng.choice([0, 120, 240]) if rng.random() < 0.6 else None
        # The day's calls are a set share of what the forklifts could move if they were never idle.
        self.per_day, most = 200.0, 0.0
        for day in (self.draw(rng) for _ in range(4)):
            all_at_once = day._replace(calls=[call._replace(time=0) for call in day.calls])
            most += SHIFT * len(day.calls) / Shift(all_at_once, None).waits[-1][1] / 4
        self.per_day = most * fact("nearest first", (0.9, 0.96), (0.78, 0.84))

    # How it works

    def draw(self, rng: Random, without: str = "") -> Day:
        random, busy = rng.random, exp(rng.gauss(0, 0.08))

        def times(mean: float) -> list[float]:
            found, time = [], rng.expovariate(mean / SHIFT) if mean else inf
            while time < SHIFT:
                found.append(time)
                time += rng.expovariate(mean / SHIFT)
            return found

        singles = times(0.8 * self.per_day * busy)
        if self.rush is not None:  # a sixth of them move into two hours
            moved = [self.rush + time / 4 if random() < 1 / 6 else time for time in singles]
            singles = singles if without == "rush" else moved
        wanted = list(zip(singles, rng.choices(_ROUTES, self.shares, k=len(singles)), strict=True))
        batch = 0.2 * self.per_day / 3 * (0.5 + random())  # larger on some days
        for third, route in enumerate(rng.choices(_ROUTES, self.shares, k=3)):  # three batches
            time = SHIFT / 3 * (third + 0.9 * random())
            for place in range(round(batch * (0.8 + 0.4 * random()))):
                apart = SHIFT * random()
                wanted.append((apart if without == "batches" else time + place / 20, route))
        bad, handling, speed = self.bad_labels * (without != "labels"), self.handling, self.speed
        calls = [
            Call(
                *(time, origin, goal, random() < bad),
                *(handling * (0.6 + random()), 4 + 4 * random(), handling * (0.5 + 0.8 * random())),
                speed * (0.85 + 0.3 * random()),
            )
            for time, (origin, goal) in sorted(wanted)
        ]
        carts = [(time, 4 + 6 * random()) for time in times(self.carts)]
        batteries = [
            (self.reach * (0.8 + 0.4 * random()), self.charging * (0.85 + 0.3 * random()))
            for _ in range(24)
        ]
        return Day(calls, carts, batteries)

    def run(self, chance: Day, option: Any, without: str = "") -> tuple[float, float]:
        return sum(map(itemgetter(1), Shift(chance, option, without).waits)), len(chance.calls)

    # What can be seen of it

    def record(self, source: str, day: int) -> list[Row]:
        chance = self.draw(self.rng("day", day))
        rows: list[Row] = []
        if source == "calls":
            rows = [
                {"time": round(time, 2), "from": origin, "to": goal, "bad label": bad_label}
                for time, origin, goal, bad_label, *_ in chance.calls
            ]
        elif source == "passage":
            rows = [{"time": round(t, 2), "minutes": round(m, 2)} for t, m in chance.carts]
        elif source == "stopwatch":
            for call in chance.calls:
                tasks = [("pick up", call.pick_up, 0)] + [("type", call.typing, 0)] * call.bad_label
                start, end = PLACES[call.origin], PLACES[call.goal]
                meters = abs(end - start)
                if (start < WEST_END) != (end < WEST_END):  # timed as far as the passage
                    meters = WEST_END - start if start < end else start - EAST_END
                tasks += [("drive", meters / call.speed, meters), ("set down", call.set_down, 0)]
                rows += [{"task": t, "minutes": round(m, 2), "meters": d} for t, m, d in tasks]
        elif source == "charger":
            rows = [
                {"time": round(time, 2), "meters": round(meters), "minutes": round(minutes, 1)}
                for time, meters, minutes in Shift(chance, None).charges
            ]
        elif source == "waits":
            waits = sorted(Shift(chance, None).waits)
            rows = [{"time": round(time, 2), "wait": round(wait, 2)} for time, wait in waits]
        else:
            votes = self.rng("opinions", day).choices(self.options, [4, 1, 1, 1, 1, 1], k=FORKLIFTS)
            rows = [{"driver": n, "option": vote} for n, vote in enumerate(votes, 1)]
        return [{"day": day} | row for row in rows]

    def film(self, option: Any) -> list[Move]:
        day = self.draw(self.rng("film"))
        shift = Shift(day, option, logged=True)
        changes = [(t + dt, by) for t, wait in shift.waits for dt, by in [(0, 1), (wait, -1)]]
        moves, level = shift.moves, 0
        for time, by in sorted(changes, key=itemgetter(0)):
            level += by
            moves.append((time, "pallets waiting", level))
        return [move for move in sorted(moves, key=itemgetter(0)) if move[0] < 180]

    # What is said of it

    def _write(self, rng: Random) -> None:
        self.brief = (
            "I manage a warehouse with two halls and four electric forklifts. When a pallet of "
            "goods must be moved, somebody calls for a forklift. Then the pallet stands there, in "
            "everyone's way, until one comes. That wait is far too long.\n\n"
            "I cannot hire another driver, but I can pay for one change, and I have six offers. "
            "Our forklifts are slow. Every driver says so, and I see it from my window. So I "
            "expect to buy the faster motors. Is that right? And how long will a pallet wait "
            "after the change?"
        )
        self.interviews = {
            "the building": (
                "The manager: One straight road joins everything. In meters from the west wall: "
                + ", ".join(f"{place} {meters}" for place, meters in PLACES.items())
                + f". From {WEST_END} to {EAST_END} the road is a narrow passage between the two "
                "halls. Everywhere else forklifts can pass each other, and work side by side."
            ),
            "the offers": (
                "The manager: With 'faster motors' they drive 10% faster in the halls, but not in "
                "the passage. With 'nearest first', a driver who comes free takes the nearest "
                "waiting pallet, and the oldest of those at one place. With the 'wide passage', "
                "crossing takes as long as now, but nobody waits for it. With 'spare batteries', "
                f"each stop at the charger takes {SWAP:.0f} minutes, still one forklift at a time. "
                f"'Move wrapper' puts that machine at {NEW_WRAPPER} meters. With the 'new "
                "printer', there are no bad labels."
            ),
            "the calls": (
                "The clerk: Calls come from 6:00 to 14:00, and the drivers stay until all are "
                "done. A call is for one pallet. Sometimes many come together. "
                + "Part of the day is busier than the rest. " * (self.rush is not None)
                + "The customers' orders set the times, so quicker forklifts would not change them."
            ),
            "who goes": (
                "The clerk: A driver who comes free takes the oldest call, drives there empty, "
                "picks the pallet up, carries it and sets it down. If there is no call, they stay "
                "where they are. Then the driver who has been idle longest gets the next one. No "
                "offer changes that last rule."
            ),
            "the forklifts": (
                f"Amara, a driver: They are slow. I doubt that we do {5 * round(0.14 * self.speed)}"
                " meters a minute, loaded or empty. Picking up takes half a minute, I think, and "
                "setting down the same."
            ),
            "the passage": (
                "Ben, a driver: It holds one vehicle at a time, whichever way it is going. First "
                "come, first served. A forklift needs exactly one minute to cross."
                + " The cleaners and fitters push carts through it too."
                * (self.carts > 0)
            ),
            "the batteries": (
                "The mechanic: Each forklift starts the day at the charger, with a full battery. "
                "After some distance a lamp comes on. The driver finishes the call in hand, and "
                "drives to the charger. It has one plug. When they were new, a battery lasted all "
                "day."
            ),
            "the labels": (
                "Chen, a driver: We scan each pallet as we pick it up. If the label is bad, we "
                "must also get down and type in what is on the pallet. That happens now and then."
            ),
            "the wrapper": (
                "The packer: It puts plastic film around a pallet. Only some customers ask for "
                "that. It has stood in the same corner since we had one hall."
            ),
            "the racks": "The clerk: They are never full. We painted them blue last spring.",
        }
        self.sight = (
            "Forklifts go up and down one long road, with a pallet or without. At times they "
            "stand idle, and at times many pallets wait."
        )
        self.explanation = [
            f"About {self.per_day:.0f} calls come on an average day, and some days are busier than "
            "others. A fifth of the calls come in three batches, each all on one route. "
            "The batches are larger on some days than on others."
            + (
                f" The other calls come 1.8 times as fast for two hours from "
                f"{6 + self.rush // 60}:00."
                if self.rush is not None
                else ""
            ),
            f"Of all pallets, {sum(self.shares[4:]):.0%} are carried through the passage, and "
            f"{sum(self.shares[5:]):.0%} go to or from the wrapper. Taking the oldest call also "
            "sends forklifts through the passage empty."
            + f" About {self.carts:.0f} carts a day block it, each for 4 to 10 minutes."
            * (self.carts > 0),
            f"A forklift drives {self.speed:.0f} meters a minute, which is faster than the drivers "
            f"think. Picking up and setting down take {2 * self.handling:.1f} minutes together. "
            f"Of the labels, {self.bad_labels:.0%} are bad, and each of those adds 4 to 8 minutes.",
            f"A battery lasts about {round(self.reach, -2):,.0f} meters, and takes about "
            f"{self.charging:.0f} minutes to charge. Faster motors shorten only the driving in "
            "the halls, and only by a little.",
        ]
        self.simplifications = {
            "empty travel": "leaving out the empty drive to a pallet",
            "passage": "letting everyone through the passage at once",
            "charging": "leaving out the charging",
            "labels": "leaving out the bad labels",
            "batches": "letting the batches come one by one",
        } | ({"rush": "leaving out the busy hours"} if self.rush is not None else {})


SYSTEM = Warehouse
recommendation("E")
