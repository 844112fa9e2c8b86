import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from unittest.mock import Mock

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from desim.workbook.cli import main
from desim.workbook.notebooks import chapters, clients, has_tag, read

ROOT = Path(__file__).parents[2]


def write(path, *cells):
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in cells]), path)
    return str(path)


def test_copy_never_overwrites_and_says_what_it_kept(tmp_path, capsys):
    mine = tmp_path / chapters()[0].name
    mine.write_text("my work")
    assert main(["copy", str(tmp_path)]) == 0
    assert mine.read_text() == "my work" and mine.name in capsys.readouterr().out
    assert all((tmp_path / c.name).read_bytes() == c.read_bytes() for c in chapters()[1:])
    assert main(["copy", str(mine)]) == 1
    assert "Cannot copy" in capsys.readouterr().err


def test_copy_can_leave_out_the_solutions_and_nothing_else(tmp_path):
    main(["copy", str(tmp_path), "--no-solutions"])
    for chapter in chapters():
        assert "<summary>Solution" not in (tmp_path / chapter.name).read_text("utf-8")
        wanted = [cell for cell in read(chapter).cells if not has_tag(cell, "solution")]
        assert read(tmp_path / chapter.name).cells == wanted


@pytest.mark.slow
def test_execute_is_repeatable_and_a_failure_changes_nothing(tmp_path, capsys):
    good = write(
        tmp_path / "good.ipynb",
        "from desim import Slider, charts, explore\nprint({'a', 'b', 'c'})",
        "explore(lambda x: [charts.bars('a', {'': [x]}, y='y')], x=Slider('x', 0, 5, value=1))",
    )
    bad = write(tmp_path / "bad.ipynb", "1 / 0")
    before = Path(bad).read_bytes()
    assert main(["execute", good, good, bad]) == 1
    out, err = capsys.readouterr()
    assert [line.split()[-1] for line in out.splitlines()] == ["updated", "unchanged"]
    assert "ZeroDivisionError" in err and Path(bad).read_bytes() == before
    assert "image/png" in read(Path(good)).cells[1].outputs[0].data


def test_copy_names_a_chapter_from_an_older_edition_and_leaves_it_alone(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    old, edited = (tmp_path / chapter.name for chapter in chapters()[1:3])
    first_edition, mine = read(old), read(edited)
    del first_edition.metadata["desim"]
    mine.cells[-1].source = "my notes"
    nbformat.write(first_edition, old)
    nbformat.write(mine, edited)
    before = old.read_bytes(), edited.read_bytes()
    assert main(["copy", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert f"Kept 1 from an older edition: {old.name}." in out and "rename your file" in out
    assert (old.read_bytes(), edited.read_bytes()) == before


@pytest.mark.parametrize("options", [[], ["--allow-root"]])
def test_lab_opens_chapter_1_on_loopback_as_root_too(tmp_path, monkeypatch, options):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(subprocess, "Popen", popen := Mock(**{"return_value.wait.return_value": 0}))
    assert main(["lab", str(tmp_path), *options]) == 0
    command = " ".join(popen.call_args.args[0][1:])
    assert "--ip=127.0.0.1" in command and "/01_" in command and "token" not in command
    assert command.count("root") == 1


def test_start_links_a_checkout_whose_path_is_not_ascii(tmp_path):
    root = tmp_path / "José Łukasz"
    packages = root / ".venv" / "lib" / "python3" / "site-packages"
    packages.mkdir(parents=True)
    link = packages / "_editable_impl_desim.pth"
    link.write_bytes(str(root).encode())
    runpy.run_path(str(shutil.copy(ROOT / "start.py", root)))["link_checkout"]()
    assert (packages / link.read_text("cp1252").strip()).resolve() == root.resolve()


@pytest.mark.slow
def test_the_wheel_carries_the_chapters_and_works_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    code = "from desim.workbook import cli; print(cli.__file__); cli.main(['copy', 'w'])"
    out = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "site", text=True)
    assert Path(out.splitlines()[0]).is_relative_to(tmp_path.resolve())
    assert len(list((tmp_path / "site" / "w").iterdir())) == len(chapters() + clients())
    code = (
        "from desim import check; print(check('2.11', ..., ..., ...).status)\n"
        "from desim.workbook.folders import SITE, load; print(load(SITE / 'build.py').__file__)"
    )
    out = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "site", text=True)
    assert out.startswith("not attempted") and str(tmp_path.resolve()) in out
