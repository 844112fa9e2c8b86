"""A chapter's exercises, as the page and its tests see them."""

import ast
import re
from contextlib import suppress
from typing import Any

from desim.workbook.notebooks import Notebook, has_tag

_HEADING = re.compile(r"^#+ +((?:Task|Exercise) (\w+\.\d+).*)", re.M)
_CHECK = re.compile(r"""check\(\s*["'](\w+\.\w+)["']""")


def code_cells(notebook: Notebook, chapter: str) -> list[dict[str, Any]]:
    """Each code cell's `source` and `index` in the notebook, and its `exercise` if it is one.

    An exercise has its number as `id`, a `title`, the `check` call if it has one, and `needs_lab`.
    A text cell that the reader writes in is listed too, as an exercise that is `written`.
    """
    cells, taken = [], set()
    title, number = "Exercise", chapter
    for index, cell in enumerate(notebook.cells):
        if has_tag(cell, "written"):  # its first line is its title
            heading = cell.source.partition("\n")[0].strip("#* ")
            name = f"{chapter}.{cell.metadata.get('answer', index)}"
            written = {"id": name, "title": heading, "check": "", "written": True}
            cells.append({"index": index, "source": cell.source, "exercise": written})
        elif cell.cell_type == "markdown":
            title, number = [(title, number), *_HEADING.findall(cell.source)][-1]
        if cell.cell_type != "code":
            continue
        cells.append({"index": index, "id": cell.get("id", index), "source": cell.source})
        if has_tag(cell, "exercise"):
            call = _check_call(cell.source)
            name = named[1] if (named := _CHECK.match(call)) else number
            while name in taken:  # a second cell under one heading
                name += "+"
            taken.add(name)
            cells[-1]["exercise"] = {
                "id": name,
                "title": re.sub(r"[`*$]", "", title).strip(),
                "check": call,
                "needs_lab": has_tag(cell, "needs-lab"),
            }
    return cells


def _check_call(source: str) -> str:
    with suppress(SyntaxError):
        for node in reversed(ast.parse(source).body):
            if _CHECK.match(text := ast.get_source_segment(source, node) or ""):
                return text
    return ""
