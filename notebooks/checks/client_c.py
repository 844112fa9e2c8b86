"""Client C's true system: a shelf of roast chickens. Reading this spoils the job."""

from itertools import product
from math import exp, floor, sqrt
from operator import itemgetter
from random import Random
from typing import Any, NamedTuple

from desim.workbook.clients import Move, Source, System, recommendation
from desim.workbook.clients.system import Row

OPEN, PART, LIFE = 540, 180, 240  # minutes: the day from 10:00, between batches, on the shelf
WASTE, MISS = 4, 6  # dollars, for a chicken thrown out and for one that was wanted in vain
BATCHES = ("10:00", "13:00", "16:00")
#: Each time that a batch comes or is thrown out: (time, which batch, whether it comes).
_CHANGES = sorted(
    [(PART * n, n, True) for n in range(3)]
    + [(min(PART * n + LIFE, OPEN), n, False) for n in range(3)]
)
_PAIRS, _LARGE = 0.2, 0.03  # the shares of buyers who want two, and who want 6 to 10
_GAMES, _CROWD = 0.2, 1.4  # the share of days with a game, and how much busier it makes a part


class Day(NamedTuple):
    buyers: list[tuple[float, int]]  # (time, chickens wanted), in time order
    others: list[float]  # for each hour, the mean number of visitors who want no chicken


