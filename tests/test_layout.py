"""Imports point one way, and every released module path still leads somewhere."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import desim
from desim._moved import HOMES

PACKAGE = Path(desim.__file__).parent
#: From the bottom up. A folder imports only from itself and from those before it.
FOLDERS = [
    "support",
    "randomness",
    "engine",
    "processes",
    "experiments",
    "queues",
    "logs",
    "display",
    "workbook",
]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in FOLDERS
    for path in (PACKAGE / folder).rglob("*.py")
}


def imports(module, for_types=True):
    """What a module imports from desim, inside its functions too."""
    todo, found = [ast.parse(MODULES[module].read_text("utf-8"))], set()
    while todo:
        node = todo.pop()
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            paths = [f"{node.module}.{alias.name}" for alias in node.names]
            found |= {path if path in MODULES else node.module for path in paths}
        elif isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif for_types or not (isinstance(node, ast.If) and "TYPE_CHECK" in ast.unparse(node.test)):
            todo += ast.iter_child_nodes(node)
    return {name for name in found if name.split(".")[0] == "desim"}


def test_every_module_is_in_a_subjects_folder():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "_moved"}
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(FOLDERS)


@pytest.mark.parametrize("folder", FOLDERS[:-1])
def test_a_folder_imports_only_from_those_below_it(folder):
    allowed = tuple(f"desim.{name}" for name in FOLDERS[: FOLDERS.index(folder) + 1])
    for module in MODULES:
        if module.split(".")[1] == folder:
            assert [name for name in imports(module) if not name.startswith(allowed)] == [], module


def test_no_modules_import_each_other():
    graph = {module: imports(module, for_types=False) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) >= set(MODULES)  # a cycle raises


def test_the_parts_of_a_station_do_not_even_name_each_others_types():
    parts = [module for module in MODULES if module.startswith("desim.queues.stations.")]
    graph = {module: imports(module) for module in parts}
    assert set(TopologicalSorter(graph).static_order()) >= set(parts)


@pytest.mark.parametrize("old", [old for old, new in HOMES.items() if new])
def test_a_released_path_gives_the_module_at_its_new_home(old):
    assert import_module(old) is import_module(HOMES[old])


def test_released_paths_work_as_attributes_and_in_from_imports():
    code = (
        "import desim; desim.stations.results.Visit; desim.counters.Level\n"
        "from desim.data import arrays; from desim.engine import Simulation\n"
        "from desim.analysis import compare; from desim.explorer import Slider\n"
        "print(arrays is desim.arrays, Simulation is desim.Simulation, Slider is desim.Slider)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True"] * 3


def test_the_engine_and_the_processes_do_not_even_name_each_others_types():
    parts = [name for name in MODULES if name.startswith(("desim.engine", "desim.processes"))]
    graph = {module: imports(module) for module in parts}
    assert set(TopologicalSorter(graph).static_order()) >= set(parts)
