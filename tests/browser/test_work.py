"""Answering, saving and sharing in the page, on a small book that is built without solutions."""

import csv
import json
import os
import re
import shutil
import time
import zipfile
from pathlib import Path

import nbformat
import pytest
from driving import serving
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect
from reading import (
    ROOT,
    download,
    exercise,
    fits_a_phone,
    press,
    run,
    serious_violations,
    write,
    written,
)

from book.site import build
from desim.workbook.cli import main
from desim.workbook.notebooks import has_tag, read

pytestmark = pytest.mark.slow
CHAPTER = ROOT / "notebooks" / "02_barbershop.ipynb"
CLIENT = ROOT / "notebooks" / "client_a_canteen.ipynb"
RIGHT = 'mean_delay = 2.25\nmean_waiting = 0.56\ncheck("2.1", mean_delay, mean_waiting)'
MARKUP = "<img id=injected src=x onerror=alert(1)></script>"
SENT = []


def made_up_chapter():
    def code(source, *tags, printed=None):
        outputs = [new_output("stream", text=printed)] if printed else []
        return new_code_cell(source, execution_count=1, outputs=outputs, metadata={"tags": [*tags]})

    cells = [
        new_markdown_cell("# 90. Made up"),
        code("import time\nrate = 3\nstudy = time.sleep(3600)"),
        code("print(6 * 7)", "reveal", printed="forty-two"),
        code("arranged = True", "view"),
        new_markdown_cell("## Exercises\n\n### Task 90.11: first"),
        code("def double(x):\n    return ...", "exercise"),
        new_markdown_cell("### Exercise 90.1: second"),
        code("# Your experiment here.", "exercise"),
        new_markdown_cell("### Exercise 90.2: third"),
        code("import numpy", "exercise", "needs-lab"),
    ]
    return new_notebook(cells=cells, metadata=read(CHAPTER).metadata)


@pytest.fixture(scope="module")
def html(browser, tmp_path_factory):
    if built := os.environ.get("DESIM_BUILT_SMALL_BOOK"):
        return Path(built)
    root, pages = tmp_path_factory.mktemp("small"), ["progress", "workbench"]
    book, cache = root / "book", ROOT / "book" / "_build" / "npm"
    shutil.copytree(ROOT / "book" / "images", book / "images")
    if cache.is_dir():
        shutil.copytree(cache, book / "_build" / "npm", ignore=shutil.ignore_patterns("tmp*"))
    for name in pages:
        shutil.copy(ROOT / "book" / f"{name}.md", book)
    (book / "index.md").write_text('# A small book\n\n<div class="desim-continue"></div>')
    config = (ROOT / "book" / "_config.yml").read_text("utf-8")
    (book / "_config.yml").write_text(f"{config}    suppress_warnings: [myst.xref_missing]\n")
    files = [{"file": name} for name in [*pages, CHAPTER.stem, CLIENT.stem, "90_made_up"]]
    (book / "_toc.yml").write_text(
        json.dumps({"format": "jb-book", "root": "index", "chapters": files})
    )
    (root / "notebooks").mkdir()
    for path in (CHAPTER, CLIENT):
        shutil.copy(path, root / "notebooks")
    nbformat.write(made_up_chapter(), root / "notebooks" / "90_made_up.ipynb")
    return build.build(root, solutions=False)


@pytest.fixture(scope="module")
def site(html):
    with serving(html, SENT) as address:
        yield address


def visit(page, site, name, number=None):
    page.goto(f"{site}/{name}.html")
    host = exercise(page, number) if number else page.locator(f".desim-{name}")
    expect(host.get_by_role("button").first).to_be_visible()
    return host


def import_file(page, site, path):
    progress = visit(page, site, "progress")
    with page.expect_file_chooser() as chooser:
        press(progress, "Import a file")
    chooser.value.set_files(path)
    return progress


def test_python_starts_unasked_and_is_fetched_once_for_the_whole_book(page, site):
    for name in ("90_made_up", CHAPTER.stem, "workbench"):
        page.goto(f"{site}/{name}.html")
        expect(page.locator("html")).to_have_attribute("data-python", "ready")
    fetched = [path for path in SENT if "/pyodide/" in path]
    assert len(fetched) == len(set(fetched)) >= 4


