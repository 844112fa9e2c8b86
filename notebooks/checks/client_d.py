"""Client D's true system: a city's help line with a messy log. Reading this spoils the job."""

from functools import cached_property
from heapq import heapreplace
from math import exp, gamma, inf
from operator import itemgetter
from random import Random
from statistics import fmean
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row

OPEN, MIDNIGHT = 480, 960  # minutes after 8:00
AGENTS = ("Amal", "Bea", "Chen", "Dario")
TOPICS = ("permits", "trash", "parking", "other")
HELP = 120  # minutes for which the two helpers come; a rush lasts as long
GREETING = 0.2  # minutes that the short greeting saves
SHAPE = 1.1  # of the Weibull patience
TEST_EVERY = 30  # minutes
_FORMS = {"permit form": "permits", "trash form": "trash"}
_CAUSES = ("early", "late", "permits", "trash", "notes", "counter")


class Call(NamedTuple):
    rang: float
    topic: str
    talk: float
    notes: float
    patience: float
    would_use_form: bool


class Day(NamedTuple):
    calls: list[Call]
    trips: list[tuple[float, float]]  # to the front counter: (due, back)


class Spell(NamedTuple):
    """An agent's time on one call and its notes, or, with no call, at the front counter."""

    call: Call | None
    agent: str
    start: float
    end: float


