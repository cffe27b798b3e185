"""Reduce an experiment's shards to its table."""

from pathlib import Path

from igsopt.reports.tables.files import write_csv
from igsopt.study.from_shards import experiment_table
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    shards: dict[str, list[str]] = {}
    for path in job.input:
        shards.setdefault(Path(path).parent.name, []).append(path)
    params = job.params
    table = experiment_table(params.kind, params.grid, params.methods, shards, params.extras)
    write_csv(job.output[0], table)
