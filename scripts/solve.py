"""Run one method on one shard of channels, at every SNR and profile."""

from igsopt.methods.problem import Settings
from igsopt.methods.stage import run_stage
from igsopt.results.grid import design_arrays, load_design, load_points
from igsopt.results.shards import write_shard
from igsopt.study.workflow.job import log, snakemake_job

with snakemake_job(globals()) as job:
    method, grid, settings = job.params.method, job.params.grid, Settings(**job.params.settings)
    designs = {}
    for size in grid["sizes"]:
        network, shares = load_points(job.input.channels, size, grid)
        previous = load_design(job.input.previous, network, shares) if job.input.previous else None
        designs[size] = run_stage(method, network, shares, settings, previous)

    summary = {
        "solver": next((design.solver for design in designs.values() if design.solver), None),
        "problems": sum(design.value.size for design in designs.values()),
        "fallback": sum(int(design.fallback.sum()) for design in designs.values()),
        "largest_gap": max(float(design.gap.max()) for design in designs.values()),
    }
    log.info("%s: %s", method, summary)
    arrays = {size: design_arrays(design) for size, design in designs.items()}
    write_shard(job.output[0], arrays, **dict(job.params.items()), **summary)
