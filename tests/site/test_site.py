"""How the site prepares a chapter, and how the page's Python runs an answer."""

import json

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book.site import core, pages, runner
from book.site.exercises import code_cells
from desim.display.explorer import MIME
from desim.workbook.notebooks import CommandError

STUDY = "1 / 0"  # stands for a long study: an answer that runs it loses a name, and fails


def ask(code, *earlier):
    outputs, cells = [], [(f"cell {n}", source) for n, source in enumerate(earlier, 1)]
    request = json.dumps({"code": code, "earlier": cells})
    reply = json.loads(runner.answer(request, lambda text: outputs.append(json.loads(text))))
    printed = "".join(output["text"] for output in outputs if output["kind"] == "text")
    return reply | {"outputs": outputs, "printed": printed.strip()}


@pytest.mark.parametrize(
    "earlier, code, printed",
    [
        (["a = 1\nb = a + 1", "a = 5"], "a, b", "(5, 2)"),
        (["def f():\n    return g()", "g = lambda: 1", "def g():\n    return 2"], "f()", "2"),
        (["def f():\n    return rate", "rate = 1"], "rate = 7\nf()", "7"),
        (["d = {}", "for k in 'ab':\n    d[k] = 1"], "d", "{'a': 1, 'b': 1}"),
        (["xs = []", "def fill(to):\n    to.append(1)", "fill(to=xs)"], "xs", "[1]"),
        (["n = 0\ndef up():\n    global n\n    n += 1", "up()"], "n", "1"),
        (["class C:\n    def go(self):\n        self.n = 4\nc = C()", "c.go()"], "c.n", "4"),
        (["it = iter('abc')\nfirst = next(it)", "second = next(it)"], "second", "'b'"),
        (["x = 1", "if x > 5:\n    x = 2"], "x", "1"),
        (["x = 1", "x += 1", "x = [x for _ in 'a']"], "x", "[2]"),
        (["from math import *", "def broken(:", "y = floor(2.5)"], "y", "2"),
        (["import random\nrandom.seed(1)", "u = random.random()"], "round(u, 4)", "0.1344"),
        (
            [
                "from desim import Simulation\nsim = Simulation()\nn = sim.level('n')",
                "sim.schedule(2, n.add, 3)\nsim.run(until=4)",
                "sim = Simulation()\nsim.run(until=9)",
            ],
            "n.mean, sim.now",
            "(1.5, 9)",
        ),
    ],
)
def test_a_name_has_the_value_that_it_would_have_in_the_notebook(earlier, code, printed):
    assert ask(code, *earlier)["printed"] == printed


@pytest.mark.parametrize(
    "study",
    [
        f"result = {STUDY}",
        f"for k in rates.keys():\n    print({STUDY})",
        f"assert model(rates) == {STUDY}",
        f"import numpy as np\nnp.plot(model(rates), {STUDY})",
        f"sim = {STUDY}",
    ],
)
def test_what_an_answer_does_not_use_is_not_run(study):
    setup = "from math import floor\nrates = {1: 2}\ndef model(table):\n    return table.get(1)"
    reply = ask("for sim in [0]:\n    print(floor(model(rates)) + sim)", setup, study)
    assert reply["printed"] == "2"
    assert [o["text"] for o in reply["outputs"] if "cell 2" in o["text"]] == []


def test_a_value_that_was_only_half_made_is_withheld_with_the_reason():
    reply = ask("d", "d = {}\nimport not_here", "for k in 'ab':\n    d[k] = 1\n    not_here.plot()")
    assert "NameError" in reply["error"]
    assert "`d` has no value here" in reply["advice"] and "without not_here" in reply["advice"]


def test_an_error_quotes_the_readers_line_and_the_chapters():
    reply = ask("x = 0\nshare(x)", "def share(n):\n    return 1 / n")
    assert reply["line"] == 2
    assert reply["calls"] == ["Line 2 of your code: share(x)", "Line 2 of cell 1: return 1 / n"]
    assert ask("x = 1\ny = (")["line"] == 2
    assert "Put the value in the code" in ask("input()")["error"]


def test_outputs_come_in_order_and_within_bounds():
    code = (
        "from desim import *\nsim = Simulation(trace=True)\nsim\ncharts.note('n')\n2\nstepper(sim)"
    )
    assert [output["kind"] for output in ask(code)["outputs"]] == ["html", "items", "stepper"]
    assert len(ask("for n in range(99999): print(n)")["printed"]) < 21_000
    reply = ask("from desim import check\nprint(check('2.1', 2.25, 0.56))\nx = 1")
    assert [verdict["status"] for verdict in reply["verdicts"]] == ["right"]


def test_an_exercise_takes_its_number_from_its_check_or_else_its_heading():
    def cell(source):
        return new_code_cell(source, metadata={"tags": ["exercise"]})

    heading = new_markdown_cell("### Task 3.11: `x`")
    notebook = new_notebook(cells=[heading, cell("# try"), cell(""), cell('check(\n"3.2", x)')])
    found = [(c["exercise"]["id"], c["exercise"]["check"]) for c in code_cells(notebook, "3")]
    assert found == [("3.11", ""), ("3.11+", ""), ("3.2", 'check(\n"3.2", x)')]


@pytest.mark.parametrize(
    "cell, words",
    [
        ("def size():\n    import numpy", "cell 1: `import numpy` needs more than the core"),
        ("from desim import plots", "cell 1: `from desim import plots` needs more"),
        ("def size():\n    return untagged", "cell 1: NameError.*untagged"),
    ],
)
def test_the_book_refuses_an_explorer_that_needs_more_than_the_core(tmp_path, cell, words):
    call = "from desim import charts, explore\nexplore(lambda: [charts.number('n', size())])"
    cells = [new_code_cell(s, execution_count=1, metadata={"tags": ["live"]}) for s in (cell, call)]
    cells[1].outputs = [new_output("display_data", {MIME: {"controls": []}})]
    core.write(tmp_path / "core.zip")
    with pytest.raises(CommandError, match=f"22_new.ipynb, {words}"):
        pages.prepare(new_notebook(cells=cells), "22_new.ipynb", tmp_path / "core.zip")
