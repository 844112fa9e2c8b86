"""The workbook in real JupyterLab, started the way a student starts it."""

import re
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from driving import jupyterlab, open_chapter, run_all, show_cell
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as url:
        yield url


def test_the_server_wants_its_token(address):
    with pytest.raises(HTTPError, match="403"):
        build_opener(ProxyHandler({})).open(address.split("/lab")[0] + "/api/contents")


def test_the_printed_address_opens_the_first_chapter(page, address):
    page.goto(address)
    expect(page.locator(".jp-Notebook h1").first).to_contain_text("1. ")


def test_a_chapter_runs_its_slider_redraws_and_its_stepper_steps(page, address):
    open_chapter(page, address, "02_barbershop.ipynb")
    run_all(page)

    scene = page.locator("[data-scene]")
    page.locator(".jp-Notebook h1").first.scroll_into_view_if_needed()
    scene.get_by_role("button", name="6 chairs").click()
    expect(scene.locator("svg .chairs")).to_have_count(6)

    cell = show_cell(page, "stepper(")
    cell.get_by_role("button", name="Next").click()
    expect(cell).to_contain_text("Clock 0.4: arrive")
    cell.get_by_role("button", name="Play", exact=True).click()
    expect(cell).to_contain_text("Clock 8.6: depart")
    expect(cell.get_by_role("button", name="Play", exact=True)).to_be_visible()

    cell = show_cell(page, "explore(")
    figure = cell.locator("img.widget-image")
    expect(figure).to_have_attribute("src", re.compile("blob:"))
    picture, numbers = figure.get_attribute("src"), cell.locator(".widget-html").inner_text()
    cell.locator(".noUi-handle").first.press("ArrowRight")
    expect(figure).not_to_have_attribute("src", picture)
    expect(cell.locator(".widget-html")).not_to_have_text(numbers, use_inner_text=True)
    expect(show_cell(page, 'check("2.1"')).to_contain_text("not attempted yet")


def test_a_client_shows_its_brief_and_its_truth(page, address):
    open_chapter(page, address, "client_a_canteen.ipynb")
    run_all(page)
    expect(show_cell(page, "practice.recommend(")).to_contain_text("How it really works")
    expect(show_cell(page, "client = consult(").locator("table")).to_contain_text("stopwatch")
    expect(show_cell(page, 'check("A.1"')).to_contain_text("not attempted yet")


def test_a_process_model_plays(page, address):
    open_chapter(page, address, "22_processes.ipynb")
    show_cell(page, "stepper(")
    for command in ("run-all-above", "run-cell"):
        page.evaluate(f"jupyterapp.commands.execute('notebook:{command}')")
    cell = show_cell(page, "stepper(")
    cell.get_by_role("button", name="Play", exact=True).click()
    expect(cell.locator(".desim-picture g.seat").first).to_be_visible()