def test_the_edition_holds_no_worked_solution(html):
    cells = read(CHAPTER).cells
    lesson = "\n".join(cell.source for cell in cells if not has_tag(cell, "solution"))
    solutions = "\n".join(cell.source for cell in cells if has_tag(cell, "solution"))
    phrases = {p for p in re.findall(r"(?:[a-z]+ ){5}", solutions) if p not in lesson}
    assert len(phrases) > 10
    for file in html.rglob("*.*"):
        if file.suffix in (".html", ".ipynb", ".md", ".json") or file.name == "searchindex.js":
            text = file.read_text("utf-8")
            assert "<summary>Solution" not in text and not any(p in text for p in phrases), file
    shipped = zipfile.ZipFile(html / "_static" / "desim" / "core.zip").namelist()
    assert {Path(name).suffix for name in shipped if "chapters/checks/" in name} == {".pyc"}


def test_predictions_and_display_code_are_folded(page, site):
    page.goto(f"{site}/90_made_up.html")
    for hidden, fold in [("forty-two", "Show what happens"), ("arranged", "Show the display")]:
        expect(page.get_by_text(hidden)).to_be_hidden()
        page.get_by_text(fold).click()
        expect(page.get_by_text(hidden)).to_be_visible()
    expect(exercise(page, "90.2")).to_contain_text("needs JupyterLab")


def test_an_answer_has_the_chapters_names_and_earlier_answers_but_runs_no_study(page, site):
    write(visit(page, site, "90_made_up", "90.11"), "def double(x):\n    return 2 * x")
    second = exercise(page, "90.1")
    run(second, "print('twice', double(rate))")
    expect(second.locator(".desim-outputs")).to_have_text("twice 6")


def test_a_wrong_answer_an_error_and_an_endless_loop_can_each_be_put_right(page, site, troubles):
    host = visit(page, site, CHAPTER.stem, "2.1")
    assert "not attempted" in run(host)
    assert "zero still counts" in run(host, RIGHT.replace("2.25", "4.5"))
    assert re.search(r"ZeroDivision.*Line 2 of your code: 1 / 0", run(host, "x = 1\n1 / 0"), re.S)
    expect(host.locator(".desim-faulty")).to_have_text("1 / 0")
    assert "JupyterLab" in run(host, "import numpy")
    write(host, "print('so far')\nwhile True:\n    pass")
    press(host, "Check")
    expect(host.locator(".desim-outputs")).to_have_text("so far")
    press(host, "Stop")
    expect(host.get_by_role("alert")).to_have_text("Stopped.")
    assert "2.1: right" in run(host, RIGHT.rpartition("\n")[0])  # the check's line is put back
    assert troubles == []


def test_a_check_stops_an_endless_loop_by_itself(page, site):
    host = visit(page, site, CHAPTER.stem, "2.2")
    said = run(host, "def time_average(changes, end):\n    while True: pass")
    assert "did not finish" in said and "while True" in said


def test_the_editor_works_by_keyboard_alone(page, site):
    host = visit(page, site, "90_made_up", "90.1")
    host.get_by_role("textbox", name="Exercise 90.1: second").press("ControlOrMeta+a")
    page.keyboard.type("if True:\nprint(“indented”)")  # as a phone would curl the quotes
    page.keyboard.press("Shift+Enter")
    expect(host.locator(".desim-outputs")).to_have_text("indented")
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(host.get_by_role("button", name="Run")).to_be_focused()


def test_work_survives_a_reload_a_second_tab_and_starting_again(page, site):
    other = page.context.new_page()
    here, there = (visit(tab, site, CHAPTER.stem, "2.1") for tab in (page, other))
    run(here, RIGHT)
    write(exercise(other, "2.2"), "# from the other tab")
    expect(there).to_have_attribute("data-status", "right")
    assert written(there) == RIGHT
    other.close()
    page.reload()
    expect(here).to_contain_text("2.1: right")
    assert (written(here), written(exercise(page, "2.2"))) == (RIGHT, "# from the other tab")

    press(here, "Start again")  # and say no
    assert written(here) == RIGHT
    page.once("dialog", lambda question: question.accept())
    press(here, "Start again")
    expect(here).to_have_attribute("data-status", "not started")
    here.get_by_text("Earlier versions").click()
    press(here, "Bring back")
    assert written(here) == RIGHT


