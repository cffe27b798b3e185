"""Hash the code that a job runs, so that Snakemake reruns it when an imported module changes."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from igsopt.study.workflow.location import PACKAGE


def fingerprint(script: Path, *modules: str) -> str:
    """Hash `script`, the named igsopt modules, and all that they import from igsopt."""
    contents = sorted(path.read_bytes() for path in sources(script, *modules))
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]


def sources(script: Path, *modules: str) -> set[Path]:
    """Follow import statements, those inside functions too.

    A package's `__init__.py` counts only where names are imported from it, because the top one
    imports the whole library and the others are empty.
    """
    waiting = [script]
    for module in modules:
        if not (path := _locate(module)):
            raise ValueError(f"there is no module {module}")
        waiting.append(path)
    found = set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += imports(path)
    return found


@cache
def imports(path: Path) -> list[Path]:
    """Return the modules of igsopt that a file imports when it runs."""
    found: list[Path | None] = []
    for node in _statements(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            found += [_locate(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = path.relative_to(PACKAGE.parent).parts[: -node.level] if node.level else ()
            base = ".".join(filter(None, [*parents, node.module]))
            found += [_locate(f"{base}.{alias.name}") or _locate(base) for alias in node.names]
    return [path for path in found if path]


def _statements(parent: ast.AST) -> Iterator[ast.AST]:
    """Yield all that can run. Leaving out the expressions makes this several times faster."""
    for node in ast.iter_child_nodes(parent):
        is_for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        if not is_for_types and not isinstance(node, ast.expr):
            yield node
            yield from _statements(node)


@cache
def _locate(module: str) -> Path | None:
    top, *parts = module.split(".")
    stem = PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_suffix(".py")) if top == "igsopt" else ()
    return next((path for path in candidates if path.is_file()), None)
