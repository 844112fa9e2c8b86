"""Run a reader's code with the chapter's names in scope. This is the page's way into Python."""

import ast
import builtins
import json
import linecache
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib.util import find_spec
from typing import Any

import desim
from desim.display.controls import Explorer
from desim.experiments.replications import Progress
from desim.workbook import checks

from . import scope
from .outputs import Output, Screen, rich

#: An earlier code cell: what to call it, such as "your answer to 2.1", and its source.
Cell = tuple[str, str]

_YOURS = "<your code>"
_NOT_HERE = (
    "This page has Python's standard library and desim's core, without {}. Draw with `charts`, or "
    "download the notebook and use JupyterLab."
)
_explorers: dict[str, tuple[Any, Explorer]] = {}


class Run:
    """One run of some code, in a namespace of its own."""

    def __init__(self, send: Callable[[Output], None]):
        self.screen = Screen(send)
        self.names: dict[str, Any] = {
            "__name__": "__main__",
            "__builtins__": vars(builtins) | {"display": self.screen.display, "input": _no_input},
        }
        self.verdicts: list[checks.Verdict] = []
        #: Why an earlier cell's name could not be given its value.
        self.missing: dict[str, str] = {}

    def execute(self, code: str, earlier: Sequence[Cell], quiet: bool = False) -> Any:
        """Run what `code` needs of the earlier cells, then `code`. Gives its last line's value."""
        own, value = _statements(code, _YOURS), None
        before: list[scope.Statement] = []
        for name, source in earlier:
            with suppress(SyntaxError, ValueError):  # an unfinished answer defines nothing
                before += _statements(source, f"<{name}>")
        with self.standing_in():
            for place, names in scope.needed(before, own):
                self.prepare(before[place], names)
            for statement in own:
                value = None
                if not isinstance(statement.node, ast.Expr):
                    exec(statement.code, self.names)
                    continue
                expression = compile(ast.Expression(statement.node.value), _YOURS, "eval")
                value = eval(expression, self.names)
                # A check ends the cell, so a table or a stepper shows from any line above it too.
                if not (
                    quiet or value is None or value is ... or isinstance(value, checks.Verdict)
                ):
                    if statement is own[-1]:
                        self.screen.display(value)
                    elif output := rich(value):
                        self.screen.send(output)
        return value

    def prepare(self, statement: scope.Statement, names: set[str]) -> None:
        """Run an earlier statement in silence. If it fails, its names go, rather than mislead."""
        where, verdicts = statement.code.co_filename.strip("<>"), len(self.verdicts)
        if not statement.is_definition:
            self.screen.send({"kind": "status", "text": f"Running {where}, which this uses…"})
        try:
            with redirect_stdout(Screen(lambda _: None)), warnings.catch_warnings(action="ignore"):
                exec(statement.code, self.names)
        except Exception as error:
            why = self.advice(str(error)) or f"It comes from {where}, which raised {_line(error)}"
            if isinstance(error, NameError):
                why = self.missing.get(error.name or "", why)
            for name in names:
                self.names.pop(name, None)
                self.missing[name] = why
        del self.verdicts[verdicts:]

    def advice(self, message: str) -> str:
        """What to add to a message about a module or a name that the page could not supply."""
        if module := re.search(r"No module named '(\w+)|The module '(\w+)' is", message):
            return _NOT_HERE.format(module[1] or module[2])
        name = re.search(r"name '(\w+)' is not defined", message)
        if name and name[1] in self.missing:
            return f"`{name[1]}` has no value here. {self.missing[name[1]]}"
        return ""

    @contextmanager
    def standing_in(self) -> Iterator[None]:
        """Make `explore` do without widgets, and have `check` tell us its verdicts."""

        def check(exercise: str, *answers: Any) -> checks.Verdict:
            self.verdicts.append(checks.check(exercise, *answers))
            return self.verdicts[-1]

        vars(desim).update(explore=Explorer, check=check)
        exported = desim.__all__
        if not find_spec("numpy"):  # or `from desim import *` would fail
            desim.__all__ = [name for name in exported if name not in scope.NOT_IN_THE_CORE]
        Progress.listener = lambda text: self.screen.send({"kind": "status", "text": text})
        try:
            yield
        finally:
            Progress.listener, desim.__all__ = None, exported
            del vars(desim)["explore"], vars(desim)["check"]