def test_work_stored_by_an_earlier_edition_opens_whole(page, site):
    page.goto(f"{site}/index.html")
    old = {
        "2.1": json.dumps({"code": "mine = 1", "starter": "mine = ..."}),
        "2.2": json.dumps({"code": "untouched", "starter": "untouched"}),
        "2.3": '{"code": "cut sh',
        "2.99": json.dumps({"code": "from a dropped exercise"}),
    }
    for number, text in old.items():
        page.evaluate("([k, v]) => localStorage[k] = v", [f"desim:1:/a/sub-path/:{number}", text])
    host = visit(page, site, CHAPTER.stem, "2.1")
    expect(host.get_by_text("starting code has changed")).to_be_visible()
    assert written(host) == "mine = 1" and "cut sh" in written(exercise(page, "2.3"))
    assert "def time_average" in written(exercise(page, "2.2"))
    expect(visit(page, site, "progress")).to_contain_text("from a dropped exercise")


@pytest.mark.parametrize(
    "refusal",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('blocked'); }})",
        """const set = Storage.prototype.setItem; Storage.prototype.setItem = function (key, text) {
            if (text.length > 20) throw new Error('full'); set.call(this, key, text); }""",
    ],
    ids=["blocked", "full"],
)
def test_a_browser_that_cannot_store_says_so_and_still_exports(page, site, tmp_path, refusal):
    page.add_init_script(refusal)
    assert "2.1: right" in run(visit(page, site, CHAPTER.stem, "2.1"), RIGHT)
    warning = page.locator(".desim-unsaved")
    expect(warning).to_contain_text("not saving your work")
    expect(warning).to_be_in_viewport()
    exported = json.loads(download(warning, "Export all my work", tmp_path).read_text("utf-8"))
    assert exported["work"]["2.1"]["code"] == RIGHT


def test_progress_is_shown_exported_and_imported_without_losing_anything(page, site, tmp_path):
    run(visit(page, site, CHAPTER.stem, "2.1"), RIGHT)
    write(exercise(page, "2.2"), f"# é {MARKUP}")
    progress = visit(page, site, "progress")
    progress.get_by_text("2. The barbershop").click()
    expect(progress).to_contain_text(re.compile(r"2\.1: [^:]*: ✓ right.*2\.2: [^:]*: started"))
    assert serious_violations(page) == []
    file = download(progress, "Export all my work", tmp_path)
    page.once("dialog", lambda question: question.accept())
    press(progress, "Erase all my work")
    expect(progress).not_to_contain_text("✓")

    write(visit(page, site, CHAPTER.stem, "2.2"), "# newer")
    progress = import_file(page, site, file)
    expect(progress).to_contain_text("different work for 2.2.")
    press(progress, "Use the file's")
    expect(progress).to_contain_text("right in an imported file")
    assert "2.1: right" in run(visit(page, site, CHAPTER.stem, "2.1"), RIGHT)
    expect(exercise(page, "2.1")).to_have_attribute("data-status", "right")
    host = visit(page, site, CHAPTER.stem, "2.2")
    assert written(host) == f"# é {MARKUP}" and host.get_attribute("data-state") == "idle"
    expect(host.locator(".desim-versions")).to_contain_text("# newer")


@pytest.mark.parametrize(
    "text, words",
    [
        ('{"format": "desim-work", "vers', "damaged"),
        ('{"format": "desim-work", "version": 2, "work": {}}', "newer edition"),
        ('{"format": "desim-work", "version": 1, "work": {"2.1": 5}}', "damaged"),
        ('{"cells": []}', "is a notebook"),
    ],
)
def test_a_file_that_cannot_be_imported_changes_nothing(page, site, tmp_path, text, words):
    (tmp_path / "work.json").write_text(text)
    progress = import_file(page, site, tmp_path / "work.json")
    expect(progress).to_contain_text(re.compile(f"{words}.*Nothing was changed"))


