"""Read which methods a user has chosen: our names, functions, stored precoders, or their files."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.errors import prefixed
from igsopt.methods.case import Case
from igsopt.methods.catalog import BOUNDS, CAPACITY, DEFAULT_METHODS, METHODS, refusal
from igsopt.methods.method import Method
from igsopt.methods.own.calling import bound_keywords, function_name
from igsopt.methods.own.designs import NAMES, named_arrays
from igsopt.methods.own.function import FunctionMethod
from igsopt.methods.own.method import AlongAxis
from igsopt.methods.own.script import ScriptMethod, locate
from igsopt.methods.own.stored import ArrayMethod, FileMethod
from igsopt.methods.plan import Variant

_TAKEN = {name.replace("-", "_") for name in (*METHODS, *BOUNDS, "channels", "claims")}
_STORED = re.compile(r"(?P<file>.+\.(mat|npy|npz|h5|hdf5))(:(?P<variable>.+))?", re.IGNORECASE)
_COMMA = r",(?![\d:, ]*[})])"  # not that of W{1,2}


def as_variants(given: Any, **options: Any) -> list[Variant]:
    """Check one method, a list of them, or a dict that names them. `options` are for files."""
    if isinstance(given, Mapping) and not _is_design(given):
        variants = [_named(name, method, **options) for name, method in given.items()]
    else:
        entries = as_entries(given)
        pairs = zip(_names(entries), entries, strict=True)
        # The same method may be listed twice.
        distinct = {(name, _identity(entry)): entry for name, entry in pairs}
        variants = [as_variant(one, name, **options) for (name, _), one in distinct.items()]
    if not variants:
        raise ValueError(f"methods must list some of {', '.join(METHODS)}")
    for name, count in Counter(variant.name for variant in variants).items():
        if count > 1:
            raise ValueError(
                f"two methods are named {name}; give each a name of its own, as in "
                "methods={'Old': ..., 'New': ...} or --method Old=a.mat:W,New=b.mat:W"
            )
    return variants


def as_variant(given: Any, name: str | None = None, **options: Any) -> Variant:
    """Check one method. Its curve has the `name`, or else its usual one."""
    if isinstance(given, Variant):
        return given
    name = name or curve_name(given)
    if isinstance(given, str) and given in METHODS:
        return Variant(name, given)
    return Variant(name, _own_method(given, name, **options))


def as_entries(given: Any) -> list[Any]:
    """List the methods. A name may also be several, with commas between."""
    is_list = isinstance(given, Iterable) and not (isinstance(given, str) or _is_design(given))
    entries: list[Any] = []
    for entry in given if is_list and not callable(given) else [given]:
        entries += map(str.strip, re.split(_COMMA, entry)) if isinstance(entry, str) else [entry]
    return entries


def names_a_file(text: str) -> bool:
    """Tell `mine.py:mine` and `results.mat:W` from the name of one of our methods."""
    return ":" in text or text.endswith(".py") or names_precoders(text)


def names_precoders(text: str) -> bool:
    return bool(_STORED.fullmatch(text)) and not text.rpartition(":")[0].endswith(".py")


def curve_name(given: Any) -> str:
    """Return the name that a method has in tables and folders: "own_zf" for a function `zf`."""
    if isinstance(given, Variant):
        return given.name
    if callable(given):
        name = function_name(given)
    elif not isinstance(given, str):
        name = "stored"
    elif names_precoders(given) and (found := _STORED.fullmatch(given)):
        name = (
            re.sub(r"\W+", "_", found["variable"] or Path(found["file"]).stem).strip("_")
            or "stored"
        )
    elif names_a_file(given):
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


def with_rivals(variants: list[Variant], against: Any) -> tuple[list[Variant], dict[str, str]]:
    """Add the methods `against` that are not listed. Also map each one's name to its curve's."""
    variants, rivals = list(variants), {}
    for entry in [] if against is None else as_entries(against):
        name = curve_name(entry)
        listed = [one.name for one in variants if one.name == name]
        listed += [one.name for one in variants if _identity(one) == _identity(entry)]
        if not listed and name != CAPACITY:
            with prefixed("against: "):
                variants.append(as_variant(entry))
        rivals[name] = listed[0] if listed else name
    return variants, rivals


def check_labelled(names: Iterable[str], others: Iterable[str] = (), verb: str = "label") -> None:
    """Refuse a label for a name that no curve can have. `others` are the user's own names."""
    known = list(dict.fromkeys([*METHODS, *BOUNDS, *map(str, others)]))
    for name in names:
        if str(name).removesuffix("-time-sharing") not in known and name not in known:
            raise ValueError(f"no method {name!r} to {verb}; choose from {', '.join(known)}")