def load(code: str, earlier: Sequence[Cell] = ()) -> Explorer:
    """Run `code`, which ends with a call to `explore`, and return that explorer."""
    explorer = Run(lambda _: None).execute(code, earlier, quiet=True)
    if not isinstance(explorer, Explorer):
        raise ValueError("The code must end with a call to explore(...).")
    return explorer


def answer(request: str, send: Callable[[str], None]) -> str:
    """Answer a request, in JSON. Outputs go to `send` as they come, and the rest is returned.

    A request has `code`, and may have `earlier` cells. An explorer's also has `id` and `settings`.
    """
    asked, reply = json.loads(request), {}
    run = Run(lambda output: send(json.dumps(output, allow_nan=False)))
    try:
        with redirect_stdout(run.screen), redirect_stderr(run.screen), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: run.screen.note(f"Warning: {message}")
            if "settings" in asked:
                return json.dumps(_explore(asked), allow_nan=False)
            run.execute(asked["code"], asked.get("earlier", []))
    except BaseException as error:  # SystemExit too: it would end the worker
        reply = _describe(error)
        reply["advice"] = run.advice(str(error))
    reply["verdicts"] = [
        {
            "exercise": verdict.exercise,
            "status": verdict.status,
            "html": verdict._html(),
            "more": _offer(verdict.events),
            "advice": run.advice(verdict.message),
        }
        for verdict in run.verdicts[-20:]
    ]
    return json.dumps(reply)


def _offer(events: Any) -> list[Any] | None:
    """The words on a fold under a verdict, and the scene in it."""
    scene = getattr(events, "scene", None)
    return None if scene is None else [events.invitation, scene.data]


def _explore(asked: dict[str, Any]) -> dict[str, Any]:
    program = asked["code"], asked.get("earlier", [])
    if _explorers.get(asked["id"], (None,))[0] != program:
        _explorers[asked["id"]] = program, load(*program)
    _remember(asked["code"], _YOURS)
    explorer = _explorers[asked["id"]][1]
    controls = explorer.describe()
    # An edit may have changed the controls. Only a control that is as it was keeps its setting.
    unchanged = [c["name"] for c in controls if c in asked.get("controls", controls)]
    settings = {name: value for name, value in asked["settings"].items() if name in unchanged}
    return {"items": explorer.run(**settings), "controls": controls, "settings": settings}


def _statements(source: str, filename: str) -> list[scope.Statement]:
    _remember(source, filename)
    return scope.statements(source, filename)


def _remember(source: str, filename: str) -> None:
    """Let a traceback quote this code."""
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)


def _describe(error: BaseException) -> dict[str, Any]:
    """The error, the reader's last line on the way to it, and the calls that led there."""
    frames = [
        (frame.filename, frame.lineno)
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.startswith("<") and frame.filename in linecache.cache
    ]
    if isinstance(error, SyntaxError) and error.filename == _YOURS:
        frames = [(_YOURS, error.lineno)]
    calls = [
        f"Line {line} of {file.strip('<>')}: {linecache.getline(file, line or 0).strip()}"
        for file, line in dict.fromkeys(frames)
    ]
    yours = [line for file, line in frames if file == _YOURS]
    return {"error": _line(error), "line": yours[-1] if yours else None, "calls": calls[-5:]}


def _line(error: BaseException) -> str:
    """An error in one line, with Python's guess at a misspelled name."""
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    if isinstance(error, ModuleNotFoundError):  # Pyodide would advise an install that cannot work
        return f"ModuleNotFoundError: No module named {error.name!r}"
    return "".join(traceback.TracebackException.from_exception(error).format_exception_only())[
        :2000
    ].strip()


def _no_input(*_: object) -> str:
    raise RuntimeError("input() cannot ask you anything here. Put the value in the code instead.")


def main() -> None:
    """Answer a list of requests from standard input: how code is tried on the core alone."""
    replies = [json.loads(answer(json.dumps(r), lambda _: None)) for r in json.load(sys.stdin)]
    print(json.dumps(replies))
