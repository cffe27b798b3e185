"""Solve stored draws again on the other engine, and compare."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from igsopt.methods.runner import AccuracyWarning, run_stage
from igsopt.methods.settings import Settings
from igsopt.model.design import Design
from igsopt.results.grid import DESIGN_ARRAYS
from igsopt.solvers import progress
from igsopt.solvers.engines import CERTIFIED_GAP

AGREEMENT = 1e-5
ANSWERED_FROM_DB, ANSWERED_TO_DB = -20, 40


def compare_engines(
    stored: dict[str, Design], settings: Settings, count: int, link_snr_db: list[float]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each convex stage of `count` points spread over the stored designs.

    `stored` has "proper" and perhaps "separate". The optimum of (P1.1) is flat, so the relaxation
    is solved again for the stored beamformers. `link_snr_db` is the mean SNR of the strongest link
    at each SNR of the grid.
    """
    other = replace(settings, engine="cvxpy" if settings.engine == "batched" else "batched")
    shape = stored["proper"].value.shape
    points = shape[1] * shape[2]
    for turn in progress.in_turn(range(min(count, shape[0] * points))):
        point = round(turn * (points - 1) / max(count - 1, 1)) if points > count else turn % points
        index = (turn // points, *(int(i) for i in np.unravel_index(point, shape[1:])))
        proper = _one(stored["proper"], index)
        for stage, design in stored.items():
            before, quantity = ([], "value") if stage == "proper" else ([proper], "bound")
            ours = _one(design, index)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)  # The verdict says it.
                again = run_stage(stage, proper.network, proper.objective, other, before)
            first, second = float(getattr(ours, quantity)), float(getattr(again, quantity))
            verdict = _verdict(
                ours,
                again,
                abs(_in_bits(ours, quantity) - _in_bits(again, quantity)),
                link_snr_db[index[1]],
            )
            yield {
                "users": proper.network.users,
                "antennas": proper.network.antennas,
                "draw_snr_profile": "/".join(map(str, index)),
                "stage": stage,
                "stored": first,
                "again": second,
                "solver": again.solver,
                "allowed": AGREEMENT,
                "agree": verdict == "agree",
                "verdict": verdict,
            }


def _verdict(ours: Design, again: Design, apart: float, snr_db: float) -> str:
    """Return agree, disagree, unanswered or unchecked. Only a certified solve is an answer."""
    for one, other in (ours, again), (again, ours):
        if one.met and other.impossible:
            return "disagree"
        if one.met and _in_bits(one, "value") > _in_bits(other, "bound") + AGREEMENT:
            return "disagree"
    if not (ours.met and again.met):
        return "agree" if ours.impossible and again.impossible else "unchecked"
    if ours.gap <= CERTIFIED_GAP and again.gap <= CERTIFIED_GAP:
        if not apart <= AGREEMENT:
            return "disagree"
        # After a fallback, one engine gave both answers.
        return "unchecked" if ours.fallback or again.fallback else "agree"
    return "unanswered" if ANSWERED_FROM_DB <= snr_db <= ANSWERED_TO_DB else "unchecked"


def judge(table: pd.DataFrame) -> None:
    """Fail on a row that disagrees or is unanswered, and warn of those that are unchecked."""
    for verdict, fault in (
        ("disagree", "the engines disagree"),
        ("unanswered", "an engine gave no certified answer (cross_check: 0 skips this check)"),
    ):
        if len(rows := table[table["verdict"] == verdict]):
            raise ValueError(f"{fault}:\n{rows.to_string(index=False)}")
    if unchecked := (table["verdict"] == "unchecked").sum():
        warnings.warn(
            f"{unchecked} of {len(table)} comparisons are unchecked, because one engine gave no "
            f"certified answer there; that is expected outside {ANSWERED_FROM_DB} to "
            f"{ANSWERED_TO_DB} dB",
            stacklevel=1,
        )


def _one(design: Design, index: tuple[int, ...]) -> Design:
    whole = design.network
    network, scale = whole.point(index[0] * whole.batch_shape[1] + index[1])
    arrays = {name: getattr(design, name)[index] for name in [*DESIGN_ARRAYS, "impossible"]}
    for name in ("precoder", "conjugate_precoder"):
        arrays[name] = arrays[name] * np.sqrt(scale)
    return Design.solving(design.objective.take(index), network=network, **arrays)


def _in_bits(design: Design, quantity: str) -> float:
    """Return the value or the bound on a scale where more is better, and 1e-5 is the accuracy."""
    number = float(getattr(design, quantity))
    return number if design.objective.higher_is_better else -np.log2(max(number, 1e-300))