class Chickens(System):
    title = "the roast chickens"
    chart = "chickens on the shelf"
    layout = {"shelf": (0, 0), "till": (1, 0), chart: (0, 1), "chickens in the bin": (1, 1)}
    measure = (
        f"mean loss in a day, in dollars ({WASTE} for each chicken that is thrown out, and "
        f"{MISS} for each that somebody wanted and could not have)"
    )
    options = tuple(product((20, 40, 60, 80), repeat=3))
    as_is = (40, 40, 40)
    budget = 1000
    sources = {
        "till": Source(
            15,
            "A row for each sale: the time in minutes after 10:00, the chickens bought, and the "
            "chickens left on the shelf afterward.",
        ),
        "door": Source(
            10,
            "A row for each hour: the time when it starts, in minutes after 10:00, and the "
            "visitors who came into the store, for any reason.",
        ),
        "bin": Source(5, "A row for each batch: how many of its chickens were thrown out."),
        "observer": Source(
            40,
            "One row, from a person who stands by the shelf all day: the chickens missed, which "
            "people wanted and could not have.",
        ),
        "weather": Source(5, "One row: the rain that day, in millimeters."),
    }
    informative, fair_days, runs = ("till",), 30, 600

    def __init__(self, rng: Random):
        super().__init__(rng)
        #: The chickens wanted in each part of a day with no game. One of the first two is quiet.
        self.wanted = [rng.uniform(62, 82), rng.uniform(*rng.choice([(18, 45), (50, 75)]))]
        rng.shuffle(self.wanted)
        self.wanted.insert(rng.randrange(2), rng.uniform(17, 32))
        self.newest = rng.random() < 0.5
        self.large = _LARGE * (rng.random() < 0.5)
        self.game = rng.choice([None, None, 1, 2])  # the part of the day that a game makes busy
        self.spread = rng.uniform(0.17, 0.22)
        #: Visitors in an hour follow the wish for chicken only loosely.
        self.visitors = [rng.uniform(120, 180) + 2 * wanted for wanted in self.wanted]
        self.ripple = [1 + x for _ in BATCHES for x in rng.sample([-0.06, 0, 0.06], 3)]
        self._write()

    # How it works

    def draw(self, rng: Random, without: str = "") -> Day:
        random, busy = rng.random, exp(rng.gauss(-(self.spread**2) / 2, self.spread))
        crowd = _CROWD if random() < _GAMES and without != "games" else 1
        busy = 1 if without == "days" else busy
        large = 0 if without == "large orders" else self.large
        size = 1 + _PAIRS + 7 * large  # the mean order
        day = Day([], [])
        for hour, ripple in enumerate(self.ripple):
            part = hour // 3
            level = busy * ripple * (crowd if part == self.game else 1)
            rate = level * self.wanted[part] / size / PART
            day.others.append(level * self.visitors[part] - 60 * rate)
            time = 60 * hour + rng.expovariate(rate)
            while time < 60 * hour + 60:
                u = random()
                count = 6 + int(5 * u / large) if u < large else 1 + (u > 1 - _PAIRS)
                day.buyers.append((floor(100 * time) / 100, count))
                time += rng.expovariate(rate)
        if without == "sales":
            return Day([(time, sold) for time, sold, _ in self._log(day)[0] if sold], day.others)
        return day

    def run(self, chance: Day, option: Any, without: str = "") -> float:
        thrown, missed = self._trade(chance, option, self.newest and without != "newest")
        return WASTE * sum(thrown) + MISS * missed

    def _trade(
        self, day: Day, plan: Any, newest: bool, log: list[Any] | None = None
    ) -> tuple[list[int], int]:
        """The chickens thrown out from each batch, and the chickens missed."""
        shelf, thrown, missed, done = [0, 0, 0], [0, 0, 0], 0, 0
        order = (2, 1, 0) if newest else (0, 1, 2)
        for time, wanted in [*day.buyers, (OPEN, 0)]:
            while done < len(_CHANGES) and _CHANGES[done][0] <= time:
                _, batch, comes = _CHANGES[done]
                thrown[batch], shelf[batch] = shelf[batch], plan[batch] * comes
                done += 1
            short = wanted
            for batch in order:
                if shelf[batch] >= short:
                    shelf[batch] -= short
                    short = 0
                    break
                short -= shelf[batch]
                shelf[batch] = 0
            missed += short
            if log is not None and wanted:
                log.append((time, wanted - short, sum(shelf)))
        return thrown, missed

    def _log(self, day: Day, plan: Any = as_is) -> tuple[list[Any], list[int], int]:
        """Each buyer's (time, chickens bought, chickens left), and then what `_trade` gives."""
        log: list[Any] = []
        return log, *self._trade(day, plan, self.newest, log)

    # What can be seen of it

    def record(self, source: str, day: int) -> list[Row]:
        chance, rng = self.draw(self.rng("day", day)), self.rng(source, day)
        log, thrown, missed = self._log(chance)
        rows: list[Row]
        if source == "till":
            rows = [{"time": t, "bought": sold, "left": left} for t, sold, left in log if sold]
        elif source == "door":
            counts = [round(rng.gauss(mean, sqrt(mean))) for mean in chance.others]
            for time, _ in chance.buyers:
                counts[int(time // 60)] += 1
            rows = [{"time": 60 * hour, "visitors": n} for hour, n in enumerate(counts)]
        elif source == "bin":
            rows = [{"batch": at, "thrown": n} for at, n in zip(BATCHES, thrown, strict=True)]
        elif source == "observer":
            rows = [{"missed": missed}]
        else:
            rows = [{"rain": round(rng.expovariate(1 / 6), 1) if rng.random() < 0.35 else 0.0}]
        return [{"day": day} | row for row in rows]

    def film(self, option: Any) -> list[Move]:
        log, thrown, _ = self._log(self.draw(self.rng("film")), option)
        changes = [(t, option[n], 0) if comes else (t, 0, thrown[n]) for t, n, comes in _CHANGES]
        changes += [(time, -sold, 0) for time, sold, _ in log if sold]
        moves: list[Move] = [(0, "chickens in the bin", 0)]
        shelf = binned = 0
        for time, added, removed in sorted(changes, key=itemgetter(0)):
            shelf, binned = shelf + added - removed, binned + removed
            moves += [(time, "chickens on the shelf", shelf)]
            moves += [(time, "chickens in the bin", binned)] * (removed > 0)
        for number, (time, sold, _) in enumerate(log, 1):
            name = f"shopper {number}"
            moves += [(time, name, "shelf"), *[(time + 2, name, "till")] * (sold > 0)]
            moves += [(time + (4 if sold else 2), name, "")]
        return sorted(moves, key=itemgetter(0))

    # What is said of it

    def _write(self) -> None:
        self.brief = (
            "I manage a food store, and we sell hot roast chickens. We are open from 10:00 to "
            "19:00. A batch of 40 goes on the shelf at 10:00, another at 13:00, and another at "
            "16:00. Almost every day some end in the bin, and I hate to see it. I blame the "
            "rain. Nobody shops on a wet day, so please look closely at the weather.\n\n"
            "The owner wants one plan for every day. The oven takes up to four racks of 20, so "
            "each batch can be 20, 40, 60 or 80. We write today's plan as (40, 40, 40). I think "
            "that we should roast fewer. Which plan is best, and how much will we still lose in "
            "a day?"
        )
        self.interviews = {
            "the money": (
                f"The bookkeeper: A chicken costs us {WASTE} dollars, and sells for "
                f"{WASTE + MISS}. So we lose {WASTE} if we throw it out, and {MISS} of profit if "
                "we could have sold one and had none. The oven and the cook cost the same under "
                "any plan. We never lower the price."
            ),
            "the oven": (
                "The cook: My batches are always on time, and I never roast an extra one. The "
                "shelf has room for everything that I can roast."
            ),
            "food safety": (
                "The cook: Each chicken has a label with the time of its batch. After four hours "
                "on the shelf it must go in the bin. So must all that are left at 19:00."
            ),
            "the shelf": (
                "The assistant: People serve themselves. I put each new batch behind the old "
                "one, so I suppose that the old ones sell first."
            ),
            "the shoppers": (
                "The cashier: Most take one chicken, and some take two. "
                + "Now and then somebody fills a cart with them, for a party. " * (self.large > 0)
                + "If there are too few, they take what there is. They do not wait or come back "
                "later, and they buy nothing in its place. They still shop here the next day."
            ),
            "complaints": "The manager: I get none, so I doubt that we miss many sales.",
            "busy days": (
                "The cashier: Some days are busier than others, but I cannot tell which in "
                "advance. The day of the week makes no difference. When more people come in, "
                "more want chicken. The time of day matters too: people buy it for a meal."
                + " We get a crowd when there is a game in the park."
                * (self.game is not None)
            ),
            "the weather": "The manager: Last Tuesday it rained, and the bin was full.",
            "cleaning": "The cleaner: I wipe that shelf all day. "
            + (
                "People read the labels, and reach to the back. They get grease on everything."
                if self.newest
                else "People take the nearest one and hurry on. They get grease on everything."
            ),
        }
        self.sight = (
            "The chickens stand on a heated shelf at the back of the store. People walk up, look "
            "for a moment, and go on. Nobody stands in line, and nobody speaks to the staff."
        )
        parts = [f"{n:.0f} from {at}" for n, at in zip(self.wanted, BATCHES, strict=True)]
        self.explanation = [
            f"On an ordinary day, people want this many chickens in each three hours: "
            f"{', '.join(parts)}. They come at random, at a nearly steady rate within the three "
            f"hours. A whole day is often {self.spread:.0%} busier or quieter than the mean.",
            "Whoever finds the shelf empty leaves without a word, and the till records nothing. "
            "So where a batch of 40 is too small, the sales hide much of the demand. A model "
            "that takes sales for demand sees little reason to roast more.",
            "People take the newest chicken, so what remains of a batch seldom sells once the "
            "next has come."
            if self.newest
            else "People take the oldest chicken, so what remains of a batch has one more hour "
            "in which to sell.",
        ]
        self.simplifications = {
            "sales": "taking the sales for the demand",
            "days": "leaving out that whole days are busy or quiet",
            "rain": "leaving out the rain",
        }
        if self.newest:
            self.simplifications["newest"] = "selling the oldest chicken first"
        if self.large:
            self.explanation.append(f"{self.large:.0%} of the buyers want 6 to 10 chickens.")
            self.simplifications["large orders"] = "splitting the large orders into small ones"
        if self.game is not None:
            self.explanation.append(
                f"On {_GAMES:.0%} of the days there is a game, and {_CROWD} times as many people "
                f"come in the three hours from {BATCHES[self.game]}."
            )
            self.simplifications["games"] = "leaving out the games"
        self.explanation.append("The rain changes nothing.")


SYSTEM = Chickens
recommendation("C")
