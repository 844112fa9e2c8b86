"""`desim book`: stage the book's sources, build them with Jupyter Book, and preview the result."""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import partial
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec
from pathlib import Path

from desim.display.palette import COLORS
from desim.display.scenes.still import asset
from desim.workbook.folders import CHECKS
from desim.workbook.notebooks import CommandError, has_tag, read, to_bytes

from . import core, pages, scripts

_NOT_OFFLINE = r"^_modules/|^_sources/.*\.md$|/locales/|\.(map|ttf|txt|inv)$|(^|/)\."


def find_checkout(given: Path | None) -> Path:
    """The folder with book/ and notebooks/: as given, or around here, or around this package."""
    here = Path.cwd()
    for root in [given] if given else [here, *here.parents, Path(__file__).parents[2]]:
        if (root / "book" / "_toc.yml").is_file() and (root / "notebooks").is_dir():
            return root.resolve()
    raise CommandError(
        f"There is no book/ and notebooks/ in {given or here}. Run this in a clone of the "
        "repository, or name one: desim book PATH"
    )


def build(root: Path, output: Path | None = None, *, solutions: bool = True) -> Path:
    """Build the site into `output`/_build/html, with warnings as errors. Returns that folder.

    Without `solutions`, their cells are left out everywhere, and the checks, which must work out
    right answers in the reader's browser, are shipped as bytecode with no source.
    """
    if not find_spec("jupyter_book"):
        raise CommandError(
            f'Jupyter Book is not installed. In {root}, run: pip install -e ".[book]"'
        )
    output = output or root / "book"
    source, html = output / "_build" / "source", output / "_build" / "html"
    downloads = _stage(root, source, solutions)

    for stale in (html, output / "_build" / ".doctrees"):  # or an old warning would go unseen
        shutil.rmtree(stale, ignore_errors=True)
    print(f"Building {len(downloads)} chapters with Jupyter Book", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    options = ["--path-output", str(output), "--warningiserror", "--keep-going", "--quiet"]
    done = subprocess.run([*command, str(source), *options], capture_output=True)
    if done.returncode:
        plain = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.decode(errors="replace"))
        report = plain.replace(f"{source}{os.sep}", "").partition("Traceback")
        raise CommandError(f"The build failed.\n{report[0].strip() or report[2][-3000:]}")
    for name, contents in downloads.items():  # the real notebooks, not the staged ones
        (html / "_sources" / name).write_bytes(contents)
    _write_offline_script(html)
    (html / ".nojekyll").touch()
    return html


def _write_offline_script(html: Path) -> None:
    """It must lie at the site's top. Its text changes with any file's, so browsers renew it."""
    files = [file for file in sorted(html.rglob("*")) if file.is_file()]
    names = [file.relative_to(html).as_posix() for file in files]
    edition = sha256(b"".join(sha256(file.read_bytes()).digest() for file in files)).hexdigest()
    wanted = [name for name in names if not re.search(_NOT_OFFLINE, name)]
    script = Path(__file__).with_name("web").joinpath("offline.js").read_text("utf-8")
    start = f"const EDITION = {json.dumps(edition[:16])};\nconst FILES = {json.dumps(wanted)};\n"
    (html / "offline.js").write_text(start + script, "utf-8")


def _stage(root: Path, source: Path, solutions: bool) -> dict[str, bytes]:
    """Fill `source` with what Jupyter Book builds. Returns the notebooks that readers download."""
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(root / "book", source, ignore=shutil.ignore_patterns("_build", "site", ".*"))
    for page in source.glob("*.md"):
        page.write_text(pages.prepare_text(page.read_text("utf-8")), "utf-8")
    assets, cache = source / "assets" / "desim", root / "book" / "_build" / "npm"
    shutil.copytree(Path(__file__).with_name("web"), assets)
    for package, files in scripts.PACKAGES.items():
        shutil.copytree(scripts.fetch(package, files, cache), assets / package.partition("@")[0])
    shutil.copytree(scripts.editor(cache), assets / "codemirror")
    for name in ("scene.js", "scene.css"):
        (assets / name).write_text(asset(name), "utf-8")
    (assets / "colors.js").write_text(f"export const COLORS = {json.dumps(COLORS)};\n")
    archive = source.with_name("core.zip")  # to try explorers on: this Python cannot run the seal
    seal = None if solutions else partial(scripts.compiled, assets / "pyodide")
    checks = root / "notebooks" / "checks"
    checks = checks if checks.is_dir() else CHECKS
    core.write(archive, checks)
    core.write(assets / "core.zip", checks, seal)

    downloads, contents = {}, []
    listed = re.findall(
        r"""file["']?:\s*["']?([\w.-]+)""", (source / "_toc.yml").read_text("utf-8")
    )
    for path in (root / "notebooks" / f"{name.removesuffix('.ipynb')}.ipynb" for name in listed):
        if not path.is_file():  # a page of the manual
            continue
        notebook = read(path)
        notebook.cells = [c for c in notebook.cells if solutions or not has_tag(c, "solution")]
        downloads[path.name] = path.read_bytes() if solutions else to_bytes(notebook)
        contents.append(pages.prepare(notebook, path.name, archive))
        (source / path.name).write_bytes(to_bytes(notebook))
    (assets / "contents.json").write_text(json.dumps(contents))
    return downloads


class Handler(SimpleHTTPRequestHandler):
    """Serves files quietly, with the types that browsers insist on and Windows may not know."""

    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
    }

    def log_message(self, format: str, *args: object) -> None:
        pass


def serve(html: Path, port: int) -> None:
    """Preview the site on this machine only, until Ctrl-C."""
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), partial(Handler, directory=str(html)))
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot serve on port {port}: {error}. Choose another with --port."
        ) from None
    with server:
        print(f"Read it at http://127.0.0.1:{server.server_port}/ (Ctrl-C stops).", flush=True)
        server.serve_forever()
