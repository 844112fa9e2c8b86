"""What a reader does on the published pages."""

import re
from pathlib import Path

from playwright.sync_api import expect

from book.site import scripts

ROOT = Path(__file__).parents[2]
PHONE = {"width": 375, "height": 700}


def exercise(page, number):
    return page.locator(f'[data-exercise="{number}"]')


def press(host, name):
    host.get_by_role("button", name=name, exact=True).first.click()


def write(host, code):
    """Replace the editor's text."""
    host.get_by_role("textbox").first.press("ControlOrMeta+a")
    host.page.keyboard.insert_text(code)


def written(host):
    """The text of a short editor."""
    host.get_by_role("textbox").first.scroll_into_view_if_needed()
    return "\n".join(host.locator(".cm-line").all_text_contents())


def run(host, code=None):
    """Write `code`, press Check or Run, and wait for the outcome."""
    if code is not None:
        write(host, code)
    host.locator("button.desim-main").click()
    expect(host).to_have_attribute("data-state", re.compile("ready|failed"))
    return " ".join(host.locator(".desim-problem, .desim-verdict").all_inner_texts())


def download(host, name, folder):
    with host.page.expect_download() as started:
        press(host, name)
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def fits_a_phone(page):
    page.set_viewport_size(PHONE)
    page.wait_for_function("document.documentElement.scrollWidth <= 376", timeout=20_000)


def serious_violations(page, skip=()):
    """What axe finds in the article, leaving out the parts that match `skip`."""
    axe = scripts.fetch("axe-core@4.14.1", ["axe.min.js"], ROOT / "book" / "_build" / "npm")
    page.add_script_tag(path=axe / "axe.min.js")
    results = page.evaluate(
        "where => axe.run(where, {resultTypes: ['violations']})",
        {"include": ["article.bd-article"], "exclude": list(skip)},
    )
    return [
        (violation["id"], node["html"][:150], node["failureSummary"][:250])
        for violation in results["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]
