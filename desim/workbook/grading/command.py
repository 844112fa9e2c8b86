"""The course of a grading run."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path, PurePosixPath

from desim.support.tables import write_csv
from desim.workbook.checks import RIGHT
from desim.workbook.checks.registry import OWN_CHECKS, in_order, own_checks
from desim.workbook.checks.trials import INPUT_SEED
from desim.workbook.editions import exercises_set
from desim.workbook.grading.kernels import NOT_RUN, Mark, run_notebook
from desim.workbook.grading.reports import Graded, by_exercise, by_mistake, by_student
from desim.workbook.grading.submissions import NOT_A_NOTEBOOK, Submission, find_submissions
from desim.workbook.notebooks import CommandError, label_of


def grade(
    folder: Path, output: Path, timeout: int, checks: Path | None = None, seed: int | None = None
) -> None:
    """Grade `folder`, with the instructor's `checks` too, on inputs drawn from `seed`."""
    if timeout <= 0:
        raise CommandError(f"--timeout must be 1 second or more, not {timeout}.")
    if output.exists():
        raise CommandError(f"{output} already exists. Move it, or name another file with --csv.")
    checks = checks.resolve() if checks else None
    own = _answers_wanted(checks) if checks else {}
    settings = {OWN_CHECKS: str(checks or ""), INPUT_SEED: "" if seed is None else str(seed)}
    found = find_submissions(folder, leave_out=checks)
    with_notebooks = {submission.student for submission in found if submission.notebook}
    if not with_notebooks and not any(".ipynb" in submission.name.lower() for submission in found):
        raise CommandError(f"There are no notebooks in {folder}. Name the folder that has them.")
    reports = {
        output: by_exercise,
        _free_name(output, "students"): by_student,
        _free_name(output, "mistakes"): by_mistake,
    }
    graded: list[Graded] = []

    def save() -> None:
        for path, report in reports.items():
            try:
                write_csv(path, *report(graded), bom=True)  # Excel needs the mark to read UTF-8
            except OSError as error:
                raise CommandError(f"Cannot write {path}: {error.strerror}. See --csv.") from None

    save()
    if seed is not None:
        print(f"The checks draw fresh inputs. To repeat this run, use --seed {seed}.")
    try:
        for submission in found:
            if submission.problem == NOT_A_NOTEBOOK and submission.student in with_notebooks:
                print(f"{submission.name}: not a notebook, so left out")
                continue
            graded.append(file := _grade_one(submission, timeout, settings, own))
            save()  # after each notebook, so that whatever happens keeps those that are done
            right = sum(mark.status == RIGHT for mark in file.marks.values())
            print(f"{file.name}: {right} of {len(file.marks)} right ({file.run})", flush=True)
    except KeyboardInterrupt:
        save()
        print(f"Interrupted. {output} has the {len(graded)} that were finished.")
        raise
    for number, mistake, students, _ in by_mistake(graded)[1][:5]:
        print(f"{students} wrong in {number}: {mistake}")
    print(f"Wrote {', '.join(map(str, reports))}.")


def _grade_one(
    submission: Submission, timeout: int, settings: Mapping[str, str], own: Mapping[str, list[str]]
) -> Graded:
    if submission.notebook is None:
        return Graded(submission.name, submission.student, {}, submission.problem)
    expected = exercises_set(submission.notebook, label_of(PurePosixPath(submission.name).name))
    chapters = {number.partition(".")[0] for number in expected}
    # An instructor's "2.20" is for chapter 2; a "midterm" is for whoever defines its answers.
    theirs = {n: names for n, names in own.items() if n.partition(".")[0] in chapters}
    elsewhere = {n: names for n, names in own.items() if not (chapters and n[0].isdecimal())}
    marks = dict.fromkeys(expected, Mark())  # a check that was deleted still gets its row
    marks |= {n: Mark(NOT_RUN, f"It needs {', '.join(names)}.") for n, names in theirs.items()}
    try:
        found, run = run_notebook(submission.notebook, timeout, settings, theirs | elsewhere)
    except Exception as error:  # whatever one notebook does, go on to the next
        found, run = {}, f"could not be run: {type(error).__name__}"
    marks |= found
    ordered = {number: marks[number] for number in sorted(marks, key=in_order)}
    return Graded(submission.name, submission.student, ordered, run)


def _answers_wanted(folder: Path) -> dict[str, list[str]]:
    try:
        found = own_checks(folder)
    except Exception as error:
        raise CommandError(
            f"The checks in {folder} do not load, so nothing was graded. "
            f"{' '.join(getattr(error, '__notes__', []))} {type(error).__name__}: {error}"
        ) from error
    if not found:
        raise CommandError(
            f'There are no checks in {folder}. It should hold .py files with @exercise("2.20").'
        )
    return {number: exercise.answers for number, exercise in found.items()}


def _free_name(output: Path, kind: str) -> Path:
    """grades-students.csv, or grades-students-2.csv if that is taken."""
    names = (f"{output.stem}-{kind}{f'-{n}' if n > 1 else ''}" for n in count(1))
    return next(path for path in map(output.with_stem, names) if not path.exists())
