"""Every exercise has hints and a solution, and a check that can be trusted."""

import ast
import inspect
import math
import os
import warnings
from random import Random

import pytest
from mutants import mutants, needed_part
from playing import run_cell

from desim import Estimate
from desim.display.controls import Explorer
from desim.workbook import checks
from desim.workbook.checks.limits import Timer, TooLong
from desim.workbook.checks.matching import OtherShape, paired, plain
from desim.workbook.checks.registry import exercises_of
from desim.workbook.checks.trials import INPUT_SEED, trial_with


def test_exercises_have_folded_hints_and_solutions(chapter):
    for exercise in chapter.exercises.values():
        if "consult(" in exercise.cell:  # which only takes a client's job
            continue
        assert exercise.hints and exercise.cell, exercise.number
        for text in [*exercise.hints, exercise.solution]:
            assert text.startswith("<details>") and text.endswith("</details>"), exercise.number


def test_every_check_is_in_the_chapter_or_retired(chapter):
    current = {name for name, e in exercises_of(chapter.label).items() if not e.retired}
    assert {exercise.number for exercise in chapter.checked} == current


def test_the_student_works_early_and_ends_by_building(lesson):
    chapter = lesson
    assert len(chapter.checked) >= 3
    if chapter.number == 0:  # the primer has tasks only
        return
    lesson = next(i for i, c in enumerate(chapter.cells) if "## Exercises" in c.source)
    assert chapter.checked[0].position < lesson / 2
    *others, last = chapter.exercises.values()
    assert "build" in last.tags and not any("build" in other.tags for other in others)
    assert last.is_checked and len(last.hints) >= 3
    assert len(last.starter.splitlines()) <= 3, "give only the function's first line"


def test_untouched_exercises_are_not_attempted(chapter):
    verdicts = [chapter.results[exercise.position] for exercise in chapter.checked]
    assert {verdict.status for verdict in verdicts} == {checks.NOT_ATTEMPTED}


def test_solutions_pass_on_fresh_inputs_too_and_leave_the_explorers_alone(chapter, monkeypatch):
    explorers = [result for result in chapter.results.values() if isinstance(result, Explorer)]
    before = [explorer.run() for explorer in explorers]
    with chapter.restoring():  # one after another, as a student would run them
        for exercise in chapter.exercises.values():
            if not exercise.is_checked:
                run_cell(f"{exercise.cell}\n{exercise.solution_code}", chapter.names)
                continue
            chapter.write(exercise, exercise.solution_code)
            for seed in ("", "another class"):
                monkeypatch.setenv(INPUT_SEED, seed)
                verdict = chapter.judge(exercise)
                assert (verdict.exercise, verdict.status) == (exercise.number, "right"), verdict
        assert [explorer.run() for explorer in explorers] == before


def test_checks_diagnose_wrong_answers_and_accept_other_right_ones(chapter):
    """answers/chNN.py gives each as code, or as an (old, new) edit of the worked solution."""
    known, misjudged = chapter.beside("answers"), []
    for exercise in chapter.standing_alone:
        wrong = known["WRONG"].get(exercise.number)
        right = known.get("ALSO_RIGHT", {}).get(exercise.number, [])
        assert wrong, f"{exercise.number} has no known wrong answers"
        assert right or "build" not in exercise.tags, "a build-it needs a second design"
        for answer, words in wrong + [(answer, None) for answer in right]:
            code = answer
            if isinstance(answer, tuple):
                assert answer[0] in exercise.solution_code, answer
                edited = exercise.solution_code.replace(*answer)
                code = ast.unparse(needed_part(edited, exercise.call))
            with chapter.restoring(), warnings.catch_warnings(action="ignore"):
                chapter.write(exercise, code)
                verdict = chapter.judge(exercise)
            if (
                verdict.status != ("wrong" if words else "right")
                or (words or "") not in verdict.message
            ):
                misjudged.append(
                    f"{answer!r:.300}\nwanted {words or 'right'!r}, got {verdict!r:.700}"
                )
    assert not misjudged, "\n\n".join(misjudged)


def answers(chapter, exercise):
    return [run_cell(ast.unparse(argument), chapter.names) for argument in exercise.call.args[1:]]


def plainly_differ(got, right):
    """For answers that are values: by a tenth, and by far more than chance."""
    if callable(right):
        return False
    noise = 6 * math.hypot(*(e.se for e in (got, right) if isinstance(e, Estimate)))
    right = plain(right)
    try:
        numbers = list(paired(plain(got, right), right))
    except OtherShape:
        return isinstance(right, str | list | tuple | dict | set)
    return any(abs(a - b) > max(0.1 * abs(b), noise) for _, a, b in numbers)


def fate(chapter, exercise, code, right):
    """ "refused"; "harmless" if no change of result can be found; or else "missed"."""
    with chapter.restoring(), warnings.catch_warnings(action="ignore"), trial_with(patience=0.1):
        try:
            with Timer(5).enforced():
                chapter.write(exercise, code)
                got = answers(chapter, exercise)
        except (Exception, TooLong):
            return "refused"
        if not chapter.judge(exercise):
            return "refused"
        if any(map(plainly_differ, got, right)):
            return "missed"
        if any(map(callable, got)):
            with trial_with(effort=4, patience=1), pytest.MonkeyPatch.context() as patch:
                patch.setenv(INPUT_SEED, "a closer look")
                return "harmless" if chapter.judge(exercise) else "missed"
        return "harmless"


def test_a_mutant_of_a_solution_that_changes_the_result_is_refused(chapter):
    """A seeded sample of each solution's mutants; DESIM_ALL_MUTANTS=1 tries every one."""
    allowed, missed, tried = chapter.beside("answers").get("STILL_RIGHT", {}), [], 0
    for exercise in chapter.standing_alone:
        tree = needed_part(exercise.solution_code, exercise.call)
        with chapter.restoring():
            chapter.write(exercise, ast.unparse(tree))
            assert chapter.judge(exercise), "put the answers ahead of what only uses them"
            right = answers(chapter, exercise)
        is_study = any(isinstance(answer, Estimate) for answer in right)
        is_study |= not any(map(callable, right)) and "replicate(" in ast.unparse(tree)
        is_random = "compare_means" in inspect.getsource(checks.find_checker(exercise.number))
        most = 2 if is_study else 4 if is_random else 20 if "build" in exercise.tags else 8
        found = list(mutants(tree))
        Random(exercise.number).shuffle(found)
        for change, code in found if os.environ.get("DESIM_ALL_MUTANTS") else found[:most]:
            outcome, tried = fate(chapter, exercise, code, right), tried + 1
            if outcome == "harmless":
                print(f"harmless {exercise.number}: {change}")
            excused = any(words in change for words in allowed.get(exercise.number, []))
            if outcome == "missed" and not excused:
                missed.append(f"{exercise.number}: {change}")
    print(f"{tried} mutants tried")
    assert (tried or not chapter.standing_alone) and not missed, "\n".join(missed)
