"""The published book in a real browser. New chapters are tested here without being listed."""

import json
import os
import re
from pathlib import Path
from urllib.parse import quote

import pytest
from driving import serving
from playwright.sync_api import expect
from reading import PHONE, ROOT, exercise, fits_a_phone, press, run, serious_violations, write
from worked import is_one_study, worked_exercises

from book.site import build, runner
from desim.display.explorer import MIME as EXPLORER
from desim.workbook.notebooks import chapters, clients, read

pytestmark = pytest.mark.slow
BARBERSHOP = "02_barbershop.html"
UNFOLD = "which => document.querySelectorAll(which).forEach(fold => fold.open = true)"


@pytest.fixture(scope="module")
def html(browser, tmp_path_factory):
    """A new build, unless DESIM_BUILT_BOOK names the folder of one."""
    return Path(
        os.environ.get("DESIM_BUILT_BOOK") or build.build(ROOT, tmp_path_factory.mktemp("book"))
    )


@pytest.fixture(scope="module")
def site(html):
    with serving(html) as address:
        yield address


def settled(host):
    """Wait for the explorer's result, and return its headline numbers."""
    expect(host).to_have_attribute("data-state", re.compile("ready|failed"))
    assert host.get_attribute("data-state") == "ready", host.inner_text()
    return host.locator(".desim-numbers b").all_inner_texts()


def in_cpython(host):
    """The headline numbers for the explorer's present settings, computed here."""
    code = json.loads(host.locator("script").text_content())["code"]
    settings = host.locator(".desim-controls [name]").evaluate_all(
        "all => Object.fromEntries(all.map(c => [c.name, c.options ? c.value : +c.value]))"
    )
    return [item["text"] for item in runner.load(code).run(**settings) if item["kind"] == "number"]


def open_explorer(page, address):
    page.goto(address)
    host = page.locator(".desim-explorer").first
    host.scroll_into_view_if_needed()
    return host


@pytest.mark.parametrize("chapter", chapters() + clients()[:1], ids=lambda path: path.stem)
def test_a_chapters_page_is_whole_live_and_accessible(page, site, troubles, html, chapter):
    page.goto(f"{site}/{chapter.stem}.html")
    expect(page.locator("article .math:not(:has(mjx-container svg))")).to_have_count(0)
    assert page.locator("article [data-mjx-error]").count() == 0
    page.evaluate(UNFOLD, ".cell > details")
    outputs = " ".join(page.locator(".cell_output").all_inner_texts())
    assert not re.search(r"VBox\(|FileUpload\(|Loading widget|Run this cell", outputs)

    bundles = [o.get("data", {}) for c in read(chapter).cells for o in c.get("outputs", [])]
    stored = [bundle["text/plain"] for bundle in bundles if EXPLORER in bundle]
    for host, in_the_notebook in zip(page.locator(".desim-explorer").all(), stored, strict=True):
        host.scroll_into_view_if_needed()
        first = settled(host)
        assert first and all(f": {number}" in in_the_notebook for number in first)
        expect(host.locator("img")).to_be_hidden()

    worked = worked_exercises(chapter)
    assert page.locator("[data-exercise]:not(:has(.desim-writing))").count() == len(worked)
    for one in worked:
        host = exercise(page, one.id)
        if one.needs_lab:
            expect(host).to_contain_text("needs JupyterLab")
        elif one.check:
            said = run(host, one.answer)
            assert host.get_attribute("data-status") == "right", f"{one.id}: {said}"
        else:
            expect(host.get_by_role("button", name="Run")).to_be_visible()
            if is_one_study(chapter):
                write(host, one.answer)

    page.evaluate(
        "document.querySelectorAll('article section > details').forEach(d => d.open = true)"
    )
    same_everywhere = [".highlight span", ".cm-line", "mjx-container"]  # and slow to examine
    assert serious_violations(page, skip=same_everywhere) == []
    fits_a_phone(page)
    assert troubles == []
    assert (html / "_sources" / chapter.name).read_bytes() == chapter.read_bytes()


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "book").glob("*.md")))
def test_a_manual_page_is_whole_and_accessible(page, site, troubles, name):
    page.goto(f"{site}/{name}.html")
    assert serious_violations(page) == [] and troubles == []


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_code_and_editors_are_legible_in_both_themes(page, site, scheme):
    page.emulate_media(color_scheme=scheme)
    settled(open_explorer(page, f"{site}/{BARBERSHOP}"))
    assert page.evaluate("document.documentElement.dataset.theme") == scheme
    run(exercise(page, "2.1"), "def f():  # a comment\n    return 'text', 1 / 0\nf()")
    assert serious_violations(page) == []


def test_search_finds_a_chapter(page, site):
    page.goto(f"{site}/search.html?q=barber")
    expect(page.locator(f"#search-results a[href^='{BARBERSHOP}']").first).to_be_visible()


