"""Hash the code that a job runs, so that Snakemake reruns it when an imported module changes."""

import ast
import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from igsopt.study.workflow.location import PACKAGE


def fingerprint(script: Path, *modules: str) -> str:
    """Hash `script`, the named igsopt modules, and all that they import from igsopt."""
    contents = sorted(path.read_bytes() for path in sources(script, *modules))
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]


def own_fingerprint(file: Path) -> str:
    """Hash a user's file, the modules beside it that it imports, and igsopt if it uses that."""
    found, waiting, contents = set(), [file], []
    while waiting:
        if (path := waiting.pop()) in found:
            continue
        found.add(path)
        contents.append(path.read_bytes())
        for top in _imported_packages(path):
            if top == "igsopt":
                contents += [module.read_bytes() for module in PACKAGE.rglob("*.py")]
            elif (file.parent / f"{top}.py").is_file():
                waiting.append(file.parent / f"{top}.py")
            else:
                waiting += (file.parent / top).rglob("*.py")
    return hashlib.sha256(b"\0".join(sorted(contents))).hexdigest()[:16]


def _imported_packages(path: Path) -> set[str]:
    """Return the first part of each name that a file imports. A broken file imports nothing."""
    names = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return {name.partition(".")[0] for name in names}


def sources(script: Path, *modules: str) -> set[Path]:
    """Follow import statements, those inside functions too.

    For "module:function", the imports inside that module's other public functions do not count.
    A package's `__init__.py` counts only where names are imported from it, because the top one
    imports the whole library and the others are empty.
    """
    waiting = [(script, "")]
    for module, _, function in (name.partition(":") for name in modules):
        if not (path := _locate(module)):
            raise ValueError(f"there is no module {module}")
        waiting.append((path, function))
    found = set()
    while waiting:
        if (entry := waiting.pop()) not in found:
            found.add(entry)
            waiting += [(path, "") for path in _imports(*entry)]
    return {path for path, _ in found}


@cache
def _imports(path: Path, function: str) -> list[Path]:
    def never_runs(node: ast.stmt) -> bool:
        if isinstance(node, ast.FunctionDef):
            return bool(function) and node.name != function and not node.name.startswith("_")
        return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"

    tree = ast.parse(path.read_bytes(), path)
    tree.body = [node for node in tree.body if not never_runs(node)]
    found: list[Path | None] = []
    for node in ast.walk(tree):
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
