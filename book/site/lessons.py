"""How a lesson's cells appear on the page: what is folded, what can be edited, where guesses go."""

import ast
import re
import sys
from contextlib import suppress
from typing import Any

from desim.workbook.notebooks import Notebook, has_tag

from . import scope

#: For each tag that folds part of a code cell: the theme's own tag, and the words on the fold.
_FOLDS = {
    "view": ("hide-input", "Show the display's code", "Hide this code"),
    "controls": ("hide-input", "Show the controls' code", "Hide this code"),
    "imports": ("hide-input", "Show the imports", "Hide the imports"),
    "plotting": ("hide-input", "Show the figure's code", "Hide this code"),
    "reveal": ("hide-output", "Show what happens", "Hide what happens"),
}
_IMPORTS = re.compile(r"(\s*((from \S+ )?import (\([^)]*\)|.*)|plots\.style\(\)))+\s*")
_PREDICTION = re.compile(r"^\*\*Predict:?\*\*.*", re.M)


def arrange(cell: Any, index: int) -> None:
    """Set what the theme folds, leaves out, and says of a figure."""
    settings, tags = cell.metadata.setdefault("mystnb", {}), cell.metadata.setdefault("tags", [])
    if alt := cell.metadata.get("alt"):
        settings["image"] = {"alt": alt}
    if has_tag(cell, "notebook-only"):
        cell.outputs = []  # they mean nothing without a kernel
    tags.append(f"cell-{index}")
    if "reveal" not in tags and "view" not in tags:
        tags += ["controls"] * cell.source.startswith("explore(")
        tags += ["imports"] * bool(_IMPORTS.fullmatch(cell.source))
        tags += ["plotting"] * _only_draws(cell)
    for tag, (theirs, show, hide) in _FOLDS.items():
        if tag in tags:
            tags += [theirs] * (theirs not in tags)  # a notebook may not repeat a tag
            settings.update(code_prompt_show=show, code_prompt_hide=hide)
    if "reveal" in tags and "view" in tags:
        tags[:] = [tag for tag in tags if not tag.startswith("hide-")] + ["hide-cell"]


def _only_draws(cell: Any) -> bool:
    """Is a figure all that it shows, with no model run or written in it?"""
    shown = [output.get("data", {}) for output in cell.outputs]
    is_figure = bool(shown) and all("image/png" in data for data in shown)
    has_model = re.search(r"\b(def|assert|replicate|simulate|Simulation|analysis)\b", cell.source)
    return is_figure and "plt." in cell.source and not has_model


def mark_editable(cells: list[dict[str, Any]]) -> None:
    """Mark the lesson cells that need nothing but the standard library and desim's core."""
    lacking: dict[str, bool] = {}  # for each name: does its value need an installed package?
    for cell in cells:
        can_run = False
        with suppress(SyntaxError, ValueError):
            statements = scope.statements(cell["source"], "<cell>")
            needs = [_needs_more(statement, lacking) for statement in statements]
            can_run = bool(statements) and not any(needs)
        if can_run and "exercise" not in cell and not _IMPORTS.fullmatch(cell["source"]):
            cell["editable"] = not cell["source"].startswith("explore(")


def _needs_more(statement: scope.Statement, lacking: dict[str, bool]) -> bool:
    needs = any(lacking.get(name) for name in statement.uses | statement.uses_later)
    for node in ast.walk(statement.node):
        if isinstance(node, ast.Import | ast.ImportFrom):
            source = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
            first, *rest = ".".join(filter(None, source)).split(".")
            is_core = first == "desim" and not scope.NOT_IN_THE_CORE & {*rest}
            needs |= not is_core and first not in sys.stdlib_module_names
        needs |= isinstance(node, ast.keyword) and node.arg == "workers"
        needs |= isinstance(node, ast.Attribute) and node.attr == "to_frame"
    lacking.update(dict.fromkeys(statement.binds, needs))
    return needs


def invite_guesses(notebook: Notebook) -> None:
    """Put a box under each prediction, and a place for what is typed there beside its answer.

    The answer is the next cells tagged `reveal`, or the cell whose metadata `"answers"` is the
    prediction's number, counting from 1.
    """
    named = {cell.metadata.get("answers") for cell in notebook.cells}
    number, is_open, was_answered = 0, False, False
    for cell in notebook.cells:
        is_reveal = has_tag(cell, "reveal")
        is_open &= is_reveal or not was_answered
        if answers := cell.metadata.get("answers") or (is_open and is_reveal and number):
            was_answered, echo = True, f'<div class="desim-guessed" data-guess="{answers}"></div>'
            if cell.cell_type == "code":
                cell.metadata.setdefault("tags", []).append(f"guess-{answers}")
            elif "</summary>" in cell.source:
                cell.source = cell.source.replace("</summary>", f"</summary>\n\n{echo}", 1)
            else:
                cell.source = f"{echo}\n\n{cell.source}"
        if cell.cell_type == "markdown" and _PREDICTION.search(cell.source):
            number += 1
            is_open, was_answered = number not in named, False
            box = f'\\g<0>\n\n<div class="desim-guess" data-guess="{number}"></div>\n'
            cell.source = _PREDICTION.sub(box, cell.source, 1)
