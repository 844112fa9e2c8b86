"""What the author of a client supplies: the true system, in each of its variants."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from desim.display.scenes import Scene
from desim.display.scenes.moves import moments_from, places_from

Row = dict[str, Any]
#: A run's result: the measure, or (total, count) where the measure is a mean over customers.
Score = float | tuple[float, float]
#: (time, who, the place that they go to, or "" to leave); or (time, an amount's name, its value).
Move = tuple[float, str, str | float]


class Source(NamedTuple):
    """Something that can be recorded."""

    price: int  # for one day
    about: str  # what a row is, and what its columns mean


class System:
    """One variant of a client's true system. The lower its measure, the better.

    A subclass draws the variant's facts from `rng` in `__init__`, and writes its texts from them.
    """

    title: str
    measure: str  # with its unit, such as "mean delay of a customer, in minutes"
    options: Sequence[Any]
    as_is: Any = None  # the option that stands for changing nothing, which need not be on offer
    budget: int
    sources: Mapping[str, Source]
    #: The sources that a forecast rests on, and how many days of them a sensible study can afford.
    informative: Sequence[str]
    fair_days: int
    #: How many runs the truth is the mean of, and how many days of records one run is like.
    runs: int = 500
    days_per_run: int = 1

    #: For its scenes: what the customers and servers look like, what to plot, and each place's
    #: (column, row).
    look, staff = "person", "clerk"
    chart: str | None = None
    layout: Mapping[str, tuple[float, float]] = {}

    brief: str  # in the client's own words
    interviews: Mapping[str, str]  # by topic
    sight: str  # what a visitor notices
    #: Shown only afterward: how it really works, a paragraph for each fact.
    explanation: Sequence[str]
    #: What a model might leave out of this variant, as {key for `draw` and `run`: words}.
    simplifications: Mapping[str, str]

    def __init__(self, rng: Random):
        self._seed = rng.random()

    def draw(self, rng: Random, without: str = "") -> Any:
        """All the chance in one run. Every option then meets the same."""
        raise NotImplementedError

    def run(self, chance: Any, option: Any, without: str = "") -> Score:
        """One run's result. It must leave `chance` as it was."""
        raise NotImplementedError

    def record(self, source: str, day: int) -> list[Row]:
        """What a source shows of a day, counting from 1, with the system as it is."""
        raise NotImplementedError

    def film(self, option: Any) -> list[Move]:
        """A short stretch of the system at work, on a day that is not for sale."""
        raise NotImplementedError

    def replay(self, option: Any, days: int) -> list[Score]:
        """What `option` would have given on the first `days` days that are for sale."""
        return [self.run(self.draw(self.rng("day", day)), option) for day in range(1, days + 1)]

    def scene(self, options: Mapping[str, Any]) -> Scene:
        """The film of each option, under the words for its button."""
        runs = {words: [moments_from(self.film(option))] for words, option in options.items()}
        places = places_from([moments for (moments,) in runs.values()])
        places = [replace(one, staff=self.staff, at=self.layout.get(one.name)) for one in places]
        return Scene(runs, places, look=self.look, chart=self.chart, unit="minutes")

    def rng(self, *purpose: object) -> Random:
        """A generator that depends only on the variant and the purpose: `self.rng("day", 3)`."""
        return Random(f"{self._seed!r}/{purpose!r}")
