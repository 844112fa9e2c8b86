"""Prepare a page for the site: exercises, explorers and steppers become data for its scripts."""

import ast
import json
import re
import subprocess
from collections.abc import Sequence
from contextlib import redirect_stdout
from html import escape
from pathlib import Path
from typing import Any

import nbformat

from desim.display.explorer import MIME as EXPLORER
from desim.display.scenes import Scene
from desim.display.scenes.showing import MIME as SCENE
from desim.display.scenes.showing import as_text, picture
from desim.display.stepper import MIME as STEPPER
from desim.display.stepper import Stepper
from desim.workbook.notebooks import CommandError, Notebook, has_tag, label_of

from . import core, lessons, runner
from .exercises import code_cells
from .outputs import playable

_WIDGET = "application/vnd.jupyter.widget-view+json"
_RULE = (
    "Cells tagged `live` run in the reader's browser. Tag every cell that the explorer needs, and "
    "use only the standard library and desim's core in them."
)


def prepare(notebook: Notebook, name: str, archive: Path) -> dict[str, Any]:
    """Turn the chapter `name` into its page, and return its entry for the progress page.

    Refuses a chapter whose explorer could not run there.
    """
    notebook.metadata.pop("widgets", None)
    cells = code_cells(notebook, label_of(name))
    lessons.mark_editable(cells)
    lessons.invite_guesses(notebook)
    live: list[tuple[int, str]] = []
    explorers = 0
    for described in cells:
        cell, number = notebook.cells[described["index"]], described["index"] + 1
        if cell.source.strip() and cell.get("execution_count", 0) is None:
            raise CommandError(f"{name}, cell {number}, has not been run. Use desim execute.")
        outputs = cell.get("outputs", [])
        if has_tag(cell, "live") or any(EXPLORER in o.get("data", {}) for o in outputs):
            live.append((number, cell.source))
        if exercise := described.get("exercise"):
            # What a cell with no check shows before it is touched, such as a client's brief.
            shown = [] if exercise["check"] else [o.get("data", {}) for o in outputs]
            stored = "".join(data.get("text/html", "") for data in shown)
            notebook.cells[described["index"]] = _raw_cell(
                f'<div class="desim-exercise" data-exercise="{escape(exercise["id"])}">'
                f'<pre>{escape(cell.source)}</pre><div class="desim-html">{stored}</div></div>'
            )
            continue
        lessons.arrange(cell, described["index"])
        for output in list(cell.outputs):
            data = output.get("data", {})
            if STEPPER in data:
                frames, scene = data[STEPPER]["frames"], data[STEPPER].get("scene", "null")
                output.data = {"text/html": _stepper(playable(frames, json.loads(scene)))}
            elif SCENE in data:
                output.data = {"text/html": _scene(json.loads(data[SCENE]))}
            elif EXPLORER in data:
                explorers += 1
                spec = {"number": explorers, "code": _checked_code(name, live, archive)}
                output.data = {"image/png": data["image/png"]}
                html = {"text/html": _host("explorer", spec | data[EXPLORER])}
                cell.outputs.append(nbformat.v4.new_output("display_data", html))  # type: ignore[no-untyped-call]
            elif _WIDGET in data:
                cell.outputs.remove(output)
    notebook.cells.append(_raw_cell(_host("chapter", {"file": name, "cells": cells})))
    title = re.search(r"^# +(.+)", notebook.cells[0].source, re.M)
    exercises = [cell for cell in cells if "exercise" in cell]
    return {"file": name, "title": title[1] if title else name, "cells": exercises}


def prepare_text(markdown: str) -> str:
    """A page of the manual. A Python block after `<!-- play -->` becomes its scene."""

    def play(block: re.Match[str]) -> str:
        above = "\n\n".join(re.findall(r"```python\n(.*?)```", markdown[: block.start()], re.S))
        run = runner.Run(lambda _: None)
        with redirect_stdout(run.screen):
            made = run.execute(block[1], [("the page", above)], quiet=True)
        if not isinstance(made, Scene | Stepper):
            raise CommandError("The code after <!-- play --> must end with a call to scene.")
        data = made.data if isinstance(made, Scene) else made.scene
        if above:  # in a guide, the reader must see the code too
            return f"```python\n{block[1]}```\n\n{_raw(_scene(data))}"
        return _raw(_scene(data | {"model": block[1]}))

    markdown = markdown.replace("](../notebooks/", "](")  # here the chapters are alongside
    return re.sub(r"<!-- play -->\s*```python\n(.*?)```", play, markdown, flags=re.S)


def _scene(data: dict[str, Any]) -> str:
    return _host("scene", data, picture(data))  # the picture is for a reader without JavaScript


def _stepper(data: dict[str, Any]) -> str:
    first = data["frames"][0]["html"]  # for a reader without JavaScript
    return _host("stepper", data, f'<div class="desim-frame">{first}</div>')


def _host(kind: str, data: Any, content: str = "") -> str:
    script = f'<script type="application/json">{as_text(data)}</script>'
    return f'<div class="desim-{kind}">{script}{content}</div>'


def _raw(html: str) -> str:
    """Markdown that passes `html` through untouched."""
    one_line = html.replace("\n", "&#10;").replace("\r", "")
    return f"```{{raw}} html\n{one_line}\n```"


def _raw_cell(html: str) -> Any:
    return nbformat.v4.new_markdown_cell(_raw(html))  # type: ignore[no-untyped-call]


def _checked_code(chapter: str, live: Sequence[tuple[int, str]], archive: Path) -> str:
    """The live cells as one program, once it has run with nothing but the core to import."""
    code = "\n\n\n".join(source for _, source in live)
    cell_of_line = [number for number, source in live for _ in range(source.count("\n") + 3)]

    def refuse(line: int | None, problem: str) -> CommandError:
        cell = cell_of_line[line - 1] if line else live[-1][0]
        return CommandError(f"{chapter}, cell {cell}: {problem}\n{_RULE}")

    try:
        tree = ast.parse(code)
    except SyntaxError as error:
        raise refuse(error.lineno, f"this is not plain Python ({error.msg}).") from None
    # Each import is tried by itself, since it may be in a branch that the run does not take.
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    requests: list[dict[str, Any]] = [{"code": ast.unparse(node)} for node in imports]
    try:
        *tried, reply = core.ask(archive, [*requests, {"id": "", "code": code, "settings": {}}])
    except subprocess.SubprocessError as error:
        raise refuse(None, f"the explorer did not finish ({type(error).__name__}).") from None
    for node, outcome in zip(imports, tried, strict=True):
        if "error" in outcome:
            raise refuse(node.lineno, f"`{ast.unparse(node)}` needs more than the core.")
    if "error" in reply:
        raise refuse(reply["line"], reply["error"])
    return code
