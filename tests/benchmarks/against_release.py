"""Today's engine beside a released one, event by event: python tests/benchmarks/against_release.py

Each random model mixes events, cancelling, processes, interrupts, groups, resources with shifts and
preemption, stocks and stores, in whole, decimal or random times. The release is taken from git.
"""

import argparse
import importlib
import io
import math
import random
import re
import subprocess
import sys
import tarfile
import warnings
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from tempfile import TemporaryDirectory

import desim


def released(commit, folder):
    packed = subprocess.check_output(["git", "archive", commit, "desim"])
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    for path in Path(folder, "desim").rename(Path(folder, "released")).rglob("*.py"):
        path.write_text(re.sub(r"\bdesim\b", "released", path.read_text("utf-8")), "utf-8")
    sys.path.insert(0, folder)
    return importlib.import_module("released")


def story(lib, seed):
    """All that happens in model number `seed`."""
    rng, sim, log = random.Random(seed), lib.Simulation(trace=seed % 2 * 300), []
    unit = rng.choice([1, 10, 3, None])

    def time(most):
        return rng.uniform(0, most) if unit is None else rng.randint(0, most * unit) / unit

    shifts = lib.Shifts({0: 2, 3 + time(3): rng.randint(0, 3)}, period=7 + time(4))
    desks = [lib.Resource(sim, "a", rng.randint(1, 3), warmup=5), lib.Resource(sim, "b", shifts)]
    tank, shelf, bell = lib.Stock(sim, "tank", 3, 6), lib.Store(sim, "s", 3), lib.Signal(sim, "x")

    async def hold(desk, patience):
        plain = rng.random() < 0.4
        async with desk if plain else desk.request(rng.randint(0, 2), patience, rng.random() < 0.3):
            await sim.wait(time(3), priority=rng.choice([0, 0, 1, -1]))

    async def helper():
        with suppress(lib.GaveUp, lib.Interrupted):
            await hold(desks[1], 4)

    async def either(desk):
        which, turn = await sim.first_of(desk.request(), sim.wait(time(3)), bell)
        if which == 0:
            async with turn:
                await sim.wait(time(2))

    async def customer():
        for _ in range(rng.randint(1, 4)):
            desk, patience = rng.choice(desks), rng.choice([math.inf, time(4)])
            deed = rng.randrange(10)
            try:
                got = await [
                    *[lambda: hold(desk, patience)] * 3,  # noqa: B023
                    lambda: tank.get(rng.randint(1, 3), patience=time(5)),
                    lambda: tank.put(rng.randint(1, 3), patience=time(5)),
                    lambda: shelf.put(rng.random(), patience=time(5)),
                    lambda: shelf.get(patience=time(5)),
                    lambda: either(desk),  # noqa: B023
                    lambda: sim.all_of(sim.start(helper), sim.wait(time(2))),
                    lambda: sim.wait(time(2)),
                ][deed]()
            except (lib.GaveUp, lib.Interrupted) as error:
                got = type(error).__name__
            log.append((sim.now, sim.current.name, deed, got))

    def arrive():
        job = sim.start(customer)
        event = sim.schedule(time(6), job.interrupt, priority=rng.randint(-1, 1))
        if rng.random() < 0.7:
            sim.schedule_at(sim.now + time(2), sim.cancel, event)
        if rng.random() < 0.2:
            sim.schedule(time(2), bell.fire)
        sim.schedule(time(2), arrive)

    arrive()
    for until in (20, 33.3, 60):
        sim.run(until)
    for snapshot in sim.trace if seed % 2 else ():
        log.append((snapshot.event, snapshot.future, snapshot.state, snapshot.processes))
    results = [n for desk in desks for n in astuple(desk.result) if isinstance(n, int | float)]
    return log + [astuple(visit) for desk in desks for visit in desk.visits], results


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="7c2b358")
    parser.add_argument("--models", type=int, default=1000)
    options, same, lines = parser.parse_args(), 0, 0
    warnings.simplefilter("ignore")
    with TemporaryDirectory() as folder:
        old = released(options.release, folder)
        for seed in range(options.models):
            (then, before), (now, after) = story(old, seed), story(desim, seed)
            lines += len(now)
            if then != now:
                print(seed, *next(p for p in zip(then, now, strict=False) if p[0] != p[1]))
            elif not all(
                math.isclose(a, b, rel_tol=1e-11) or a != a
                for a, b in zip(before, after, strict=True)
            ):
                print(seed, before, after)
            else:
                same += 1
    print(f"{same:,} of {options.models:,} models are the same, over {lines:,} steps and visits")


if __name__ == "__main__":
    main()
