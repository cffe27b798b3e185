"""Solve a few stored draws again on the other engine, and fail unless the two agree."""

from math import ceil

import pandas as pd

from igsopt.methods.case import Case
from igsopt.methods.choice import applies, method_for
from igsopt.methods.settings import Settings
from igsopt.model.design import CERTIFIED
from igsopt.reports.tables.files import write_csv
from igsopt.results.grid import load_design, load_points
from igsopt.solvers import progress
from igsopt.study.cross_check import compare_engines, judge
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    grid, settings = job.params.grid, Settings(**job.params.settings, threads=job.threads)
    paths, rows = dict(job.input.items()), []
    channels, points = paths.pop("channels"), ceil(job.params.points / len(grid["sizes"]))
    link_snr_db = [snr + job.params.gain_db for snr in grid["snr_db"]]
    for size in progress.in_turn(grid["sizes"]):
        network, objective = load_points(channels, size, grid)
        case = Case.of(network, objective)
        if case.has_estimate or method_for("proper", case).status != CERTIFIED:
            continue  # Nothing is certified here.
        stored = {
            stage: load_design(path, network, objective, size)
            for stage, path in paths.items()
            if applies(stage, case)
        }
        rows += list(compare_engines(stored, settings, points, link_snr_db))
    judge(table := pd.DataFrame(rows or {"verdict": []}))
    write_csv(job.output[0], table)