def test_a_downloaded_chapter_holds_the_answers_and_is_graded(page, site, tmp_path):
    write(visit(page, site, CHAPTER.stem, "2.1"), RIGHT.rpartition("\n")[0])
    write(exercise(page, "2.2"), "def time_average(changes, end):\n    return -1")
    path = download(page.locator(".desim-chapter"), "Download notebook with my answers", tmp_path)
    nbformat.validate(read(path))
    assert path.name == CHAPTER.name and read(path).metadata == read(CHAPTER).metadata
    assert main(["grade", str(tmp_path), "--csv", str(tmp_path / "grades.csv")]) == 0
    with (tmp_path / "grades.csv").open(encoding="utf-8-sig") as file:
        statuses = {row["exercise"]: row["status"] for row in csv.DictReader(file)}
    assert [statuses[f"2.{n}"] for n in (1, 2, 3)] == ["right", "wrong", "not attempted"]


def test_a_clients_job_is_done_in_the_page_and_handed_in_with_its_memo(page, site, tmp_path):
    expect(visit(page, site, CLIENT.stem, "A.20")).to_contain_text("I run the canteen")
    write(exercise(page, "A.22"), 'door = client.observe("door", days=11)')
    exercise(page, "A.memo").get_by_role("textbox").fill(f"Double the till. {MARKUP}")
    last = exercise(page, "A.1")
    write(last, 'choice = "second juice"\nforecast = (2, 1)')
    press(last, "Check")
    expect(last).to_contain_text("is reversed")
    write(last, 'choice = "second juice"\nforecast = (1.1, 1.7)')
    press(last, "Check")
    expect(last).to_contain_text("Running the true system")
    expect(last).to_contain_text("The study passes")
    expect(last).to_contain_text("How it really works")
    page.reload()
    expect(exercise(page, "A.1")).to_have_attribute("data-status", "right")
    path = download(page.locator(".desim-chapter"), "Download notebook with my answers", tmp_path)
    nbformat.validate(notebook := read(path))
    (memo,) = (cell for cell in notebook.cells if cell.metadata.get("answer") == "memo")
    assert (memo.cell_type, memo.source) == ("markdown", f"Double the till. {MARKUP}")


def test_an_imported_verdict_is_only_text_and_marks_nothing_right(page, site, tmp_path):
    verdict = {"code": "x = 1", "status": "right", "html": '<p style="color:red">Full marks</p>'}
    work = {"2.1": {"code": "x = 1", "verdict": verdict}}
    (file := tmp_path / "w.json").write_text(
        json.dumps({"format": "desim-work", "version": 1, "work": work})
    )
    expect(import_file(page, site, file)).to_contain_text("Imported 1")
    host = visit(page, site, CHAPTER.stem, "2.1")
    expect(host).to_contain_text("Full marks")
    assert host.get_attribute("data-status") == "unconfirmed"
    assert not host.locator(".desim-verdict [style]").count()


def test_a_wrong_model_can_be_stepped_through(page, site):
    model = """def delay_with_two(gaps, haircuts):
    sim = Simulation()
    gap = sim.sampler("gaps", Replay(gaps, then=float("inf")))
    shop = open_shop(sim, gap, sim.sampler("haircuts", Replay(haircuts)))
    sim.run()
    return shop.delay.mean"""
    assert "your event" in run(host := visit(page, site, CHAPTER.stem, "2.3"), model)
    host.get_by_text("Step through your run").click()
    press(host, "Step")
    expect(host.locator(".scene-words")).to_contain_text("arrive: 1 being served")


def test_a_lessons_cell_is_edited_kept_used_below_and_restored(page, site):
    def edit(words):
        page.locator(".cell", has_text=words).first.get_by_role("button", name="Edit").click()
        return page.locator(".desim-lesson", has_text=words)

    visit(page, site, CHAPTER.stem, "2.1")
    write(edit("gaps = [0.4"), "gaps = [0.75] * 9\nhaircuts = [2] * 6")
    page.reload()
    press(table := edit("by_hand.sim.trace.table"), "Run")
    expect(table).to_contain_text("arrive at 0.75")
    press(page.locator(".desim-lesson").first, "Restore the book's cell")
    expect(page.locator(".cell", has_text="gaps = [0.4").first).to_be_visible()
    press(table, "Run")
    expect(table).to_contain_text("arrive at 0.4")
    assert not page.locator(".cell", has_text="plots.steps").first.locator(".desim-edit").count()


def test_a_guess_is_kept_and_shown_beside_the_answer(page, site):
    visit(page, site, CHAPTER.stem, "2.1")
    page.get_by_label("Your guess").fill(f"two {MARKUP}")
    press(page.locator(".desim-guess"), "Commit")
    page.reload()
    answer = page.locator("details", has_text="One. At time 20")
    answer.locator("summary").click()
    expect(answer).to_contain_text(f"Your guess: two {MARKUP}")


