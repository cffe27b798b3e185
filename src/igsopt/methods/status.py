"""Say what a method has proven of a whole batch, and warn if a proof fell short."""

import warnings

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.method import Method
from igsopt.methods.settings import Settings
from igsopt.model.result import Result
from igsopt.model.solution import CERTIFIED, FEASIBLE
from igsopt.solvers.engines import CERTIFIED_GAP

_ROUNDING = 1e-9  # A bound that a value passes by more than this is a fault, and proves nothing.


class AccuracyWarning(RuntimeWarning):
    """Some draws were not certified to their tolerance. They are feasible, with true bounds."""


def earned_status(method: Method, case: Case, result: Result, settings: Settings) -> str:
    found, count = result.found, result.batch.count
    undecided = ~(result.met | found.impossible)
    if method.status == CERTIFIED and undecided.any():
        _warn(
            f"{method.name}: on {undecided.sum()} of {count} draws the minimum rates are so close "
            "to the limit that they were neither met nor proven impossible"
        )
        return FEASIBLE

    allowed = settings.tolerance if method.branches else CERTIFIED_GAP
    wide = ~((found.gap >= -_ROUNDING) & (found.gap <= allowed))  # A NaN proves nothing.
    if not wide.any():
        return method.status
    was_stopped = (wide & (found.nodes >= settings.max_nodes)).any()
    if was_stopped or method.attempts_proof(case, settings):
        cause = ""
        if was_stopped:
            cause = f"reached max_nodes = {settings.max_nodes:,} and "
        elif method.branches:
            cause = (
                "stalled where the solver runs out of digits, which more nodes would not mend, and "
            )
        _warn(
            f"{method.name}: {wide.sum()} of {count} draws {cause}are certified only to "
            f"{np.abs(found.gap).max():.2g} bit, not {allowed:g}; the designs are feasible and the "
            "bounds hold"
        )
    return method.unproven_status if method.status == CERTIFIED else method.status


def _warn(message: str) -> None:
    warnings.warn(message, AccuracyWarning, stacklevel=7)  # That is the caller of `solve`.
