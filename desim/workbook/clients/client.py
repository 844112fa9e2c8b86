"""`consult`: a client as the student meets it."""

import textwrap
from collections.abc import Sequence
from contextlib import closing
from difflib import get_close_matches
from html import escape
from math import inf
from random import Random
from typing import Any

from desim.experiments.intervals import Estimate
from desim.experiments.replications import Progress
from desim.support.attributes import Once
from desim.support.tables import Rows, Table, Tabular, as_frame
from desim.support.validate import finite, plain, whole
from desim.workbook.checks import NotAttempted, Wrong, exercise
from desim.workbook.checks.registry import exercises_of
from desim.workbook.checks.verdicts import Right
from desim.workbook.clients.outcome import Outcome
from desim.workbook.clients.system import Row, System
from desim.workbook.clients.truth import Truth
from desim.workbook.folders import CHECKS, load

_MOST_LISTED = 12


def consult(name: str, variant: int | str = 0) -> "Client":
    """Take a job from client "A" to "F". Each variant, any number or text, has its own truth."""
    files = {path.stem[-1].upper(): path for path in sorted(CHECKS.glob("client_?.py*"))}
    letter = name.strip().upper() if isinstance(name, str) else name
    if not isinstance(letter, str) or letter not in files:
        raise ValueError(f"There is no client {name!r}. Give one of {list(files)}, in quotes.")
    variant = plain("variant", variant)
    if isinstance(variant, bool) or not isinstance(variant, int | float | str):
        raise TypeError(f"variant must be a number or text, not {variant!r:.60}.")
    if isinstance(variant, float) and variant % 1 == 0:
        variant = int(variant)
    exercises_of(letter)  # which loads its file
    return Client(letter, variant, load(files[letter]).SYSTEM(Random(f"{letter}/{variant}")))


class Words(str):
    """Text that shows in paragraphs, and not as one long quoted line."""

    def __repr__(self) -> str:
        return "\n\n".join(textwrap.fill(part, 96) for part in self.split("\n\n"))

    def _repr_html_(self) -> str:
        return "".join(f"<p>{escape(part)}</p>" for part in self.split("\n\n"))


class Observations(Tabular, list[Row]):
    """A plain list of rows, each a dict. As a cell's last line it shows its first few."""

    def to_frame(self) -> Any:
        """The rows as a pandas DataFrame."""
        return as_frame(*self._grid(len(self)))

    def _grid(self, most: int) -> tuple[list[str], Rows]:
        columns = list(dict.fromkeys(column for row in self for column in row))
        return columns, [[row.get(column) for column in columns] for row in self[:most]]

    def _table(self) -> tuple[list[str], Rows, str]:
        more = f"The first 8 of {len(self):,} rows." if len(self) > 8 else f"{len(self)} rows."
        return *self._grid(8), more


