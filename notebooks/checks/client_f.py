"""Client F's true system: seven ambulances in a valley. Reading this spoils the job."""

from functools import cache
from itertools import combinations_with_replacement
from math import exp
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row

TOWNS = ("Ash", "Birch", "Cedar", "Dale", "Elm", "Fern")
ROAD = (0, 11, 20, 33, 43, 57)  # minutes of driving from Ash
HOSPITAL = 2  # it is in Cedar
FLEET = 7
SHIFT = 720  # minutes, from 8:00
TODAY = (1, 1, 2, 1, 1, 1)
FARTHEST = 30  # minutes: no ambulance is sent on a longer drive
CITY = 40  # minutes, for the city's service to reach a call that nobody else can take
_PEAK = 180  # minutes
_DRIVE = [[abs(here - there) for there in ROAD] for here in ROAD]


class Job(NamedTuple):
    time: float
    town: int
    is_call: bool  # or else a transfer
    local: float  # minutes to set out and find the address
    care: float  # minutes with the patient; for a transfer, all the minutes until back in its town
    handover: float  # minutes at the hospital, or 0 if the patient stays at home


@cache
def _fleet(plan: tuple[int, ...]) -> list[list[tuple[int, int, int]]]:
    """Who may go to each town, nearest first: (ambulance, drive there, drive back by hospital)."""
    bases = [base for base, count in enumerate(plan) for _ in range(count)]
    return [
        [
            (ambulance, drive[base], drive[HOSPITAL] + _DRIVE[HOSPITAL][base])
            for ambulance, base in sorted(enumerate(bases), key=lambda one: drive[one[1]])
            if drive[base] <= FARTHEST
        ]
        for drive in _DRIVE
    ]


