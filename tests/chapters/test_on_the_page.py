"""Every exercise and solution, checked or not, runs in the page or says that it cannot.

For one chapter: pytest tests/chapters/test_on_the_page.py -k 02_
"""

import pytest
from worked import worked_exercises

from book.site import core
from desim.workbook.notebooks import chapters, clients


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("core") / "core.zip"
    core.write(path)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("chapter", chapters() + clients(), ids=lambda path: path.stem)
def test_worked_solutions_pass_on_the_core_alone(chapter, archive):
    offered = [one for one in worked_exercises(chapter) if not one.needs_lab]
    requests = [
        {"code": c, "earlier": one.earlier} for one in offered for c in (one.starter, one.answer)
    ]
    replies = iter(core.ask(archive, requests))
    problems = []
    for one in offered:
        for wanted in ("not attempted", "right"):
            reply = next(replies)
            verdicts = [(v["exercise"], v["status"]) for v in reply["verdicts"][-1:]]
            if "error" in reply or (one.check and verdicts != [(one.id, wanted)]):
                problems.append(f"{one.id} should be {wanted}: {reply!s:.600}")
    assert not problems, "\n\n".join(["Mend these, or tag them needs-lab.", *problems])


def test_nine_in_ten_checked_exercises_work_in_the_page():
    checked = [one for chapter in chapters() for one in worked_exercises(chapter) if one.check]
    assert sum(one.needs_lab for one in checked) <= len(checked) / 10
