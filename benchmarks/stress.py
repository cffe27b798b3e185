"""`make stress`: every method on many hard channels. Exits with 1 if a promise is broken."""

import argparse
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import ceil

import numpy as np

from benchmarks.hard_channels import (
    FAMILIES,
    broken_orderings,
    hard_batch,
    real_problems,
    violations,
)
from igsopt import AccuracyWarning, Network
from igsopt.methods.api import solve_all
from igsopt.methods.case import Case
from igsopt.methods.catalog import METHODS, refusal
from igsopt.methods.settings import Settings
from igsopt.model.objectives.registry import as_objective

SIZES = ((2, 1), (2, 2), (3, 1), (3, 2), (3, 4), (4, 3), (6, 2), (8, 4))
# name: (broadcast, cells, receive antennas, sum rate, share of the draws)
KINDS = {
    "interference": (False, 0, 1, False, 0.5),
    "broadcast": (True, 0, 1, False, 0.5),
    "cells": (False, 2, 1, False, 0.1),
    "MIMO cells": (False, 2, 2, False, 0.03),
    "sum rate": (False, 0, 1, True, 0.05),
    "MIMO sum rate": (True, 0, 2, True, 0.03),
    "real interference": (False, 0, 1, False, 0.005),
    "real broadcast": (True, 0, 1, False, 0.005),
    "real MIMO cells": (False, 2, 2, False, 0.001),
}
_SCHEDULED_DRAWS = 3  # Time sharing takes a hundred times longer than the rest.
# name: (SNR ranges in dB, share of the draws)
RANGES = {
    "-20 to 40 dB": (((-20, 40), (40, 40)), 1.0),
    "out to -60 and 80 dB": (((-60, -20), (40, 80)), 0.05),
}


def run_case(case: tuple[int, str, str, tuple[int, int], str, int]) -> Counter[str]:
    """Count what goes wrong in one family, size and kind of problem."""
    seed, span, family, size, kind, draws = case
    broadcast, cells, rx_antennas, sum_rate, _ = KINDS[kind]
    main, edge = RANGES[span][0]
    rng = np.random.default_rng([seed, 1])
    at_edge = rng.random(draws) < (0.2 if edge[0] == edge[1] else 0.6)
    snr_db = np.where(at_edge, rng.uniform(*edge, draws), rng.uniform(*main, draws))
    network, shares = hard_batch(family, size, broadcast, snr_db, seed, cells, rx_antennas)
    problems = {kind: (network, {"weights" if sum_rate else "profile": shares})}
    if kind.startswith("real"):
        problems = real_problems(network, shares)
    counts = Counter[str]()
    for label, (posed_network, posed) in problems.items():
        problem = Case.of(posed_network, as_objective(posed_network.users, posed))
        methods = [name for name in METHODS if not refusal(name, problem)]
        if "optimal" in methods and not (kind == "cells" and size[0] <= 3):
            methods.remove("optimal")
        scheduled = [name for name in methods if name.endswith("scheduled")]
        others = [name for name in methods if name not in scheduled]
        counts += _count_faults(posed_network, others, posed, (label, *case))
        if scheduled and not kind.startswith("real"):
            few = snr_db[:_SCHEDULED_DRAWS]
            network, shares = hard_batch(family, size, broadcast, few, seed, cells, rx_antennas)
            scheduled += ["proper", "joint", "tdma"]
            counts += _count_faults(network, scheduled, {"profile": shares}, (label, *case))
    return counts


def _count_faults(network: Network, methods: list[str], posed: dict, case: tuple) -> Counter[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", AccuracyWarning)
        designs = solve_all(network, methods, Settings(effort=0.1, max_nodes=30), **posed)
    convex = designs.get("separate", designs["proper"])
    counts = Counter(
        draws=len(network.h), fallback=convex.fallback.sum(), uncertified=(convex.gap > 1e-5).sum()
    )
    broken = broken_orderings(designs)
    for method, design in designs.items():
        broken |= {f"{method}: {name}": where for name, where in violations(design).items()}
    for name, where in broken.items():
        if where.any():
            print(f"broken on {where.sum()} draws: {name}, in {case}")
    counts["broken"] = np.any(list(broken.values()), axis=0).sum()
    return counts


def main() -> None:
    """Print a row for each SNR range."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--draws", type=int, default=100_000, help="of the paper's networks, from -20 to 40 dB"
    )
    total = parser.parse_args().draws
    kinds = list(product(FAMILIES, SIZES, KINDS))
    print("| SNR | draws | needed the fallback | gap above 1e-5 | broke a property |")
    print("|---" * 5 + "|")
    results = []
    with ProcessPoolExecutor() as pool:
        for span, (_, share) in RANGES.items():
            each = total * share / (len(FAMILIES) * len(SIZES))
            cases = [
                (seed, span, *kind, ceil(each * KINDS[kind[2]][-1]))
                for seed, kind in enumerate(kinds)
            ]
            results.append(counts := sum(pool.map(run_case, cases), Counter[str]()))
            cells = [f"{counts[key]:,}" for key in ("draws", "fallback", "uncertified", "broken")]
            print(f"| {span} | {' | '.join(cells)} |", flush=True)
    usual, extreme = results
    rare = usual["fallback"] * 1000 < usual["draws"]
    sys.exit(bool(usual["uncertified"] or usual["broken"] or extreme["broken"] or not rare))


if __name__ == "__main__":
    main()
