"""The library's front door."""

from numpy.typing import ArrayLike

from igsopt.methods.registry import Case, expected_seconds, method_for, stages
from igsopt.methods.settings import Settings
from igsopt.methods.stage import run_stage
from igsopt.model.design import Design
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives import as_objective
from igsopt.solvers import progress


class _Default(str):
    """A name that the caller did not choose, so that it may give way where it does not apply."""


_DEFAULT = _Default("separate")


def solve(
    net: Network,
    method: str = _DEFAULT,
    profile: ArrayLike | None = None,
    engine: str = "batched",
    solver: str | None = None,
    seed: int = 0,
    *,
    trials: int = 1000,
    sample_variance: float = 1.0,
    effort: float = 1.0,
    weights: ArrayLike | None = None,
    threads: int | None = None,
    tolerance: float = Settings.tolerance,
    max_nodes: int = Settings.max_nodes,
) -> Design:
    """Design the transmit signals that maximize R, with user k at the rate profile[k] * R (P1).

    Args:
        net: an `InterferenceChannel`, a `BroadcastChannel` or a `Network`, with any batch shape.
        method: "proper", "separate" (the default), "refined", "joint" or "optimal"; for K = 2 and
            M = 1 also "separate-socp" or "joint-sdr". With several receive antennas or with
            `weights`, only "proper" and "joint" (the default), which are both local searches.
        profile: (K,) or (..., K); equal shares by default. A zero share silences its user.
        engine: "batched" or "cvxpy", for the two convex stages.
        solver: "MOSEK" or "CLARABEL", for the cvxpy engine. By default MOSEK if it is licensed.
        seed: fixes the random samples and starts, which are the same for every draw.
        trials: the number of samples L of Algorithm 1, from 1 to 1,000,000.
        sample_variance: Algorithm 1 samples from CN(0, sample_variance Z). The paper has 1.
        effort: scales the number of starts of "joint" and "refined", from 0.1 to 100.
        weights: (K,) or (..., K), in place of a profile: maximize sum_k weights[k] rates[k].
        threads: the most cores to use. By default all, or OMP_NUM_THREADS. No result depends on it.
        tolerance: "optimal" stops once bound - value is at most this, in bit/s/Hz.
        max_nodes: or after this many nodes of a draw, with a true bound and a warning.

    Raises:
        ValueError: on any bad argument, before any work.

    >>> from igsopt import InterferenceChannel
    >>> round(float(solve(InterferenceChannel([[[1.0]]], power=3.0), "proper").value), 6)
    2.0
    """
    settings = Settings(
        engine, solver, seed, trials, sample_variance, effort, threads, tolerance, max_nodes
    )
    check_network(net)
    warn_if_faint(net.typical_snr_db())
    if method is _DEFAULT:
        method = "separate" if Case.of(net, weights is not None).convex else "joint"
    return solve_all(net, [method], profile, settings, weights)[method]


def solve_all(
    network: Network,
    methods: list[str],
    profile: ArrayLike | None,
    settings: Settings,
    weights: ArrayLike | None = None,
) -> dict[str, Design]:
    """Solve with several methods, running the stages that they share once."""
    check_network(network)
    objective = as_objective(network, profile, weights)
    case = Case.of(network, objective.sum_rate)
    needed = dict.fromkeys(name for last in methods for name in stages(last, case, settings.engine))
    done: dict[str, Design] = {}
    for name in progress.in_turn(needed, lambda n: expected_seconds(n, case, vars(settings))):
        after = method_for(name, case).after
        done[name] = run_stage(name, network, objective, settings, done[after] if after else None)
    return {method: done[method] for method in methods}
