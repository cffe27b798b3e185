"""Reduce an experiment's shards to its table."""

from igsopt.reports.tables.files import write_csv
from igsopt.study.kinds.registry import kind_module
from igsopt.study.stored import Stored
from igsopt.study.workflow.job import snakemake_job
from igsopt.study.workflow.records import check_one_version

with snakemake_job(globals()) as job:
    check_one_version(job.input)
    table = kind_module(job.params.kind).table(Stored(job.input), **job.params.arguments)
    write_csv(job.output[0], table)
