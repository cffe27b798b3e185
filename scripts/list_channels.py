"""Table II: list the channels of some region experiments."""

from igsopt.reports.tables.channels import channel_table
from igsopt.reports.tables.files import write_csv
from igsopt.results.shards import gather
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    listed = zip(job.params.sizes.items(), job.input, strict=True)
    channels = {name: gather([path], size, "h")[0] for (name, size), path in listed}
    write_csv(job.output[0], channel_table(channels))