def test_the_stepper_needs_no_python_and_play_follows_the_simulated_clock(browser, site):
    page = browser.new_page()  # a stopped clock would stay stopped for the other tests
    page.route("**/worker.js", lambda route: route.abort())
    page.clock.install()
    page.goto(f"{site}/{BARBERSHOP}")
    stepper = page.locator(".desim-stepper").first
    press(stepper, "Next")
    expect(stepper).to_contain_text("Clock 0.4: arrive")
    stepper.get_by_label("Speed").select_option("0.5")
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 30"))
    press(stepper, "Play")
    for seconds, clock, event in [(2, 1.4, "0.4: arrive"), (2.2, 2.5, "2.4: depart")]:
        page.clock.run_for(round(1000 * seconds))
        expect(stepper).to_contain_text(f"Clock {event}")
        expect(stepper.locator(".desim-clock")).to_have_text(f"time {clock}")
    page.close()


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_the_front_page_plays_legibly_on_a_phone_unless_motion_is_reduced(page, site, motion):
    page.emulate_media(reduced_motion=motion)
    page.set_viewport_size(PHONE)
    page.goto(f"{site}/index.html")
    scene = page.locator("[data-scene]")
    if motion == "reduce":
        press(scene, "Play")
    expect(scene.get_by_role("button", name="Pause")).to_be_visible()
    clock, stage = scene.locator(".scene-clock"), scene.locator("svg.desim-picture")
    expect(clock).not_to_have_text(clock.inner_text())
    assert stage.bounding_box()["width"] > 0.9 * int(stage.get_attribute("width"))  # not shrunk
    assert stage.bounding_box()["y"] < PHONE["height"] * 0.6


def test_the_front_pages_three_mornings_have_three_winners(page, site):
    page.goto(f"{site}/index.html")
    scene = page.locator("[data-scene]")
    staff = scene.locator("svg .staff")
    expect(staff).to_have_count(4)
    press(scene, "At the grill")
    expect(staff).to_have_count(5)
    press(scene, "Show all results")
    rows = [row.locator("td").all_inner_texts() for row in scene.locator("tr").all()[1:]]
    columns = [[float(text.split()[0]) for text in column] for column in zip(*rows, strict=True)]
    assert [column.index(min(column)) for column in columns] == [1, 2, 3, 3]


def test_a_right_prediction_moves_the_stepper_and_a_wrong_one_does_not(page, site):
    page.goto(f"{site}/03_grocery_store.html")
    stepper = page.locator(".desim-stepper:has(.desim-quiz button)").first
    questions = json.loads(stepper.locator("script").text_content())["frames"][0]["questions"]
    for question in questions:
        for option in sorted(question["options"], key=lambda o: o == question["answer"]):
            expect(stepper.get_by_role("slider")).to_have_value("0")
            stepper.get_by_role("button", name=option, exact=True).click()
            expect(stepper).to_contain_text("Right" if option == question["answer"] else "Not that")
    expect(stepper.get_by_role("slider")).to_have_value("1")


def test_settings_travel_in_the_address_and_bad_ones_stay_text(page, site):
    markup = quote("<i id=injected>")
    host = open_explorer(page, f"{site}/{BARBERSHOP}?mean_gap=30&chairs=99&seed={markup}")
    assert settled(host) == in_cpython(host)
    expect(host.get_by_label("Mean gap")).to_have_value("30")
    expect(host.get_by_label("Waiting chairs")).to_have_value("4")
    expect(host).to_contain_text("“<i id=injected>” for Seed was ignored")
    assert page.locator("#injected").count() == 0
    for _ in range(6):  # faster than the model can answer: only the last may show
        host.get_by_label("Mean gap").press("ArrowLeft")
    assert settled(host) == in_cpython(host)
    assert page.url.endswith("?mean_gap=24#explorer-1")


def test_an_explorers_code_can_be_edited_stopped_and_reset(page, site):
    host = open_explorer(page, f"{site}/{BARBERSHOP}")
    original = settled(host)
    host.get_by_text("Edit the model's code").click()
    code = json.loads(host.locator("script").text_content())["code"]

    def edit(old, new):
        assert old in code
        write(host, code.replace(old, new))
        press(host, "Run")

    edit("until=480", "until=60")
    assert settled(host) != original
    edit("until=480", "until=closed_at")
    expect(host.get_by_role("alert")).to_contain_text(re.compile(r"NameError.*Line \d+", re.S))
    edit("sim.run(until=480)", "while True: pass")
    press(host, "Stop")
    expect(host.get_by_role("alert")).to_contain_text("Stopped")
    press(host, "Reset")
    assert settled(host) == original
    expect(host).to_contain_text("Earlier versions (1)")


@pytest.mark.parametrize("missing", ["worker.js", "pyodide/pyodide.asm.wasm", "core.zip"])
def test_the_figure_stays_if_python_cannot_load(browser, site, html, missing):
    page = browser.new_page()  # with nothing kept from the other tests
    file = html / "_static" / "desim" / missing
    moved = file.rename(file.with_suffix(".moved"))
    try:
        host = open_explorer(page, f"{site}/{BARBERSHOP}")
        expect(host.get_by_role("alert")).to_contain_text("could not run")
        expect(host.locator("img")).to_be_visible()
    finally:
        moved.rename(file)
    if missing == "core.zip":
        press(host, "Run")
        assert settled(host) == in_cpython(host)
    page.close()