class HelpLine(System):
    title = "the city help line"
    look = "caller"
    measure = "mean number of callers a day who hang up before an agent answers"
    options = (
        "short greeting",
        "early helpers",
        "late helpers",
        *_FORMS,
        "notes software",
        "counter clerk",
    )
    budget = 600
    sources = {
        "log": Source(
            20,
            "The help line's tickets: the caller's number, the topic, the agent, and when the call "
            "rang, was answered and ended. All times are in minutes after 8:00.",
        ),
        "phone company": Source(
            4, "One row a day, from its own equipment: calls from the public, and how many hung up."
        ),
        "observer": Source(
            40,
            "Somebody sits in the room. A row for each time that an agent was not on a call and "
            "could not take one: why, from when and until when, in minutes after 8:00.",
        ),
        "survey": Source(15, "A row for every tenth answered caller: 1 to 5 stars for the call."),
    }
    informative, fair_days, runs = ("log",), 20, 350

    def __init__(self, rng: Random):
        super().__init__(rng)
        cause, between = rng.choice(_CAUSES), rng.uniform
        self.rate, self.patience = between(0.5, 0.58), between(3.5, 7)
        self.rush_at = {"early": 0, "late": OPEN - HELP}.get(cause, rng.choice([120, 180, 240]))
        self.rush = between(1.9, 2.2) if cause in ("early", "late") else between(1.1, 1.3)
        self.trips: list[tuple[float, float]] = []
        if cause == "counter":
            self.trips = [(between(70, 100), between(380, 410)), (between(170, 200), 300)]
        elif rng.random() < 0.6:
            self.trips = [(due := between(130, 250), due + between(80, 110))]
        load = between(0.72, 0.78) - 0.09 * (cause == "counter") - 0.04 * (self.rush > 1.5)
        handling = load * len(AGENTS) / self.rate
        has_notes = cause == "notes" or not self.trips or rng.random() < 0.75
        self.notes = handling * (between(0.42, 0.5) if cause == "notes" else between(0.17, 0.22))
        self.notes *= has_notes
        weights = [between(0.1, 0.14), between(0.17, 0.24), between(0.3, 0.4), between(0.3, 0.4)]
        lengths = [between(1.1, 1.5), between(0.6, 0.8), between(0.9, 1.2), between(0.9, 1.2)]
        if cause == "permits":
            weights[0], lengths[0] = between(0.33, 0.4), between(2.2, 2.6)
        if cause == "trash":
            weights[1], lengths[1] = between(0.8, 0.95), between(0.9, 1.1)
        self.shares = [weight / sum(weights) for weight in weights]
        usual = sum(share * length for share, length in zip(self.shares, lengths, strict=True))
        self.talks = [length / usual * (handling - self.notes) for length in lengths]
        # What is wrong with the log. None of it changes what happens to a caller.
        self.faults = rng.sample(["duplicates", "open", "clock", "tests"], rng.choice([2, 3, 3]))
        self.doubled, self.doubling = rng.choice(TOPICS), between(0.12, 0.16)
        self.forgetting = between(0.07, 0.1)
        self.odd_agent, self.offset = rng.choice(AGENTS), rng.choice([-9, -6, -4, 4, 6, 9])
        self._write()

    # How it works

    def draw(self, rng: Random, without: str = "") -> Day:
        random, gauss, rate = rng.random, rng.gauss, self.rate * exp(rng.gauss(0, 0.1))
        trips = [(due + gauss(0, 3), back + gauss(0, 3)) for due, back in self.trips]
        # Calls come evenly on a stretched clock, on which the rush lasts longer than it does.
        rush, begins = 1 if without == "rush" else self.rush, self.rush_at
        stretch = (OPEN + HELP * (rush - 1)) / OPEN
        times, time = [], rng.expovariate(rate)
        while time < OPEN:
            in_rush = min(max(time * stretch - begins, 0), HELP * rush)
            times.append(time * stretch - in_rush * (1 - 1 / rush))
            time += rng.expovariate(rate)
        scale = (self._short_patience if without == "patience" else self.patience) / gamma(
            1 + 1 / SHAPE
        )
        notes = 0 if without == "notes" else self.notes
        kinds = rng.choices(list(zip(TOPICS, self.talks, strict=True)), self.shares, k=len(times))
        calls = [
            Call(
                time,
                topic,
                GREETING + (talk - GREETING) * exp(gauss(-0.18, 0.6)),  # a factor with mean 1
                notes * (0.3 + 0.7 * (random() + random())),
                rng.weibullvariate(scale, SHAPE),
                random() < 0.5,
            )
            for time, (topic, talk) in zip(times, kinds, strict=True)
        ]
        if without == "open":
            calls = [call for call in calls if random() > self.forgetting]
        if without == "duplicates":
            calls = [call for call in calls for _ in range(self._copies(call, rng))]
        return Day(calls, [] if without == "counter" else trips)

    def run(self, chance: Day, option: Any, without: str = "") -> float:
        return self._serve(chance, option) + (OPEN // TEST_EVERY) * (without == "tests")

    def _serve(self, day: Day, option: Any, spells: list[Spell] | None = None) -> int:
        """How many hang up. Calls are answered in order, so each can be settled as it rings."""
        free = [(0.0, agent) for agent in AGENTS]  # a heap of (free from, agent)
        trips = [] if option == "counter clerk" else list(day.trips)
        if option in ("early helpers", "late helpers"):
            begins = 0.0 if option == "early helpers" else OPEN - HELP
            free += [(begins, "helper 1"), (begins, "helper 2")]
            trips += [(HELP, inf)] * 2 * (option == "early helpers")  # any two may go home
        trips = sorted([*trips, (inf, inf)], reverse=True)
        due, online, lost = trips[-1][0], _FORMS.get(option), 0
        saved = GREETING if option == "short greeting" else 0
        typed = 0.5 if option == "notes software" else 1
        for call in day.calls:
            rang, topic, talk, notes, patience, would_use_form = call
            if would_use_form and topic == online:
                continue
            start, agent = free[0]
            while due <= rang or due <= start:  # the next agent who is free goes
                back = max(trips.pop()[1], start)
                heapreplace(free, (back, agent))
                if spells is not None:
                    spells.append(Spell(None, agent, max(due, start), back))
                due, (start, agent) = trips[-1][0], free[0]
            if start < rang:
                start = rang
            elif start > rang + patience:
                lost += 1
                continue
            end = start + talk - saved + notes * typed
            heapreplace(free, (end, agent))
            if spells is not None:
                spells.append(Spell(call, agent, start, end))
        return lost

    def _spells(self, day: Day, option: Any = None) -> dict[Call | None, Spell]:
        """The spell of each call that is answered."""
        spells: list[Spell] = []
        self._serve(day, option, spells)
        return {spell.call: spell for spell in spells if spell.call}

    @cached_property
    def _short_patience(self) -> float:
        """The mean patience of just those who hang up."""
        days = [self.draw(self.rng("patience", number)) for number in range(10)]
        pairs = [(day.calls, self._spells(day)) for day in days]
        return fmean(c.patience for calls, answered in pairs for c in calls if c not in answered)

    # What can be seen of it

    def record(self, source: str, day: int) -> list[Row]:
        chance, rng = self.draw(self.rng("day", day)), self.rng(source, day)
        if source == "log":
            return self._log(day, chance, rng)
        spells: list[Spell] = []
        lost = self._serve(chance, None, spells)
        if source == "phone company":
            return [{"day": day, "calls": len(chance.calls), "hung up": lost}]
        if source == "survey":
            answered = range(0, len(chance.calls) - lost, 10)
            return [{"day": day, "stars": rng.choice([2, 3, 4, 4, 5, 5])} for _ in answered]
        seen = [
            (start + call.talk, end, agent, "notes") if call else (start, end, agent, "counter")
            for call, agent, start, end in spells
            if not call or call.notes
        ]
        return [
            {"day": day, "agent": agent, "why": why, "from": round(a, 2), "until": round(b, 2)}
            for a, b, agent, why in sorted(seen)
        ]

    def _copies(self, call: Call, rng: Random) -> int:
        return 1 + (rng.random() < self.doubling * (1.5 if call.topic == self.doubled else 0.8))

    def _log(self, day: int, chance: Day, rng: Random) -> list[Row]:
        spells, rows = self._spells(chance), []

        def row(caller: str, topic: str, agent: str | None, *times: float | None) -> Row:
            rang, answered, ended = (None if t is None else round(float(t), 2) for t in times)
            who = {"caller": caller, "topic": topic, "agent": agent}
            return who | {"rang": rang, "answered": answered, "ended": ended}

        for call in chance.calls:
            caller, spell = str(rng.randrange(100_000, 1_000_000)), spells.get(call)
            if spell:
                is_off = "clock" in self.faults and spell.agent == self.odd_agent
                start = spell.start + self.offset * is_off
                is_open = "open" in self.faults and rng.random() < self.forgetting
                end = MIDNIGHT if is_open else start + call.talk
                one = row(caller, call.topic, spell.agent, call.rang, start, end)
            else:
                one = row(caller, call.topic, None, call.rang, None, call.rang + call.patience)
            rows += [one] * (self._copies(call, rng) if "duplicates" in self.faults else 1)
        if "tests" in self.faults:
            times = range(TEST_EVERY // 2, OPEN, TEST_EVERY)
            rows += [row("000000", "other", None, time, None, time + 0.05) for time in times]
        rows.sort(key=itemgetter("rang"))
        return [{"day": day, "ticket": 1000 * day + n} | one for n, one in enumerate(rows, 1)]

    def film(self, option: Any) -> list[Move]:
        """The calls of two hours, from 11:00. An agent's notes and trips are not shown."""
        day = self.draw(self.rng("film"))
        spells = self._spells(day, option)
        calls = [c for c in day.calls if not (c.would_use_form and c.topic == _FORMS.get(option))]
        moves: list[Move] = []
        for number, call in enumerate((c for c in calls if 180 <= c.rang < 300), 1):
            name, spell = f"caller {number}", spells.get(call)
            if not spell or spell.start > call.rang:
                moves.append((call.rang, name, "agents line"))
            if spell:
                talk = call.talk - GREETING * (option == "short greeting")
                moves += [(spell.start, name, "agents"), (spell.start + talk, name, "")]
            else:
                moves.append((call.rang + call.patience, name, ""))
        return sorted(moves, key=itemgetter(0))

    # What is said of it

    def _write(self) -> None:
        faults = self.faults
        self.brief = (
            "I manage the city's help line. People call us about permits, trash, parking and much "
            "else, from 8:00 to 16:00. Four agents answer. Too many callers hang up before we "
            "reach them, and then they complain to the mayor.\n\n"
            "I think I know why. Every call begins with a long greeting that our lawyers wrote, "
            "and we say it hundreds of times a day. But my staff have six other ideas, and the "
            "council will approve only one change. Which should it be, and how many callers will "
            "we still lose? You should find it easy, because our log records everything."
        )
        self.interviews = {
            "the calls": (
                "The manager: A caller presses a key to choose a topic. If no agent is free, they "
                "hold. There is one line for all topics, answered in order, with no limit on its "
                "length. At 16:00 we take no new calls, but we answer those who are holding. No "
                "day of the week is special."
            ),
            "the agents": (
                "The manager: Amal, Bea, Chen and Dario all take every topic, and they are equally "
                "fast. I cover each one's lunch myself, under their name. So there are four "
                "people on the phones all day, and when one call ends they take the next."
            ),
            "an agent's day": "Bea: The calls are fine. "
            + (
                "After each one I type a few notes. It takes only a moment. "
                if self.notes
                else "I type my notes while we talk. "
            )
            + (
                "Sometimes the people downstairs borrow one of us. Whoever is free next goes."
                if self.trips
                else "They used to borrow us downstairs, but not this year."
            ),
            "hanging up": (
                "Chen: People have no patience. Look at the ones who hang up: most of them held "
                "for only a minute or two. They do not call again. They write to the mayor."
            ),
            "the log": (
                "The technician: The phone system opens a ticket when a call rings. If the caller "
                "hangs up on hold, it writes that time under 'ended', and leaves 'agent' and "
                "'answered' blank (None). Otherwise the agent's own computer writes 'answered', "
                "and writes 'ended' when the agent closes the ticket, as the talk ends. Any "
                "ticket that is still open is closed at midnight. Nobody has ever checked the log."
                + " I do know that the phones work, because I test them." * ("tests" in faults)
                + " Saving is slow, so people click again." * ("duplicates" in faults)
            ),
            "the greeting": (
                "The manager: With 'short greeting', the talk on every call would be 12 seconds "
                "shorter. Think how that adds up!"
            ),
            "the helpers": (
                "The manager: The tax office can lend us two trained agents for two hours a day. "
                "'early helpers' would work from 8:00 to 10:00, and 'late helpers' from 14:00 "
                "until we finish. They are as fast as ours, and finish any call that they begin."
            ),
            "the web forms": (
                "The technician: I have time to build one. With 'permit form', half of the people "
                "who call about permits would not call. 'trash form' does the same for trash. In "
                "other cities, long calls and short calls went down alike."
            ),
            "the software": (
                "The technician: 'notes software' cuts in half any time that an agent spends on "
                "notes after a call. It does not change the talk."
            ),
            "the clerk": (
                "Dario: 'counter clerk' means a new person for the front counter, downstairs. "
                "Then no agent would ever be asked to go there. The clerk would take no calls."
            ),
            "the music": "Amal: We have tried three kinds of hold music. It made no difference.",
        }
        self.sight = (
            "Callers ring, hold if they must, and talk to an agent or hang up. Now and then a "
            "caller is holding although fewer than four agents are talking."
        )
        self._explain()

    def _explain(self) -> None:
        def clock(minutes: float) -> str:
            hours, rest = divmod(5 * round(minutes / 5), 60)
            return f"{8 + hours}:{rest:02}"

        topics = zip(TOPICS, self.shares, self.talks, strict=True)
        trips = ", and another ".join(f"from about {clock(a)} to {clock(b)}" for a, b in self.trips)
        notes = f"After each call, the agent types notes for {self.notes:.1f} minutes on average."
        faults = {
            "duplicates": "Some calls were saved twice, with two ticket numbers.",
            "open": f"About {self.forgetting:.0%} of answered calls were left open until midnight.",
            "clock": f"The clock of {self.odd_agent}'s computer is {abs(self.offset)} minutes "
            + ("ahead." if self.offset > 0 else "behind."),
            "tests": f"Caller 000000 is a test, made every {TEST_EVERY} minutes, and not a person.",
        }
        self.explanation = [
            f"On an average day {OPEN * self.rate:.0f} people call, at random, and {self.rush:.1f} "
            f"times as fast from {clock(self.rush_at)} to {clock(self.rush_at + HELP)} as at other "
            "times. Some days are busier than others.",
            "Each topic's share of the calls, and its mean talk: "
            + "; ".join(f"{name} {share:.0%}, {talk:.1f} minutes" for name, share, talk in topics)
            + ". The greeting is a small part of that.",
            f"The mean patience is {self.patience:.1f} minutes. It is nearly exponential, but very "
            "short patience is a little rarer, so an exponential fit tends to give a higher mean. "
            f"Those who hang up have held for only {self._short_patience:.1f} minutes on average, "
            "because the more patient callers get an answer.",
            "The log leaves out some of the work."
            + f" {notes}" * bool(self.notes)
            + f" Every day one agent is at the front counter {trips}." * bool(trips),
            " ".join(["The log also has faults.", *(faults[fault] for fault in self.faults)]),
        ]
        ways = {
            "patience": "taking patience only from those who hung up",
            "rush": "spreading the calls evenly over the day",
            "notes": "leaving out the notes",
            "counter": "leaving out the trips to the front counter",
            "duplicates": "keeping the rows that were saved twice",
            "open": "dropping the calls that were left open",
            "tests": "counting the tests as callers",
        }
        has = ["patience", "rush", *["notes"] * bool(self.notes), *["counter"] * bool(trips)]
        self.simplifications = {key: ways[key] for key in ways if key in has + self.faults}


SYSTEM = HelpLine
recommendation("D")
