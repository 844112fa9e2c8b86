"""Find the chapters, and copy them without ever overwriting a file."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat

from desim.workbook.editions import stored_stamp
from desim.workbook.folders import CHAPTERS

Notebook = Any  # nbformat's NotebookNode


class CommandError(Exception):
    """A problem that the `desim` command reports in one message, with no traceback."""


def chapters() -> list[Path]:
    """The chapter notebooks in order."""
    return sorted(CHAPTERS.glob("[0-9][0-9]_*.ipynb"))


def clients() -> list[Path]:
    """The clients' notebooks, from A on."""
    return sorted(CHAPTERS.glob("client_?_*.ipynb"))


def label_of(file_name: str) -> str:
    """What a notebook's exercises are numbered from: "2" for chapter 2, "A" for client A."""
    found = re.match(r"0?(\d+)_|client_([a-z])_", file_name)
    return (found[1] or found[2]).upper() if found else ""


def read(path: Path) -> Notebook:
    """A notebook, or an error that names the file."""
    try:
        return parse(path.read_bytes(), str(path))
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error


def parse(contents: bytes, name: str) -> Notebook:
    """The notebook in a file's contents, which may be in any Unicode encoding."""
    try:
        text = contents.decode(json.detect_encoding(contents))
        notebook = nbformat.reads(text, as_version=4)  # type: ignore[no-untyped-call]
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise ValueError("a cell has no text")
        return notebook
    except Exception as error:  # nbformat raises many kinds
        raise CommandError(f"{name} is not a Jupyter notebook: {error!s:.100}") from error


def to_bytes(notebook: Notebook) -> bytes:
    """A notebook as a file's contents, the same on every platform."""
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def has_tag(cell: Any, tag: str) -> bool:
    """Is the cell tagged `tag`?"""
    return tag in cell.metadata.get("tags", [])


def copy_chapters(folder: Path, *, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Copy each chapter that `folder` lacks. Returns the files written and the files kept."""
    written, kept = [], []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for chapter in chapters() + clients():
            contents = chapter.read_bytes()
            if not solutions:
                notebook = read(chapter)
                notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "solution")]
                contents = to_bytes(notebook)
            target = folder / chapter.name
            try:
                with target.open("xb") as file:  # "x" fails if anything is already there
                    file.write(contents)
                written.append(target)
            except FileExistsError:
                kept.append(target)
    except OSError as error:
        raise CommandError(
            f"Cannot copy the chapters to {folder}: {error.strerror}. Name another folder."
        ) from error
    return written, kept


def is_outdated(copy: Path) -> bool:
    """Was this copy of a chapter made from another edition than today's?"""
    chapter = chapters()[0].with_name(copy.name)
    try:
        return stored_stamp(read(copy)).get("edition") != stored_stamp(read(chapter)).get("edition")
    except CommandError:
        return False
