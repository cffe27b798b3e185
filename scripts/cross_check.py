"""Solve a few stored draws again on the other engine, and fail if the two disagree."""

from math import ceil

import pandas as pd

from igsopt.methods.problem import Settings
from igsopt.reports.tables.files import write_csv
from igsopt.results.grid import load_design, load_points
from igsopt.study.cross_check import compare_engines
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    grid, settings, paths = (
        job.params.grid,
        Settings(**job.params.settings),
        dict(job.input.items()),
    )
    channels, rows = paths.pop("channels"), []
    for size in grid["sizes"]:
        network, shares = load_points(channels, size, grid)
        stored = {stage: load_design(path, network, shares) for stage, path in paths.items()}
        rows += list(
            compare_engines(stored, settings, ceil(job.params.points / len(grid["sizes"])))
        )
    table = pd.DataFrame(rows)
    if not table["agree"].all():
        raise ValueError(f"the engines disagree:\n{table[~table['agree']].to_string(index=False)}")
    write_csv(job.output[0], table)
