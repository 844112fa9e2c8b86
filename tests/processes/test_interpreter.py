"""A run leaves the interpreter as it found it."""

import asyncio
import subprocess
import sys
import threading
import warnings

import pytest

from desim import Resource, Simulation, replicate

HOOKS = """
import gc, sys, warnings
def hooks():
    return [list(gc.callbacks), list(sys.meta_path), list(sys.path_hooks), dict(vars(warnings)),
            sys.unraisablehook, gc.isenabled()]
before = hooks()
from desim import Simulation, replicate
async def fails(): 1 / 0
def model(seed):
    sim = Simulation(seed); sim.start(fails); sim.run()
try: replicate(model, 2)
except RuntimeError: print(hooks() == before)
"""


async def nothing():
    pass


def test_no_hook_outlasts_an_import_or_a_run_that_fails():
    assert subprocess.check_output([sys.executable, "-c", HOOKS], text=True).strip() == "True"


@pytest.mark.parametrize("in_handler", [False, True])
def test_pythons_own_warning_points_at_the_users_line(in_handler):
    def slip():
        nothing()

    sim = Simulation()
    sim.start(nothing)
    sim.schedule(1, slip if in_handler else int)
    with warnings.catch_warnings(record=True, action="always") as heard:
        sim.run()
        if not in_handler:
            slip()
    assert [(w.filename, w.category) for w in heard] == [(__file__, RuntimeWarning)]


def test_runs_that_overlap_in_threads_put_everything_back():
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def model(entered, wait_for):
        def run(seed):
            sim = Simulation(seed)
            sim.schedule(1, lambda: (entered.set(), wait_for.wait(5)))
            sim.run()
            return {"x": seed % 97}

        return run

    before = dict(vars(warnings))
    a = threading.Thread(target=replicate, args=(model(first_in, second_in), 3))
    b = threading.Thread(target=replicate, args=(model(second_in, first_out), 3))
    a.start(), first_in.wait(5), b.start(), a.join(), first_out.set(), b.join()
    assert dict(vars(warnings)) == before


@pytest.mark.parametrize("give", [asyncio.create_task, asyncio.ensure_future])
def test_a_customer_given_to_a_notebooks_asyncio_loop_is_refused(give):
    async def cell():
        sim = Simulation()
        desk = Resource(sim, "desk")

        async def customer():
            async with desk:
                await sim.wait(1)

        async def door():
            give(customer())
            await sim.wait(1)

        unrelated = asyncio.create_task(asyncio.sleep(0, "left alone"))
        sim.start(door)
        with pytest.raises(RuntimeError, match=r"sim.start\(customer"):
            sim.run()
        return await unrelated

    assert asyncio.run(cell()) == "left alone"
