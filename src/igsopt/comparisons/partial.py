"""A curve of a sweep leaves out the points at which its method does not apply."""

import warnings
from collections.abc import Sequence

from igsopt.methods.bounds.capacity import capacity_refusal
from igsopt.methods.case import Case, Refusal
from igsopt.methods.catalog import CAPACITY, refusal
from igsopt.methods.plan import Plan, Variant, plan_for
from igsopt.methods.settings import Settings


def plans_along(
    variants: Sequence[Variant], cases: Sequence[Case], settings: Settings, points: Sequence[str]
) -> list[Plan]:
    """Return a plan for each case, which `points` names. A method must apply at one at least."""
    kept: list[list[Variant]] = [[] for _ in cases]
    for variant in variants:
        refusals: list[Refusal | None] = [None] * len(cases)
        if isinstance(variant.method, str):
            refusals = [refusal(variant.method, case, settings.engine) for case in cases]
        if all(refusals):
            plan_for([variant], cases[0], settings)  # Its error says which methods apply.
        _warn_of_gaps(variant.name, refusals, points)
        for listed, refused in zip(kept, refusals, strict=True):
            listed += [] if refused else [variant]
    return [plan_for(listed, case, settings) for listed, case in zip(kept, cases, strict=True)]


def check_capacity(cases: Sequence[Case], points: Sequence[str]) -> None:
    """The same check for the curve of the capacity."""
    refusals = [capacity_refusal(case) for case in cases]
    if refusals[0] and all(refusals):
        raise ValueError(f"capacity: it {refusals[0].reason}")
    _warn_of_gaps(CAPACITY, refusals, points)


def point_names(lists: dict[str, list], count: int) -> list[str]:
    """Name each of so many sizes, such as "antennas = 2"."""
    for axis, points in lists.items():
        if axis != "snr_db" and len(points) == count:
            return [f"{axis} = {point}" for point in points]
    return [f"point {place + 1}" for place in range(count)]


def _warn_of_gaps(name: str, refusals: Sequence[Refusal | None], points: Sequence[str]) -> None:
    gaps = {point: refused for point, refused in zip(points, refusals, strict=True) if refused}
    if gaps:
        first = next(iter(gaps.values()))
        warnings.warn(
            f"{name} is left out at {', '.join(gaps)}, as it {first.reason}", stacklevel=4
        )
