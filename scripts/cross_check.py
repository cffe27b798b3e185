"""Solve a few stored draws again on the other engine, and fail unless the two agree."""

from math import ceil

import pandas as pd

from igsopt.methods.case import Case
from igsopt.methods.settings import Settings
from igsopt.reports.tables.files import write_csv
from igsopt.results.grid import load_batch, load_result
from igsopt.solvers import progress
from igsopt.study.cross_check import checkable_stages, compare_engines, judge
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    grid, settings = job.params.grid, Settings(**job.params.settings, threads=job.threads)
    paths, rows = dict(job.input.items()), []
    points = ceil(job.params.points / len(grid["sizes"]))
    link_snr_db = [snr + job.params.gain_db for snr in grid["snr_db"]]
    for size in progress.in_turn(grid["sizes"]):
        batch = load_batch(paths["channels"], size, grid)
        stages = checkable_stages(Case.of(batch.network, batch.objective))
        stored = {name: load_result(paths[name], batch, size) for name in stages if name in paths}
        if stored:
            rows += list(compare_engines(stored, settings, points, link_snr_db))
    judge(table := pd.DataFrame(rows or {"verdict": []}))
    write_csv(job.output[0], table)