class Client:
    """One job, as returned by `consult`. As a cell's last line it shows the brief."""

    name = Once[str]("Call consult again.")
    variant = Once[Any]("Call consult again, with variant=.")
    #: What is left to spend on `observe`.
    budget = Once[int]("The client will not pay more. To start again, call consult again.")

    def __init__(self, name: str, variant: Any, system: System):
        self._name, self._variant, self._system = name, variant, system
        self._budget = system.budget
        self._bought = dict.fromkeys(system.sources, 0)  # days
        self._ending: tuple[Any, Outcome] | None = None

    @property
    def brief(self) -> str:
        """The problem, in the client's own words."""
        return Words(self._system.brief)

    @property
    def measure(self) -> str:
        """What the client wants to be low, and what a forecast is of."""
        return self._system.measure

    @property
    def options(self) -> Sequence[Any]:
        """The decisions on offer."""
        return list(self._system.options)

    @property
    def topics(self) -> Sequence[str]:
        """What you can `ask` about. Some of it matters, and some does not."""
        return list(self._system.interviews)

    @property
    def sources(self) -> Sequence[str]:
        """What you can `observe`."""
        return list(self._system.sources)

    @property
    def prices(self) -> dict[str, int]:
        """What one day of each source costs."""
        return {name: source.price for name, source in self._system.sources.items()}

    def ask(self, topic: str) -> str:
        """What the staff say. It is free and useful, and not always right."""
        return Words(self._system.interviews[_one_of(topic, self.topics, "topic")])

    def watch(self) -> Any:
        """A moving scene of the system as it is, on a day that is not for sale. It is free."""
        scene = self._system.scene({"": self._system.as_is})
        scene.data["note"] = self._system.sight
        return scene

    def observe(self, source: str, days: int = 1) -> list[Row]:
        """Buy the next `days` days of a source, as a list of dicts.

        Every source starts at day 1, and day 3 is the same day in all of them.
        """
        source, days = _one_of(source, self.sources, "source"), whole("days", days)
        if self._ending:
            raise ValueError(self._over())
        price, first = self.prices[source], self._bought[source] + 1
        if days * price > self._budget:
            raise ValueError(
                f"{days:,} days of {source!r} cost {days * price:,}, and {self._budget:,} is left, "
                f"which buys {self._budget // price}. Nothing was spent. If you ran a cell twice, "
                "and so paid twice, run the cell with consult again: you will get the same days."
            )
        record = self._system.record
        rows = Observations(row for n in range(first, first + days) for row in record(source, n))
        self._budget -= days * price
        self._bought[source] += days
        return rows

    def recommend(self, option: Any, forecast: Any) -> Outcome:
        """End the job, and see the truth.

        Args:
            option: One of `options`.
            forecast: A 95% interval for the long-run value of `measure` under that option:
                `(low, high)`, or an `Estimate`.
        """
        advice = _one_of(option, self.options, "option"), _interval(forecast)
        if self._ending and self._ending[0] != advice:
            raise ValueError(self._over())
        if not self._ending:
            days = max(self._bought[source] for source in self._system.informative)
            with closing(Progress(100, "Running the true system", after=1)) as progress:
                outcome = Outcome(
                    Truth(self._system), *advice, days, lambda s: progress.show(round(100 * s))
                )
                outcome._parts()
            self._ending = advice, outcome
        return self._ending[1]

    def _over(self) -> str:
        return (
            "This job is over, and its truth has been shown. For a new one, call "
            f"consult({self.name!r}, variant=...) with another variant."
        )

    def _parts(self) -> list[Any]:
        options, sources = self.options, self._system.sources
        listed = "; ".join(map(repr, options[:_MOST_LISTED]))
        if len(options) > _MOST_LISTED:
            listed = f"{len(options):,} in all, from {options[0]!r} to {options[-1]!r}"
        return [
            Words(f"Client {self.name}, variant {self.variant!r}: {self._system.title}"),
            self.brief,
            Words(f"Options: {listed}.\n\nForecast: the {self.measure}."),
            Words(f"Ask about: {'; '.join(map(repr, self.topics))}."),
            Table(
                ["source", "a day costs", "what you get"],
                [[name, *source] for name, source in sources.items()],
                f"You have {self.budget:,} to spend.",
            ),
        ]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._parts()))

    def _repr_html_(self) -> str:
        return "".join(part._repr_html_() for part in self._parts())


def _one_of(given: Any, choices: Sequence[Any], what: str) -> Any:
    """The choice that `given` is. Case, spacing, and a list for a tuple make no difference."""

    def key(choice: Any) -> Any:
        if isinstance(choice, str):
            return " ".join(choice.casefold().split())
        choice = choice.tolist() if hasattr(choice, "tolist") else choice
        return tuple(choice) if isinstance(choice, list) else choice

    for choice in choices:
        if key(choice) == key(given):
            return choice
    near = get_close_matches(str(given), list(map(str, choices)), 1, 0.5)
    listed = f"one of {list(choices)}" if len(choices) <= _MOST_LISTED else f"from client.{what}s"
    hint = f" Did you mean {near[0]!r}?" if near and isinstance(choices[0], str) else ""
    raise ValueError(f"There is no {what} {given!r:.80}. Give {listed}.{hint}")


def _interval(forecast: Any) -> tuple[float, float]:
    ends = (forecast.low, forecast.high) if isinstance(forecast, Estimate) else forecast
    try:
        low, high = ends
        low, high = float(finite("Its low end", low)), float(finite("Its high end", high))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"The forecast must be two finite numbers, (low, high), or an Estimate from two or "
            f"more runs; got {forecast!r:.60}."
        ) from error
    if low > high:
        raise ValueError(f"The forecast ({low:g}, {high:g}) is reversed. Give the low end first.")
    return low, high


def recommendation(name: str) -> None:
    """Register the check that ends a client's job: `check("A.1", client, choice, forecast)`."""

    @exercise(f"{name}.1", seconds=inf)  # none of the student's code runs in it
    def judge(client: Any, choice: Any, forecast: Any) -> Right:
        if choice is ... or forecast is ... or (isinstance(forecast, tuple) and ... in forecast):
            raise NotAttempted
        if not isinstance(client, Client) or client.name != name:
            raise Wrong(f'The first answer must be what consult("{name}", ...) returned.')
        try:
            outcome = client.recommend(choice, forecast)
        except ValueError as error:
            raise Wrong(str(error), mistake="Gave no usable recommendation.") from None
        words, details = f"Variant {client.variant!r}. {outcome.summary}", _Details(outcome)
        if outcome:
            return Right(words, details)
        mistake = "Bad luck." if outcome.unlucky else outcome.faults[0].partition(":")[0]
        raise Wrong(words, mistake=mistake, events=details)


class _Details:
    """All of an outcome but its summary, to go under a verdict."""

    invitation = "Watch the same day under each option"

    def __init__(self, outcome: Outcome):
        self._repr_html_, self._text = outcome._details_html, outcome._details
        self.scene = outcome.watch()

    def __repr__(self) -> str:
        return f"\n{self._text()}"
