"""A user's own function as a method: its name, and how a flag or a config finds it."""

import importlib.util
import re
import sys
import traceback
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from igsopt.files.spelling import suggestion
from igsopt.methods.registry import BOUNDS, METHODS

_TAKEN = {name.replace("-", "_") for name in (*METHODS, *BOUNDS, "channels", "claims")}


class OwnMethod(str):
    """The name of a curve, which carries its `function`. It is "own_zf" for a function `zf`."""

    function: Callable[..., Any]

    @classmethod
    def of(cls, function: Callable[..., Any], name: str | None = None) -> "OwnMethod":
        inner = function.func if isinstance(function, partial) else function
        method = cls(cls.name_for(name or str(getattr(inner, "__name__", type(inner).__name__))))
        method.function = function
        return method

    @staticmethod
    def name_for(function_name: str) -> str:
        return f"own_{function_name}" if function_name.lower() in _TAKEN else function_name


def names_a_function(text: str) -> bool:
    """Tell `mine.py:mine` from the name of one of our methods."""
    return ":" in text or text.endswith(".py")


def locate(text: str, folder: Path = Path()) -> tuple[Path, str]:
    """Return the file and the function's name in `FILE.py:FUNCTION`."""
    file, _, name = text.rpartition(":")
    if not file.endswith(".py") or not re.fullmatch(r"[^\W\d_]\w{0,39}", name):
        raise ValueError(
            f"{text!r} is not FILE.py:FUNCTION, such as mine.py:mine, with a name of up to 40 "
            "characters that starts with a letter"
        )
    path = folder / Path(file).expanduser()
    if not path.is_file():
        raise ValueError(f"{path}: no such file")
    return path, name


def load(path: Path, name: str) -> OwnMethod:
    """Run a file, and return its function. Like a script, it can import the modules beside it."""
    path = path.resolve()
    spec = importlib.util.spec_from_file_location(f"own_{zlib.crc32(bytes(path)):08x}", path)
    assert spec
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        # Python's cache of bytecode goes by the second, and would miss a quick edit.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path.name} could not be run: {described(error)}") from error
    if not callable(function := getattr(module, name, None)):
        known = [key for key, value in vars(module).items() if callable(value)]
        advice = f"; {suggestion(name, known)}" if known else ""
        raise ValueError(f"{path.name} has no function {name!r}{advice}")
    return OwnMethod.of(function, name)


def described(error: BaseException) -> str:
    """Say what the user's code raised, and in which line of the code that we called."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    theirs = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"
