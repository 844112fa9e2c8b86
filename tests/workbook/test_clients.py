"""A client as the student meets it, and the judge on a system whose truth is known exactly."""

import csv
import math
from random import Random

import nbformat
import numpy as np
import pytest

from desim import Estimate, check, consult
from desim.workbook.cli import main
from desim.workbook.clients import Client, Source, System
from desim.workbook.notebooks import clients, read


class Known(System):
    """A day's result is its option's mean, plus a normal error with an SD of 1."""

    title, measure, brief, sight = "a test", "cost", "Choose.", ""
    means = {None: 20, "best": 10, "near": 11, "poor": 15}
    options = ("best", "near", "poor")
    budget, informative, fair_days, runs = 16, ("log",), 16, 2000
    sources = {"log": Source(1, "A row a day."), "rumor": Source(1, "Of no use.")}
    interviews, explanation, simplifications = {"it": "<b>Yes.</b>"}, ["So."], {}

    def draw(self, rng, without=""):
        return rng.gauss(0, 1)

    def run(self, chance, option, without=""):
        return self.means[option] + chance

    def record(self, source, day):
        return [{"error": self.draw(self.rng("day", day))}]

    def film(self, option):
        return [(0, "person 1", "desk"), (1, "person 1", "")]


def known(seed=0, days=16):
    client = Client("T", seed, Known(Random(seed)))
    return client, [row["error"] for row in client.observe("log", days)]


@pytest.mark.parametrize(
    ("option", "forecast", "days", "fault"),
    [
        ("best", (9.5, 10.5), 16, None),
        ("near", (10.5, 11.5), 16, None),
        ("best", (10.1, 11.1), 16, None),  # it only just misses
        ("poor", (14.5, 15.5), 16, "under 80%"),
        ("best", (11, 12), 16, "well below"),
        ("best", (9.95, 10.05), 16, "too narrow"),
        ("best", (9.5, 10.5), 1, "too narrow"),
        ("best", (5, 15), 16, "too wide"),
        ("best", (5, 15), 1, "too wide"),  # buying nothing does not earn a wide interval
    ],
)
def test_the_verdict(option, forecast, days, fault):
    outcome = known(days=days)[0].recommend(option, forecast)
    assert bool(outcome) == (fault is None) and (fault or "") in " ".join(outcome.faults)
    assert outcome.share == pytest.approx({"best": 1, "near": 0.9, "poor": 0.5}[option])
    assert abs(outcome.truth - Known.means[option]) < 4 / math.sqrt(Known.runs)
    assert not outcome.unlucky


def test_a_right_guess_with_no_data_does_not_pass():
    client = Client("T", 0, Known(Random(0)))
    client.observe("rumor", 16)
    assert "no days of 'log'" in client.recommend("best", (9.5, 10.5)).summary


def test_a_faultless_study_seldom_fails_and_is_then_told_that_it_was_unlucky(monkeypatch):
    monkeypatch.setattr(Known, "runs", 400)
    failed = []
    for seed in range(400):
        client, errors = known(seed, 8)
        if not (outcome := client.recommend("best", Estimate(errors, quiet=True) + 10)):
            failed.append(outcome)
    assert 0 < len(failed) < 0.05 * 400
    missed = [outcome for outcome in failed if "lies well" in outcome.faults[0]]
    assert missed and all(outcome.unlucky for outcome in missed)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda c: c.observe("door", 21), "which buys 20. Nothing was spent"),
        (lambda c: c.observe("dor"), "Did you mean 'door'"),
        (lambda c: c.observe("door", 0), "days"),
        (lambda c: c.observe("door", 1.5), "days"),
        (lambda c: c.ask("lunch"), "no topic 'lunch'"),
        (lambda c: c.recommend("juice", (1, 2)), "Did you mean 'second juice'"),
        (lambda c: c.recommend(2, (1, 2)), "no option 2"),
        (lambda c: c.recommend("second juice", (2, 1)), "reversed"),
        (lambda c: c.recommend("second juice", 1.5), "two finite numbers"),
        (lambda c: c.recommend("second juice", "12"), "two finite numbers"),
        (lambda c: c.recommend("second juice", Estimate([1])), "two or more"),
    ],
)
def test_a_slip_gets_a_clear_error_and_costs_nothing(slip, words):
    client = consult("a", 3)
    with pytest.raises((ValueError, TypeError), match=words):
        slip(client)
    assert client.budget == 600 and client.observe("Door") == consult("A", 3.0).observe("door")


def test_a_job_ends_once():
    client, _ = known(days=8)
    outcome = client.recommend(" Best", np.array([9, 11]))
    assert client.recommend("best", [9, 11]) is outcome
    for again in (lambda: client.recommend("near", (9, 11)), lambda: client.observe("log")):
        with pytest.raises(ValueError, match="another variant"):
            again()


def test_the_budget_cannot_be_set_and_words_stay_text():
    client, _ = known()
    with pytest.raises(AttributeError):
        client.budget = 100
    assert "<b>" not in client.ask("it")._repr_html_()
    with pytest.raises(ValueError, match=r"no client 'G'.*\['A', 'B'"):
        consult("G")


def test_the_check_refuses_a_slip_without_ending_the_job():
    client = consult("A", 1)
    assert check("A.1", client, ..., ...).status == "not attempted"
    assert "reversed" in check("A.1", client, "second till", (2, 1)).message
    assert 'consult("A"' in check("A.1", "A", "second till", (1, 2)).message
    assert client.observe("door")


@pytest.mark.slow
def test_desim_grade_marks_a_clients_notebook(tmp_path):
    truth = consult("A", 0).recommend("second till", (1, 2))
    middle, (path, *_) = truth.results[truth.best], clients()
    for name, choice in {"ann": truth.best, "bo": list(truth.results)[-1]}.items():
        notebook = read(path)
        (last,) = (cell for cell in notebook.cells if 'check("A.1"' in cell.source)
        answer = f"client.observe('door', 11)\nchoice = {choice!r}\n"
        answer += f"forecast = {(0.8 * middle, 1.2 * middle)}\n"
        last.source = answer + last.source.splitlines()[-1]
        nbformat.write(notebook, tmp_path / f"{name}_{path.name}")
    assert main(["grade", str(tmp_path), "--csv", str(tmp_path / "g.csv")]) == 0
    with (tmp_path / "g-students.csv").open(encoding="utf-8-sig") as file:
        assert {row["student"]: row["exercise A.1"] for row in csv.DictReader(file)} == {
            "ann": "1",
            "bo": "0",
        }
    assert "Variant 0. The study passes" in (tmp_path / "g.csv").read_text("utf-8-sig")
