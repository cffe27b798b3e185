"""Reduce an experiment's shards to its table."""

from igsopt.reports.tables.files import write_csv
from igsopt.study.kinds.registry import kind_module
from igsopt.study.stored import Stored
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    table = kind_module(job.params.kind).table(Stored(job.input), **job.params.arguments)
    write_csv(job.output[0], table)
