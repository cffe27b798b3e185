"""Run one method on one shard of channels, at every SNR and profile."""

from pathlib import Path

import numpy as np

from igsopt.methods.case import Case
from igsopt.methods.choice import applies, method_for
from igsopt.methods.own.functions import load
from igsopt.methods.runner import run_stage
from igsopt.methods.settings import Settings
from igsopt.model.design import common_status
from igsopt.results.grid import design_arrays, load_design, load_points
from igsopt.results.shards import write_shard
from igsopt.solvers import progress
from igsopt.study.workflow.job import log, snakemake_job

with snakemake_job(globals()) as job:
    method, grid, designs = job.params.method, job.params.grid, {}
    settings = Settings(**job.params.settings, threads=job.threads)
    if file := job.params.locations["file"]:
        method = load(Path(file), method)
    # A variant's own stage for a method is named VARIANT.METHOD.
    shards = {Path(path).parent.name.rpartition(".")[2]: path for path in job.input.earlier}
    for size in progress.in_turn(grid["sizes"], lambda size: size[0] ** 2):
        network, objective = load_points(job.input.channels, size, grid)
        case = Case.of(network, objective)
        if not applies(method, case):  # It is only a stage that other points of the sweep need.
            continue
        after = method_for(method, case).after
        earlier = [load_design(shards[name], network, objective, size) for name in after]
        designs[size] = run_stage(method, network, objective, settings, earlier)
    summary = {
        "solver": next((design.solver for design in designs.values() if design.solver), None),
        "status": common_status(design.status for design in designs.values()),
        "problems": sum(design.value.size for design in designs.values()),
        "fallback": sum(int(design.fallback.sum()) for design in designs.values()),
        "largest_gap": float(np.max([design.gap.max() for design in designs.values()])),
    }
    log.info("%s: %s", method, summary)
    arrays = {size: design_arrays(design) for size, design in designs.items()}
    write_shard(job.output[0], arrays, **dict(job.params.items()), **summary)
