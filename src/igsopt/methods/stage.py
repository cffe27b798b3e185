"""Run one method on a network: scale it, strip what needs no solver, and scale the answer back."""

import warnings
from collections.abc import Iterator
from importlib import import_module

import numpy as np

from igsopt.methods.problem import Problem, Settings, Solution
from igsopt.methods.registry import METHODS, check_fit
from igsopt.model.design import Design
from igsopt.model.networks import Network
from igsopt.model.rates import precoder_rates, profile_value
from igsopt.solvers import progress
from igsopt.solvers.conic import choose_solver
from igsopt.solvers.engines import CERTIFIED_GAP

# Channel coefficients in one chunk, before and after the antennas are cut down to K.
_READ_GAINS, _SOLVED_GAINS = 1_000_000, 50_000
_NO_RATE = 1e-30


class AccuracyWarning(RuntimeWarning):
    """Some draws were not certified to 1e-5 bit. They are still feasible, with true bounds."""


def run_stage(
    name: str, network: Network, shares: np.ndarray, settings: Settings, previous: Design | None
) -> Design:
    """Run the method `name` for the profiles `shares`, (..., K), after the stage `previous`."""
    check_fit(name, network.users, network.antennas)
    batch, users, antennas = shares.shape[:-1], network.users, network.antennas
    flat_shares = shares.reshape(-1, users)
    count = len(flat_shares)
    numbers = np.arange(np.prod(network.batch_shape, dtype=int)).reshape(network.batch_shape)
    draws = np.broadcast_to(numbers, batch).ravel()
    amplitude = np.sqrt(network.power)[:, None]
    a, b = np.zeros((2, count, users, antennas), complex)
    rates, (bound, gap) = np.zeros((count, users)), np.zeros((2, count))
    fallback: np.ndarray = np.zeros(count, bool)

    for index, active in progress.in_turn(_chunks(flat_shares, antennas), lambda c: len(c[0])):
        gains = network.unit_gains(draws[index])
        links = gains[:, active] if network.broadcast else gains[:, active][:, :, active]
        start = None
        if previous is not None:
            old_a, old_b, old_rates = (
                array.reshape(count, *array.shape[len(batch) :])[index]
                for array in (previous.precoder, previous.conjugate_precoder, previous.rates)
            )
            start = [(old / amplitude)[:, active] for old in (old_a, old_b)]
        found = _solve(
            name, links, flat_shares[index][:, active], network.broadcast, start, settings
        )
        place = np.ix_(index, active)
        a[place], b[place] = found.a, found.b
        bound[index], gap[index], fallback[index] = found.bound, found.gap, found.fallback
        rates[index] = precoder_rates(gains, a[index], b[index])
        a[index] *= amplitude
        b[index] *= amplitude
        if previous is not None:
            new, old = (profile_value(r, flat_shares[index]) for r in (rates[index], old_rates))
            worse = ~(new > old)
            kept = index[worse]
            a[kept], b[kept], rates[kept] = old_a[worse], old_b[worse], old_rates[worse]

    if (wide := gap > CERTIFIED_GAP).any():
        warnings.warn(
            f"{name}: {wide.sum()} of {count} draws are certified only to {gap.max():.1e} bit, "
            f"not {CERTIFIED_GAP:.0e}; their designs are feasible and their bounds hold",
            AccuracyWarning,
            stacklevel=4,
        )
    conic = fallback.any() or (settings.engine == "cvxpy" and "engine" in METHODS[name].settings)
    solver = choose_solver(settings.solver) if conic else None
    gap, fallback = gap.reshape(batch), fallback.reshape(batch)
    if previous is not None:
        gap, fallback = np.maximum(gap, previous.gap), fallback | previous.fallback
    return Design(
        network=network,
        profile=shares,
        precoder=a.reshape(*batch, users, antennas),
        conjugate_precoder=b.reshape(*batch, users, antennas),
        bound=bound.reshape(batch)[()],
        gap=gap[()],
        fallback=fallback[()],
        solver=solver or (previous.solver if previous else None),
        rates=rates.reshape(*batch, users),
    )


def _chunks(shares: np.ndarray, antennas: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield draws that have the same active users, few enough to keep working memory flat."""
    users = shares.shape[1]
    size = max(1, min(_SOLVED_GAINS // min(antennas, users), _READ_GAINS // antennas) // users**2)
    for start in range(0, len(shares), size):
        active = shares[start : start + size] > 0
        pattern = active @ 2 ** np.arange(users)
        for first in np.unique(pattern, return_index=True)[1]:
            yield start + np.flatnonzero(pattern == pattern[first]), np.flatnonzero(active[first])


def _solve(
    name: str,
    gains: np.ndarray,
    shares: np.ndarray,
    broadcast: bool,
    start: list[np.ndarray] | None,
    settings: Settings,
) -> Solution:
    """Solve for gains (B, K, K or 1, M), positive shares, and the previous stage's a and b."""
    count, users, _, antennas = gains.shape
    span = None
    if antennas > users:
        # Power outside the span of a transmitter's channels reaches nobody.
        span, triangle = np.linalg.qr(gains.conj().transpose(0, 2, 3, 1))
        gains = triangle.conj().transpose(0, 3, 1, 2)
        start = start and [(span.conj().mT @ beams[..., None])[..., 0] for beams in start]
    gains = np.broadcast_to(gains, (count, users, users, gains.shape[-1])).copy()
    problem = Problem(gains, shares, broadcast)

    # Matched beams are optimal for a lone user, and as good as any where a direct link is zero.
    a, bound = problem.matched_beams(), problem.interference_free_bound()
    b, gap, fallback = np.zeros_like(a), np.zeros(count), np.zeros(count, bool)
    if (hard := (bound > _NO_RATE) & (users > 1)).any():
        method = import_module(f"igsopt.methods.{METHODS[name].module}")
        previous = start and (start[0][hard], start[1][hard])
        found = method.design(problem.take(hard), previous, settings)
        a[hard], b[hard], bound[hard] = found.a, found.b, found.bound
        gap[hard], fallback[hard] = found.gap, found.fallback
    if span is not None:
        a, b = ((span @ beams[..., None])[..., 0] for beams in (a, b))
    return Solution(a, b, bound, gap, fallback)
