"""How does chapter 21's worked study fare on short logs? python tests/benchmarks/short_logs.py

Each log is generated afresh. The truth is the plan's service level on 400 new days at the clinic.
"""

import argparse
import io
import sys
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from random import Random
from statistics import fmean

sys.path[:0] = [str(Path(__file__).parents[1] / "chapters"), str(Path(__file__).parents[2])]
from worked import worked_exercises  # noqa: E402

from desim.workbook.folders import CHAPTERS  # noqa: E402
from notebooks.checks.ch21 import _clinic_day  # noqa: E402


def study(settings):
    """Run the worked study up to its plan, with `settings(names)` in place of the clinic's."""
    (memo,) = (one for one in worked_exercises(CHAPTERS / "21_capstone.ipynb") if one.id == "21.15")
    names = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()) as printed:
        for _, source in memo.earlier:
            names |= {"check": lambda *_: None, "explore": lambda *_, **__: None}
            exec(source, names)
            if source.startswith("WITHIN, TARGET"):
                names |= settings(names)
    return names | {"printed": printed.getvalue()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=20)
    logs = parser.parse_args().logs
    warnings.simplefilter("ignore")
    print("| days | interval held | promise kept | mean width | mean hours |")
    for days in (1, 3, 5):
        rows = []
        for seed in range(1, logs + 1):

            def settings(names, seed=seed, days=days):  # any `days` of the five weekdays
                dates = [f"2026-03-0{day}" for day in Random(seed).sample(range(2, 7), 5 - days)]
                return {"LOG_FILE": names["generate_log"](100 * days + seed, 5), "LEAVE_OUT": dates}

            names = study(settings)
            plan, low, high = names["plan"], names["low"], names["high"]
            plan = {hour: plan.get(hour, 1) for hour in range(8, 18)}
            new = (_clinic_day(plan, Random(f"{seed}/{n}"), n % 5 == 0) for n in range(400))
            truth = fmean(in_time for day in new for _, in_time in day)
            rows.append((low <= truth <= high, truth >= 0.8, high - low, sum(plan.values())))
        held, kept, width, hours = map(fmean, zip(*rows, strict=True))
        print(f"| {days} | {held:.0%} | {kept:.0%} | {100 * width:.0f} points | {hours:.0f} |")


if __name__ == "__main__":
    main()
