"""Solve stored draws again on the other engine, and compare."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from igsopt.methods.case import ESTIMATE, Case
from igsopt.methods.paper.separate import Separate
from igsopt.methods.proper.convex import ConvexProper
from igsopt.methods.runner import run_stage
from igsopt.methods.settings import Settings
from igsopt.methods.status import AccuracyWarning
from igsopt.model.design import Design
from igsopt.model.result import Result
from igsopt.solvers import progress
from igsopt.solvers.engines import CERTIFIED_GAP

AGREEMENT = 1e-5
ANSWERED_FROM_DB, ANSWERED_TO_DB = -20, 40
_STAGES = {"proper": ConvexProper(), "separate": Separate()}


def compare_engines(
    stored: dict[str, Result], settings: Settings, count: int, link_snr_db: list[float]
) -> Iterator[dict[str, Any]]:
    """Yield a row for each convex stage of `count` points spread over the stored results.

    `stored` has "proper" and perhaps "separate". The optimum of (P1.1) is flat, so the relaxation
    is solved again for the stored beamformers. `link_snr_db` is the mean SNR of the strongest link
    at each SNR of the grid.
    """
    other = replace(settings, engine="cvxpy" if settings.engine == "batched" else "batched")
    shape = stored["proper"].batch.shape
    points = shape[1] * shape[2]
    for turn in progress.in_turn(range(min(count, shape[0] * points))):
        point = round(turn * (points - 1) / max(count - 1, 1)) if points > count else turn % points
        place = turn // points * points + point
        index, proper = np.unravel_index(place, shape), stored["proper"].at(place)
        for stage, result in stored.items():
            before, quantity = ([], "value") if stage == "proper" else ([proper], "bound")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)  # The verdict says it.
                again = Design.of(run_stage(_STAGES[stage], proper.batch, other, before))
            ours = Design.of(result.at(place))
            apart = abs(_in_bits(ours, quantity) - _in_bits(again, quantity))
            verdict = _verdict(ours, again, apart, link_snr_db[index[1]])
            yield {
                "users": ours.network.users,
                "antennas": ours.network.antennas,
                "draw_snr_profile": "/".join(map(str, index)),
                "stage": stage,
                "stored": float(getattr(ours, quantity)),
                "again": float(getattr(again, quantity)),
                "solver": again.solver,
                "allowed": AGREEMENT,
                "agree": verdict == "agree",
                "verdict": verdict,
            }


def checkable_stages(case: Case) -> list[str]:
    """Return the convex stages that are certified in this case."""
    if ESTIMATE in case.features:
        return []
    return [name for name, method in _STAGES.items() if not method.refuses(case)]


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


def _in_bits(design: Design, quantity: str) -> float:
    """Return the value or the bound on a scale where more is better, and 1e-5 is the accuracy."""
    number = float(getattr(design, quantity))
    return number if design.objective.higher_is_better else -np.log2(max(number, 1e-300))
