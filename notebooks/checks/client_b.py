"""Client B's true system: a paint line with blocking and rework. Reading this spoils the job."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property
from math import cos, inf, pi
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row, Score

STATIONS = ("sanding", "primer", "paint", "oven")
DAY, WARMUP = 1440, 6  # minutes, and the days before anything is counted
RACK, LONGER_RACK = 1, 4  # places to wait, before each station but the first
COOLING = 240  # minutes, before a rejected frame goes back
FASTER, MECHANIC = 0.75, 0.25  # what is left of the work, and of a jam
CURES = {"air filter": "dust", "new nozzles": "drips"}
_SPREADS = (0.8, 0.6, 0.8, 0.1)  # work is within this share of its mean
_WORKERS = ("Amir", "Bea", "Chen", "Dora")
_JAMS = ("belt tears", "pump clogs", "spray gun clogs", "door sticks")

#: One trip down the line: the work at each station, the minutes of a jam, and the fault or "".
Trip = tuple[float, float, float, float, float, str]
#: A frame's arrival, and the trips that it needs today.
Frame = tuple[float, list[Trip]]


class Visit(NamedTuple):
    frame: int
    station: str
    came: float
    start: float
    work: float
    jam: float
    left: float


class PaintLine(System):
    title = "the bicycle paint line"
    look, staff = "box", "machine"
    layout = dict(zip(STATIONS, [(0, 0), (1, 0), (1, 1), (0, 1)], strict=True))
    measure = "mean response of a frame, in minutes, from its arrival until it leaves for good"
    options = (*(f"faster {name}" for name in STATIONS), "longer racks", *CURES, "mechanic")
    budget = 700
    sources = {
        "cards": Source(
            20,
            "A row for each new frame: its arrival, in minutes since day 1 began, and how many "
            "times in all the inspector wrote 'dust' or 'drips' on its card.",
        ),
        "stopwatch": Source(
            10,
            "A row for each piece of work: the station, the color, and the minutes of work alone.",
        ),
        "repairs": Source(5, "A row for each repair: the station, and the minutes that it lost."),
        "lamps": Source(
            5,
            "A row for each station: the shares of the day that it was busy (with work or a "
            "repair), blocked and empty.",
        ),
        "shipping": Source(5, "A row for each frame that left for good: its response, in minutes."),
        "photos": Source(5, "A row for each station: the frames there at noon, waiting or not."),
    }
    informative, fair_days = ("cards",), 20
    runs, days_per_run = 55, 10

    def __init__(self, rng: Random):
        super().__init__(rng)
        self.per_day = rng.uniform(46, 54)
        self.cart = rng.uniform(1.7, 2.3)  # the mean number of frames that come together
        self.cause = rng.choices([*STATIONS, "dust", "drips", "jams"], [1, 2, 2, 2, 3, 3, 3])[0]
        self.drips = rng.uniform(0.02, 0.04)
        self.dust = rng.choice([0, rng.uniform(0.02, 0.04)])
        self.jam_at, self.jam_minutes = rng.randrange(1, 4), rng.uniform(50, 70)
        jam_load = rng.choice([0, rng.uniform(0.02, 0.035)])
        loads = [rng.uniform(0.46, 0.6) for _ in STATIONS]  # with the rework, without the jams
        if self.cause in ("dust", "drips"):
            many = rng.uniform(0.15, 0.2)
            self.dust, self.drips = (
                (many, self.drips) if self.cause == "dust" else (self.dust, many)
            )
            loads = [rng.uniform(0.66, 0.76) for _ in STATIONS]
        elif self.cause == "jams":
            self.jam_minutes, jam_load = rng.uniform(150, 190), rng.uniform(0.16, 0.2)
            loads[self.jam_at] = rng.uniform(0.42, 0.48)
            loads[rng.choice([n for n in range(4) if n != self.jam_at])] = rng.uniform(0.66, 0.7)
        else:
            loads[STATIONS.index(self.cause)] = rng.uniform(0.84, 0.88) - jam_load
        gap = DAY / self.per_day * (1 - self.dust - self.drips)  # between trips
        self.minutes = [load * gap for load in loads]
        self.jam_chance = jam_load * gap / self.jam_minutes
        self._write(rng)

    # How it works

    def draw(self, rng: Random, without: str = "") -> list[Frame]:
        return self._frames(rng, self.days_per_run, without)

    def _frames(self, rng: Random, days: int, without: str = "") -> list[Frame]:
        """The frames of the warm-up, which ends at time 0, and of so many days after it."""
        random, frames = rng.random, list[Frame]()
        a, b, c, d = self.minutes
        sa, sb, sc, sd = (mean * share for mean, share in zip(self.minutes, _SPREADS, strict=True))
        size = 1 if without == "carts" else self.cart
        time = -WARMUP * DAY + rng.expovariate(1.1 * self.per_day / DAY / size)
        while time < days * DAY:
            more = 1.1 * random() < 1 - 0.1 * cos(2 * pi * time / DAY)  # fewer at night
            while more:
                trips, fault = list[Trip](), "new"
                while fault:
                    u, jams = random(), random() < self.jam_chance
                    fault = "dust" if u < self.dust else "drips" * (u < self.dust + self.drips)
                    first = a + sa * (random() - random()), b + sb * (random() - random())
                    last = c + sc * (random() - random()), d + sd * (random() - random())
                    jam = self.jam_minutes * (0.4 + 1.2 * random()) if jams else 0.0
                    trips.append((*first, *last, jam, fault))
                frames.append((time, trips))
                more = random() > 1 / size
            time += rng.expovariate(1.1 * self.per_day / DAY / size)
        return frames

    def run(self, chance: list[Frame], option: Any, without: str = "") -> tuple[float, float]:
        if without != "warm-up":
            return _score(self._flow(chance, option, without), 0, self.days_per_run)
        days: list[list[Frame]] = [[] for _ in range(WARMUP + self.days_per_run)]
        for frame in chance:
            days[WARMUP + int(frame[0] // DAY)].append(frame)
        scores = [_score(self._flow(f, option), n, n + 1) for n, f in enumerate(days[WARMUP:])]
        return sum(total for total, _ in scores), sum(count for _, count in scores)

    def replay(self, option: Any, days: int) -> list[Score]:
        done, size = self._flow(self._for_sale, option), self.days_per_run
        return [_score(done, first, min(first + size, days)) for first in range(0, days, size)]

    def _flow(
        self, frames: list[Frame], option: Any, without: str = "", log: list[Any] | None = None
    ) -> list[tuple[float, float]]:
        """Each frame's exit and response. No trip overtakes another, so each is done in turn."""
        fa, fb, fc, fd = (FASTER if option == name else 1.0 for name in self.options[:4])
        lost = 0.0 if without == "jams" else MECHANIC if option == "mechanic" else 1.0
        _, jb, jc, jd = (lost * (place == self.jam_at) for place in range(4))
        cured = {"dust", "drips"} if without == "rework" else {CURES.get(option)}
        room = 1 + (
            500 if without == "racks" else LONGER_RACK if option == "longer racks" else RACK
        )
        a = b = c = d = -inf  # when the last trip left each station
        left_b, left_c, left_d = [b] * room, [c] * room, [d] * room
        cooling: deque[tuple[float, int, int]] = deque()
        arrivals, new, done = [*(time for time, _ in frames), inf], 0, []
        while cooling or arrivals[new] < inf:
            if cooling and cooling[0][0] < arrivals[new]:
                came, who, trip = cooling.popleft()
            else:
                came, who, trip, new = arrivals[new], new, 0, new + 1
            wa, wb, wc, wd, jam, fault = frames[who][1][trip]
            a = (a if a > came else came) + wa * fa
            if a < left_b[-room]:  # blocked, until an earlier trip makes room
                a = left_b[-room]
            b = (b if b > a else a) + wb * fb + jam * jb
            if b < left_c[-room]:
                b = left_c[-room]
            c = (c if c > b else b) + wc * fc + jam * jc
            if c < left_d[-room]:
                c = left_d[-room]
            d = (d if d > c else c) + wd * fd + jam * jd
            left_b.append(b)
            left_c.append(c)
            left_d.append(d)
            if again := bool(fault and fault not in cured):
                cooling.append((d + COOLING, who, trip + 1))
            else:
                done.append((d, d - arrivals[who]))
            if log is not None:
                log.append((who, frames[who][1][trip], (came, a, b, c, d), again))
        return done

    # What can be seen of it

    @cached_property
    def _for_sale(self) -> list[Frame]:
        """One unbroken history, as long as the budget could buy of the cheapest source."""
        days = self.budget // min(source.price for source in self.sources.values())
        return self._frames(self.rng("for sale"), days)

    @cached_property
    def _history(self) -> tuple[list[tuple[float, float]], dict[int, list[Visit]]]:
        """The exits, and for each day the visits that were under way in it."""
        log: list[Any] = []
        done, days = self._flow(self._for_sale, None, log=log), dict[int, list[Visit]]()
        for visit in self._visits(log):
            for day in range(int(visit.came // DAY), int(visit.left // DAY) + 1):
                days.setdefault(day + 1, []).append(visit)
        return done, days

    def _visits(self, log: list[Any]) -> Iterator[Visit]:
        free = [-inf] * 4
        for who, trip, times, _ in log:
            for at, name in enumerate(STATIONS):
                start, free[at] = max(times[at], free[at]), times[at + 1]
                jam = trip[4] * (at == self.jam_at)
                yield Visit(who, name, times[at], start, trip[at], jam, free[at])

    def record(self, source: str, day: int) -> list[Row]:
        begin, end = (day - 1) * DAY, day * DAY
        done, visits = self._history[0], self._history[1].get(day, [])
        begun = [visit for visit in visits if begin <= visit.start < end]

        def share(name: str, blocked: bool) -> float:
            here = [(v.start, v.start + v.work + v.jam, v.left) for v in visits if v[1] == name]
            spans = [times[1:] if blocked else times[:2] for times in here]
            return sum(max(min(stop, end) - max(start, begin), 0) for start, stop in spans) / DAY

        rows: list[Row] = []
        if source == "cards":
            for time, trips in self._for_sale:
                if begin <= time < end:
                    faults = [trip[5] for trip in trips]
                    counts = {fault: faults.count(fault) for fault in ("dust", "drips")}
                    rows.append({"arrival": round(time, 1), **counts})
        elif source == "stopwatch":
            for visit in begun:
                color = ("black", "red", "silver")[hash((visit.frame, 7)) // 64 % 3]
                rows.append({"station": visit.station, "color": color})
                rows[-1]["minutes"] = round(visit.work, 1)
        elif source == "repairs":
            rows = [{"station": v.station, "minutes": round(v.jam)} for v in begun if v.jam]
        elif source == "shipping":
            rows = [{"response": round(took, 1)} for left, took in done if begin <= left < end]
        elif source == "lamps":
            for name in STATIONS:
                busy, blocked = round(share(name, False), 3), round(share(name, True), 3)
                empty = round(max(1 - busy - blocked, 0), 3)
                rows.append({"station": name, "busy": busy, "blocked": blocked, "empty": empty})
        else:
            there = [visit.station for visit in visits if visit.came <= end - DAY / 2 < visit.left]
            rows = [{"station": name, "frames": there.count(name)} for name in STATIONS]
        return [{"day": day} | row for row in rows]

    def film(self, option: Any) -> list[Move]:
        log: list[Any] = []
        frames = self._frames(self.rng("film"), 1)
        self._flow(frames, option, log=log)
        moves: list[Move] = []
        for (who, _, times, again), *visits in zip(log, *[self._visits(log)] * 4, strict=True):
            name = f"frame {who + 1}"
            for visit in visits:
                moves += [(visit.came, name, f"{visit.station} line")] * (visit.start > visit.came)
                moves.append((visit.start, name, visit.station))
            moves.append((times[-1], name, "oven to sanding" if again else ""))
        moves.sort(key=itemgetter(0))
        at_first = {name: place for time, name, place in moves if time <= 0}
        opening: list[Move] = [(0.0, name, place) for name, place in at_first.items() if place]
        return opening + [move for move in moves if 0 < move[0] < DAY]

    # What is said of it

    def _write(self, rng: Random) -> None:
        self.brief = (
            "We make bicycle frames, and I run the paint line. It works day and night, all week. "
            "Each frame goes through sanding, primer, paint and the oven. That is only about "
            "an hour of work, but frames stay with us for many hours.\n\n"
            "Anyone can see the pile in front of sanding, and the sander is almost never empty. "
            "I also suspect our new silver paint. I have money for one improvement, and eight "
            "offers on my desk. Which should I take, and how long will a frame take afterward?"
        )
        said = [
            f"{worker}: A frame takes about {round(mean * rng.uniform(0.85, 1.05))} minutes here."
            for worker, mean in zip(_WORKERS, self.minutes, strict=True)
        ]
        said[0] += " Often I have finished one, and cannot pass it on."
        said[2] += " Silver feels slower, but I have never timed it."
        if self.jam_chance:
            said[self.jam_at] += f" Sometimes the {_JAMS[self.jam_at]}, and we wait for a repair."
        self.interviews = {
            "the welders": (
                "The head welder: We send about 50 frames a day, whatever the paint line is doing. "
                "A cart takes them over, with whatever is ready."
            ),
            "the racks": (
                "The manager: Each station takes one frame at a time, first come, first served. "
                "Any number can wait on the floor before sanding. Each of the other stations has a "
                f"rack where {RACK} frame can wait. If the next rack is full, a finished frame "
                "stays where it is, and that station cannot start another. Moving takes no time."
            ),
            **{f"the {name} station": words for name, words in zip(STATIONS, said, strict=True)},
            "inspection": (
                "The inspector: I look at each frame as it leaves the oven, which takes no time. "
                "I reject a few, perhaps one in twenty, for "
                + ("dust or drips" if self.dust else "drips")
                + f". A rejected frame cools for {COOLING} minutes in the yard, where there is "
                "plenty of room. Then it joins the end of the line for sanding, and goes through "
                "everything again, like a new frame. It can be rejected again."
            ),
            "repairs": (
                "The manager: If a machine jams, it does so while it works on a frame. The frame "
                "stays in it until the repair is done, and then the work goes on. We call a firm "
                "in town, and their bills show every repair."
            ),
            "the offers": (
                f"The manager: A faster station does its work in {FASTER:.0%} of the time, but "
                f"jams on as many frames, and for as long. Longer racks hold {LONGER_RACK} each, "
                "at all three places. The air filter ends all rejections for dust, and new "
                "nozzles end all rejections for drips: those frames would pass. With a mechanic "
                f"of our own, a repair would take {MECHANIC:.0%} of the time that it takes now."
            ),
            "the shifts": "The manager: There are three. They overlap, so no station ever closes.",
        }
        self.sight = (
            "Frames wait on the floor in front of the sander. Farther on, there are never more "
            "than a few. At times a worker stands still beside a finished frame."
        )
        where = STATIONS[self.jam_at]
        jams = self.jam_chance * self.per_day / (1 - self.dust - self.drips)
        rework = (
            "Rework is the main trouble. It adds to the work of every station, and each rejection "
            f"also costs {COOLING} minutes of cooling. The inspector's guess was far too low."
        )
        causes = {
            "sanding": "This time the pile is at the real bottleneck: sanding has the most work.",
            "dust": rework,
            "drips": rework,
            "jams": f"The jams are the main trouble. During a long repair at the {where} station "
            "the racks before it fill, and then the pile grows at sanding.",
        }
        self.explanation = [
            f"On average {self.per_day:.0f} frames come each day, at random, a few more by day "
            f"than by night. They come on carts, which bring {self.cart:.1f} at once on average.",
            "The mean minutes of work are: "
            + ", ".join(f"{n} {m:.1f}" for n, m in zip(STATIONS, self.minutes, strict=True))
            + ". The color makes no difference.",
            f"Of the frames that leave the oven, {self.drips:.0%} are rejected for drips, and "
            + (f"{self.dust:.0%} for dust." if self.dust else "none for dust."),
            f"The {where} station jams {jams:.1f} times a day, for {self.jam_minutes:.0f} minutes "
            "on average."
            if jams
            else "No machine ever jams.",
            causes.get(
                self.cause,
                f"The bottleneck is the {self.cause} station. Its rack fills and blocks the "
                "stations before it, so the pile forms at sanding.",
            ),
        ]
        self.simplifications = {
            "warm-up": "running single days from empty, with no warm-up",
            "racks": "giving the racks unlimited room",
            "rework": "leaving out the rework",
            "carts": "letting frames come one by one",
            **({"jams": "leaving out the jams"} if jams else {}),
        }


def _score(done: list[tuple[float, float]], first: int, last: int) -> tuple[float, float]:
    """The total response and the number of the frames that left between two midnights."""
    begin, end = first * DAY, last * DAY
    responses = [took for left, took in done if begin <= left < end]
    return sum(responses), len(responses)


SYSTEM = PaintLine
recommendation("B")
