"""Lay a table out as LaTeX, Markdown and HTML."""

from igsopt.files.atomic import write_text
from igsopt.reports.tables.channels import channel_cells
from igsopt.reports.tables.files import as_html, as_latex, as_markdown, read_csv
from igsopt.reports.tables.ratio import ratio_cells
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    table = read_csv(job.input[0])
    if job.params.kind == "ratio":
        cells = ratio_cells(table, job.params.labels, job.params.with_paper)
        caption = (
            "Mean (standard deviation) of the relaxation's gain over the gain reached, "
            f"in {table['draws'].max()} draws."
        )
    else:
        cells = channel_cells(table)
        caption = "The channels, and the cosine between each transmitter's direct and cross link."
    for name, layout in {"latex": as_latex, "markdown": as_markdown, "html": as_html}.items():
        write_text(job.output[name], layout(cells, job.params.title or caption))
