"""Read which methods a user has chosen: our names, functions, or FILE.py:FUNCTION."""

import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from igsopt.methods.case import Case
from igsopt.methods.catalog import BOUNDS, DEFAULT_METHODS, METHODS, refusal
from igsopt.methods.own.function import FunctionMethod
from igsopt.methods.own.script import ScriptMethod, locate, names_a_function
from igsopt.methods.plan import Variant

_TAKEN = {name.replace("-", "_") for name in (*METHODS, *BOUNDS, "channels", "claims")}


def as_variants(given: Any) -> list[Variant]:
    """Check one method or a list of them. A name may also be several, with commas between."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    entries: list[Any] = []
    for entry in given if is_list else [given]:
        entries += map(str.strip, entry.split(",")) if isinstance(entry, str) else [entry]
    if not entries:
        raise ValueError(f"methods must list some of {', '.join(METHODS)}")
    found: dict[str, Variant] = {}
    for variant in map(as_variant, entries):
        if found.setdefault(variant.name, variant) != variant:
            raise ValueError(f"two functions are named {variant.name}; give each a name of its own")
    return list(found.values())


def as_variant(given: Any, folder: Path = Path()) -> Variant:
    """Check one method. A file is looked for in `folder`."""
    if isinstance(given, Variant):
        return given
    if callable(given):
        name = curve_name(given)
        return Variant(name, FunctionMethod(name, given))
    if isinstance(given, str) and names_a_function(given):
        name = curve_name(given)
        method = ScriptMethod(name, *locate(given, folder))
        method.check()
        return Variant(name, method)
    if not isinstance(given, str) or given not in METHODS:
        raise ValueError(
            f"unknown method {given!r}; choose from {', '.join(METHODS)}, or FILE.py:FUNCTION"
        )
    return Variant(given, given)


def curve_name(given: Any) -> str:
    """Return the name that a method has in tables and folders: "own_zf" for a function `zf`."""
    if callable(given):
        function = given.func if isinstance(given, partial) else given
        name = str(getattr(function, "__name__", type(function).__name__))
    elif isinstance(given, str) and names_a_function(given):
        name = given.rpartition(":")[2]
    else:
        return given
    return f"own_{name}" if name.lower() in _TAKEN else name


def chosen_variants(given: Any, cases: Sequence[Case]) -> list[Variant]:
    """Return `as_variants`, or for None those of the usual methods that apply in all cases."""
    if given is not None:
        return as_variants(given)
    names = []
    for name in DEFAULT_METHODS:
        refusals = [refused for case in cases if (refused := refusal(name, case))]
        if not refusals:
            names.append(name)
        elif not names:
            return as_variants(name)  # The others build on it, so its error says what is wrong.
        elif refusals[0].is_for_size:
            warnings.warn(f"{name} is left out, as it {refusals[0].reason}", stacklevel=3)
    return as_variants(names)


def check_labelled(names: Iterable[str], others: Iterable[str] = ()) -> None:
    """Refuse a label for a name that no curve can have. `others` are the user's own names."""
    known = list(dict.fromkeys([*METHODS, *BOUNDS, *map(str, others)]))
    for name in names:
        if str(name).removesuffix("-time-sharing") not in known and name not in known:
            raise ValueError(f"no method {name!r} to label; choose from {', '.join(known)}")
