"""The Python that the page loads, and a way to try code on it with nothing else installed."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import desim
from desim.workbook.folders import CHECKS

#: What the page needs of `desim/workbook`. It gets every other folder whole, and a module that
#: needs an installed package fails there only if it is imported.
_WORKBOOK = ("__init__.py", "folders.py", "checks/", "clients/")
_RUNNER = ("__init__.py", "outputs.py", "runner.py", "scope.py")
Files = dict[str, bytes]


def write(path: Path, checks: Path = CHECKS, seal: Callable[[Files], Files] | None = None) -> None:
    """Zip it as a wheel is laid out. `seal` may give other files to stand for the checks'."""
    package, files = Path(desim.__file__).parent, {}
    for file in sorted(package.rglob("*.py")):
        name = file.relative_to(package).as_posix()
        if not name.startswith("workbook/") or name.removeprefix("workbook/").startswith(_WORKBOOK):
            files[f"desim/{name}"] = file.read_bytes()
    for name in _RUNNER:
        files[f"desim/workbook/site/{name}"] = Path(__file__).with_name(name).read_bytes()
    answers = {
        f"desim/workbook/chapters/checks/{file.relative_to(checks).as_posix()}": file.read_bytes()
        for file in sorted(checks.rglob("*.py"))
    }
    files |= seal(answers) if seal else answers
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in files.items():
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)


def ask(core: Path, requests: Sequence[dict[str, Any]], timeout: float = 300) -> list[Any]:
    """The runner's replies, from a Python that can import only `core` and the standard library."""
    with TemporaryDirectory() as folder, zipfile.ZipFile(core) as archive:
        archive.extractall(folder)
        program = (
            f"import sys; sys.path[:0] = [{folder!r}]\n"
            "from desim.workbook.site import runner; runner.main()"
        )
        done = subprocess.run(
            [sys.executable, "-I", "-S", "-X", "utf8", "-c", program],  # -S: no installed packages
            input=json.dumps(requests).encode(),
            stdout=subprocess.PIPE,
            check=True,
            timeout=timeout,
        )
    return list(json.loads(done.stdout.splitlines()[-1]))
