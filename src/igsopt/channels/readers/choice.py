"""Decide which variable of a file is the channel, or say which flag would."""

import math
import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from igsopt.channels.readers import offers
from igsopt.channels.readers.axes import join_parts
from igsopt.channels.readers.gathering import find, stacked
from igsopt.channels.readers.layouts import Request, could_be_channel
from igsopt.channels.readers.variables import Variable, long_axes

# A larger struct or cell array is not loaded just to see what it holds.
_PEEK_BYTES = 50_000_000
_MOST_DEPTH, _MOST_MEMBERS, _MOST_LISTED = 8, 200, 4
_PARTS = (("real", "imag"), ("real", "imaginary"), ("re", "im"), ("r", "i"), ("i", "q"))


def choose_variable(variables: list[Variable], request: Request) -> tuple[Variable, list[str]]:
    """Return the variable that was named, or the only one that can be the channel, and warnings."""
    if not variables:
        raise ValueError("the file holds no variables")
    if request.variable is not None:
        return _named(variables, request), []
    if len(variables) == 1 and (only := _opened(variables[0], request)).load:
        return only, []

    at_top = [_opened(one) if one.size <= _PEEK_BYTES else one for one in variables]
    arrays = [one for one in at_top if _is_candidate(one)]
    inside = [found for one in at_top if not one.load for found in _candidates(one)]
    fitting = [one for one in arrays if could_be_channel(one, request)] or arrays
    others = [one for one in [*arrays, *inside] if one not in fitting]
    if not fitting and len(inside) == 1 and inside[0].kind == "complex":
        return inside[0], []
    if len(fitting) == 1:
        (chosen,) = fitting
        # A real table never wins over a struct, a cell or a complex array. Nothing wins over a
        # cell array that is too large to look into.
        passed = [one for one in others if one.kind != "real" or one.cell_axes or one in inside]
        if not passed or (chosen.kind == "complex" and all(one.kind != "cell" for one in passed)):
            return chosen, _passed_over(chosen, _pairs(others) + passed)
    if len(variables) == 1 and not inside:
        raise ValueError(f"{at_top[0]} is not a channel: {at_top[0].fault}")
    if not fitting + others:
        listing = _listing(variables, request)
        raise ValueError(f"no variable looks like a channel among {listing}; add --variable NAME")
    ragged = [one.fault for one in at_top if one.kind == "cell" and ", but " in one.fault]
    advice = _advice(fitting + others, variables, request)
    raise ValueError(
        ". ".join([f"more than one variable could be the channel {advice}", *ragged[:1]])
    )


def imaginary_partner(real: Variable, variables: list[Variable]) -> Variable | None:
    """Return the array whose name says that it is the imaginary part of `real`."""
    names = set()
    for first, second in _PARTS:
        for place in re.finditer(first, real.name, re.IGNORECASE):
            names.add((real.name[: place.start()] + second + real.name[place.end() :]).lower())
    alike = (one for one in variables if (one.kind, one.shape) == ("real", real.shape))
    return next((one for one in alike if one.name.lower() in names), None)


def variable_flag(name: str) -> str:
    """Spell the flag so that it can be pasted into a shell."""
    return f"--variable {shlex.quote(name)}"


def _named(variables: list[Variable], request: Request) -> Variable:
    def one(name: str) -> Variable:
        if not (found := find(variables, name.strip())):
            held = [inner for top in variables for inner in _candidates(top)] + variables
            raise ValueError(f"no variable {name!r}; the file holds {_listing(held, request)}")
        if not (found := _opened(found, request)).load:
            inside = list(_candidates(replace(found, size=0)))
            cause = found.fault if found.kind == "cell" or not inside else ""
            advice = f"choose {_advice(inside, variables, request)}" if inside else ""
            raise ValueError(
                f"{found} is not {request.noun}: {'; '.join(filter(None, [cause, advice]))}"
            )
        return found

    wanted = str(request.variable)
    names = re.split(r",(?![\d:, ]*[})])", wanted)  # not the comma of H{1,2}
    if len(names) != 2 or any(variable.name == wanted for variable in variables):
        return one(wanted)
    return _joined(one(names[0]), one(names[1]))


