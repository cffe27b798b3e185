"""The process that runs a user's file. It answers the requests of `script.py`, one at a time."""

import importlib.util
import inspect
import json
import os
import pickle
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from igsopt.files.spelling import suggestion
from igsopt.methods.own import imports
from igsopt.methods.own.calling import Answer, call, described, is_batched


class Reply(NamedTuple):
    """A request is a network and the objective's keywords, or None to ask about the function."""

    warnings: list[tuple[type[Warning], str]]
    answer: Answer | None = None
    is_batched: bool = False
    files: dict[str, str | None] | None = None
    error: str = ""
    traceback: str = ""


def main() -> None:
    file, name, arguments = sys.argv[1:4]
    sys.argv = [file]
    requests, replies = _take_standard_streams()
    warned: list[tuple[type[Warning], str]] = []

    def note(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        built_in = next(kind for kind in category.__mro__ if kind.__module__ == "builtins")
        warned.append((built_in, str(message)))

    warnings.showwarning = note
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            request = pickle.load(requests)
            try:
                function = _with_arguments(file, name, arguments)
                if request is None:
                    reply = Reply(warned, is_batched=is_batched(function), files=imports.FILES)
                else:
                    reply = Reply(warned, answer=call(function, *request))
            except ValueError as error:
                reply = Reply(warned, error=str(error), traceback=traceback.format_exc())
            sys.stdout.flush()
            pickle.dump(reply, replies)
            replies.flush()
            warned.clear()


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Keep them for the requests and the replies. What the user prints goes to standard error."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


@cache
def _with_arguments(file: str, name: str, as_json: str) -> Callable[..., Any]:
    function, arguments = _function(file, name), json.loads(as_json)
    if not arguments:
        return function
    try:
        with suppress(ValueError):  # Compiled functions may have no signature.
            inspect.signature(function).bind_partial("net", **arguments)
    except TypeError as error:
        raise ValueError(f"arguments: {name} {error}") from None
    return partial(function, **arguments)


def _function(file: str, name: str) -> Callable[..., Any]:
    """Import the file under its own name, so that process pools and Numba's cache can find it."""
    given, path = Path(file), Path(file).resolve()
    sys.path.insert(0, str(path.parent))
    imports.start_recording(given)
    module_name = f"{path.stem}_" if path.stem in sys.modules else path.stem
    loader = imports.RecordingLoader(module_name, str(path))
    spec = importlib.util.spec_from_file_location(module_name, path, loader=loader)
    assert spec
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    try:
        loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise ValueError(f"{given.name} could not be run: {described(error, str(path))}") from error
    if not callable(function := getattr(module, name, None)):
        known = [key for key, value in vars(module).items() if callable(value)]
        advice = f"; {suggestion(name, known)}" if known else ""
        raise ValueError(f"{given.name} has no function {name!r}{advice}")
    return function
