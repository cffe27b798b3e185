"""Draw a table as a figure."""

from igsopt.reports.plots.curves import plot_averages, plot_region
from igsopt.reports.plots.signals import plot_signals
from igsopt.reports.tables.files import read_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    plot = {"region": plot_region, "signals": plot_signals}.get(job.params.kind, plot_averages)
    plot(read_csv(job.input[0]), list(job.output), job.params.labels, job.params.title)