class Valley(System):
    title = "the valley's ambulances"
    layout = {
        name: (n / 2, n % 2) for n, name in enumerate([*TOWNS[:3], "hospital", *TOWNS[3:], "city"])
    }
    measure = "mean time from an emergency call until an ambulance is at the address, in minutes"
    options = tuple(
        tuple(bases.count(town) for town in range(len(TOWNS)))
        for bases in combinations_with_replacement(range(len(TOWNS)), FLEET)
    )
    as_is = TODAY
    budget = 1200
    sources = {
        "calls": Source(
            20,
            "A row for each emergency call: its time (minutes after 8:00), its town, and "
            "whether it rained that day (1 or 0).",
        ),
        "crews": Source(
            5,
            "A row for each emergency that our crews went to: its town, and three times in "
            "minutes, called local, care and handover. Ask about 'a job'.",
        ),
        "bookings": Source(
            2,
            "A row for each job that was not an emergency: its time (minutes after 8:00), its "
            "town, and its minutes. Ask about 'other work'.",
        ),
        "tracker": Source(
            10,
            "A row for each emergency call: its time, and the minutes until an ambulance (ours "
            "or the city's) was at the address.",
        ),
        "letters": Source(10, "A row for each letter of complaint: the town that it came from."),
    }
    informative, fair_days = ("calls",), 40
    runs = 1000

    def __init__(self, rng: Random):
        super().__init__(rng)
        towns = range(len(TOWNS))
        far = rng.choice([0, 0, 1, 3, 4, 5])
        others = [town for town in towns if town not in (far, HOSPITAL)]
        self.busiest = far, rng.choice(others)
        #: Ordinary calls a day, in each town.
        self.calls = [rng.uniform(0.4, 1.4) for _ in towns]
        self.calls[far] = rng.uniform(9, 12)
        self.calls[self.busiest[1]] = rng.uniform(3, 6)
        #: The town of each complication that this variant has.
        self.troubles: dict[str, int] = {}
        for trouble in rng.sample(["peak", "crashes", "transfers"], rng.choice([1, 2, 2, 3])):
            self.troubles[trouble] = rng.choice(self.busiest if trouble == "peak" else others)
        self.peak_at = rng.choice([60, 240, 420])
        self.care, self.taken = rng.uniform(22, 30), rng.uniform(0.25, 0.4)
        self._write(rng)

    # How it works

    def draw(self, rng: Random, without: str = "") -> list[Job]:
        random, level = rng.random, exp(rng.gauss(0, 0.1))
        calls: list[tuple[float, int]] = []
        for town, count in enumerate(self.calls):
            has_peak, time = self.troubles.get("peak") == town, 0.0
            while (time := time + rng.expovariate(level * count / SHIFT)) < SHIFT:
                in_peak = has_peak and random() < 0.7 and without != "peak"
                calls.append((self.peak_at + time * _PEAK / SHIFT if in_peak else time, town))
        if "crashes" in self.troubles:
            for _ in range(rng.randint(1, 2)):
                time = (SHIFT - 2) * random()
                for hurt in range(rng.randint(2, 3)):
                    apart = SHIFT * random()
                    when = apart if without == "crashes" else time + hurt / 2
                    calls.append((when, self.troubles["crashes"]))
        jobs = []
        for time, town in calls:
            local, care = 2 + 3 * (random() + random()), self.care * exp(rng.gauss(-0.08, 0.4))
            handover = (10 + 20 * random()) * (random() < self.taken)
            care = self.care if without == "variation" else care
            jobs.append(Job(time, town, True, local, care, handover))
        if "transfers" in self.troubles and without != "transfers":
            for _ in range(rng.randint(3, 5)):
                time, minutes = rng.uniform(0, 540), rng.uniform(120, 200)
                jobs.append(Job(time, self.troubles["transfers"], False, 0, minutes, 0))
        return sorted(jobs)

    def run(self, chance: list[Job], option: Any, without: str = "") -> tuple[float, float]:
        return self._serve(chance, option, always_free=without == "busy")

    def _serve(
        self, jobs: list[Job], plan: Any, log: list[Any] | None = None, always_free: bool = False
    ) -> tuple[float, float]:
        """The calls' total minutes, and their number. No job waits, so each can be done in turn."""
        fleet, back = _fleet(plan), [0.0] * FLEET
        total, count = 0.0, 0
        for time, town, is_call, local, care, handover in jobs:
            sent, minutes = None, float(CITY)
            for ambulance, drive, by_hospital in fleet[town]:
                if always_free or back[ambulance] <= time:
                    sent, minutes = ambulance, drive + local
                    returning = handover + by_hospital if handover else drive
                    back[ambulance] = time + minutes + care + returning
                    break
            if is_call:
                total += minutes
                count += 1
            if log is not None:
                log.append((sent, time + minutes, None if sent is None else back[sent]))
        return total, count

    # What can be seen of it

    def record(self, source: str, day: int) -> list[Row]:
        jobs, rng = self.draw(self.rng("day", day)), self.rng("notes", day)
        calls, log = [job for job in jobs if job.is_call], []  # type: ignore[var-annotated]
        self._serve(jobs, TODAY, log)
        rows: list[Row]
        if source == "calls":
            rain = int(rng.random() < 0.3)
            rows = [{"time": round(j.time, 2), "town": TOWNS[j.town], "rain": rain} for j in calls]
        elif source == "crews":
            rows = [
                {"town": TOWNS[job.town]}
                | {part: round(getattr(job, part), 1) for part in ("local", "care", "handover")}
                for job, (sent, _, _) in zip(jobs, log, strict=True)
                if job.is_call and sent is not None
            ]
        elif source == "bookings":
            rows = [
                {"time": round(job.time, 2), "town": TOWNS[job.town], "minutes": round(job.care, 1)}
                for job in jobs
                if not job.is_call
            ]
        elif source == "tracker":
            rows = [
                {"time": round(job.time, 2), "minutes": round(there - job.time, 1)}
                for job, (_, there, _) in zip(jobs, log, strict=True)
                if job.is_call
            ]
        else:
            writers = rng.choices(TOWNS, [1, 2, 8, 2, 1, 1], k=rng.randint(0, 3))
            rows = [{"town": town} for town in writers]
        return [{"day": day} | row for row in rows]

    def film(self, option: Any) -> list[Move]:
        jobs, log = self.draw(self.rng("film")), []  # type: ignore[var-annotated]
        self._serve(jobs, option, log)
        bases = [town for town, count in zip(TOWNS, option, strict=True) for _ in range(count)]
        moves: list[Move] = [(0, f"ambulance {n + 1}", base) for n, base in enumerate(bases)]
        for number, (job, (sent, there, back)) in enumerate(zip(jobs, log, strict=True), 1):
            town, patient, leaves = TOWNS[job.town], f"patient {number}", there + job.care
            moves += [(job.time, patient, town), (leaves if job.is_call else there, patient, "")]
            if sent is None:
                continue
            name, base = f"ambulance {sent + 1}", bases[sent]
            trips = [(job.time, base, town, there)]
            if job.handover:
                arrives = leaves + _DRIVE[job.town][HOSPITAL]
                trips += [(leaves, town, "hospital", arrives)]
                trips += [(arrives + job.handover, "hospital", base, back)]
            elif job.is_call:
                trips += [(leaves, town, base, back)]
            else:
                middle = there + job.care / 2
                trips += [(there, town, "city", middle), (middle, "city", base, back)]
            for sets_out, origin, goal, ends in trips:
                if origin != goal:
                    moves += [(sets_out, name, f"{origin} to {goal}"), (ends, name, goal)]
        return sorted(moves, key=itemgetter(0))

    # What is said of it

    def _write(self, rng: Random) -> None:
        at = {trouble: TOWNS[town] for trouble, town in self.troubles.items()}
        first, second = (TOWNS[town] for town in self.busiest)
        self.brief = (
            "I run the day shift of the ambulance service in our valley. We have seven ambulances, "
            "and a base in each of six towns: Ash, Birch, Cedar, Dale, Elm and Fern. The council "
            "says that we take too long to reach people, and it will not buy another ambulance. "
            "But I may keep the seven at any bases that I like.\n\n"
            "Write your plan as six numbers, one for each town in that order. Today's plan is "
            f"{TODAY}. Please remember that Cedar has a third of our people, and sends most "
            "of the complaints. And do allow for rain: everyone knows that wet days are our worst. "
            "Where should the ambulances be, and how fast will we reach people then?"
        )
        road = ", ".join(f"{t} {m}" for t, m in zip(TOWNS[1:], ROAD[1:], strict=True))
        self.interviews = {
            "the road": (
                f"A driver: One road joins the towns. From Ash, the drives in minutes are: {road}. "
                "For any other two towns, subtract: Birch to Dale is 22. The hospital is in Cedar. "
                "Those times are very steady. I have never noticed that rain changes them."
            ),
            "who is sent": (
                "The dispatcher: One patient is one call, and gets one ambulance. I send the "
                "nearest that is free. It is free only when it is back at its own base, where the "
                f"crew refills its supplies. But I never send one on a drive of over {FARTHEST} "
                "minutes to a job. If none is free and near enough, I pass the job at once to the "
                "city's service, outside the valley. They are at the address "
                f"{CITY} minutes after the call, and that counts in our mean."
            ),
            "a job": (
                "A crew member: We drive to the town, which counts as 0 if our base is there. "
                "Getting ready and finding the address add a few minutes, which we write down as "
                "'local'. Then we are at the address, and the council's clock stops. 'Care' is our "
                f"time with the patient: about {5 * round(0.16 * self.care)} minutes, I think. "
                "Some patients must go to the hospital. We drive there, stay for the 'handover', "
                "and drive to our base. A handover of 0 means that the patient stayed at home, and "
                "we drove straight back. The work is the same in every town."
            ),
            "the calls": (
                "The dispatcher: About twenty a day, and no two days are alike. Today's plan was "
                "made twenty years ago, from the number of people in each town. Since then, homes "
                "for old people have opened in some of the small towns."
                + " At some hours the phone hardly stops." * ("peak" in at)
                + " A crash on the road can bring several calls at once." * ("crashes" in at)
            ),
            "other work": (
                "The clerk: A clinic may book an ambulance to move a patient to the city. "
                + ("We get some of those. " if "transfers" in at else "I cannot remember one. ")
                + "At the booked time it is treated like any call in that town, with the same "
                "rules. Its 'minutes' run from when the ambulance reaches the town until it is in "
                "that town again. Then it drives to its base. Bookings are not emergencies, so "
                "they are not in the list of calls or in the council's mean."
            ),
            "the shift": (
                "The chief: We take jobs from 8:00 to 20:00, and finish them all. At 8:00 every "
                "ambulance is free at its base, because the night service has its own. Crews eat "
                "between jobs. The plan must be the same all day and every day. The council takes "
                "its mean over all the calls of the year, and we see no seasons in them."
            ),
            "the bases": "The chief: Each has room for all seven, and may also be left empty.",
            "the vehicles": "The mechanic: Two are new and five are old. They are equally fast.",
        }
        self.sight = (
            "Crews sit at their bases until the radio calls them. Some are back in half an hour, "
            "and some are away for two hours."
        )
        hour = 8 + self.peak_at // 60
        how = {
            "peak": f"In {{}}, about three quarters of the ordinary calls come between "
            f"{hour}:00 and {hour + _PEAK // 60}:00, so they often overlap.",
            "crashes": "Once or twice a day, a crash at {} adds two or three calls at once.",
            "transfers": "The clinic in {} books three to five trips to the city a day. Each takes "
            "an ambulance for two hours or more, and none is in the list of calls.",
        }
        self.explanation = [
            "Ordinary calls come at random, and some days are a little busier than others. An "
            "average day has: "
            + ", ".join(f"{t} {n:.1f}" for t, n in zip(TOWNS, self.calls, strict=True))
            + f". The homes for old people are in {first} and {second}.",
            *(how[trouble].format(at[trouble]) for trouble in how if trouble in at),
            f"Care takes {self.care:.0f} minutes on average, which is more than the crews think, "
            f"and {self.taken:.0%} of the patients go to the hospital. A town's nearest ambulance "
            "is often away, so it also matters where the second and the third are.",
            "Rain changes nothing. Cedar has the most people and writes the most letters, but it "
            "makes few of the calls.",
        ]
        leaving_out = {
            "peak": "spreading the calls evenly over the day",
            "crashes": "letting the calls from a crash come at separate times",
            "transfers": "leaving out the bookings",
        }
        self.simplifications = {
            "busy": "supposing that the nearest ambulance is always free",
            "variation": "giving every patient the average time of care",
        } | {trouble: words for trouble, words in leaving_out.items() if trouble in at}


SYSTEM = Valley
recommendation("F")
