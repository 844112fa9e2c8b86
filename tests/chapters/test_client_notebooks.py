"""What every client's notebook and hidden system must do. For one: -k client_a"""

import ast
import re
import sys
from pathlib import Path

import pytest

from desim import consult
from desim.workbook.clients.truth import Truth
from desim.workbook.notebooks import clients, has_tag, label_of, read

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
from clients import WorkedStudy  # noqa: E402

pytestmark = pytest.mark.slow


@pytest.fixture(params=clients(), ids=lambda path: path.stem)
def path(request):
    return request.param


def test_it_has_assumptions_a_memo_a_rubric_and_only_the_core(path):
    cells = read(path).cells
    written = {c.metadata["answer"]: c.source for c in cells if has_tag(c, "written")}
    assert written.keys() == {"model", "memo"}
    for heading in ("Objectives", "Logic", "Data", "Experimentation", "Implementation", "Code"):
        assert heading in written["memo"]
    assert any("| formulation | 10 |" in cell.source for cell in cells)
    code = ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code"))
    modules = {n.module for n in ast.walk(code) if isinstance(n, ast.ImportFrom)}
    modules |= {a.name for n in ast.walk(code) if isinstance(n, ast.Import) for a in n.names}
    assert modules <= {"desim", *sys.stdlib_module_names}
    assert not any(re.search(r"client\._|checks\.client", cell.source) for cell in cells)


def test_the_marked_example_reports_what_the_worked_study_finds(path):
    (example,) = (cell.source for cell in read(path).cells if has_tag(cell, "example"))
    client = consult(label_of(path.name), "example")
    names = WorkedStudy(client.name)(client)
    outcome = client.recommend(names["choice"], names["forecast"])
    numbers = [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", example)]
    assert outcome
    for wanted in (*outcome._forecast, outcome.truth):
        assert any(abs(number - wanted) <= 0.015 * abs(wanted) for number in numbers), wanted


@pytest.mark.parametrize("variant", [0, "Zoë <b>", 3.5])
def test_a_variant_is_the_same_each_time_and_however_its_days_are_bought(path, variant):
    def fresh():
        return consult(label_of(path.name), variant)

    assert repr(fresh()) == repr(fresh()) and "<b>" not in fresh()._repr_html_()
    assert all(fresh().ask(topic) == fresh().ask(topic) != "" for topic in fresh().topics)
    for source in fresh().sources:
        one_by_one = fresh()
        rows = one_by_one.observe(source, 1) + one_by_one.observe(source, 1)
        assert rows == fresh().observe(source, 2)
        assert all(isinstance(v, int | float | str | None) for row in rows for v in row.values())


def test_variants_differ_in_their_complications_and_their_best_option(path):
    systems = [consult(label_of(path.name), variant)._system for variant in range(12)]
    assert len({tuple(system.simplifications) for system in systems}) > 1
    best = {next(iter(Truth(s).ranking(s.options, max(s.runs // 20, 2)))) for s in systems[:8]}
    assert len(best) >= 3


def test_a_run_leaves_its_chance_alone_and_the_film_runs_forward(path):
    system = consult(label_of(path.name), 1)._system
    chance, option = system.draw(system.rng("test")), system.options[-1]
    first = system.run(chance, option)
    system.run(chance, system.as_is)
    assert system.run(chance, option) == first
    times = [time for time, _, _ in system.film(option)]
    assert len(times) > 20 and times == sorted(times)


@pytest.mark.parametrize("variant", range(4))
def test_any_two_options_can_be_watched(path, variant):
    system = consult(label_of(path.name), variant)._system
    options = {"now": system.as_is, "other": system.rng("test").choice(system.options)}
    data = system.scene(options).data
    assert [len(film["actors"]) > 3 for (film,) in data["films"]] == [True, True]
