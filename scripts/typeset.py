"""Lay a table out as LaTeX, Markdown and HTML."""

from importlib import import_module

from igsopt.files.atomic import write_text
from igsopt.reports.captions import Captions
from igsopt.reports.tables.files import as_html, as_latex, as_markdown, read_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    table, captions = read_csv(job.input[0]), Captions(**job.params.captions)
    layout = import_module(job.params.shown_by)
    cells, caption = layout.cells(table, captions.labels, job.params.about, **job.params.layout)
    caption = captions.title or caption
    write_text(job.output.latex, as_latex(cells, caption, captions.math, job.wildcards.name))
    write_text(job.output.markdown, as_markdown(cells, caption, captions.math))
    write_text(job.output.html, as_html(cells, caption))
