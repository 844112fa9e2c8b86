"""Run a chapter in this process, find its exercises, and answer them."""

import ast
import io
import linecache
import re
import runpy
import warnings
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path

import matplotlib
from IPython.lib.pretty import pretty
from matplotlib import pyplot

from desim.support.cautions import ModelWarning
from desim.workbook.notebooks import label_of, read

_cells_run = count()


def run_cell(source, namespace):
    """Run a cell, and return the value of its last line as Jupyter would."""
    name = f"<cell {next(_cells_run)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    tree = ast.parse(source)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, name, "exec"), namespace)
    return last and eval(compile(ast.Expression(last.value), name, "eval"), namespace)


@dataclass
class Exercise:
    """An exercise or a task, and the cells under its heading."""

    number: str
    cell: str = ""
    tags: list = field(default_factory=list)
    hints: list = field(default_factory=list)
    solution: str = ""
    position: int = 0

    @property
    def is_checked(self):
        return 'check("' in self.cell or "check(\n" in self.cell

    @property
    def solution_code(self):
        return "\n".join(re.findall(r"```python\n(.*?)```", self.solution, re.S))

    @property
    def starter(self):
        return "\n".join(map(ast.unparse, ast.parse(self.cell).body[:-1]))

    @property
    def call(self):
        """The closing `check(...)`."""
        return ast.parse(self.cell).body[-1].value


class Chapter:
    """A chapter that has been run top to bottom in `folder`, with its exercises untouched."""

    def __init__(self, path, folder):
        self.path, self.folder, self.cells = path, folder, read(path).cells
        self.label = label_of(path.name)
        self.number = int(self.label) if self.label.isdecimal() else None
        self.names, self.results, self.printed = {"__name__": "__main__"}, {}, {}
        self.shown = {}  # each result's text, before a later cell can change it
        for index, cell in enumerate(self.cells):
            if cell.cell_type == "code":
                with self._in_place(), redirect_stdout(io.StringIO()) as printed:
                    self.results[index] = run_cell(cell.source, self.names)
                self.printed[index] = printed.getvalue()
                self.shown[index] = pretty(self.results[index])

    @contextmanager
    def _in_place(self):
        matplotlib.use("agg")
        with chdir(self.folder), matplotlib.rc_context(), warnings.catch_warnings():
            warnings.simplefilter("error", ModelWarning)
            warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
            yield
        pyplot.close("all")

    @contextmanager
    def restoring(self):
        """Whatever is defined inside the block is forgotten after it."""
        before = dict(self.names)
        try:
            with self._in_place(), redirect_stdout(io.StringIO()):
                yield
        finally:
            self.names.clear()
            self.names.update(before)

    @cached_property
    def exercises(self):
        found, current = {}, Exercise("")
        for index, cell in enumerate(self.cells):
            if heading := re.search(r"^### (?:Exercise|Task) (\w+\.\d+)", cell.source, re.M):
                assert heading[1] not in found, f"{heading[1]} is there twice"
                current = found[heading[1]] = Exercise(heading[1])
            tags = cell.metadata.get("tags", [])
            if "exercise" in tags:
                current.cell, current.tags, current.position = cell.source, tags, index
            elif "hint" in tags:
                current.hints.append(cell.source)
            elif "solution" in tags:
                current.solution = cell.source
        return found

    @property
    def checked(self):
        return [exercise for exercise in self.exercises.values() if exercise.is_checked]

    @property
    def standing_alone(self):
        """The checked exercises but a client's recommendation, which needs the whole study."""
        return [one for one in self.checked if self.number is not None or one.number[1:] != ".1"]

    def beside(self, folder):
        """The names in this chapter's file in `folder`, if it has one."""
        name = f"client_{self.label.lower()}" if self.number is None else f"ch{self.number:02}"
        path = Path(__file__).parent / folder / f"{name}.py"
        return runpy.run_path(str(path)) if path.exists() else {}

    def write(self, exercise, code):
        """Run `code` in place of the exercise's placeholder."""
        run_cell(exercise.starter, self.names)
        run_cell(code, self.names)

    def judge(self, exercise):
        return run_cell(ast.unparse(exercise.call), self.names)

    def verdict_on(self, exercise, code):
        with self.restoring():
            self.write(exercise, code)
            return self.judge(exercise)
