"""Draw a table as a figure."""

from igsopt.study.plots.curves import plot_averages, plot_region
from igsopt.study.plots.signals import plot_signals
from igsopt.study.tables.files import read_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    plot = {"region": plot_region, "signals": plot_signals}.get(job.params.kind, plot_averages)
    plot(read_csv(job.input[0]), list(job.output), job.params.labels, job.params.title)
