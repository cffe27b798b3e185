"""Compile once, and keep the result under a hash of all the source that went into it.

Numba's own cache looks at the date of one file. It would miss an edit to a helper in another, and
would compile again for every copy of the same code.
"""

import hashlib
import logging
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numba

from igsopt.solvers.compiled.cache_folder import cache_folder, using_entry

_first_call = threading.Lock()


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call, for its types. The result releases the GIL."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    name = source_hash(sys.modules[function.__module__])

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if dispatcher is function:
            raise ValueError(
                "this method runs vector code that only Numba's compiler understands; "
                "unset NUMBA_DISABLE_JIT"
            )
        if not dispatcher.signatures:
            with _first_call:
                _load_or_compile(dispatcher, tuple(map(numba.typeof, arguments)), name)
        return dispatcher(*arguments)

    return call


def source_hash(module: ModuleType) -> str:
    """Hash a module, and every module of its package that it takes a name from, directly or not."""
    package, found, waiting = module.__name__.partition(".")[0], {}, [module]
    while waiting:
        if (next_ := waiting.pop()).__name__ in found:
            continue
        content = found[next_.__name__] = _content(next_)
        if str(next_.__file__).endswith(".py"):
            names = re.findall(rf"^from ({package}[\w.]*) import (\w*)", content.decode(), re.M)
            waiting += [sys.modules.get(f"{base}.{n}") or sys.modules[base] for base, n in names]
        else:  # Bytecode has no lines to read, so all that is loaded counts.
            loaded = dict(sys.modules)
            waiting += [loaded[name] for name in loaded if name.startswith(f"{package}.")]
    versions = f"{numba.__version__} {sys.version}".encode()
    return hashlib.sha256(b"\0".join([versions, *sorted(found.values())])).hexdigest()[:16]


def _content(module: Any) -> bytes:
    return module.__spec__.loader.get_data(module.__file__)  # It may be inside a zip file.


def _load_or_compile(dispatcher: Any, signature: tuple, name: str) -> None:
    if dispatcher.signatures:
        return
    folder = cache_folder()
    cache = _cache(dispatcher, folder, name) if folder else None
    if folder and cache:
        with using_entry(folder, name):
            dispatcher._cache = cache
            dispatcher.compile(signature)
    else:
        cause = (
            f"Numba {numba.__version__} has another cache" if folder else "no folder is writable"
        )
        _notify(f"It cannot be kept, because {cause}, so this happens at every start.")
        dispatcher.compile(signature)
    dispatcher.disable_compile()


def _notify(outlook: str) -> None:
    message = f"Compiling a solver, which takes 10 to 20 s. {outlook}"
    logging.getLogger("igsopt").warning(message, extra={"passing": True})


def _cache(dispatcher: Any, folder: Path, name: str) -> Any:
    """Return a cache in `folder`, or None if the private classes that it builds on have changed."""
    try:
        from numba.core import caching
        from numba.core.runtime import rtsys

        class Locator(caching._CacheLocator):
            def get_cache_path(self) -> str:
                return str(folder)

            def get_source_stamp(self) -> str:
                return name

            get_disambiguator = get_source_stamp
            from_function = None

        class Implementation(caching.CompileResultCacheImpl):
            def __init__(self, function: Any) -> None:
                # Numba's own would obey NUMBA_CACHE_LOCATOR_CLASSES, and go by dates again.
                self._lineno, self._locator = function.__code__.co_firstlineno, Locator()
                self._filename_base = f"{function.__name__}-{name}"

        class Cache(caching.FunctionCache):
            _impl_class = Implementation

            def load_overload(self, signature: tuple, context: Any) -> Any:
                # Numba's own would first import its whole compiler, and SciPy with it.
                rtsys.initialize(context)
                try:
                    found = self._load_overload(signature, context)
                except Exception:  # A damaged file is compiled anew.
                    self.flush()
                    found = None
                if found is None:
                    _notify("This happens once for each type of processor.")
                return found

            def save_overload(self, *arguments: Any) -> None:
                with suppress(OSError):  # A full disk costs only the next start its time.
                    super().save_overload(*arguments)

        cache = Cache(dispatcher.py_func)
        is_known = hasattr(dispatcher, "_cache") and hasattr(cache, "_load_overload")
        is_ours = is_known and cache.cache_path == str(folder)
    except (ImportError, AttributeError, TypeError):
        return None
    return cache if is_ours else None
