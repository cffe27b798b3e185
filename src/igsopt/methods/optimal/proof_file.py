"""Write the proof for a design of `optimal`, once the checker has accepted it."""

import decimal
import json
import math
import os
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from igsopt.files.atomic import write_text
from igsopt.methods.optimal.proof_tree import grow
from igsopt.methods.settings import OF_TOLERANCE, Settings
from igsopt.model.design import Design
from igsopt.model.networks import Network
from igsopt.model.objectives.profile import Profile
from igsopt.model.problem import Problem
from igsopt.model.span import spanned
from igsopt.proofs import verify
from igsopt.solvers import progress
from igsopt.solvers.cores import available_threads
from igsopt.solvers.parallel import one_blas_thread
from igsopt.solvers.small_matrices import squared_magnitude

_FEWEST_NODES = 20_000  # that a tree may have, however low max_nodes is
_DOWN = 1 - 1e-14  # rounds down by more than any error of floating point
_RATE_ROUNDING = 1e-6  # bit


def check_request(path: str | Path, methods: list[str], draws: int, advice: str = "") -> None:
    """Refuse, before any work, what has no proof or no place for it."""
    if "optimal" not in methods:
        raise ValueError(f"a proof needs the method optimal, not {', '.join(methods)}")
    if draws != 1:
        raise ValueError(
            f"a proof is for one draw and one profile, not for a batch of {draws}{advice}"
        )
    if Path(path).is_dir() or not os.access(Path(path).parent, os.W_OK):
        raise ValueError(f"cannot write the proof to {path}; it must be a file in a folder")


class UnwrittenProofError(ValueError):
    """The design and its bound stand, but no file was written."""


def write_proof(path: str | Path, design: Design, settings: Settings) -> verify.Proven:
    """Write the proof of one draw's value and bound, and return what it proves."""
    try:
        with progress.between(0, 0.25):
            text = _as_text(_proof(design, settings))
        if len(text) > verify.MAX_BYTES:
            raise ValueError(f"it would have over {verify.MAX_BYTES:,} bytes")
        with progress.between(0.25, 1):
            proven = verify.check(text.encode(), progress.report)
    except ValueError as error:
        raise UnwrittenProofError(
            f"the proof could not be written to {path}: {error}. A wider tolerance may help"
        ) from None
    write_text(Path(path), text)
    return proven


def _proof(design: Design, settings: Settings) -> dict[str, Any]:
    network = design.network.take(0)
    h = network.h.reshape(network.users, network.transmitters, network.antennas)
    given = {
        "h": _as_pairs(h),
        "serving": (network.serving + 1).tolist(),
        "power": network.budgets.tolist(),
        "noise": network.noise.tolist(),
    }
    signals = _within_budgets(design, network)
    reached = _reached(given, signals)
    # The checker accepts any true claim, even a weak one.
    if (np.log2(reached) < design.rates.ravel() - _RATE_ROUNDING).any():
        raise ValueError("its design does not reach the rates that were reported")
    # A bound that needs no search may be attained, so the claim has to lie a little above it.
    level = max(design.bound.item(), design.value.item() + OF_TOLERANCE * settings.tolerance)
    level *= 1 + 1e-11
    shares = design.objective.shares.ravel()
    return {
        "format_version": verify.FORMAT_VERSION,
        "network": given,
        "claim": {
            "reached": reached,
            "unreachable": (2 ** (shares * level)).tolist(),
        },
        "design": signals,
        **_tree(network, shares, level, settings),
    }


def _tree(network: Network, shares: np.ndarray, level: float, settings: Settings) -> dict[str, Any]:
    """Grow the tree for the users who need a rate, and for their transmitters."""
    kept = 2 ** (shares * level) > 1
    used, serving = np.unique(network.serving[kept], return_inverse=True)
    links = network.unit_links()[None, kept][:, :, used]
    problem = Problem(links, serving, Profile(shares[None, kept]), watts=network.budgets[used])
    most = max(2 * settings.max_nodes, _FEWEST_NODES)
    threads = settings.threads or available_threads()
    with one_blas_thread():
        tree = grow(spanned(problem)[0], network.noise[kept], level, most, threads)
    for leaf in tree["leaves"]:
        if "prices" in leaf:
            of_used = dict(zip(used.tolist(), leaf["prices"], strict=True))
            leaf["prices"] = [of_used.get(t, 0.0) for t in range(network.transmitters)]
    return tree


def _within_budgets(design: Design, network: Network) -> dict[str, list]:
    """Return the precoders turned down by more than any rounding."""
    a, b = (part.reshape(network.users, -1) for part in (design.signals.a, design.signals.b))
    sent = np.bincount(network.serving, squared_magnitude(np.hstack([a, b])).sum(axis=1))
    excess = np.maximum(sent[network.serving] / network.budgets[network.serving], 1)
    factor = _DOWN / np.sqrt(excess)[:, None]
    return {"a": _as_pairs(factor * a), "b": _as_pairs(factor * b)}


def _reached(network: dict[str, Any], signals: dict[str, list]) -> list[float]:
    """Return 2^rate of each user, rounded down from the numbers as they are written."""
    given, exact = json.loads(
        json.dumps([network, signals]), parse_float=decimal.Decimal, parse_int=decimal.Decimal
    )
    ratios = []
    for user in range(len(network["noise"])):
        with decimal.localcontext(verify.EXACT):
            total, others = verify.squared_roots(verify.read_network(given), **exact, k=user)
        ratios.append(max(math.sqrt(Fraction(total) / Fraction(others)) * _DOWN, 1.0))
    return ratios


def _as_pairs(array: np.ndarray) -> list:
    return np.stack([array.real, array.imag], axis=-1).tolist()


def _as_text(proof: dict[str, Any]) -> str:
    """Return JSON with a line for each key, and for each leaf."""

    def compact(value: Any) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    lines = [f' "{key}": {compact(proof[key])},' for key in proof if key != "leaves"]
    leaves = ",\n".join(f"  {compact(leaf)}" for leaf in proof["leaves"])
    return "\n".join(["{", *lines, ' "leaves": [', leaves, " ]", "}", ""])
