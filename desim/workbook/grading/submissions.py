"""Find the notebooks among what a class handed in, and whose each one is."""

import io
import os
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from desim.workbook.notebooks import CommandError, Notebook, chapters, clients, parse

NOT_A_NOTEBOOK = "not a notebook"
_MOST_BYTES = 200_000_000
_MOST_NESTING = 3  # a class's zip, of students' zips, of a zipped folder


@dataclass
class Submission:
    """One file. If `notebook` is None, `problem` says why."""

    name: str
    notebook: Notebook = None
    problem: str = ""
    student: str = ""


def find_submissions(source: Path, leave_out: Path | None = None) -> list[Submission]:
    """Every file in a folder or a zip file. Zip files are read in memory, and never unpacked."""
    if not source.exists():
        raise CommandError(f"There is no {source}. Name the folder that has the notebooks.")
    found: list[Submission] = []
    for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
        name = path.relative_to(source).as_posix() if source.is_dir() else path.name
        if path.is_dir() or _is_hidden(name) or (leave_out and leave_out in path.resolve().parents):
            continue
        try:
            with path.open("rb") as file:
                found += _submissions(name, file.read(_MOST_BYTES + 1))
        except OSError as error:
            found.append(Submission(name, problem=f"could not be opened: {error.strerror}"))
    _name_the_students(found)
    return found


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX", "__pycache__")) for part in name.split("/"))


def _submissions(name: str, contents: bytes, depth: int = 0) -> Iterator[Submission]:
    if len(contents) > _MOST_BYTES:
        yield Submission(name, problem=f"over {_MOST_BYTES // 10**6} MB")
    elif name.lower().endswith(".zip") and depth < _MOST_NESTING:
        try:
            with zipfile.ZipFile(io.BytesIO(contents)) as archive:
                for member in sorted(archive.namelist()):
                    inside = member.replace("\\", "/").removeprefix("./")
                    if not inside.endswith("/") and not _is_hidden(inside):
                        with archive.open(member) as file:
                            data = file.read(_MOST_BYTES + 1)
                        yield from _submissions(f"{name}/{inside}", data, depth + 1)
        except Exception:  # damaged or encrypted: zipfile and zlib raise many kinds
            yield Submission(name, problem="not a readable zip file")
    else:
        try:  # by its contents: mail and browsers add .txt or .json, or drop the ending
            yield Submission(name, parse(contents, name))
        except CommandError:
            meant = ".ipynb" in name.lower()
            yield Submission(name, problem="not a readable notebook" if meant else NOT_A_NOTEBOOK)


def _name_the_students(found: list[Submission]) -> None:
    """A student is the first folder or zip that not everyone shares, or else the file's name."""
    paths = [PurePosixPath(submission.name).parts for submission in found]
    shared = len(os.path.commonprefix([parts[:-1] for parts in paths]))
    titles = "|".join(re.escape(chapter.stem) for chapter in chapters() + clients())
    for submission, parts in zip(found, paths, strict=True):
        name = re.sub(r"(\.(ipynb|txt|json|zip))+$", "", parts[shared], flags=re.I)
        if len(parts) == shared + 1:
            rest = re.sub(rf"({titles})( ?\(\d+\)|-\d+)?", "", name).strip(" _-.")
            name = rest or (parts[-2].removesuffix(".zip") if shared else name)
        submission.student = name
