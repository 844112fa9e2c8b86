"""Can each client tell a sound study from a lazy one? python tests/benchmarks/clients.py [A ...]

The sound study is the notebook's own worked solution, run on each variant. The lazy approaches are
in lazy/X.py. A fixed option is given a perfect forecast, and the luckiest option is reported.
A lazy approach that gives one number gets an interval of a tenth either way. Each is judged a
second time with the very width that the data deserve, which it could only have guessed.
"""

import argparse
import io
import os
import runpy
import sys
import time
import warnings
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "chapters"))
from worked import worked_exercises  # noqa: E402

import desim  # noqa: E402
from desim.workbook.clients.client import _interval  # noqa: E402
from desim.workbook.clients.outcome import LEAST_SHARE, Outcome  # noqa: E402
from desim.workbook.clients.truth import Truth  # noqa: E402
from desim.workbook.notebooks import clients, label_of  # noqa: E402

LAZY = ("averages", "textbook", "one_run")


class WorkedStudy:
    """A client's notebook, with its solutions in place of its exercises."""

    def __init__(self, letter):
        (path,) = (path for path in clients() if label_of(path.name) == letter)
        (last,) = (one for one in worked_exercises(path) if one.id == f"{letter}.1")
        cells = [source for _, source in last.earlier] + [last.answer.replace(last.check, "")]
        job = max(n for n, source in enumerate(cells) if "client = consult(" in source)
        self.names, self.cells = {"__name__": "__main__"}, cells[job:]
        self._run(cells[:job], self.names)

    def __call__(self, client):
        """The names that it ends with, `choice` and `forecast` among them."""
        self.names["consult"] = lambda *_, **__: client
        self._run(self.cells, self.names)
        return self.names

    def _run(self, cells, names):
        with redirect_stdout(io.StringIO()):
            for source in cells:
                exec(source, names)


def judged(truth, client, choice, forecast):
    """As `client.recommend`, but on runs of the true system that all the approaches share."""
    days = max(client._bought[source] for source in truth.system.informative)
    return Outcome(truth, choice, _interval(forecast), days)


def measure(letter, variants, verbose=False):
    study = WorkedStudy(letter)
    lazy = runpy.run_path(str(Path(__file__).with_name("lazy") / f"{letter.lower()}.py"))
    passed, chose, fixed, lucky, notes = (Counter() for _ in range(5))
    widths, errors, seconds = [], [], Counter()
    for variant in variants:
        client, began = desim.consult(letter, variant), time.process_time()
        names, truth = study(client), Truth(client._system)
        seconds["study"] += time.process_time() - began
        outcomes = {"worked": judged(truth, client, names["choice"], names["forecast"])}
        seconds["study and truth"] += time.process_time() - began
        for name in LAZY:
            fresh = desim.consult(letter, variant)
            choice, forecast = lazy[name](fresh, names)
            if isinstance(forecast, int | float):
                forecast = sorted([0.9 * forecast, 1.1 * forecast])
            outcome = outcomes[name] = judged(truth, fresh, choice, forecast)
            middle, half = sum(outcome._forecast) / 2, outcome._deserved(truth.system.fair_days)
            lucky[name] += bool(judged(truth, fresh, choice, (middle - half, middle + half)))
        for name, outcome in outcomes.items():
            passed[name] += bool(outcome)
            chose[name] += outcome.share >= LEAST_SHARE
        worked = outcomes["worked"]
        now, best = worked._now.mean, worked.results[worked.best]
        fixed.update(o for o, v in worked.results.items() if now - v >= LEAST_SHARE * (now - best))
        notes.update(held=worked.held, unlucky=worked.unlucky)
        fair = worked._deserved(truth.system.fair_days)
        widths.append((worked._forecast[1] - worked._forecast[0]) / 2 / fair)
        errors.append(truth.of(names["choice"]).se / fair)
        if verbose and not worked:
            print(variant, worked.summary)
    count = len(variants)
    cells = [f"{passed[name] / count:.0%} ({chose[name] / count:.0%})" for name in outcomes]
    cells.insert(1, f"{max(fixed.values()) / count:.0%}")
    print(f"| {letter} | {' | '.join(cells)} | {notes['held'] / count:.0%} |")
    print("  With the deserved width:", {name: f"{lucky[name] / count:.0%}" for name in LAZY})
    print(
        f"  {notes['unlucky']} of the worked study's {count - passed['worked']} failures were "
        f"called bad luck. Its median width is {median(widths):.2f} of what the data deserve, and "
        f"the truth's standard error {median(errors):.2f}. CPU seconds a variant:",
        {name: round(total / count, 2) for name, total in seconds.items()},
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("letters", nargs="*", default=[label_of(p.name) for p in clients()])
    parser.add_argument("--first", type=int, default=1000, help="the first variant")
    parser.add_argument("--variants", type=int, default=100)
    parser.add_argument("--verbose", action="store_true", help="say why the worked study fails")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    os.environ["DESIM_PROGRESS"] = "0"
    print("Passed (and chose well)")
    print("| client | worked | fixed option | averages | textbook | one run | interval held |")
    for letter in options.letters:
        measure(letter, range(options.first, options.first + options.variants), options.verbose)


if __name__ == "__main__":
    main()
