"""Where the course is, and how to import a file that lies outside the library."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from zlib import crc32


def _beside(in_wheel: str, in_checkout: str) -> Path:
    packaged = Path(__file__).with_name(in_wheel)
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / in_checkout


CHAPTERS = _beside("chapters", "notebooks")
CHECKS = CHAPTERS / "checks"
SITE = _beside("site", "book/site")


def load(path: Path) -> ModuleType:
    """Import a file, once. Its folder is its package, so it can say `from ._helpers import x`."""
    package = f"_desim_folder_{crc32(bytes(path.parent)):x}"
    if package not in sys.modules:
        sys.modules[package] = module_from_spec(ModuleSpec(package, None, is_package=True))
        sys.modules[package].__path__ = [str(path.parent)]
    name = f"{package}.{path.stem.replace('.', '_')}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec and spec.loader
        module = sys.modules[name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException as error:
            del sys.modules[name]
            error.add_note(f"In {path.name}:")
            raise
    return sys.modules[name]
