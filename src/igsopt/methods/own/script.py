"""FILE.py:FUNCTION. The file runs in a process of its own, so that it behaves as a script does.

Its neighbours, its working folder and its output then cannot mix with ours or another method's.
"""

import os
import pickle
import re
import subprocess
import sys
import warnings
import weakref
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from igsopt.methods.own import worker
from igsopt.methods.own.method import OwnMethod
from igsopt.model.networks import Network
from igsopt.model.signals import Signals

# The worker finds igsopt, and all else, where this process does.
_START = f"import sys; sys.path[:] = sys.argv[3:]; import {worker.__name__} as w; w.main()"
_SECONDS_TO_END = 5


def names_a_function(text: str) -> bool:
    """Tell `mine.py:mine` from the name of one of our methods."""
    return ":" in text or text.endswith(".py")


def locate(text: str, folder: Path = Path()) -> tuple[str, str]:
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
    return os.path.relpath(path), name


@dataclass
class ScriptMethod(OwnMethod):
    """The process starts at the first use, and ends with this object."""

    file: str
    function: str

    def check(self) -> None:
        """Run the file, and raise a ValueError if that fails or the function is not there."""
        self._ask(None)

    def call(self, network: Network, goal: Mapping[str, Any]) -> Signals:
        return self._ask((network, goal)).signals

    def files_that_ran(self) -> dict[str, str | None]:
        return self._ask(None).files

    @property
    def address(self) -> list[Any]:
        return [*super().address[:2], {key: vars(self)[key] for key in self.__dataclass_fields__}]

    @cached_property
    def _process(self) -> subprocess.Popen:
        paths = [str(Path(entry).absolute()) for entry in sys.path]
        command = [sys.executable, "-c", _START, self.file, self.function, *paths]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        weakref.finalize(self, _end, process)
        return process

    def _ask(self, request: Any) -> Any:
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            reply: worker.Reply = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            fault = f"{Path(self.file).name} ended its process, with the status {process.wait()}"
            raise ValueError(fault) from None
        for category, message in reply.warnings:
            warnings.warn(message, category, stacklevel=1)
        if reply.error:
            raise ValueError(reply.error) from RuntimeError(reply.traceback)
        return reply


def _end(process: subprocess.Popen) -> None:
    """The worker ends by itself when its requests do."""
    assert process.stdin and process.stdout
    with suppress(OSError):
        process.stdin.close()
    try:
        process.wait(_SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
    process.stdout.close()
