"""One transmitter: balance the SINRs of the dual uplink (Schubert and Boche, 2004).

The uplink powers q sum to 1. Everything but the last step works on the K x K Gram matrix, and
Newton's method in ln q takes the place of the usual fixed point, which crawls when K > M.
"""

import numpy as np

from igsopt.methods.proper.duality.certificate import uplink_bound
from igsopt.model.problem import Problem
from igsopt.model.signals import Signals
from igsopt.model.solution import Solution
from igsopt.solvers.engines import TARGET_GAP
from igsopt.solvers.small_matrices import inverse, solve_linear, squared_magnitude

_MAX_STEPS, _LONGEST_STEP = 40, 3.0  # a step that is longer in ln q overshoots


@np.errstate(all="ignore")  # A draw that breaks down gets the gap NaN.
def solve(problem: Problem) -> Solution:
    """Return beams, a proven bound and the gap between them."""
    rows, weight = problem.direct, np.log(2) * problem.shares
    conjugate, others = rows.conj(), 1 - np.eye(rows.shape[1])
    aim = 0.3 * TARGET_GAP * np.minimum(problem.interference_free_bound, 1)
    powers, mixing, coupling, level = _balance(rows @ conjugate.mT, weight, aim)

    # The uplink's receivers are the downlink's beams. Their powers solve K linear equations.
    beams = mixing.mT @ conjugate
    length = np.vecdot(beams, beams).real
    system = coupling * (
        np.eye(len(others)) / np.expm1(weight * level[:, None])[..., None] - others
    )
    downlink = np.abs(solve_linear(system, np.ones_like(powers)))
    beams *= np.sqrt(downlink / np.vecdot(downlink, length)[:, None])[..., None]

    heard = problem.heard(beams)
    bound = uplink_bound(problem, powers, np.ones((len(rows), 1)), beams, heard)
    power = squared_magnitude(heard)
    sinr = power.diagonal(0, 1, 2) / (1 + np.vecdot(power, others))
    gap = bound - (np.log1p(sinr) / weight).min(axis=1)
    return Solution(Signals.of_beams(beams), bound, gap)


def _balance(gram: np.ndarray, weight: np.ndarray, aim: np.ndarray) -> list[np.ndarray]:
    """Return q, the receivers as mixes of the channels, |h_i w_k|^2, and the level of q."""
    count, users = weight.shape
    own, strength = np.eye(users), gram.diagonal(0, 1, 2).real
    # Without interference, weak users need more power and users with a large share do too.
    level = (np.log1p(strength / users) / weight).mean(axis=1)
    powers = np.expm1(np.minimum(weight * level[:, None], np.log1p(strength))) / strength
    found = [
        np.empty(shape, kind)
        for shape, kind in (
            (weight.shape, float),
            (gram.shape, complex),
            (gram.shape, float),
            (count, float),
        )
    ]
    index = np.arange(count)
    for step in range(_MAX_STEPS):
        powers = powers / powers.sum(axis=1, keepdims=True)
        mixing = inverse(own + powers[..., None] * gram)
        heard = gram @ mixing
        error = mixing.diagonal(0, 1, 2).real  # The uplink's mean square error, 1 / (1 + SINR).
        sinr = powers * heard.diagonal(0, 1, 2).real / error
        levels, coupling = np.log1p(sinr) / weight, squared_magnitude(heard)
        # A user's level moves by 1 / slope when ln SINR moves by 1.
        slope = weight / (error * sinr)
        level = np.vecdot(levels, slope * powers) / np.vecdot(slope, powers)
        spread = levels.max(axis=1) - levels.min(axis=1)
        done = ~(spread > aim) | (step == _MAX_STEPS - 1)
        if done.any():
            for array, part in zip(found, (powers, mixing, coupling, level), strict=True):
                array[index[done]] = part[done]
            if done.all():
                break
            index, gram, weight, aim, powers, error, sinr, coupling, level = (
                x[~done] for x in (index, gram, weight, aim, powers, error, sinr, coupling, level)
            )

        # d ln SINR_k = d ln q_k - sum_i shares_ki d ln q_i, over k's interference and noise.
        target = np.expm1(weight * level[:, None])
        system = np.zeros((len(index), users + 1, users + 1))
        shares = coupling * (powers / (sinr * error**2))[..., None] * powers[:, None]
        system[:, :users, :users] = np.where(own, 1, -shares)
        system[:, :users, users], system[:, users, :users] = -weight * (1 + 1 / target), powers
        misses = np.concatenate([np.log(target / sinr), np.zeros((len(index), 1))], axis=1)
        move = solve_linear(system, misses)[:, :users]
        powers = powers * np.exp(
            move / np.maximum(np.abs(move).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        )
    return found
