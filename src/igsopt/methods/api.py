"""The library's front door."""

import warnings
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from igsopt.methods.case import Case
from igsopt.methods.catalog import method_for, takes
from igsopt.methods.choice import as_variant, as_variants
from igsopt.methods.keywords import split_keywords
from igsopt.methods.plan import plan_for, run_plan
from igsopt.methods.settings import SETTINGS, Settings
from igsopt.methods.status import AccuracyWarning
from igsopt.model.batch import Batch
from igsopt.model.design import Design
from igsopt.model.limits import warn_if_faint
from igsopt.model.networks import Network, check_network
from igsopt.model.objectives.registry import KEYWORDS, as_objective
from igsopt.model.signatures import document, listing


class _Default(str):
    """A name that the caller did not choose, so that it may give way where it does not apply."""


_DEFAULT = _Default("separate")


@listing(dict.fromkeys(KEYWORDS) | {name: one.default for name, one in SETTINGS.items()})
def solve(
    net: Network,
    method: Any = _DEFAULT,
    profile: ArrayLike | None = None,
    engine: str = Settings.engine,
    solver: str | None = Settings.solver,
    seed: int = Settings.seed,
    *,
    proof: str | Path | None = None,
    **keywords: Any,
) -> Design:
    """Design the transmit signals that maximize R, with user k at the rate profile[k] * R (P1).

    Args:
        net: an `InterferenceChannel`, a `BroadcastChannel` or a `Network`, with any batch shape.
        method: a name from docs/library.md. The default is "separate", the paper's algorithm, and
            where that does not apply, or with an `error_variance`, "joint". Or your own function,
            which gets one draw as a network and returns its precoders a, (a, b) or a dict; see
            also `batched`. Or such a design itself, with the network's batch axes, to be scored.
        profile: (K,) or (..., K); equal shares by default. A zero share silences its user.
        weights: (K,), (..., K) or "equal", in place of a profile: maximize the weighted sum rate.
        min_rates: one number, (K,) or (..., K). Alone, find the least total power for these rates;
            otherwise they are guarantees. The design's `met` says where they were reached.
        circuit_power: maximize the weighted sum rate over the consumed power, which is total power
            / amplifier_efficiency + circuit_power. Text such as "27dBm" is in watts.
        amplifier_efficiency: up to 1, the default.
        proof: a file to which "optimal" writes its proof for one draw; see `verify`. If there is
            no proof to be had, it warns, and still returns the design.
        {keywords}

    Raises:
        ValueError: on any bad argument, before any work.

    >>> from igsopt import InterferenceChannel
    >>> round(float(solve(InterferenceChannel([[[1.0]]], power=3.0), "proper").value), 6)
    2.0
    """
    keywords |= {"profile": profile, "engine": engine, "solver": solver, "seed": seed}
    goal, settings = split_keywords(keywords)
    check_network(net)
    warn_if_faint(net.typical_snr_db())
    objective = as_objective(net.users, goal)
    if method is _DEFAULT:
        case = Case.of(net, objective)
        is_robust = case.has_errors and settings.robust
        method = (
            "separate" if takes(method_for("separate", case), case) and not is_robust else "joint"
        )
    variant = as_variant(method)
    if proof is None:
        return solve_all(net, [variant], settings, **goal)[variant.name]

    from igsopt.methods.optimal import proof_file  # Loading Numba takes a while.

    proof_file.check_request(proof, [variant.name], Batch(net, objective).count)
    design = solve_all(net, [variant], settings, **goal)[variant.name]
    try:
        proof_file.write_proof(proof, design, settings)
    except proof_file.UnwrittenProofError as error:
        warnings.warn(str(error), AccuracyWarning, stacklevel=2)
    return design


document(solve, {name: one.described() for name, one in SETTINGS.items()})


def solve_all(network: Network, methods: Any, settings: Settings, **goal: Any) -> dict[str, Design]:
    """Solve the objective whose keywords are `goal` with several methods."""
    batch, variants = Batch(network, as_objective(network.users, goal)), as_variants(methods)
    results = run_plan(plan_for(variants, Case.of(network, batch.objective), settings), batch)
    return {variant.name: Design.of(results[variant.name]) for variant in variants}
