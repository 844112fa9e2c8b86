"""Run one submitted notebook in a kernel of its own, and collect its verdicts."""

import json
import os
import re
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from desim.workbook.checks import VERDICT_FILE
from desim.workbook.editions import checks_in
from desim.workbook.notebooks import Notebook

NOT_RUN = "not run"
RAN_TO_THE_END = "ran to the end"
_MOST_CELLS_LEFT_OUT = 3
_SECONDS_TO_START = 120

# A student may use the name `check` for something else, so the calls go through a name of ours.
_SET_UP = "import builtins as _b, desim as _d; _b._desim_check = _d.check"
_IF_DEFINED = (
    "if set({names}) <= set(globals()): _desim_check({number!r}, *map(globals().get, {names}))"
)


class Mark(NamedTuple):
    """What one exercise got."""

    status: str = NOT_RUN
    message: str = ""
    mistake: str = ""


class _Stuck(Exception):
    """A cell ran out of time, or took the kernel with it."""


def run_notebook(
    notebook: Notebook, timeout: int, settings: Mapping[str, str], own: Mapping[str, list[str]]
) -> tuple[dict[str, Mark], str]:
    """Each exercise's last verdict, and how the run went.

    A cell that never ends or ends the kernel is left out, and the notebook is run again without
    it. `own` gives checks that the notebook need not call, with the names of their answers.
    """
    cells = {n: c.source for n, c in enumerate(notebook.cells, 1) if c.cell_type == "code"}
    marks: dict[str, Mark] = {}
    troubles: list[str] = []
    for _ in range(_MOST_CELLS_LEFT_OUT + 1):
        errors, number = [], 0
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            log, working = Path(scratch, "verdicts"), Path(scratch, "work")
            working.mkdir()
            try:
                with _kernel(working, {**settings, VERDICT_FILE: str(log)}, timeout) as kernel:
                    for number, source in cells.items():
                        if error := kernel.run(_through_our_check(source)):
                            errors.append(f"cell {number}, {error}")
                    number = 0
                    for name in own.keys() - _marks_in(log).keys():
                        kernel.run(_IF_DEFINED.format(number=name, names=own[name]))
                break
            except _Stuck as stuck:
                troubles.append(f"{stuck} in cell {number}" if number else str(stuck))
                if not number:
                    break
                lost = Mark(message="Its cell did not finish.")
                marks |= dict.fromkeys(checks_in(cells.pop(number)), lost)
            finally:
                marks |= _marks_in(log)
    if errors:
        troubles.append(f"cells with errors: {len(errors)}; the first is {errors[0]}")
    return marks, "; ".join(troubles) or RAN_TO_THE_END


def _through_our_check(source: str) -> str:
    return re.sub(r"""(?<![\w.])check(?=\(\s*["'](?:\d+|[A-Z])\.\d+["'])""", "_desim_check", source)


def _marks_in(log: Path) -> dict[str, Mark]:
    marks = {}
    for line in log.read_text("utf-8", "replace").splitlines() if log.exists() else []:
        with suppress(ValueError, TypeError):  # cut short when the kernel was ended
            number, *verdict = map(str, json.loads(line))
            marks[number] = Mark(*verdict)
    return marks


class _Kernel:
    """Hears only whether each cell ended, so a loop that prints for ever fills nothing."""

    def __init__(self, manager: KernelManager, client: Any, timeout: int):
        self._manager, self._client, self._timeout = manager, client, timeout
        self._deadline = time.monotonic() + _SECONDS_TO_START
        self.run(_SET_UP)
        self._deadline = time.monotonic() + timeout

    def run(self, source: str) -> str:
        """Run a cell, and return the name of its error, if any."""
        self._client.execute(source, allow_stdin=False, stop_on_error=False)
        while time.monotonic() < self._deadline:
            with suppress(Empty):
                return str(self._client.get_shell_msg(timeout=0.2)["content"].get("ename", ""))
            if not self._manager.is_alive():
                raise _Stuck("the kernel died")
        raise _Stuck(f"stopped at the {self._timeout}-second limit")


@contextmanager
def _kernel(folder: Path, settings: Mapping[str, str], timeout: int) -> Iterator[_Kernel]:
    this_python_only = KernelSpecManager(kernel_dirs=[])
    manager = KernelManager(kernel_name="python3", kernel_spec_manager=this_python_only)
    manager.start_kernel(
        cwd=str(folder),
        env={**os.environ, **settings, "DESIM_PROGRESS": "0"},
        extra_arguments=["--HistoryManager.enabled=False"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    client = manager.client()
    try:
        client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        yield _Kernel(manager, client, timeout)
    finally:
        manager.shutdown_kernel(now=True)
        client.stop_channels()
