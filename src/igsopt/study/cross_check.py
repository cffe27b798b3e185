"""Solve stored draws again on the other engine, and compare."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from igsopt.methods.problem import Settings
from igsopt.methods.stage import run_stage
from igsopt.model.design import Design
from igsopt.results.grid import DESIGN_ARRAYS

AGREEMENT = 1e-5


def compare_engines(
    stored: dict[str, Design], settings: Settings, count: int
) -> Iterator[dict[str, Any]]:
    """Yield a row for each convex stage of `count` points spread over the stored designs.

    `stored` has "proper" and perhaps "separate". The optimum of (P1.1) is flat, so the relaxation
    is solved again for the stored beamformers. Two answers may differ by `AGREEMENT`, or by their
    certified gaps where an extreme SNR makes those wider.
    """
    other = replace(settings, engine="cvxpy" if settings.engine == "batched" else "batched")
    shape = stored["proper"].value.shape
    points = shape[1] * shape[2]
    for turn in range(min(count, shape[0] * points)):
        point = round(turn * (points - 1) / max(count - 1, 1)) if points > count else turn % points
        index = (turn // points, *(int(i) for i in np.unravel_index(point, shape[1:])))
        proper = _one(stored["proper"], index)
        for stage, design in stored.items():
            before, quantity = (None, "value") if stage == "proper" else (proper, "bound")
            ours = _one(design, index)
            again = run_stage(stage, proper.network, proper.profile, other, before)
            first, second = float(getattr(ours, quantity)), float(getattr(again, quantity))
            allowed = max(AGREEMENT, float(ours.gap + again.gap))
            yield {
                "users": proper.network.users,
                "antennas": proper.network.antennas,
                "draw_snr_profile": "/".join(map(str, index)),
                "stage": stage,
                "stored": first,
                "again": second,
                "solver": again.solver,
                "allowed": allowed,
                "agree": abs(first - second) <= allowed,
            }


def _one(design: Design, index: tuple[int, ...]) -> Design:
    whole = design.network
    gains = whole.unit_gains(np.array([index[0] * whole.batch_shape[1] + index[1]]))[0]
    network = type(whole)(gains[:, 0] if whole.broadcast else gains)
    arrays = {name: getattr(design, name)[index] for name in [*DESIGN_ARRAYS, "profile"]}
    return replace(design, network=network, **arrays)
