"""Hash the code that a job runs, so that Snakemake reruns it when an imported module changes."""

import ast
import hashlib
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
    found, waiting = set(), [script, *(path for name in modules if (path := _locate(name)))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path)
    return found


@cache
def _imports(path: Path) -> list[Path]:
    found: list[Path | None] = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            found += [_locate(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = path.relative_to(PACKAGE.parent).parts[: -node.level] if node.level else ()
            base = ".".join(filter(None, [*parents, node.module]))
            found += [_locate(f"{base}.{alias.name}") or _locate(base) for alias in node.names]
    return [path for path in found if path]


def _locate(module: str) -> Path | None:
    top, *parts = module.split(".")
    stem = PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_suffix(".py")) if top == "igsopt" else ()
    return next((path for path in candidates if path.is_file()), None)
