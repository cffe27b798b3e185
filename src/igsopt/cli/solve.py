"""`igsopt solve`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

from igsopt.cli import options
from igsopt.cli.means_table import print_comparison
from igsopt.cli.progress import solving
from igsopt.methods.case import Case
from igsopt.methods.choice import chosen_variants
from igsopt.methods.plan import plan_for, run_plan
from igsopt.model.batch import Batch
from igsopt.model.design import Design
from igsopt.model.limits import warn_if_faint
from igsopt.model.objectives.registry import KEYWORDS, as_objective
from igsopt.results.export import FORMAT_VERSION, SUFFIXES, save_designs


def solve(
    reading: options.Reading,
    level: options.Level,
    using: options.Solving,
    goal: options.Goal,
    as_json: Annotated[bool, Option("--json", help="Print JSON, with every draw's rates.")] = False,
    out: Annotated[
        list[Path] | None, Option(help="Save the designs as .csv, .npz or .mat. Repeatable.")
    ] = None,
    draw: Annotated[int | None, Option(min=1, help="Only this draw, counted from 1.")] = None,
    proof: Annotated[
        Path | None, Option(help="Write the proof of optimal for one draw, as .json.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Compare the methods on your channels, and save their precoders.

    \b
    Examples:
      igsopt solve h.npy --snr-db 10
      igsopt solve h.mat --variable H --axes rx,tx,antenna,draw --snr-db 10 --out designs.mat
      igsopt solve h.csv --power-dbm 23 --noise-dbm -94 --method joint --profile 1,3 --json
      igsopt solve h.mat --axes rx,tx,antenna --serving 1,1,2,2 --weights equal --snr-db 10
      igsopt solve h.npy --broadcast --sites 4 --min-rates 1 --power-dbm 30 --noise-dbm -94
      igsopt solve h.npy --snr-db 10 --draw 7 --method optimal --proof proof.json
    """
    for path in out or []:
        options.check_output(path, SUFFIXES, reading.file, force)
    if proof:
        options.check_output(proof, (".json",), reading.file, force, "--proof")
    power, noise = level.power_and_noise(reading)
    channels = reading.read(quiet=as_json)
    draws = reading.one_draw(channels, draw) if draw else slice(None)
    network = reading.network(channels, power, noise, draws)
    warn_if_faint(network.typical_snr_db())
    objective = as_objective(network.users, goal.of(level.noise_dbm is not None))
    case = Case.of(network, objective)
    variants = chosen_variants(using.methods or ("optimal" if proof else None), [case])
    methods = [variant.name for variant in variants]
    if proof:
        from igsopt.methods.optimal import proof_file  # Loading Numba takes a while.

        proof_file.check_request(proof, methods, len(network.h), "; choose one with --draw")
    plan = plan_for(variants, case, using.settings)
    with solving():
        results = run_plan(plan, Batch(network, objective))
    # The proven optimum says little by itself, and the stages before it have run anyway.
    shown = {
        name: Design.of(results[name]) for name in (plan if methods == ["optimal"] else methods)
    }
    designs = {name: shown[name] for name in methods}
    for path in out or []:
        save_designs(path, designs)
    if as_json:
        print(json.dumps(_as_json(designs), allow_nan=False))
    else:
        print_comparison(shown, plan, in_watts=level.noise_dbm is not None)
        if out:
            print("Saved", ", ".join(map(str, out)))
    if proof:
        with solving("Proving"):
            proven = proof_file.write_proof(proof, designs["optimal"], using.settings)
        print(f"\nSaved {proof}. {proven}", file=sys.stderr if as_json else None)


def _as_json(designs: dict[str, Design]) -> dict[str, Any]:
    first = next(iter(designs.values()))
    network, arrays = first.network, ["value", "bound", "rates", "gap", "nodes"]
    if first.min_rates is not None:
        arrays += ["met", "impossible"]
    paired = np.array_equal(network.serving, np.arange(network.transmitters))
    common = np.all([design.met for design in designs.values()], axis=0)
    return {
        "format_version": FORMAT_VERSION,
        "network": "broadcast" if network.broadcast else "interference" if paired else "cells",
        "draws": len(network.h),
        "users": network.users,
        "antennas": network.antennas,
        "rx_antennas": network.rx_antennas,
        "serving": (network.serving + 1).tolist(),
        "power": network.budgets.tolist(),
        **network.hardware,
        **dict.fromkeys(KEYWORDS),
        **{name: array.tolist() for name, array in first.objective.take(0).arguments().items()},
        "methods": {
            name: {"mean_value": float(design.value[common].mean()) if common.any() else None}
            | {"solver": design.solver}
            | {key: getattr(design, key).tolist() for key in arrays}
            | {"status": design.status, "trusts_estimate": design.trusts_estimate}
            for name, design in designs.items()
        },
    }
