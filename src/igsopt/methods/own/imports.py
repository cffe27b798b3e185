"""Note the exact source of all that a user's file imports, but for installed libraries."""

import ast
import hashlib
import importlib.util
import sys
import sysconfig
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

FILES: dict[str, str | None] = {}
"""The SHA-256 of each file, or None for one whose arrival would change an import."""

_START, _IGSOPT = Path.cwd(), Path(__file__).parents[2]
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")


def start_recording(script: Path) -> None:
    """`script` is noted as it was named, since a link may come to point elsewhere."""
    _note_unread(script.absolute())
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder)


class RecordingLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """Compile the source. Python's cache goes by the second, and would miss a quick edit."""
        source = self.get_data(self.path)
        FILES[_key(Path(self.path))] = hashlib.sha256(source).hexdigest()
        return self.source_to_code(source, self.path)

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _note_later_imports(Path(self.path))


class _Finder(PathFinder):
    @classmethod
    def find_spec(cls, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = super().find_spec(fullname, path, target)
        if spec and type(spec.loader) is SourceFileLoader and _may_change(Path(spec.loader.path)):
            spec.loader = RecordingLoader(fullname, spec.loader.path)
        return spec


def _may_change(path: Path) -> bool:
    is_installed = {"site-packages", "dist-packages"} & set(path.parts)
    is_library = is_installed or path.is_relative_to(_STANDARD_LIBRARY)
    return path.is_relative_to(_IGSOPT) or not is_library


def _note_later_imports(path: Path) -> None:
    """An import inside a function may run only in a child process, where we cannot see it."""
    if path.is_relative_to(_IGSOPT):
        return
    for name in _imported_packages(path):
        files = [Path(sys.path[0], f"{name}.py")]
        with suppress(ImportError, ValueError):
            spec = None if name in sys.modules else importlib.util.find_spec(name)
            if spec and spec.submodule_search_locations:
                folders = filter(_may_change, map(Path, spec.submodule_search_locations))
                files += [file for folder in folders for file in folder.rglob("*.py")]
            elif spec and spec.origin and spec.origin.endswith(".py"):
                files.append(Path(spec.origin))
        for file in files:
            if _may_change(file) and _key(file) not in FILES:
                _note_unread(file)
                _note_later_imports(file)


def _imported_packages(path: Path) -> set[str]:
    """Return the first part of each name that a file imports. A broken file imports nothing."""
    names = []
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return {name.partition(".")[0] for name in names}


def _note_unread(path: Path) -> None:
    FILES[_key(path)] = hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _key(path: Path) -> str:
    """Inside the working folder a path is relative, so that a study can be moved."""
    return str(path.relative_to(_START) if path.is_relative_to(_START) else path)
