"""Find a chapter's exercises, and the answers that its worked solutions give."""

import re
from types import SimpleNamespace

from book.site.exercises import code_cells
from desim.workbook.notebooks import has_tag, read


def worked_exercises(path):
    """Each exercise, with `answer`: its starting code, then the solution's, then the check."""
    notebook, earlier, found = read(path), [], []
    for cell in code_cells(notebook, path.name[:2]):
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
        earlier.append((f"cell {cell['index'] + 1}", cell["source"]))
    return found
