"""The verdict on a recommendation, and the truth that is shown with it."""

import textwrap
from collections.abc import Callable
from functools import cached_property
from html import escape
from math import inf, sqrt
from statistics import fmean
from typing import Any

from desim.experiments.intervals import Estimate, t_quantile
from desim.support.tables import Table, show
from desim.workbook.clients.truth import Truth, estimate

#: A study passes with this share of the best option's gain...
LEAST_SHARE = 0.8
#: ...and an interval between these multiples of the width that the data deserve...
NARROWEST, WIDEST = 0.5, 2.5
#: ...that misses the truth by no more than this part of its half-width.
GRACE = 0.5
#: The study gets the benefit of this many standard errors of the truth's own sampling error.
DOUBT = 2
_MOST_SHOWN = 8
_MOST_TRIED = 64  # of the best options, for a simplified model to choose among
_COSTS = (
    "Each row is a study that is perfect but for one shortcut. The share is what its choice would "
    "really gain. The error is in its forecast for your option, where a shortcut may not matter "
    "even though it spoils the choice. A ± is the half-width of an honest 95% interval."
)


class Outcome:
    """What `recommend` returns. It is true if the study passes, and shows the whole truth.

    Attributes:
        share: The share of the best option's gain that the recommended one got.
        truth: The true value of the measure under the recommended option.
        held: Does the forecast's interval contain it?
        best: The best option.
        results: The true value under each option, the best first.
        faults: Why the study did not pass; empty if it did.
        unlucky: True if it failed only because the days that it saw were unusual.
    """

    def __init__(
        self,
        truth: Truth,
        option: Any,
        forecast: tuple[float, float],
        days: int,
        on_progress: Callable[[float], None] = lambda share: None,
    ):
        system = self._system = truth.system
        self._runs, self._option, self._forecast, self._days = truth, option, forecast, days
        self._on_progress = on_progress
        ranked = truth.ranking(system.options, on_progress=lambda share: on_progress(0.6 * share))
        mine, self._now = truth.of(option), truth.of(system.as_is)
        finalists = {one: truth.of(one) for one in [*list(ranked)[:_MOST_SHOWN], option]}
        self.best = min(finalists, key=lambda one: finalists[one].mean)
        self._ranked = {self.best: finalists[self.best]} | ranked | finalists
        self.results = {one: result.mean for one, result in self._ranked.items()}
        self.truth, self.share = mine.mean, self._share_of(option)
        self.held = forecast[0] <= self.truth <= forecast[1]

        self._daily_sd = mine.sd * sqrt(system.days_per_run)
        self._judge(mine)

    def _share_of(self, option: Any) -> float:
        most = self._now.mean - self.results[self.best]
        gain = self._now.mean - self.results[option]
        return gain / most if most > 0 else float(option == self.best)

    def _deserved(self, days: int) -> float:
        """The half-width that so many days of data give a faultless model."""
        return t_quantile(0.975, max(days - 1, 5)) * self._daily_sd / sqrt(days) if days else inf

    def _judge(self, mine: Estimate) -> None:
        (low, high), days, system = self._forecast, self._days, self._system
        half, fair = (high - low) / 2, self._deserved(system.fair_days)
        # A study may gain less than the best by a fifth of the best gain, run by run.
        lost, most = mine - self._ranked[self.best], self._now - self._ranked[self.best]
        spare = most * (1 - LEAST_SHARE) - lost
        chose_well = spare.mean + DOUBT * spare.se >= 0
        reach = GRACE * min(half, fair) + DOUBT * mine.se
        is_near = low - reach <= self.truth <= high + reach

        self.faults: list[str] = []
        if not chose_well:
            self.faults.append(f"The option gets under {LEAST_SHARE:.0%} of the possible gain.")
        if not is_near:
            side = "above" if self.truth > high else "below"
            self.faults.append(f"The truth lies well {side} the interval.")
        luck_could_explain = len(self.faults)
        # The days that were seen may have been more alike than is usual, or less.
        seen = estimate(system.replay(self._option, days)) if days else None
        spreads = [1.0, *([seen.sd / mine.sd] if seen and seen.count >= 5 and mine.sd else [])]
        if not days:
            needed = " or ".join(map(repr, system.informative))
            self.faults.append(
                f"The forecast rests on too little: no days of {needed} were bought since "
                "consult was last called."
            )
        elif half < min(spreads) * NARROWEST * self._deserved(days):
            self.faults.append(
                f"The interval is too narrow: {days} day{'s' * (days > 1)} of data can support "
                f"about ± {self._deserved(days):.3g}, and it claims ± {half:.3g}. Only more "
                "days can make it narrower, and more runs of a model cannot."
            )
        elif half > max(spreads) * WIDEST * fair:
            self.faults.append(
                f"The interval is too wide to be of use: the budget could buy about ± {fair:.3g}, "
                f"and it gives ± {half:.3g}."
            )
        self.unlucky = False
        if seen and len(self.faults) == luck_could_explain > 0 and 2 * days >= system.fair_days:
            seemed_best = seen.mean <= estimate(system.replay(self.best, days)).mean
            misled = abs(seen.mean - self.truth) > fair / 2 and low <= seen.mean <= high
            self.unlucky = (chose_well or seemed_best) and (is_near or misled)

    def __bool__(self) -> bool:
        return not self.faults

    # Showing it

    def watch(self) -> Any:
        """A moving scene of one day: with nothing changed, with your option, and with the best."""
        options = {"nothing changed": self._system.as_is, f"yours: {self._option}": self._option}
        best = {f"best: {self.best}": self.best} if self.best != self._option else {}
        return self._system.scene(options | best)

    @property
    def summary(self) -> str:
        """The verdict, in a few sentences."""
        low, high = self._forecast
        how = "held" if self.held else "missed it" if self.faults else "only just missed it"
        words = [
            "The study passes." if self else "The study does not pass.",
            f"Your option gets {self.share:.0%} of the gain that the best one gets.",
            f"Under it the truth is {show(self.truth)}, and your interval of {show(low)} to "
            f"{show(high)} {how}.",
            *self.faults,
        ]
        if self:
            words.append(
                f"Its width fits: your data deserve about ± {self._deserved(self._days):.3g}."
            )
        if self.unlucky:
            words.append(
                "This was bad luck, and not a bad study: a perfect model, given the same days, "
                "would have said the same. Try your method on a new variant."
            )
        return " ".join(words)

    @cached_property
    def _shortcuts(self) -> list[tuple[str, str, str]]:
        """Each way to go wrong: the share of the gain that it gets, and its error in a forecast."""
        system, found = self._system, []
        tried = list(dict.fromkeys([*list(self._ranked)[:_MOST_TRIED], self._option]))
        runs = max(system.runs // 5, 2)
        for number, (key, words) in enumerate(system.simplifications.items()):
            model = Truth(system, key)
            chosen, *_ = model.ranking(tried, runs)
            error = model.of(self._option, runs).mean - self._runs.of(self._option, runs).mean
            found.append((words, self._share_of(chosen), error, f"{error:+.3g}"))
            self._on_progress(0.6 + 0.4 * (number + 1) / len(system.simplifications))
        sizes = sorted({1, max(round(self._days / system.days_per_run), 1)})
        runs = max(system.runs if len(tried) <= _MOST_SHOWN else runs, sizes[-1])
        columns = {option: self._runs.of(option, runs).values for option in tried}
        for size in sizes:
            starts = range(0, runs - size + 1, size)
            means = [{o: fmean(v[at : at + size]) for o, v in columns.items()} for at in starts]
            share = fmean(self._share_of(min(one, key=one.__getitem__)) for one in means)
            days = size * system.days_per_run
            words, half = f"having only {days} day{'s' * (days > 1)} of data", self._deserved(days)
            found.append((words, share, half / 2, f"± {half:.3g}"))
        found.sort(key=lambda way: (round(way[1], 1), -abs(way[2])))
        return [(words, f"{share:.0%}", error) for words, share, _, error in found]

    def _parts(self) -> list[tuple[str, list[str], Table | None]]:
        """Each heading, with its paragraphs and its table."""
        shown = dict.fromkeys([*list(self._ranked)[:_MOST_SHOWN], self._option])
        rows = [["nothing changed", str(self._now), "", ""]]
        for option in sorted(shown, key=self.results.__getitem__):
            marks = ["best"] * (option == self.best) + ["yours"] * (option == self._option)
            share = f"{self._share_of(option):.0%}"
            rows.append([str(option), str(self._ranked[option]), share, ", ".join(marks)])
        rest = len(self.results) - len(shown)
        options = Table(
            ["option", "result", "share of the best gain", ""],
            rows,
            f"The result is the {self._system.measure}."
            + f" The other {rest:,} options did worse." * (rest > 0),
        )
        ways = self._shortcuts
        costs = Table(["shortcut", "share of the gain", "error in the forecast"], ways, _COSTS)
        return [
            ("How it really works", list(self._system.explanation), None),
            ("How each option does", [], options),
            ("What would have cost the most", [f"The costliest is {ways[0][0]}."], costs),
        ]

    def _details(self) -> str:
        blocks = [
            "\n".join([heading, *(textwrap.fill(p, 96) for p in words), *map(repr, tables)])
            for heading, words, table in self._parts()
            for tables in [[table] if table else []]
        ]
        return "\n\n".join(blocks)

    def _details_html(self) -> str:
        return "".join(
            f"<p><b>{heading}</b></p>"
            + "".join(f"<p>{escape(paragraph)}</p>" for paragraph in words)
            + (table._repr_html_() if table else "")
            for heading, words, table in self._parts()
        )

    def __repr__(self) -> str:
        return f"{textwrap.fill(self.summary, 96)}\n\n{self._details()}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.summary)}</p>{self._details_html()}"