def _joined(real: Variable, imaginary: Variable) -> Variable:
    if real.shape != imaginary.shape or not (real.load and imaginary.load):
        raise ValueError(f"the parts {real} and {imaginary} must have the same shape")
    loads, name = (real.load, imaginary.load), f"{real.name},{imaginary.name}"
    return replace(real, name=name, kind="complex", load=lambda: join_parts(loads[0](), loads[1]()))


def _opened(variable: Variable, request: Request | None = None) -> Variable:
    """Stack a cell array. Cells of unequal size are padded only where their axes have names."""
    if variable.kind != "cell":
        return variable
    return stacked(variable, pad=request is not None and request.axes is not None)


def _is_candidate(variable: Variable) -> bool:
    """Scalars and real vectors are settings, such as K or an SNR grid."""
    several = math.prod(variable.shape) > 1
    matrix = len(long_axes(variable.shape)) > 1
    return bool(variable.load) and (matrix or (several and variable.kind == "complex"))


def _candidates(variable: Variable, depth: int = 0) -> Iterator[Variable]:
    """Yield the likely arrays in and below a variable, or itself if it is too large to open."""
    if (variable.members and not variable.load and variable.size > _PEEK_BYTES) or _is_candidate(
        variable := _opened(variable)
    ):
        yield variable
    elif variable.members and not variable.load and depth < _MOST_DEPTH:
        inner = (found for one in variable.members() for found in _candidates(one, depth + 1))
        yield from islice(inner, _MOST_MEMBERS)


def _pairs(variables: list[Variable]) -> list[Variable]:
    arrays = [one for one in variables if one.kind == "real" and one.load]
    return [_joined(one, other) for one in arrays if (other := imaginary_partner(one, arrays))]


def _ranked(variables: list[Variable], request: Request) -> list[Variable]:
    """Order by how likely each is the channel, with pairs of parts joined."""

    def likelihood(one: Variable) -> tuple[bool, ...]:
        named = re.match(r"h(?![a-z])|ch|csi", re.split(r"[./]", one.name)[-1], re.IGNORECASE)
        likely = _is_candidate(one) or bool(one.members)
        fits = bool(one.load) and could_be_channel(one, request)
        return likely, one.kind != "real", bool(named), fits

    distinct = {one.name: one for one in [*_pairs(variables), *variables]}
    return sorted(distinct.values(), key=likelihood, reverse=True)


def _listing(variables: list[Variable], request: Request) -> str:
    ranked = _ranked(variables, request)
    more = f" and {len(ranked) - _MOST_LISTED} more" if len(ranked) > _MOST_LISTED else ""
    return ", ".join(map(str, ranked[:_MOST_LISTED])) + more


def _advice(candidates: list[Variable], at_top: list[Variable], request: Request) -> str:
    best = _ranked(candidates, request)[0].name
    listing = _listing(candidates, request)
    advice = f"among {listing}; add --variable NAME, such as {variable_flag(best)}"
    # A colon in place of the last index gathers an array that is stored once for each user.
    path, replaced = re.subn(r"([{(])[\d,]+([})][^{(]*)$", r"\1:\2", best)
    with suppress(ValueError):
        gathered = find(at_top, path) if replaced else None
        if gathered and (gathered := stacked(gathered)).load:
            options = offers.spelled(offers.every(gathered)) or "--axes"
            advice += f". To gather them all, add {variable_flag(path)} with {options}"
            advice += offers.OR_YOUR_OWN
    return advice


def _passed_over(chosen: Variable, others: list[Variable]) -> list[str]:
    rivals = [one for one in others if one.kind != "real" and len(long_axes(one.shape)) != 1]
    if not rivals:
        return []
    return [f"{chosen} was read, and not {rivals[0]}; {variable_flag(rivals[0].name)} reads that"]
