"""The "How do I...?" recipes print what the page says, agree with SimPy, and are no longer."""

import re
from pathlib import Path

import pytest
import simpy
from simpy_twins import TWINS

PAGE = (Path(__file__).parents[2] / "book" / "how_do_i.md").read_text("utf-8")
IMPORTS = re.search(r"```python\n(.*?)```", PAGE, re.S)[1]


def recipes(section):
    """`{heading: (code, what it prints)}`."""
    text = PAGE.split(f"\n## {section}\n")[1].split("\n## ")[0]
    found = re.findall(r"### (.*?)\n.*?```python\n(.*?)```\n\n```text\n(.*?)```", text, re.S)
    assert len(found) == text.count("### ")
    return {heading: (code, output) for heading, code, output in found}


MODELS = recipes("Model it")


def length(code):
    return sum(1 for line in code.splitlines() if line.strip())


def test_every_recipe_has_a_twin():
    assert list(MODELS) == list(TWINS)


@pytest.mark.parametrize("heading", MODELS)
def test_a_recipe_prints_what_its_simpy_twin_does_in_no_more_lines(heading, capsys):
    code, output = MODELS[heading]
    exec(IMPORTS + code, {})
    assert capsys.readouterr().out == output
    data = code[: code.index("sim, ")]
    exec(data + TWINS[heading], {"simpy": simpy})
    assert capsys.readouterr().out == output
    assert length(code) <= length(data + TWINS[heading])


@pytest.mark.parametrize("section", ["Share and change servers", "Measure it"])
def test_the_other_recipes_print_what_the_page_says(section, capsys):
    exec(IMPORTS, names := {})
    for code, output in recipes(section).values():
        exec(code, names)
        assert capsys.readouterr().out == output
