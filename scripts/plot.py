"""Draw a table as a figure."""

from importlib import import_module

from igsopt.reports.captions import Captions
from igsopt.reports.plots.style import blank_figure, save_figure
from igsopt.reports.tables.files import read_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    figure, captions = blank_figure(), Captions(**job.params.captions)
    import_module(job.params.shown_by).draw(figure, read_csv(job.input[0]), captions)
    save_figure(figure, job.output)
