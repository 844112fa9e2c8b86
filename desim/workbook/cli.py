"""The `desim` command."""

import argparse
import io
import os
import secrets
import subprocess
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from desim import __version__
from desim.workbook.folders import SITE, load
from desim.workbook.notebooks import CommandError, copy_chapters, is_outdated

DEFAULT_FOLDER = "my-workbook"


def main(argv: Sequence[str] | None = None) -> int:
    """Run one `desim` command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a code page may lack a letter of someone's name
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    for_jupyter: list[str] = []
    if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
        ours = 2 if words[1:] and not words[1].startswith("-") else 1
        words, for_jupyter = words[:ours], words[ours:]
    arguments = _parser().parse_args(words)
    arguments.for_jupyter = for_jupyter
    try:
        return int(arguments.run(arguments) or 0)
    except CommandError as error:
        print(f"desim: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="desim", description="A workbook for learning discrete-event simulation."
    )
    parser.add_argument("--version", action="version", version=f"desim {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="copy the chapters to a working folder and open JupyterLab there",
        epilog="Options after DIR go to JupyterLab: desim lab work --port 8899 --no-browser",
    )
    lab.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=DEFAULT_FOLDER,
        help="default: %(default)s",
    )
    lab.set_defaults(run=_lab)

    copy = commands.add_parser("copy", help="copy the chapters to a folder; never overwrites")
    copy.add_argument("folder", metavar="DIR", type=Path)
    copy.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    copy.set_defaults(run=_copy)

    execute = commands.add_parser("execute", help="rerun notebooks and store their outputs")
    execute.add_argument("notebooks", metavar="NOTEBOOK", type=Path, nargs="+")
    execute.set_defaults(run=_execute)

    book = commands.add_parser("book", help="build the published book into book/_build/html")
    book.add_argument("root", metavar="CHECKOUT", type=Path, nargs="?", help="default: this one")
    book.add_argument("--serve", action="store_true", help="then preview it on this machine")
    book.add_argument("--port", type=int, default=8000, help="for --serve (default: %(default)s)")
    book.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    book.set_defaults(run=_book)

    grade = commands.add_parser(
        "grade",
        help="run submitted notebooks and write their checks' results to a CSV file",
        description="This executes the students' code with your permissions. Run it in an "
        "account, container or virtual machine that holds nothing of value.",
    )
    grade.add_argument(
        "folder", metavar="DIR", type=Path, help="a folder or zip file of submissions"
    )
    grade.add_argument("--csv", type=Path, default="grades.csv", help="default: %(default)s")
    grade.add_argument(
        "--timeout", type=int, default=180, help="seconds for each notebook (default: %(default)s)"
    )
    grade.add_argument("--checks", metavar="DIR", type=Path, help="a folder of your own checks")
    grade.add_argument("--fresh", action="store_true", help="check on new random inputs")
    grade.add_argument("--seed", type=int, help="repeat the inputs of an earlier --fresh run")
    grade.set_defaults(run=_grade)
    return parser


def _copy(arguments: argparse.Namespace) -> None:
    _copy_and_report(arguments.folder, solutions=not arguments.no_solutions)


def _copy_and_report(folder: Path, solutions: bool = True) -> list[Path]:
    written, kept = copy_chapters(folder, solutions=solutions)
    print(f"Copied {len(written)} notebook{'' if len(written) == 1 else 's'} to {folder}.")
    outdated = [path for path in kept if is_outdated(path)]
    if current := [path.name for path in kept if path not in outdated]:
        print(textwrap.fill(f"Kept {len(current)} already there: {', '.join(current)}.", 100))
    if outdated:
        names = ", ".join(path.name for path in outdated)
        print(textwrap.fill(f"Kept {len(outdated)} from an older edition: {names}.", 100))
        print("Those still run, and their checks still work.")
    if kept:
        what = "the new edition of a chapter" if outdated else "a fresh copy of one"
        print(f"To get {what}, rename your file and run this again, or name a new folder.")
        if not solutions:
            print("The kept files may still have solutions in them. Use an empty folder.")
    return sorted(written + kept)


def _lab(arguments: argparse.Namespace) -> int:
    copies = _copy_and_report(arguments.folder)
    first = next((path for path in copies if not path.name.startswith("00")), copies[0])
    sys.stdout.flush()
    defaults: dict[tuple[str, ...], str]
    defaults = {  # Jupyter refuses an option that is given twice, so the user's replace ours
        ("--ip", "--ServerApp.ip"): "127.0.0.1",
        # An upload travels as one message, and by default one over 10 MB is dropped in silence.
        ("--ServerApp.tornado_settings",): '{"websocket_max_message_size": 200000000}',
        ("--LabApp.default_url",): f"/lab/tree/{first.name}",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container; the token stays on
        defaults["--ServerApp.allow_root", "--allow-root"] = "True"
    given = {word.partition("=")[0] for word in arguments.for_jupyter}
    options = [f"{names[0]}={value}" for names, value in defaults.items() if not given & set(names)]
    command = [sys.executable, "-m", "jupyterlab", *options, *arguments.for_jupyter]
    server = subprocess.Popen(command, cwd=arguments.folder)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:  # Jupyter gets the same Ctrl-C, and asks whether to stop
            continue


def _execute(arguments: argparse.Namespace) -> None:
    from desim.workbook.execute import execute

    for path in arguments.notebooks:
        print(f"{path}: {'updated' if execute(path) else 'unchanged'}", flush=True)


def _book(arguments: argparse.Namespace) -> None:
    build = load(SITE / "build.py")
    html = build.build(build.find_checkout(arguments.root), solutions=not arguments.no_solutions)
    print(f"The book is in {html}.")
    if arguments.serve:
        build.serve(html, arguments.port)
    else:
        print("Its explorers need a web server. To preview it: desim book --serve")


def _grade(arguments: argparse.Namespace) -> None:
    from desim.workbook.grading.command import grade

    seed = (
        secrets.randbelow(10**9) if arguments.fresh and arguments.seed is None else arguments.seed
    )
    grade(arguments.folder, arguments.csv, arguments.timeout, arguments.checks, seed)
