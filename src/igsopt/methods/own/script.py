"""FILE.py:FUNCTION. The file runs in a process of its own, so that it behaves as a script does.

Its neighbours, its working folder and its output then cannot mix with ours or another method's.
"""

import json
import os
import pickle
import re
import subprocess
import sys
import warnings
import weakref
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from igsopt.methods.method import Method
from igsopt.methods.own import worker
from igsopt.methods.own.calling import Answer
from igsopt.methods.own.method import OwnMethod, Place
from igsopt.model.networks import Network

# The worker finds igsopt, and all else, where this process does.
_START = f"import sys; sys.path[:] = sys.argv[4:]; import {worker.__name__} as w; w.main()"
_SECONDS_TO_END = 5
_THREAD_LIMITS = [f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")]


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


def swept_arguments(arguments: Mapping[str, Any]) -> dict[str, list]:
    """Return the values of each argument that is an axis."""
    dicts = {key: value for key, value in arguments.items() if isinstance(value, dict)}
    return {key: value["sweep"] for key, value in dicts.items() if value.keys() == {"sweep"}}


@dataclass(eq=False)
class ScriptMethod(OwnMethod):
    """The process starts at the first use, and ends with this object.

    Attributes:
        arguments: the function's further keywords. One may be {"sweep": its value at each point}.
        inputs: the data files that it reads.
    """

    file: str
    function: str
    arguments: dict[str, Any] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    on_one_thread: bool = False

    def check(self) -> None:
        """Run the file, and raise a ValueError unless it has a function with these arguments."""
        self._ask(None)

    @cached_property
    def is_batched(self) -> bool:
        return self._ask(None).is_batched

    def call(self, network: Network, goal: Mapping[str, Any], level: Place) -> Answer:
        return self._ask((network, goal)).answer

    def at_point(self, place: int, points: Sequence) -> Method:
        swept = {key: values[place] for key, values in swept_arguments(self.arguments).items()}
        return replace(self, arguments=self.arguments | swept) if swept else self

    def for_timing(self) -> Method:
        return replace(self, on_one_thread=True)

    @property
    def data_files(self) -> list[str]:
        return self.inputs

    def files_that_ran(self) -> dict[str, str | None]:
        return self._ask(None).files

    @cached_property
    def _process(self) -> subprocess.Popen:
        paths = [str(Path(entry).absolute()) for entry in sys.path]
        names = self.file, self.function, json.dumps(self.arguments)
        limits = dict.fromkeys(_THREAD_LIMITS, "1") if self.on_one_thread else {}
        process = subprocess.Popen(
            [sys.executable, "-c", _START, *names, *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | limits,
        )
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
