"""Client A's true system: a canteen with five counters in a row. Reading this spoils the job."""

from math import exp, inf
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row

COUNTERS = ("sandwich", "toaster", "juice", "coffee", "till")
OPEN = 180  # minutes, from 11:00
_WORKERS = ("Dev", "Ola", "Mina", "Carlos", "Ruth")
_STOPS = {
    "sandwich": "to fetch bread from the cellar",
    "toaster": "to scrape the plates",
    "juice": "to empty and rinse the press",
    "coffee": "to clean the machine",
    "till": "to answer the phone",
}
_CAUSES = ("groups", "large orders", "stops", "overload")


class Day(NamedTuple):
    arrivals: list[float]
    orders: list[list[int]]  # for each counter, each customer's number of items
    works: list[list[float]]  # and the minutes that those take
    stops: list[list[tuple[float, float]]]  # for each counter: (due, minutes)


class Canteen(System):
    title = "the college canteen"
    layout = dict(zip(COUNTERS, [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1)], strict=True))
    measure = "mean delay of a customer, in minutes, over all the lines that they stand in"
    options = tuple(f"second {counter}" for counter in COUNTERS)
    budget = 600
    sources = {
        "door": Source(
            30, "A row for each customer: when they came, and their items at each counter."
        ),
        "stopwatch": Source(25, "A row for each service: the counter, the items and the minutes."),
        "diary": Source(10, "A row for each time that a counter had to stop, and for how long."),
        "exit": Source(20, "A row for each customer: their total delay, from the cameras."),
        "survey": Source(20, "A row for every fifth customer: how long they say that they waited."),
    }
    informative, fair_days = ("door",), 11

    def __init__(self, rng: Random):
        super().__init__(rng)
        self.rate = rng.uniform(0.65, 0.85)
        self.rush, self.rush_at = rng.uniform(1.3, 1.6), rng.choice([60, 75, 90])
        self.wants = [rng.uniform(*r) for r in [(0.5, 0.7), (0.3, 0.45), (0.25, 0.4), (0.4, 0.6)]]
        self.wants.append(1)
        self.culprit, self.decoy, *others = rng.sample(range(5), 5)
        if self.decoy == 4:  # everyone pays, so a busy till would too often be the answer
            self.decoy, others[0] = others[0], self.decoy
        self.cause = rng.choices(_CAUSES, [3, 3, 3, 1])[0]
        loads = [rng.uniform(0.22, 0.36) for _ in COUNTERS]
        loads[self.decoy] = rng.uniform(0.52, 0.58)
        loads[self.culprit] = rng.uniform(
            *((0.76, 0.84) if self.cause == "overload" else (0.28, 0.38))
        )
        self.minutes = [load / self.rate / p for load, p in zip(loads, self.wants, strict=True)]
        #: Where each trouble is, and how many minutes of work it brings each time that it comes.
        self.troubles: dict[str, tuple[int, float]] = {}
        for cause in _CAUSES[:3]:
            if cause == self.cause:
                self.troubles[cause] = self.culprit, rng.uniform(11.5, 14)
            elif rng.random() < 0.6:
                self.troubles[cause] = rng.choice(others), rng.uniform(2.5, 4)
        self.blamed = rng.choice([self.decoy, *others])
        self._write(rng)

    # How it works

    def draw(self, rng: Random, without: str = "") -> Day:
        random, rate = rng.random, self.rate * exp(rng.gauss(0, 0.15))
        usual = rate / (1 + (self.rush - 1) / 4)  # the rush lasts a quarter of the time
        arrivals, time = [], rng.expovariate(usual * self.rush)
        while time < OPEN:
            in_rush = self.rush_at <= time < self.rush_at + OPEN / 4
            if random() * self.rush < (
                rate / usual if without == "rush" else in_rush * self.rush or 1
            ):
                arrivals.append(time)
            time += rng.expovariate(usual * self.rush)
        people = [(time, [int(random() < p) for p in self.wants]) for time in arrivals]
        stops: list[list[tuple[float, float]]] = [[] for _ in COUNTERS]
        for cause, (place, work) in self.troubles.items():
            for third in range(3):  # about once an hour
                due, size = 60 * third + rng.uniform(5, 55), work * rng.uniform(0.7, 1.3)
                count = max(2, round(size / self.minutes[place]))
                order = [int(at == place or at == 4) for at in range(5)]
                if cause == "stops":
                    stops[place] += [(due, size)] * (without != "stops")
                elif cause == "large orders":
                    order[place] = 1 if without == "large orders" else count
                    people.append((due, order))
                else:
                    for member in range(count):
                        apart = OPEN * random()
                        people.append((apart if without == "groups" else due + member / 50, order))
        people.sort(key=itemgetter(0))
        orders = [[order[place] for _, order in people] for place in range(5)]
        works = [
            [items and items * mean * (0.55 + 0.45 * (random() + random())) for items in column]
            for column, mean in zip(orders, self.minutes, strict=True)
        ]
        if without == "variation":
            works = [[n * m for n in c] for c, m in zip(orders, self.minutes, strict=True)]
        return Day([time for time, _ in people], orders, works, stops)

    def run(self, chance: Day, option: Any, without: str = "") -> tuple[float, float]:
        return sum(self._serve(chance, option)), len(chance.arrivals)

    def _serve(self, day: Day, option: Any, log: list[Any] | None = None) -> list[float]:
        """Each customer's total delay. Nobody walks back, so each counter can be done in turn."""
        clocks, delays = list(day.arrivals), [0.0] * len(day.arrivals)
        for place, works in enumerate(day.works):
            free, later = 0.0, 0.0 if option == self.options[place] else inf
            stops = [(inf, 0.0), *reversed(day.stops[place])]
            callers = [who for who, work in enumerate(works) if work]
            for who in sorted(callers, key=clocks.__getitem__):
                came = clocks[who]
                while stops[-1][0] <= came or stops[-1][0] <= free:  # it goes ahead of the line
                    due, length = stops.pop()
                    start = max(due, free)
                    free, later = sorted([start + length, later])
                    if log is not None:
                        log.append((None, place, due, start, start + length))
                start = free if free > came else came
                free = clocks[who] = start + works[who]
                delays[who] += start - came
                if log is not None:
                    log.append((who, place, came, start, free))
                if free > later:
                    free, later = later, free
        return delays

    # What can be seen of it

    def record(self, source: str, day: int) -> list[Row]:
        chance, rng = self.draw(self.rng("day", day)), self.rng("notes", day)
        people = list(enumerate(chance.arrivals))
        if source == "door":
            return [
                {"day": day, "arrival": round(time, 2)}
                | {name: chance.orders[place][who] for place, name in enumerate(COUNTERS)}
                for who, time in people
            ]
        if source == "stopwatch":
            return [
                {"day": day, "counter": name, "items": items, "minutes": round(works[who], 2)}
                for who, _ in people
                for name, orders, works in zip(COUNTERS, chance.orders, chance.works, strict=True)
                if (items := orders[who])
            ]
        if source == "diary":
            return [
                {"day": day, "counter": name, "due": round(due, 1), "minutes": round(length, 1)}
                for name, stops in zip(COUNTERS, chance.stops, strict=True)
                for due, length in stops
            ]
        delays = self._serve(chance, None)
        if source == "exit":
            return [
                {"day": day, "arrival": round(time, 2), "delay": round(delays[who], 2)}
                for who, time in people
            ]
        said = [round(1 + delay * rng.uniform(1.2, 2.2)) for delay in delays[::5]]
        return [{"day": day, "says": minutes} for minutes in said]

    def film(self, option: Any) -> list[Move]:
        log: list[Any] = []
        self._serve(self.draw(self.rng("film")), option, log)
        moves: list[Move] = []  # a stop is shown as a box on the counter
        for who, place, came, start, end in log:
            name, counter = f"customer {who + 1}" if who is not None else "box", COUNTERS[place]
            moves += [(came, name, f"{counter} line")] * (start > came and who is not None)
            moves += [(start, name, counter)] + [(end, name, "")] * (who is None or place == 4)
        return sorted(moves, key=itemgetter(0))

    # What is said of it

    def _write(self, rng: Random) -> None:
        blamed, rush_at = COUNTERS[self.blamed], 11 * 60 + self.rush_at
        self.brief = (
            "I run the canteen at the college. We open from 11:00 to 14:00, and people tell me "
            "that lunch takes too long. They pick up a tray, go along the counters, and pay at the "
            "end. We have sandwiches, a toaster, juice and coffee.\n\n"
            "The college will pay for one more person, with whatever machine they need, so I can "
            f"double one counter. I am nearly sure that it should be the {blamed} counter. That is "
            "the one that I hear complaints about. But I only get to ask once. Which should it be, "
            "and how long will people stand in line afterward?"
        )
        said = {name: [] for name in COUNTERS}  # type: ignore[var-annotated]
        for place, name in enumerate(COUNTERS):
            seconds = 5 * round(12 * self.minutes[place] * rng.uniform(0.7, 1.0))
            said[name].append(f"{_WORKERS[place]}: One takes me about {seconds} seconds, I think.")
        said[COUNTERS[self.decoy]].append("I hardly get to sit down.")
        said[blamed].append("People grumble here, because this is where the manager stands.")
        at = {cause: COUNTERS[place] for cause, (place, _) in self.troubles.items()}
        if "stops" in at:
            said[at["stops"]].append(f"Now and then I have to stop, {_STOPS[at['stops']]}.")
        if "large orders" in at:
            said[at["large orders"]].append("Some people come for their whole office.")
        self.interviews = {
            "the customers": (
                "The manager: A hundred and something a day. It is worst a little after noon. "
                + ("When a class ends, they come in together. " if "groups" in at else "")
                + "Nobody walks out: there is nowhere else to eat."
            ),
            "the lines": (
                "The manager: Each counter has its own line, and one person serving. People skip "
                "the counters that they do not need, and never go back. Everyone pays. A second "
                "person would share the same line. We lock the door at 14:00 and finish."
            ),
            **{f"the {name} counter": " ".join(words) for name, words in said.items()},
            "breaks": (
                "The manager: Nobody takes a break over lunch. If a counter has to stop, they "
                "finish the customer in hand first. With two people, the other would carry on."
            ),
            "the tables": "The cleaner: There are always seats. I wish they cleared their trays.",
            "the menu": "The cook: We changed to brown bread in May, and sales did not move.",
        }
        self.sight = (
            "People walk in, take a tray and join the first line that they need. Lines come and "
            "go quickly, and not always at the same counter."
        )
        how = {
            "groups": "About once an hour a group comes in together, all for the {} counter",
            "large orders": "About once an hour somebody places a large order at the {} counter",
            "stops": "About once an hour the {} counter has to stop",
        }
        culprit, decoy = COUNTERS[self.culprit], COUNTERS[self.decoy]
        self.explanation = [
            f"Apart from what follows, {OPEN * self.rate:.0f} customers come on an average day, at "
            f"random, and {self.rush:.1f} times as fast for 45 minutes from "
            f"{rush_at // 60}:{rush_at % 60:02}. Some days are busier than others.",
            "One item takes, in seconds: "
            + ", ".join(f"{n} {60 * m:.0f}" for n, m in zip(COUNTERS, self.minutes, strict=True))
            + ". The staff guess low, and customers overstate their delays.",
            *(
                f"{how[cause].format(at[cause])}, which takes about {work:.0f} minutes."
                for cause, (_, work) in self.troubles.items()
            ),
            f"The {decoy} counter is busy with ordinary orders. "
            + f"The {culprit} counter simply has too much work. " * (self.cause == "overload")
            + "A group that comes together also pays together. " * ("groups" in at)
            + f"The manager hears complaints at the {blamed} counter because she stands there.",
        ]
        self.simplifications = {
            "rush": "leaving out the rush",
            "variation": "giving every item its average time",
            "groups": "letting the groups come one by one",
            "large orders": "giving everyone one item",
            "stops": "leaving out the stops",
        }
        for cause in set(_CAUSES[:3]) - self.troubles.keys():
            del self.simplifications[cause]


SYSTEM = Canteen
recommendation("A")
