"""Run one stage on one shard of channels, at every SNR and profile."""

from pathlib import Path

import numpy as np

from igsopt.methods.runner import run_stage
from igsopt.methods.settings import Settings
from igsopt.model.solution import common_status
from igsopt.results.grid import load_batch, load_result, stored_arrays
from igsopt.results.shards import write_shard
from igsopt.solvers import progress
from igsopt.study.workflow.job import files_that_ran, log, snakemake_job
from igsopt.study.workflow.loading import loaded_method

with snakemake_job(globals()) as job:
    grid, settings = job.params.grid, Settings(**job.params.settings, threads=job.threads)
    shards = {Path(path).parent.name: path for path in job.input.earlier}
    steps = [pair for pair in zip(grid["sizes"], job.params.steps, strict=True) if pair[1]]
    results = {}
    for size, step in progress.in_turn(steps, lambda pair: pair[0][0] ** 2):
        method = loaded_method(step["address"])
        batch = load_batch(job.input.channels, size, grid)
        earlier = [load_result(shards[stage], batch, size) for stage in step["after"]]
        results[size] = run_stage(method, batch, settings, earlier)
        files_that_ran.update(method.files_that_ran())
    summary = {
        "solver": next((one.solver for one in results.values() if one.solver), None),
        "status": common_status(one.status for one in results.values()),
        "trusts_estimate": any(one.trusts_estimate for one in results.values()),
        "problems": sum(one.batch.count for one in results.values()),
        "fallback": sum(int(one.found.fallback.sum()) for one in results.values()),
        "largest_gap": float(np.max([one.found.gap.max() for one in results.values()])),
    }
    log.info("%s: %s", job.params.method, summary)
    arrays = {size: stored_arrays(result) for size, result in results.items()}
    write_shard(job.output[0], arrays, **dict(job.params.items()), **summary)