def _own_method(
    given: Any,
    name: str,
    folder: Path = Path(),
    precoder_axes: str | Sequence[str] | None = None,
    **script: Any,
) -> Method:
    """A file is looked for in `folder`. `script` has the further fields of a `ScriptMethod`."""
    if callable(given):
        return FunctionMethod(name, given)
    if _is_design(given) or _is_matrix(given):
        with prefixed(f"{name}: "):
            return ArrayMethod(name, None, named_arrays(given, shape=(0, 0)))
    if isinstance(given, Mapping):
        if any(isinstance(one, str) and one in METHODS for one in given.values()):
            raise ValueError("give one method here, or a function or precoders for each point")
        return AlongAxis(name, {point: _own_method(one, name) for point, one in given.items()})
    if not isinstance(given, str) or not names_a_file(given):
        raise ValueError(
            f"unknown method {given!r:.80}; choose from {', '.join(METHODS)}, or FILE.py:FUNCTION, "
            "or stored precoders as an array or FILE.mat:VARIABLE"
        )
    method: FileMethod | ScriptMethod
    if names_precoders(given) and (found := _STORED.fullmatch(given)):
        file = os.path.relpath(folder / Path(found["file"]).expanduser())
        method = FileMethod(name, None, file, found["variable"], precoder_axes)
    else:
        method = ScriptMethod(name, *locate(given, folder), **script)
    method.check()
    return method


def _named(name: Any, method: Any, **options: Any) -> Variant:
    if not isinstance(name, str) or not name.strip() or name in BOUNDS:
        raise ValueError(f"{name!r} cannot name a method; give text other than {BOUNDS}")
    return as_variant(method, name, **options)


def _is_design(given: Any) -> bool:
    """Tell an array, a tensor, a pair of them or a dict of them from any list of methods."""
    if isinstance(given, Mapping):
        has_methods = any(isinstance(one, str) or callable(one) for one in given.values())
        return bool(given.keys() & set(NAMES)) and not has_methods
    if isinstance(given, tuple):
        return len(given) == 2 and all(_is_array(part) for part in given)
    return _is_array(given)


def _is_array(given: Any) -> bool:
    dtype = getattr(given, "dtype", None)
    return dtype.kind in "iufc" if isinstance(dtype, np.dtype) else hasattr(given, "resolve_conj")


def _is_matrix(given: Any) -> bool:
    """Tell nested lists, which can stand for precoders only where one method is expected."""
    return isinstance(given, list) and any(isinstance(row, list) or _is_array(row) for row in given)


def _identity(entry: Any) -> Any:
    if isinstance(entry, Variant):
        entry = entry.method.function if isinstance(entry.method, FunctionMethod) else entry.method
    return entry if isinstance(entry, str) else id(entry)


def _names(entries: list[Any]) -> list[str]:
    """Partials of one function are told apart by their keywords, as in "mine(a=0.1)"."""
    names = [curve_name(entry) for entry in entries]
    counts = Counter(names)
    for place, entry in enumerate(entries):
        if counts[names[place]] > 1 and callable(entry) and (bound := bound_keywords(entry)):
            names[place] += f"({', '.join(f'{key}={value}' for key, value in bound.items())})"
    return names
