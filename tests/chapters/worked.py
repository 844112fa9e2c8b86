"""Find a chapter's exercises, and the answers that its worked solutions give."""

import re
from types import SimpleNamespace

from book.site.exercises import code_cells
from desim.workbook.notebooks import has_tag, label_of, read


def is_one_study(path):
    """Does each answer build on those before it?"""
    return path.name.startswith(("client_", "21_"))


def worked_exercises(path):
    """Each exercise, with `answer`: its starting code, then the solution's, then the check."""
    notebook, earlier, found = read(path), [], []
    for cell in code_cells(notebook, label_of(path.name)):
        source = cell["source"]
        if cell.get("exercise", {}).get("written"):
            continue
        if exercise := cell.get("exercise"):
            blocks = []
            for later in notebook.cells[cell["index"] + 1 :]:
                if later.cell_type == "code":
                    break
                if has_tag(later, "solution"):
                    blocks += re.findall(r"```python\n(.*?)```", later.source, re.S)
            check = exercise["check"]
            answer = "\n".join([cell["source"].replace(check, ""), *blocks, check])
            facts = {"starter": cell["source"], "answer": answer, "earlier": list(earlier)}
            found.append(SimpleNamespace(**exercise, **facts))
            if is_one_study(path):
                source = answer
        earlier.append((f"cell {cell['index'] + 1}", source))
    return found