def test_the_contents_show_what_is_done_and_the_front_page_offers_to_go_on(page, site):
    run(visit(page, site, CHAPTER.stem, "2.1"), RIGHT)
    page.goto(f"{site}/index.html")
    expect(page.locator(".bd-sidenav a", has_text="barbershop")).to_contain_text("1/8")
    page.get_by_role("link", name="Continue with 2. The barbershop").click()
    expect(exercise(page, "2.11")).to_be_in_viewport()


def test_a_slider_keeps_the_focus_when_python_arrives(page, site):
    page.goto(f"{site}/{CHAPTER.stem}.html")
    host = page.locator(".desim-explorer")
    host.get_by_role("slider").first.focus()
    expect(host).to_have_attribute("data-state", "ready")
    expect(host.get_by_role("slider").first).to_be_focused()


def test_a_run_with_no_end_gets_a_hint(page, site):
    write(host := visit(page, site, "90_made_up", "90.1"), "from desim import *\nwhile True: pass")
    press(host, "Run")
    expect(host).to_contain_text("Still running")
    press(host, "Stop")


def test_after_one_visit_the_book_works_offline_and_a_new_edition_arrives(browser, html, tmp_path):
    shutil.copytree(html, copy := tmp_path / "html")
    context = browser.new_context(reduced_motion="reduce")
    page = context.new_page()
    with serving(copy, []) as site:
        page.goto(f"{site}/index.html")
        page.wait_for_function("navigator.serviceWorker.controller", timeout=120_000)
        front = copy / "index.html"
        front.write_text(front.read_text("utf-8").replace("A small book", "New words"), "utf-8")
        os.utime(front, (time.time() + 5,) * 2)
        page.reload()
        expect(page.locator("article h1")).to_contain_text("New words")
    context.new_cdp_session(page).send("Network.clearBrowserCache")  # and the server is gone
    host = visit(page, site, CHAPTER.stem, "2.1")
    write(host, "while True: pass")
    press(host, "Check")
    expect(page.locator("html")).to_have_attribute("data-python", "ready")
    press(host, "Stop")
    assert "2.1: right" in run(host, RIGHT)
    path = download(page.locator(".desim-chapter"), "Download notebook with my answers", tmp_path)
    assert any(cell.source == RIGHT for cell in read(path).cells)
    context.close()


def test_every_starting_model_runs_and_draws(page, site, troubles):
    bench = visit(page, site, "workbench")
    assert written(bench) == ""
    for name, drawn in [
        ("Events", ["canvas", ".desim-numbers b", ".desim-frame"]),
        ("Stations", ["table", ".desim-stage"]),
        ("Sliders", ["input[name=agents]", "canvas"]),
        ("Processes", ["pre", ".desim-stage"]),
    ]:
        press(bench, name)
        assert run(bench).strip() == ""
        for part in drawn:
            expect(bench.locator(f".desim-outputs {part}").first).to_be_visible()
    bench.get_by_role("slider").fill("40")
    expect(bench.locator(".desim-stage g.seat").first).to_be_visible()
    expect(bench.locator(".desim-frame")).to_contain_text("holds washers")
    fits_a_phone(page)
    assert serious_violations(page) == [] and troubles == []


def test_a_link_carries_a_model_which_is_only_text_until_it_is_run(page, site, troubles):
    model = f"class Odd:\n    def _repr_html_(self):\n        return '<b>½</b>{MARKUP}'\nOdd()"
    bench = visit(page, site, "workbench")
    write(bench, model)
    press(bench, "Copy a link")
    link = bench.get_by_label("A link to this model").input_value()
    write(bench, "# my own work")

    page.goto(link[:-20])
    expect(bench).to_contain_text("damaged or cut short")
    page.goto("about:blank")
    page.goto(link)
    expect(bench).to_contain_text("has not been run")
    assert written(bench) == model and bench.get_attribute("data-state") == "idle"
    expect(bench.locator(".desim-versions")).to_contain_text("# my own work")
    run(bench)
    expect(bench.locator(".desim-outputs b")).to_have_text("½")
    assert page.locator("#injected").count() == 0 and troubles == []
