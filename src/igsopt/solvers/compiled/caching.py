"""Compile once, and keep the result under a hash of all the source that went into it.

Numba's own cache looks at the date of one file. It would miss an edit to a helper in another, and
would compile again for every copy of the same code.
"""

import hashlib
import logging
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba.core import caching

from igsopt.solvers.compiled.cache_folder import cache_folder

_first_call = threading.Lock()


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call, for its types. The result releases the GIL."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    name = source_hash(sys.modules[function.__module__])

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not dispatcher.signatures:
            with _first_call:
                _load_or_compile(dispatcher, tuple(map(numba.typeof, arguments)), name)
        return dispatcher(*arguments)

    return call


def source_hash(module: ModuleType) -> str:
    """Hash a module, and every module of its package that it takes a name from, directly or not."""
    package, found, waiting = module.__name__.partition(".")[0], {}, [module]
    while waiting:
        if (next_ := waiting.pop()).__name__ not in found:
            found[next_.__name__] = Path(str(next_.__file__)).read_bytes()
            names = re.findall(
                rf"^from ({package}[\w.]*) import (\w*)",
                found[next_.__name__].decode(),
                re.MULTILINE,
            )
            waiting += [
                sys.modules.get(f"{base}.{name}") or sys.modules[base] for base, name in names
            ]
    versions = f"{numba.__version__} {sys.version}".encode()
    return hashlib.sha256(b"\0".join([versions, *sorted(found.values())])).hexdigest()[:16]


def _load_or_compile(dispatcher: Any, signature: tuple, name: str) -> None:
    if dispatcher.signatures:
        return
    folder = cache_folder()
    # One process compiles; the others wait, and then load what it made.
    with _exclusive(folder and folder / f"{name}.lock"):
        if folder:
            dispatcher._cache = _cache(dispatcher.py_func, folder, name)
        if not (folder and any(folder.glob(f"*{name}*.nbi"))):
            logging.getLogger("igsopt").warning(
                "Compiling a solver, which takes about 10 s. This happens once.",
                extra={"passing": True},
            )
        dispatcher.compile(signature)
    dispatcher.disable_compile()


def _cache(function: Any, folder: Path, name: str) -> Any:
    class Locator(caching._CacheLocator):
        def get_cache_path(self) -> str:
            return str(folder)

        def get_source_stamp(self) -> str:
            return name

        get_disambiguator = get_source_stamp

        @classmethod
        def from_function(cls, *_: Any) -> "Locator":
            return cls()

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = (Locator,)

    class Cache(caching.FunctionCache):
        _impl_class = Implementation

        def load_overload(self, *arguments: Any) -> Any:
            try:
                return super().load_overload(*arguments)
            except Exception:  # A damaged file is compiled anew.
                self.flush()
                return None

        def save_overload(self, *arguments: Any) -> None:
            with suppress(OSError):  # A full disk costs only the next start its time.
                super().save_overload(*arguments)

    return Cache(function)


@contextmanager
def _exclusive(path: Path | None) -> Iterator[None]:
    with ExitStack() as stack:
        # Without the lock, each process compiles. Numba writes its files atomically.
        with suppress(ImportError, OSError):
            import fcntl

            if path:
                fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
